"""Hints for the usual slips in `.imp`. A hint must lead to the fix, so most name the very edit.

`syntax` and `habits` serve the parser. The rest is worked out after a run, from the error, its
calls under way and the syntax tree, so no back end knows of it. `explaining` is the way in.
"""
