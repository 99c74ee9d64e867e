"""The iterative back end: one loop over six parallel stacks."""

from iterative.machine import Machine
from iterative.semantics import (
    RULES,
    sem,
    semb,
    semc,
    semcl,
    semden,
    semdl,
    semdr,
    semdv,
    semp,
    start,
)

__all__ = [
    "RULES",
    "Machine",
    "sem",
    "semb",
    "semc",
    "semcl",
    "semden",
    "semdl",
    "semdr",
    "semdv",
    "semp",
    "start",
]
