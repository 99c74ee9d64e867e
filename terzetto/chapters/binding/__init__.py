"""Deep and shallow binding: where the body of a function runs, if it is called as a value.

                        static                                  dynamic
    by its own name     where it was declared                   the caller's
    a value, deep       where it was declared                   where its name gave the value
    a value, shallow    its newest declaration still running    the caller's

From style to style: the denotational style chooses when it makes the host function, and the other
two when they apply the closure. To know which blocks are still running, the recursive styles
need a new rule for a block. The machine needs none, since those blocks are its records.
"""
