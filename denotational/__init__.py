"""The denotational back end: the meaning of a construct is a host closure."""

from denotational.dispatch import RULES
from denotational.semantics import sem, semb, semc, semcl, semden, semdl, semdr, semdv, semp

__all__ = ["RULES", "sem", "semb", "semc", "semcl", "semden", "semdl", "semdr", "semdv", "semp"]
