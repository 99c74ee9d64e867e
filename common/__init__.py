"""What the three back ends share: syntax, values, environments, stores, primitives and errors.

Nothing here evaluates a program.
"""
