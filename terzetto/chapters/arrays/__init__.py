"""Arrays. An array is a reference to its cells, and each cell is a location.

So `a[i]` has two rules, as a name has: denoted, it is the cell, and evaluated, the cell's content.

From style to style: nothing but the way to take a premise, since no rule changes the control.
"""
