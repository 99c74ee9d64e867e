"""Comparing a student's operators with the definition: small combinations, then random terms."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any

from common.syntax import Expression
from common.traversal import children, walk
from terzetto.differential.cases.trees import everywhere, size
from terzetto.grading.ocaml.dialect import Foreign
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.extension.definition import Kind, is_added
from terzetto.grading.ocaml.extension.matching import Matching
from terzetto.grading.ocaml.extension.spellings import Spelling
from terzetto.grading.ocaml.session.terms import Tree, written
from terzetto.grading.ocaml.testing.smallest import smallest
from terzetto.grading.report import KINDS, Finding

_TESTS_FOR_THE_LAWS = 2  # of each spelling


class Comparison:
    """`right` counts the terms of each operator that were answered rightly."""

    def __init__(self, matching: Matching) -> None:
        self.matching, self.definition = matching, matching.definition
        self.findings: list[Finding] = []
        self.right: Counter[str] = Counter()
        self.tried = 0
        self.lawful: list[Tree] = []
        self.choices: list[str] = []
        self._made_by: dict[str, tuple[Spelling, bool]] = {}  # a choice, and whether it was taken

    def combinations(self, without: Collection[str]) -> None:
        """Less the constructors that are known to have no case."""
        matching = self.matching
        for kind in self.definition.operators:
            for spelling in matching.spellings.get(kind, ()):
                if spelling.template.head not in without:
                    self._combinations(kind, spelling)

    def _combinations(self, kind: Kind, spelling: Spelling) -> None:
        matching, faults, right = self.matching, set[str](), []
        slips = self.definition.slips(kind, matching.samples, matching.of_booleans)
        usual = self.definition.combinations(kind, matching.samples)
        for node in (*usual, *slips):
            if not self.definition.expected(node).is_fair or "hang" in faults:
                continue
            with suppress(Foreign):
                fault = self._fault(node, spelling)
                self.tried += 1
                if fault is None and self.definition.is_plain(node):
                    self.right[kind.__name__] += 1
                    right += [node] * (node in usual)
                elif fault is not None and fault not in faults:
                    faults.add(fault)
                    self.findings.append(self._finding(node, spelling, fault))
        # A law shows most where a function meets some members, and its result tells them apart.
        right.sort(key=lambda node: ("Binary" not in repr(node), self._distance_from_a_pair(node)))
        self.lawful += (matching.write(each, spelling) for each in right[:_TESTS_FOR_THE_LAWS])

    def _distance_from_a_pair(self, node: Expression) -> int:
        operands: list[Any] = [each for each in children(node) if is_added(each.form.gives)]
        return sum(self.definition.expected(each).scalars != ["1", "2"] for each in operands)

    def _fault(self, node: Expression, spelling: Spelling) -> str | None:
        """The first operator to meet an error that may be accepted decides for the others."""
        fault, expected = self.matching.fault(node, spelling), self.definition.expected(node)
        if expected.choice is None:
            return fault
        takes = fault in ("spurious-error", "swallowed-error")
        first, taken = self._made_by.setdefault(expected.choice, (spelling, takes))
        if takes and (expected.error is None or first == spelling or taken):
            self._made_by[expected.choice] = first, True
            self.choices += [expected.choice] * (expected.choice not in self.choices)
            return None
        return fault

    def at_random(self, count: int, seed: int, faulty: Collection[str]) -> None:
        """Nested terms, of the operators in which nothing has been found."""
        random = Random(seed)
        kinds = [each for each in self.matching.spellings if self.right[each.__name__]]
        kinds = [each for each in kinds if each.__name__ not in faulty]
        for _ in range(count):
            node = self._random(random, kinds, None, 3)
            if node is None:
                continue
            self.tried += 1
            if self._wrong(node) is None:
                self.right.update(
                    {type(each).__name__ for each in walk(node) if type(each) in kinds}
                )
                continue
            node = smallest(node, self._smaller)
            spelling = self.matching.spellings[type(node)][0]
            finding = self._finding(node, spelling, self._wrong(node) or "value")
            if (inner := self._spoiling(node)) is not None:
                name = type(inner).__name__
                heading = f"`{name}` gives a value on which another operator goes wrong"
                finding = replace(finding, heading=heading, features=(name,))
            self.findings.append(finding)
            kinds = [each for each in kinds if each.__name__ not in finding.features]

    def _spoiling(self, node: Expression) -> Expression | None:
        """An operand of a shrunk term that seems right, but for which no sample can stand in."""
        makers = {type(each) for its in self.matching.samples.values() for each in its}
        operands: list[Any] = [each for each in children(node) if is_added(each.form.gives)]
        return next((each for each in operands if type(each) not in makers), None)

    def _random(self, random: Random, kinds: list[Kind], gives: object, depth: int) -> Any:
        """A term whose every part is plain, or None."""
        fitting = [each for each in kinds if gives in (None, each.form.gives)]
        if not fitting:
            return None
        kind, fields = random.choice(fitting), []
        for part in kind.form.parts.values():
            pool = self.definition.operands(kind, part, self.matching.samples)
            if not pool:
                return None
            wanted, items = part.type or int, []
            for _ in range(random.randint(1, 4) if part.is_list else 1):
                deeper = depth and random.random() < (0.7 if is_added(wanted) else 0.15)
                item = self._random(random, kinds, wanted, depth - 1) if deeper else None
                if item is None and wanted is int:
                    item = expression(str(random.randint(-3, 6)))
                items.append(item)
            whole = tuple(items) if part.is_list else items[0]
            fields.append(random.choice(pool) if None in items else whole)
        return node if self._is_plain(node := kind(*fields)) else None

    def _is_plain(self, node: Expression) -> bool:
        """The operators were matched on integers, and a student's empty value may be typed."""
        expected = self.definition.expected(node)
        mixed = is_added(type(expected.value)) and {"true", "false"} & {*expected.scalars}
        return self.definition.is_plain(node) and not mixed

    def _wrong(self, node: Expression) -> str | None:
        with suppress(Foreign):
            return self.matching.fault(node)
        return None

    def _smaller(self, node: Expression) -> Iterator[Expression]:
        added = self.matching.spellings

        def simpler(part: Any) -> list[Expression]:
            if type(part) not in added:
                return []
            samples = self.matching.samples.get(part.form.gives, [expression("1")])
            return [*(each for each in children(part) if type(each) in added), *samples]  # type: ignore[list-item]

        for each in sorted(everywhere(node, simpler), key=size):
            parts: list[Any] = [part for part in walk(each) if type(part) in added]
            fair = (
                type(each) in added and size(each) < size(node) and all(map(self._is_plain, parts))
            )
            if fair and self._wrong(each):
                yield each

    def _finding(self, node: Expression, spelling: Spelling, fault: str) -> Finding:
        subject, term = self.matching.subject, self.matching.write(node, spelling)
        name = type(node).__name__
        return Finding(
            fault,
            written(term),
            self.definition.expected(node).text,
            subject.result(term).text,
            f"{subject.phrase(term, ours=False)};;",
            constructor=spelling.template.head,
            heading=f"`{name}` {KINDS[fault]}",
            features=(name,),
        )

    @property
    def names(self) -> dict[str, str]:
        """The operator that each of the student's constructors was taken for."""
        found = self.matching.spellings.items()
        return {each.template.head: kind.__name__ for kind, its in found for each in its}

    @property
    def constructors(self) -> set[str]:
        """Those too that only wrap a list or a label."""
        shown = (each.shown for its in self.matching.spellings.values() for each in its)
        return set(re.findall(r"\w+", " ".join(shown)))

    def renamed(self, finding: Finding) -> Finding:
        """With the definition's names for its features, which a whole class shares."""
        return replace(finding, features=tuple(self.names.get(n, n) for n in finding.features))
