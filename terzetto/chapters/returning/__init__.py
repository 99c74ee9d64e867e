"""Functions with bodies, and `return`, which leaves every construct up to its call.

From style to style: the two recursive styles have the rest of the body on the host's stack, so
they leave it by a host exception, which the call catches. The machine has it as data. It drops
the items that were left to do, and pops the records of the blocks, a step for each.
"""
