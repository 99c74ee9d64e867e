"""What translated programs call. A module gets a copy of the definitions that it needs.

So these files use only the standard library, and each name begins with `_`, as no name of a
program does. `checks` serves every translation; `alone` does for a module what `running` does for
a run.
"""
