"""Recursive Python to a loop, stage by stage. It needs only the standard library.

`reading` finds the recursive functions, `stages` rewrites them, with the help of `pieces`, and
`writing` puts the result back into the user's text. `deriving` drives them, `reporting` names the
calls that stay, and `checking` runs the stages to compare them.
"""
