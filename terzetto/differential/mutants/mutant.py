"""What a mutant is, and the decorators that make one from a wrong rule.

The function's name is the mutant's, and its docstring is the misconception behind it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial, wraps

from common.operators import PRIMITIVES, Primitives
from common.rules import Rule
from terzetto.chapters import PSEUDOCODE
from terzetto.extensions.loaded import Extensions
from terzetto.extensions.loading import load
from terzetto.running.engine import AnyRules, rules_of

PRIMITIVE = "primitive "


@dataclass(frozen=True)
class Mutant:
    """`scoping` is that under which it is wrong, or `both`. `slide` is where the lecture has it.

    One that is not `visible` never changes the status, the output or the variables, but only
    events, ticks or the error, so no outside interpreter could be caught with it.
    """

    name: str
    misconception: str
    backend: str
    replaces: str
    wrong: Rule
    scoping: str = "both"
    visible: bool = True
    slide: int | None = None
    language: str = "imp"  # for `pseudo`, it replaces a rule of the chapters

    @property
    def rules(self) -> AnyRules:
        right = rules_of(self.backend)
        if not self.replaces.startswith(PRIMITIVE):
            return right.replacing(self.replaces, self.wrong)
        name = self.replaces.removeprefix(PRIMITIVE)

        def changed(table: Mapping[str, Rule]) -> dict[str, Rule]:
            return {key: self.wrong if old.__name__ == name else old for key, old in table.items()}

        primitives = Primitives(changed(PRIMITIVES.unary), changed(PRIMITIVES.binary))
        return replace(right, primitives=primitives)

    @property
    def chapters(self) -> Extensions:
        """For pseudocode, whose rules travel with the program."""
        wrong = wraps(self.wrong)(partial(self.wrong))  # a copy, to bear the rule's name
        wrong.__name__ = self.replaces
        return load(PSEUDOCODE).replacing(self.backend, self.replaces, wrong)


@dataclass(frozen=True)
class Within:
    backend: str
    language: str = "imp"

    def rule(
        self, name: str, *, scoping: str = "both", visible: bool = True, slide: int | None = None
    ) -> Callable[[Rule], Mutant]:
        def mutant(wrong: Rule) -> Mutant:
            title, sentence = (
                wrong.__name__.replace("_", "-"),
                " ".join((wrong.__doc__ or "").split()),
            )
            return Mutant(
                title, sentence, self.backend, name, wrong, scoping, visible, slide, self.language
            )

        return mutant

    def primitive(self, name: str) -> Callable[[Rule], Mutant]:
        return self.rule(PRIMITIVE + name)
