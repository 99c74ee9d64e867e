"""The operational back end: big-step rules over first-order closures."""

from operational.dispatch import RULES
from operational.semantics import sem, semb, semc, semcl, semden, semdl, semdr, semdv, semp

__all__ = ["RULES", "sem", "semb", "semc", "semcl", "semden", "semdl", "semdr", "semdv", "semp"]
