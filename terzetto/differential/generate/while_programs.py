"""Programs of a While language: integer variables, declared first, and then commands."""

from __future__ import annotations

from random import Random

from common import syntax
from common.syntax import Assign, Binary, Block, Command, Content, Expression, Literal, Name, Unary
from terzetto.differential.cases.restrictions import ARITHMETIC, COMPARISONS, LOGIC
from terzetto.differential.generate import literals

_COUNTERS = "ij"  # one for each depth of loops, and assigned only by its loop


def program(random: Random, effort: int) -> Block:
    builder = _Builder(random, list("abc"[: random.randint(1, 3)]))
    commands = builder.commands(min(2, effort // 2), 1 + effort // 2)
    declarations = tuple(
        syntax.Declaration(name, syntax.New(literals.number(literals.small(random))))
        for name in (*builder.variables, *sorted(builder.counters))
    )
    return Block((syntax.Section(declarations, (), commands),))


class _Builder:
    def __init__(self, random: Random, variables: list[str]) -> None:
        self.random, self.variables = random, variables
        self.counters: set[str] = set()

    def commands(self, depth: int, most: int) -> tuple[Command, ...]:
        count = self.random.randint(1, most)
        return tuple(each for _ in range(count) for each in self.command(depth))

    def command(self, depth: int) -> tuple[Command, ...]:
        roll = self.random.random()
        if depth and roll < 0.3:
            return self.loop(depth)
        if depth and roll < 0.6:
            otherwise = self.commands(depth - 1, 2) if roll < 0.5 else ()
            return (syntax.IfCommand(self.guard(2), self.commands(depth - 1, 2), otherwise),)
        if roll > 0.95:
            return (syntax.Skip(),)
        name, value = Name(self.random.choice(self.variables)), self.integer(2)
        if self.random.random() < 0.5:  # so that an earlier difference is not overwritten
            value = Binary(self.random.choice("+-"), Content(name), value)
        return (Assign(name, value),)

    def loop(self, depth: int) -> tuple[Command, ...]:
        counter = Name(_COUNTERS[depth - 1])
        self.counters.add(counter.name)
        now, last = Content(counter), Literal(self.random.choice((0, 1, 2, 3, 5)))
        guards: list[Expression] = [Binary(each, now, last) for each in ("<", "<=", "!=")]
        guards += [Binary(">", last, now), Unary("not", Binary("==", now, last))]
        body = (*self.commands(depth - 1, 2), Assign(counter, Binary("+", now, Literal(1))))
        return Assign(counter, Literal(0)), syntax.While(self.random.choice(guards), body)

    def integer(self, depth: int) -> Expression:
        roll = self.random.random()
        if depth and roll < 0.05:
            return Unary("-", self.integer(depth - 1))
        if depth and roll < 0.55:
            operator, right = self.random.choice(ARITHMETIC), self.integer(depth - 1)
            if operator in "/%" and self.random.random() < 0.9:
                right = literals.number(literals.small(self.random) or 2)
            return Binary(operator, self.integer(depth - 1), right)
        if self.random.random() < 0.55:
            return Content(Name(self.random.choice([*self.variables, *sorted(self.counters)])))
        return literals.number(literals.small(self.random))

    def guard(self, depth: int) -> Expression:
        roll = self.random.random()
        if depth and roll < 0.15:
            return Unary("not", self.guard(depth - 1))
        if depth and roll < 0.4:
            return Binary(self.random.choice(LOGIC), self.guard(depth - 1), self.guard(depth - 1))
        if roll > 0.9:
            return Literal(roll > 0.95)
        left = self.integer(1)
        right = left if self.random.random() < 0.2 else self.integer(1)
        return Binary(self.random.choice(COMPARISONS), left, right)
