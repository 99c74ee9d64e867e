"""Variables as C has them: a name gives its content, and an expression may have effects.

The lecture's expressions leave the store alone, so their order cannot be seen. Here it can, and
the switch `order` chooses it. A variable lasts for as long as anything can reach it.

From style to style: the two recursive styles take an order by calling their premises in it, and
the machine by pushing its items in it. A `for` is a fixed point, a rule applied again, and an item
pushed again.
"""
