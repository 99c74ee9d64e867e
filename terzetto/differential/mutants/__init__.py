"""Mutants: a back end's table with one rule replaced by a plausible mistake.

They measure the fuzzer, which knows nothing of them, and each shows a student a misconception.
"""

from terzetto.differential.mutants import (
    in_chapters,
    in_denotational,
    in_iterative,
    in_operational,
    in_primitives,
)
from terzetto.differential.mutants.mutant import Mutant

MUTANTS: tuple[Mutant, ...] = tuple(
    mutant
    for module in (in_denotational, in_operational, in_iterative, in_primitives)
    for mutant in vars(module).values()
    if isinstance(mutant, Mutant)
)
PSEUDOCODE_MUTANTS: tuple[Mutant, ...] = tuple(
    mutant for mutant in vars(in_chapters).values() if isinstance(mutant, Mutant)
)
