"""Random commands, declarations and whole programs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from random import Random

from common import syntax
from common.binding import bound_names
from common.host.overriding import override
from common.syntax import (
    Assign,
    Binary,
    Block,
    Command,
    Content,
    Declaration,
    Expression,
    Literal,
    Name,
    New,
    Section,
)
from common.traversal import walk
from terzetto.differential.cases.profiles import GROUPS, LATE, Profile
from terzetto.differential.generate import literals, templates
from terzetto.differential.generate.expressions import (
    Expressions,
    counted,
    counts_down,
    named,
    without,
)
from terzetto.differential.generate.idioms import idioms_of
from terzetto.differential.generate.names import (
    BOOL,
    BOOL_VARIABLE,
    COUNTER,
    INT,
    INT_VARIABLE,
    LOOP_VARIABLE,
    TOTAL,
    Scope,
    Type,
)

Maker = Callable[[Scope, int], Command | None]


class Commands(Expressions):
    """Builds one program. `effort` is how many more commands it may spend."""

    def __init__(self, random: Random, profile: Profile, ending: str, *, may_read: bool) -> None:
        super().__init__(random, profile)
        self.effort = 0
        self.may_read = may_read and profile.has("Read")
        self.prints = profile.has("Print") and (self.chance(0.7) or "print" in ending)
        self.has_procedures = profile.has("Proc", "Call")
        weights: dict[Maker, float] = {
            self.assignment: 4,
            self.observation: 4,
            self.call: 6 * self.has_procedures,
            self.if_command: 1.5,
            self.loop: 1.2 * profile.has("Block", "While"),
            self.block: 3 * profile.has("Block"),
            self.idiom: 1.5 * profile.has("Block"),
            self.read: 0.6 * self.may_read,
            self.skip: 0.2 * profile.has("Skip"),
        }
        self.makers = list(weights)
        self.weights = [weight * random.choice((0.2, 1, 1, 2)) for weight in weights.values()]

    def program(self, effort: int, ending: str | None, setting: str | None = None) -> Block:
        """A random body, and after it a template, which may be put inside another."""
        self.effort = effort
        sections, scope = self.sections({}, 2 if effort > 2 else 1, outermost=True)
        if ending is not None:
            last = self.filled(ending, scope, 1)
            sections = self.joined(
                sections, self.filled(setting, scope, 0, last) if setting else last
            )
        if not self.prints and any(_is_total(node) for node in walk(Block(tuple(sections)))):
            total = Declaration(TOTAL, New(Literal(0)))
            sections[0] = replace(sections[0], declarations=(total, *sections[0].declarations))
        return Block(tuple(sections))

    def joined(self, sections: list[Section], ending: Block) -> list[Section]:
        if self.profile.has(LATE):
            return [*sections, *ending.sections]
        if self.profile.has("Block"):
            return [replace(sections[0], commands=(*sections[0].commands, ending))]
        return list(ending.sections) if self.chance(0.6) else sections  # one or the other

    # Bodies

    def sections(
        self, scope: Scope, depth: int, *, outermost: bool = False
    ) -> tuple[list[Section], Scope]:
        sections: list[Section] = []
        while not sections or (self.effort > 0 and self.profile.has(LATE) and self.chance(0.3)):
            first = outermost and not sections
            plain = []
            for _ in range(
                self.random.randint(first, min(3, 1 + first + max(0, self.effort) // 4))
            ):
                declaration, scope = self.declaration(scope, depth)
                plain.append(declaration)
            group: tuple[Declaration, ...] = ()
            if self.effort > 1 and self.chance(0.85 if first else 0.25):
                group, scope = self.group(scope, depth)
            declared = dict.fromkeys(
                name for each in (*plain, *group) for name, _ in bound_names(each)
            )
            if not self.profile.has(GROUPS):
                plain, group = [*plain, *group], ()
            uses = [self.use(name, scope, depth) for name in declared if self.chance(0.7)]
            commands = [*filter(None, uses), *self.commands(scope, depth, 4 if first else 2)]
            self.random.shuffle(commands)
            sections.append(Section(tuple(plain), group, tuple(commands)))
        variables = [name for name in scope if scope[name] in (INT_VARIABLE, BOOL_VARIABLE)]
        if self.prints and variables and (outermost or self.chance(0.3)):
            shown = syntax.Print(tuple(Content(Name(name)) for name in variables))
            sections[-1] = replace(sections[-1], commands=(*sections[-1].commands, shown))
        return sections, scope

    def declaration(self, scope: Scope, depth: int) -> tuple[Declaration, Scope]:
        type = self.declarable_type() if scope else INT_VARIABLE
        name = self.name_for(type)
        bound: Expression
        if type.kind == "variable" and type.result is not None and self.chance(0.8):
            bound = New(self.expression(type.result, scope, self.random.randint(0, 1)))
        else:
            bound = self.denoted(type, scope, min(depth, 1))
        return Declaration(name, bound), scope | {name: type}

    def group(self, scope: Scope, depth: int) -> tuple[tuple[Declaration, ...], Scope]:
        """A member calls those that were built before it, and they are written in any order."""
        choices = "ffgh" * self.has_functions + "pppqq" * self.has_procedures
        count = self.random.randint(1, min(3, self.effort // 2)) if choices else 0
        types = [self.usual[name] for name in self.random.choices(choices, k=count)]
        members = [(self.name_for(type), type) for type in types]
        recursive = self.profile.has(GROUPS)
        group = dict(members) if recursive else {}
        scope = without(scope, list(group))
        declarations = []
        for name, type in members:
            build = self.function if type.kind == "function" else self.procedure
            declarations.append(Declaration(name, build(type, scope, depth - 1, group)))
            if not recursive or [each for each, _ in members].count(name) == 1:
                scope = scope | {name: type}
        if recursive and len(group) == len(members):
            self.random.shuffle(declarations)
        return tuple(declarations), scope | group

    @override
    def procedure(self, type: Type, scope: Scope, depth: int, group: Scope) -> syntax.Proc:
        names, inner = self.parameters(type, scope)
        if depth < 0 or self.effort < -2:
            use = self.chance(0.5) and self.assignment(inner, -1)
            use = use or self.shown(self.expression(INT, inner, 0), INT)
            return syntax.Proc(names, Block((Section(commands=(use,)),)))
        if not counts_down(type):
            return syntax.Proc(names, self.body(inner, depth))
        sections, inner = self.sections(counted(inner, group, names), depth - 1)
        if again := self.call(inner, 0):
            commands = list(sections[-1].commands)
            commands.insert(self.random.randint(0, len(commands)), again)
            sections[-1] = replace(sections[-1], commands=tuple(commands))
        guarded = syntax.IfCommand(self.is_zero(Name(COUNTER)), (), (Block(tuple(sections)),))
        return syntax.Proc(names, Block((Section(commands=(guarded,)),)))

    def body(self, scope: Scope, depth: int) -> Block:
        if self.chance(0.4):
            return Block((Section(commands=self.commands(scope, depth, 2)),))
        return Block(tuple(self.sections(scope, depth - 1)[0]))

    def commands(self, scope: Scope, depth: int, most: int) -> tuple[Command, ...]:
        count = self.random.randint((most + 1) // 2, most)
        return tuple(self.command(scope, depth) for _ in range(min(count, max(1, self.effort))))

    def branch(self, scope: Scope, depth: int) -> tuple[Command, ...]:
        if self.profile.has("Block") and self.chance(0.25):
            return (self.body(scope, depth),)
        return self.commands(scope, depth, 2)

    # Commands. A maker gives None if the scope or the effort that is left does not allow it.

    def command(self, scope: Scope, depth: int) -> Command:
        self.effort -= 1
        for make in self.random.choices(self.makers, self.weights, k=4):
            if command := make(scope, depth):
                return command
        return self.observation(scope, depth)

    def may_nest(self, depth: int) -> bool:
        return depth > 0 and self.effort > 0

    def assignment(self, scope: Scope, depth: int) -> Command | None:
        variables = [(name, its.result) for name, its in scope.items() if its.kind == "variable"]
        if not variables:
            return None
        name, type = self.random.choice(variables)
        value = self.expression(type or INT, scope, self.random.randint(0, 2) if depth >= 0 else 0)
        if type == INT and self.chance(0.5):  # so that an earlier difference is not overwritten
            value = Binary(self.random.choice("+-"), Content(Name(name)), value)
        return Assign(Name(name), value)

    def observation(self, scope: Scope, depth: int) -> Command:
        if not self.prints:
            type = self.random.choice((INT, INT, BOOL))
            return self.shown(self.expression(type, scope, 2), type)
        items: list[Expression | str] = []
        for its in self.random.choices((INT, INT, INT, BOOL, None), k=self.random.randint(1, 3)):
            nesting = self.random.choice((1, 2, 2) if depth >= 0 else (0, 1))
            items.append(
                self.expression(its, scope, nesting) if its else literals.text(self.random)
            )
        return syntax.Print(tuple(items))

    def shown(self, value: Expression, type: Type) -> Command:
        """A command after which the outcome depends on this value."""
        if self.prints:
            return syntax.Print((value,))
        if type == BOOL:
            value = syntax.If(value, Literal(1), Literal(self.random.randint(2, 9)))
        total = Binary("*", Literal(2), Content(Name(TOTAL)))
        return Assign(Name(TOTAL), Binary("+", total, value))

    def call(self, scope: Scope, depth: int) -> Command | None:
        names = [name for name, type in scope.items() if type.kind == "procedure"]
        return self.use(self.random.choice(names), scope, depth) if names else None

    def use(self, name: str, scope: Scope, depth: int) -> Command | None:
        """A call of this procedure or function: code that never runs tests nothing."""
        type, callee = scope[name], Name(name)
        if type.kind == "procedure":
            return syntax.Call(callee, self.arguments(type.parameters, scope, min(0, depth - 1)))
        if type.kind != "function":
            return None
        result = BOOL if type.result == BOOL else INT
        return self.shown(self.applied(callee, type, result, scope, 0), result)

    def if_command(self, scope: Scope, depth: int) -> Command | None:
        if not self.may_nest(depth):
            return None
        guard, then = self.expression(BOOL, scope, 1), self.branch(scope, depth - 1)
        if self.chance(0.25) and (chained := self.if_command(scope, depth)):
            return syntax.IfCommand(guard, then, (chained,))
        otherwise = self.branch(scope, depth - 1) if self.chance(0.6) else ()
        return syntax.IfCommand(guard, then, otherwise)

    def loop(self, scope: Scope, depth: int) -> Command | None:
        if not self.may_nest(depth):
            return None
        name = "j" if "i" in scope else "i"
        start = Declaration(name, New(Literal(self.random.choice((0, 1, 2, 2, 3, 4)))))
        left = Content(Name(name))
        step = Assign(Name(name), Binary("-", left, Literal(1)))
        body = self.branch(scope | {name: LOOP_VARIABLE}, depth - 1)
        guard = syntax.Unary("not", self.is_zero(left))
        loop = syntax.While(guard, (*body, step) if self.chance(0.6) else (step, *body))
        return Block((Section((start,), (), (loop,)),))

    def block(self, scope: Scope, depth: int) -> Command | None:
        """Often it hides a name and then calls what was made outside: the scopings differ there."""
        if not self.may_nest(depth):
            return None
        hidden = named(scope, INT_VARIABLE) + named(scope, INT)
        if not hidden or self.chance(0.3):
            return self.body(scope, depth)
        name, value = self.random.choice(hidden), self.expression(INT, {}, 0)
        hiding = Declaration(name, value if scope[name] == INT else New(value))
        applied = self.application(INT, scope, 0) if self.chance(0.5) else None
        use = self.shown(applied, INT) if applied else self.call(scope, depth - 1)
        commands = self.commands(scope, depth - 1, 1)
        return Block((Section((hiding,), (), (use, *commands) if use else commands),))

    def read(self, scope: Scope, depth: int) -> Command | None:
        names = named(scope, INT_VARIABLE)
        if not names:
            return None
        prompt = literals.text(self.random) if self.chance(0.5) else ""
        return syntax.Read(prompt, Name(self.random.choice(names)))

    def skip(self, scope: Scope, depth: int) -> Command:
        return syntax.Skip()

    # Templates

    def idiom(self, scope: Scope, depth: int) -> Command | None:
        if not self.may_nest(depth):
            return None
        self.effort -= 2
        barred = ["Print"] * (not self.prints) + ["Read"] * (not self.may_read)
        return self.filled(
            self.random.choice(idioms_of(self.profile.less(barred))), scope, depth - 1
        )

    def filled(self, text: str, scope: Scope, depth: int, inside: Block | None = None) -> Block:
        """The template with its names shuffled and its holes filled: see `templates.py`."""
        names = templates.shuffled_names(self.random)
        scope = without(scope, [names.get(name, name) for name in templates.names_in(text)])
        course = self.profile.course
        holes: templates.Holes = {
            "INT": lambda: self.expression(INT, scope, self.random.randint(0, 1)),
            "BOOL": lambda: self.expression(BOOL, scope, self.random.randint(0, 1)),
            "K": lambda: Literal(self.random.randint(2, 30)),
            "NUM": lambda: literals.number(literals.small(self.random) or 1),
            "BIG": lambda: literals.number(literals.big(self.random, course)),
            "BIT": lambda: Literal(self.chance(0.5)),
            "TEXT": lambda: literals.text(self.random),
            "SHOW": lambda value: self.shown(value, INT),
            "TELL": lambda value: self.shown(value, BOOL),
            "DO": lambda: self.command(scope, depth - 1),
            "SLIP": lambda: inside,
        }
        return templates.fill(text, names, holes)


def _is_total(node: syntax.Node) -> bool:
    return type(node) is Name and node.name == TOTAL
