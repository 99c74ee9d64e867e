"""Finite sets of integers or of booleans: the course's commonest assignment.

A set is a value, so an operator makes a new one. Each operator says in `result` what it computes
from its operands' values, and has the same three rules as the others of its sort. `known_as`,
`may_refuse` and `may_accept` are for `terzetto check`: see `docs/checking.md`.
"""
