"""All that the loaded files add to the language, as one value that a program carries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from common.errors import ProgramError
from common.host.overriding import override
from common.operators import Primitives
from common.rules import Rule
from common.run import Run
from common.syntax import Expression, Node, Unary
from common.traversal import walk
from terzetto.extensions.checking import Checker
from terzetto.extensions.declaring import PRIMITIVE, TRANSLATION, Declared, Written, rule_name
from terzetto.extensions.errors import KIND, ExtensionError, deepest_place, in_words
from terzetto.running.engine import BACKENDS, AnyRules


class Extensions:
    """`names` are as the user gave them. `applied` gathers the titles of rules that have run."""

    def __init__(
        self, names: tuple[str, ...], notes: Sequence[Declared | Written], recipe: tuple[Any, ...]
    ) -> None:
        self.names = names
        self._recipe = recipe
        self._places = {note.kind: note.place for note in notes if isinstance(note, Declared)}
        self.constructs = tuple(self._places)
        self.readable = [kind for kind in self.constructs if kind.form.pieces]  # in `.imp`
        self.written = [note for note in notes if isinstance(note, Written)]
        self.translations = {
            each.kind: each for each in self.written if each.style == TRANSLATION and each.kind
        }
        self.replaces_rules = any(each.kind is None for each in self.written)
        self.applied: set[str] = set()
        self._paths = {each.place.path for each in self.written if not each.is_a_chapters}
        self.unwritten = {backend: self._without_a_rule(backend) for backend in BACKENDS}
        self._refuse_twins()

    @override
    def __reduce__(self) -> tuple[Any, ...]:
        """A worker loads the same texts again."""
        return self._recipe

    name_of = staticmethod(rule_name)

    def replacing(self, style: str, name: str, code: Rule) -> Extensions:
        """A copy with another rule in place of one of theirs, for a mutant. It cannot be sent."""
        changed = object.__new__(Extensions)
        vars(changed).update(vars(self))
        changed.written = [
            each._replace(code=code) if (each.style, each.name) == (style, name) else each
            for each in self.written
        ]
        if changed.written == self.written:
            raise ValueError(f"there is no {style} rule called {name!r}")
        return changed

    def error_in(self, kind: type[Node], message: str, hint: str | None = None) -> ExtensionError:
        return self._places[kind].error(message, hint)

    def lacking(self, backend: str, trees: Sequence[Node]) -> ProgramError | None:
        """Why this back end cannot run these trees, if a construct's rule is left out."""
        unwritten = self.unwritten[backend]
        for node in (node for tree in trees for node in walk(tree)) if unwritten else ():
            if type(node) in unwritten:
                kind = type(node)
                message = f"`{rule_name(kind)}` has no {backend} rule yet"
                file = self._places[kind].span.source.name
                hint = f"write one under `@{backend}({kind.__name__})` in {file}"
                return ExtensionError(KIND, message, node.span, hint)
        return None

    def require_translated(self, trees: Sequence[Node], notation: str) -> None:
        """For a notation that has only the lecture's constructs, with the lecture's meanings."""
        for each in self.written:
            if each.kind is None:
                message = f"cannot convert to {notation}: {each.title} is replaced here"
                raise ProgramError("convert", message, each.place.span)
        for node in (node for tree in trees for node in walk(tree)):
            if type(node) in self._places:
                message = (
                    f"cannot convert to {notation}: `{rule_name(type(node))}` has no translation"
                )
                hint = f"give it one, under `@translation({type(node).__name__})`"
                raise ProgramError("convert", message, node.span, hint)

    def call_translation(self, node: Node) -> object:
        written = self.translations[type(node)]
        self.applied.add(written.title)
        try:
            return written.code(node)
        except Exception as error:
            place = deepest_place(error, self._paths) or written.place
            raise place.error(f"{written.title} raises {in_words(error)}") from None

    @contextmanager
    def applied_to(
        self, rules: AnyRules, backend: str, run: Run, trees: Sequence[Node]
    ) -> Iterator[AnyRules]:
        """The table with their rules. While it is in use, a slip in one is an ExtensionError."""
        size = sum(tree.span.end - tree.span.start for tree in trees)
        checker = Checker(backend, run, size, self._paths, self.applied)
        table = rules.wrapped(lambda _, rule: rule)
        for kind in self.constructs:
            if issubclass(kind, Expression):
                table.semden[kind] = rules.semden[Unary]  # to denote it is to evaluate it
        primitives: dict[str, Any] = {
            "unary": dict(rules.primitives.unary),
            "binary": dict(rules.primitives.binary),
        }
        for each in self.written:
            if each.style == PRIMITIVE:
                primitives[each.function][each.name] = checker.primitive(each)
            elif each.style == backend and each.kind is None:
                table = table.replacing(each.name, checker.rule(each))
            elif each.style == backend:
                getattr(table, each.function)[each.kind] = checker.rule(each)
        with checker.explaining():
            yield checker.counting(replace(table, primitives=Primitives(**primitives)))

    def _without_a_rule(self, backend: str) -> set[type[Node]]:
        """A rule for `semden` in one style is wanted in each, or they could not agree."""
        rules = [each for each in self.written if each.style in BACKENDS and each.kind]
        own = {(each.kind, each.function) for each in rules if each.style == backend}
        denoted = {each.kind for each in rules if each.function == "semden"}
        evaluated = {kind for kind, function in own if function != "semden"}
        return {
            kind
            for kind in self.constructs
            if kind not in evaluated or (kind in denoted and (kind, "semden") not in own)
        }

    def _refuse_twins(self) -> None:
        names: dict[str, type[Node]] = {}
        for kind in self.constructs:
            if (first := names.setdefault(rule_name(kind), kind)) is not kind:
                where = self._places[first].span
                message = f"`{rule_name(kind)}` is declared already, in {where.source.name}"
                raise self.error_in(kind, f"{message} at line {where.line}")
        seen: dict[tuple[str, str], Written] = {}
        for each in self.written:
            if (earlier := seen.setdefault((each.title, each.function), each)) is not each:
                where = earlier.place.span
                raise each.error(
                    f"{each.title} is written already, in {where.source.name} at line {where.line}"
                )
