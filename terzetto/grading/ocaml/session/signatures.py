"""The types and values that the toplevel announces. Its words are the same from 4.13 to 5.4."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Path, Term, Tokens, Tree

ARROW, PRODUCT = "->", "*"
_ITEMS = {"type", "and", "val", "external", "exception", "module", "class", "end", ""}


class Type(NamedTuple):
    """`name` is `ARROW`, `PRODUCT`, `'a`, one of OCaml's own, or `name#n` for the student's."""

    name: str
    arguments: tuple[Type, ...] = ()


INT, BOOL, STRING = Type("int"), Type("bool"), Type("string")


@dataclass
class Definition:
    """Abstract, if it has neither. A record has one constructor: the head of its terms."""

    parameters: tuple[str, ...] = ()
    alias: Type | None = None
    constructors: dict[str, tuple[Type, ...]] = field(default_factory=dict)


class Value(NamedTuple):
    """`name` has its modules, and is `-` for an expression. `tree` is what was printed of it."""

    name: str
    type: Type
    tree: Tree | None = None


class Types:
    def __init__(self) -> None:
        self.definitions = {
            "option": Definition(("'a",), constructors={"None": (), "Some": (Type("'a"),)})
        }
        self._versions: dict[str, list[str]] = {}  # what each name has stood for, oldest first

    def announce(self, printed: str) -> list[Value]:
        """Learn the types in what a phrase printed, and give its values."""
        values: list[Value] = []
        for item in printed.replace("\nand ", " and ").replace("\n ", " ").split("\n"):
            # What cannot be read (objects, labels, GADTs) is no part of a course's interpreter.
            with suppress(ValueError, RecursionError):
                self._item(Tokens(item), "", values)
        return values

    # Questions

    def expanded(self, type: Type) -> Type:
        """With no abbreviation at its top."""
        for _ in range(50):
            definition = self.definitions.get(type.name)
            if definition is None or definition.alias is None:
                break
            type = _instance(definition.alias, definition, type)
        return type

    def same(self, one: Type, other: Type) -> bool:
        """A type variable is the same as anything."""
        one, other = self.expanded(one), self.expanded(other)
        if "'" in (one.name[0], other.name[0]):
            return True
        alike = one.name == other.name and len(one.arguments) == len(other.arguments)
        return alike and all(map(self.same, one.arguments, other.arguments))

    def constructors(self, type: Type) -> dict[str, tuple[Type, ...]]:
        """With their fields as terms have them: a lone tuple is spread."""
        type = self.expanded(type)
        definition, found = self.definitions.get(type.name, Definition()), {}
        for name, fields in definition.constructors.items():
            fields = tuple(self.expanded(_instance(each, definition, type)) for each in fields)
            spread = len(fields) == 1 and fields[0].name == PRODUCT and name[0] != "{"
            found[name] = tuple(map(self.expanded, fields[0].arguments)) if spread else fields
        return found

    def inside(self, type: Type) -> dict[str, Type]:
        """Every type that a value of this one may hold, by name."""
        found: dict[str, Type] = {}
        pending, opened = self._parts(self.expanded(type)), set()
        while pending:
            part = self.expanded(pending.pop())
            found.setdefault(part.name, part)
            pending += part.arguments if part.name in opened else self._parts(part)
            opened.add(part.name)
        return found

    def _parts(self, type: Type) -> list[Type]:
        fields = self.constructors(type).values()
        return [*type.arguments, *(each for some in fields for each in some)]

    def is_syntax(self, type: Type) -> bool:
        """It has integers in it, and some construct that takes two of its own kind."""
        type = self.expanded(type)
        binary = any(fields.count(type) >= 2 for fields in self.constructors(type).values())
        return binary and "int" in self.inside(type)

    def typed(self, tree: Tree, type: Type, path: Path = ()) -> Iterator[tuple[Path, Tree, Type]]:
        """Each subtree with its type, before its parts."""
        pending = [(path, tree, type)]
        while pending:
            path, tree, type = pending.pop()
            type = self.expanded(type)
            yield path, tree, type
            if isinstance(tree, Term) and tree.parts:
                fields: Sequence[Type] = self.constructors(type).get(tree.head, type.arguments)
                if tree.head in (terms.LIST, terms.ARRAY):
                    fields = type.arguments * len(tree.parts)
                places = reversed(list(enumerate(zip(tree.parts, fields, strict=False))))
                pending += [((*path, place), part, its) for place, (part, its) in places]

    # Reading

    def _item(self, tokens: Tokens, module: str, values: list[Value]) -> None:
        keyword = tokens.take()
        if keyword == "type":
            self._definitions(tokens, module)
        elif keyword in ("val", "-"):
            name = "-" if keyword == "-" else tokens.take()
            tokens.expect(":")
            values.append(Value(module + name, self._type(tokens, module)))
            if tokens.accept("="):
                values[-1] = values[-1]._replace(tree=terms.read_from(tokens))
        elif keyword == "module" and tokens.next != "type":
            name = tokens.take()
            if not tokens.accept(":"):
                return
            if tokens.accept("sig"):
                self._signature(tokens, f"{module}{name}.", values)
            else:  # a named signature, whose values the toplevel shows on request
                values.append(Value(module + name, Type("module")))

    def _signature(self, tokens: Tokens, module: str, values: list[Value]) -> None:
        while tokens.next and not tokens.accept("end"):
            with suppress(ValueError):
                self._item(tokens, module, values)
            depth = 0
            while tokens.next and (depth or tokens.next not in _ITEMS):
                token = tokens.take()
                depth += (token in ("sig", "object")) - (token == "end")

    def _definitions(self, tokens: Tokens, module: str) -> None:
        """A group may use a name before defining it, so names are resolved at its end."""
        recursive = not tokens.accept("nonrec")
        group: dict[str, Definition] = {}
        while not group or tokens.accept("and"):
            parameters = []
            while tokens.next[:1] in ("'", "(", ",", ")", "+", "-", "!", "_"):
                parameters.append(tokens.take())
            definition = group[tokens.take()] = Definition(
                tuple(each for each in parameters if each[0] == "'")
            )
            while tokens.accept("="):
                self._right_side(tokens, definition)
        keys = {name: f"{name}#{len(self.definitions)}" for name in group}
        own = keys if recursive else {}
        for name, definition in group.items():
            if definition.alias is not None:
                definition.alias = self._resolved(definition.alias, module, own)
            for constructor, fields in definition.constructors.items():
                resolved = tuple(self._resolved(each, module, own) for each in fields)
                definition.constructors[constructor] = resolved
            self.definitions[keys[name]] = definition
        for name, key in keys.items():
            for spelling in {name, module + name}:
                self._versions.setdefault(spelling, []).append(key)

    def _right_side(self, tokens: Tokens, definition: Definition) -> None:
        tokens.accept("private")
        if tokens.next == "{":
            head, fields = _record(tokens)
            definition.constructors[head] = fields
        elif tokens.next[:1].isupper() and "." not in tokens.next:
            while not definition.constructors or tokens.accept("|"):
                name = tokens.take()
                definition.constructors[name] = ()
                if tokens.accept("of") and tokens.next == "{":
                    head, fields = _record(tokens)
                    key = f"{name}#{len(self.definitions)}"
                    self.definitions[key] = Definition(constructors={head: fields})
                    definition.constructors[name] = (Type(key),)
                elif tokens.next not in (*_ITEMS, "|"):
                    definition.constructors[name] = _factors(tokens)
        else:
            definition.alias = _type(tokens)

    def _type(self, tokens: Tokens, module: str) -> Type:
        return self._resolved(_type(tokens), module, {})

    def _resolved(self, type: Type, module: str, own: Mapping[str, str]) -> Type:
        if "#" in type.name:  # an inline record
            record = self.definitions[type.name].constructors
            for head, fields in record.items():
                record[head] = tuple(self._resolved(each, module, own) for each in fields)
            return type
        name, _, age = type.name.partition("/")  # `exp/2` is the one before the last
        spellings = (module + name, name)
        versions = next(filter(None, map(self._versions.get, spellings)), [name])
        key = own.get(type.name) or versions[-min(int(age or 1), len(versions))]
        return Type(key, tuple(self._resolved(each, module, own) for each in type.arguments))


def _instance(inner: Type, definition: Definition, whole: Type) -> Type:
    if not whole.arguments:
        return inner
    if inner.name in definition.parameters[: len(whole.arguments)]:
        return whole.arguments[definition.parameters.index(inner.name)]
    return Type(inner.name, tuple(_instance(each, definition, whole) for each in inner.arguments))


def _record(tokens: Tokens) -> tuple[str, tuple[Type, ...]]:
    tokens.expect("{")
    fields = {}
    while not tokens.accept("}"):
        tokens.accept("mutable")
        label = tokens.take()
        tokens.expect(":")
        fields[label] = _type(tokens)
        tokens.accept(";")
    return "{" + " ".join(fields) + "}", tuple(fields.values())


def _type(tokens: Tokens) -> Type:
    factors = _factors(tokens)
    left = factors[0] if len(factors) == 1 else Type(PRODUCT, factors)
    return Type(ARROW, (left, _type(tokens))) if tokens.accept(ARROW) else left


def _factors(tokens: Tokens) -> tuple[Type, ...]:
    factors: list[Type] = []
    while not factors or tokens.accept("*"):
        arguments: list[Type] = []
        if tokens.accept("("):
            while not arguments or tokens.accept(","):
                arguments.append(_type(tokens))
            tokens.expect(")")
        while tokens.next not in _ITEMS and tokens.next.lstrip("'_")[:1].isalpha():
            arguments = [Type(tokens.take(), tuple(arguments))]
        if len(arguments) != 1:
            raise ValueError(f"`{tokens.next}` begins no plain type")
        factors += arguments
    return tuple(factors)


class Function(NamedTuple):
    """`groups` are its curried arguments, each the parts of a tuple or one alone."""

    name: str
    groups: tuple[tuple[Type, ...], ...]
    result: Type

    @classmethod
    def of(cls, value: Value) -> Function:
        groups, type = [], value.type
        while type.name == ARROW:
            group, type = type.arguments
            # In `semb (d, r, c) env store`, the tuple is one thing: a block.
            spread = group.name == PRODUCT and any(
                each.name != "list" for each in group.arguments[1:]
            )
            groups.append(group.arguments if spread else (group,))
        return cls(value.name, tuple(groups), type)

    @property
    def parameters(self) -> list[Type]:
        return [each for group in self.groups for each in group]

    def call(self, arguments: Sequence[str], name: str | None = None) -> str:
        """Its application to these expressions, or to as many groups as they fill."""
        words, left = [name or self.name], list(arguments)
        for group in self.groups:
            taken, left = ", ".join(left[: len(group)]), left[len(group) :]
            if taken:
                words.append(taken if re.fullmatch(r"[\w.]+|\[\]", taken) else f"({taken})")
        return " ".join(words)
