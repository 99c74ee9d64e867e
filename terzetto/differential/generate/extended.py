"""Random programs in which an extension's constructs have a place. A role fills each field."""

from __future__ import annotations

from random import Random
from typing import Any

from common import nodes, syntax
from common.host.overriding import override
from common.nodes import Part
from common.syntax import Command, Definition, Expression, Name, Node
from common.values import Function, Opaque, Procedure
from terzetto.differential.cases.profiles import Profile
from terzetto.differential.generate import literals
from terzetto.differential.generate.combinations import samples_of
from terzetto.differential.generate.commands import Commands
from terzetto.differential.generate.expressions import named
from terzetto.differential.generate.names import BOOL, INT, Scope, Type

_WEIGHT = 8  # of the added commands together. An assignment has 4


class Extended(Commands):
    def __init__(self, random: Random, profile: Profile, ending: str, *, may_read: bool) -> None:
        super().__init__(random, profile, ending + " print", may_read=may_read)
        assert profile.extensions is not None
        self.prints = profile.has("Print")
        self.kinds = profile.extensions.readable
        self.places = [
            each.kind for each in profile.extensions.written if each.function == "semden"
        ]
        self.types: dict[object, Type] = {int: INT, bool: BOOL}
        self.types |= {Function: self.usual["f"], Procedure: self.usual["p"]}
        self.samples: dict[Type, list[Expression]] = {}
        for gives, made in samples_of(profile.extensions).items():
            if gives is None or (isinstance(gives, type) and issubclass(gives, Opaque)):
                number = len(self.samples)
                new = self.types[gives] = Type(f"added {number}")
                self.samples[new] = made
                self.usual |= {f"v{number}": new, f"w{number}": Type("variable", (), new)}
        self.makers += [self.added_command, self.added_value]
        self.weights += [_WEIGHT * bool(self.of_kind(Command)), 4 * bool(self.of_kind(Expression))]

    def of_kind(self, base: type[Node]) -> list[type[Node]]:
        return [kind for kind in self.kinds if issubclass(kind, base)]

    def added_command(self, scope: Scope, depth: int) -> Command | None:
        kinds = self.of_kind(Command)
        if not kinds or depth < 0 or self.effort < -2:
            return None
        command: Command = self.built(self.random.choice(kinds), scope, depth - 1)[0]
        return command

    def added_value(self, scope: Scope, depth: int) -> Command | None:
        """It is printed, or assigned to if it may denote a location."""
        if not (self.prints and (kinds := self.of_kind(Expression))):
            return None
        kind = self.random.choice(kinds)
        node = self.built(kind, scope, 1)[0]
        if kind in self.places and self.chance(0.6):
            return syntax.Assign(node, self.expression(INT, scope, 1))
        return syntax.Print((node,))

    @override
    def declaration(self, scope: Scope, depth: int) -> tuple[Any, Scope]:
        if (kinds := self.of_kind(Definition)) and self.chance(0.4):
            node, bound = self.built(self.random.choice(kinds), scope, min(depth, 1))
            return node, scope | bound
        return super().declaration(scope, depth)

    @override
    def declarable_type(self) -> Type:
        if not (self.samples and self.chance(0.3)):
            return super().declarable_type()
        type = self.random.choice(list(self.samples))
        return type if self.chance(0.6) else Type("variable", (), type)

    @override
    def use(self, name: str, scope: Scope, depth: int) -> Command | None:
        type = scope[name]
        if self.prints and type.kind not in ("function", "procedure"):
            return syntax.Print((syntax.Content(Name(name)) if type.result else Name(name),))
        return super().use(name, scope, depth)

    @override
    def expression(self, type: Type, scope: Scope, depth: int) -> Expression:
        if depth > 0 and self.chance(0.6 if type in self.samples else 0.2):
            kinds = [
                kind
                for kind in self.of_kind(Expression)
                if kind.form.gives is None or self.types.get(kind.form.gives) == type
            ]
            if kinds and type in self.types.values():
                node: Expression = self.built(self.random.choice(kinds), scope, depth - 1, type)[0]
                return node
        return super().expression(type, scope, depth)

    @override
    def simplest(self, type: Type, scope: Scope, depth: int) -> Expression:
        if type not in self.samples:
            return super().simplest(type, scope, depth)
        names: list[Expression] = [*map(Name, named(scope, type))]
        names += [syntax.Content(Name(name)) for name in named(scope, Type("variable", (), type))]
        return self.random.choice(names if names and self.chance(0.7) else self.samples[type])

    def built(
        self, kind: type[Node], scope: Scope, depth: int, wanted: Type | None = None
    ) -> tuple[Any, Scope]:
        """The node, and the names that it binds. A field of no stated type is often as `wanted`."""
        parts = kind.form.parts
        types = {name: self.type_of(part, wanted) for name, part in parts.items()}
        fields: dict[str, Any] = {}
        bound: dict[Part, Scope] = {}
        for part in kind.form.binding:
            type = types[part.to or part.name]
            is_variable = part.kind == nodes.VARIABLE or (
                part.to and parts[part.to].kind == nodes.TARGET
            )
            type = _variable(type) if is_variable else type
            names = [
                self.name_for(type) for _ in range(self.random.randint(0, 2) if part.is_list else 1)
            ]
            fields[part.name] = tuple(names) if part.is_list else names[0]
            bound[part] = dict.fromkeys(names, type)
        for name, part in parts.items():
            if name not in fields:
                seen = scope | _merged([bound[each] for each in bound if name in each.scope])
                count = self.random.randint(0, 3) if part.is_list else 1
                items = [self.field(part, types[name], seen, depth) for _ in range(count)]
                fields[name] = tuple(items) if part.is_list else items[0]
        return kind(**fields), _merged(list(bound.values()))

    def type_of(self, part: Part, wanted: Type | None) -> Type:
        if part.type is not None:
            return self.types.get(part.type, INT)
        if part.kind in (*nodes.BINDING, nodes.TARGET) or self.chance(0.6):
            return wanted if wanted and part.kind in (nodes.EVALUATED, nodes.DENOTED) else INT
        return self.random.choice([INT, BOOL, *self.samples])

    def field(self, part: Part, type: Type, scope: Scope, depth: int) -> object:
        match part.kind:
            case nodes.COMMANDS:
                return self.branch(scope, depth)
            case nodes.BODY:
                return self.body(scope, depth)
            case nodes.TARGET:
                return self.denoted(_variable(type), scope, 0)
            case nodes.WORD:
                return self.random.choice("abx")
            case nodes.TEXT:
                return literals.text(self.random)
        if part.kind == nodes.DENOTED and part.type is None and self.chance(0.2):
            return self.denoted(_variable(type), scope, 0)
        return self.denoted(type, scope, self.random.randint(0, 1) if depth >= 0 else 0)


def _variable(type: Type) -> Type:
    """A variable cannot hold code."""
    return Type("variable", (), INT if type.kind in ("function", "procedure") else type)


def _merged(scopes: list[Scope]) -> Scope:
    return {name: type for scope in scopes for name, type in scope.items()}
