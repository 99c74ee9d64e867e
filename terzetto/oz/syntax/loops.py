"""`for` loops, which are tail-recursive procedures.

    for X in Xs do S end

means

    local Loop in
       proc {Loop Rest} case Rest of nil then skip [] X|Next then S {Loop Next} end end
       {Loop Xs}
    end

Several generators advance together, and the loop ends with the first that does.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from common.errors import ProgramError
from common.source import Span
from terzetto.oz.kernel.names import Inventor
from terzetto.oz.kernel.values import NIL
from terzetto.oz.syntax.tree import (
    Block,
    Call,
    Case,
    Clause,
    Equation,
    Identifier,
    If,
    Literal,
    Phrase,
    Procedure,
    Skip,
    list_of,
    operation,
)


@dataclass
class Generator:
    state: Phrase  # the loop's parameter
    first: Phrase
    following: Phrase
    guarding: Callable[[Phrase], Phrase]  # makes a round run only if there is an element for it
    constants: Sequence[Equation] = ()


def loop(generators: list[Generator], body: Phrase, span: Span, inventor: Inventor) -> Phrase:
    name = Identifier(span, inventor.invent())
    again = Call(span, name, [generator.following for generator in generators])
    one_round: Phrase = Block(span, (), [body, again])
    for generator in reversed(generators):
        one_round = generator.guarding(one_round)
    procedure = Procedure(span, [generator.state for generator in generators], one_round)
    constants = [constant for generator in generators for constant in generator.constants]
    start = Call(span, name, [generator.first for generator in generators])
    return Block(span, [*constants, Equation(span, name, procedure)], [start])


def over_list(pattern: Phrase, elements: Phrase, inventor: Inventor) -> Generator:
    span = pattern.span.through(elements.span)
    rest, following = Identifier(span, inventor.invent()), Identifier(span, inventor.invent())

    def guarding(one_round: Phrase) -> Phrase:
        more = Clause(list_of([pattern], span, following), None, one_round)
        return Case(span, rest, [Clause(Literal(span, NIL), None, Skip(span)), more], None)

    return Generator(rest, elements, following, guarding)


def over_range(
    pattern: Phrase, first: Phrase, last: Phrase, step: Phrase | None, inventor: Inventor
) -> Generator:
    span = pattern.span.through((step or last).span)
    state, start, end, by = (Identifier(span, inventor.invent()) for _ in range(4))
    constants = [Equation(span, start, first), Equation(span, end, last)]
    within: Phrase = operation("Value.'=<'", [state, end], span)
    if step is not None:
        constants.append(Equation(span, by, step))
        upwards = operation("Value.'>'", [by, Literal(span, 0)], span)
        within = If(span, upwards, within, operation("Value.'>='", [state, end], span))

    def guarding(one_round: Phrase) -> Phrase:
        return If(span, within, Case(span, state, [Clause(pattern, None, one_round)], None), None)

    following = operation("Number.'+'", [state, by if step else Literal(span, 1)], span)
    return Generator(state, start, following, guarding, constants)


def over_steps(
    pattern: Phrase, first: Phrase, condition: Phrase | None, following: Phrase
) -> Generator:
    if not isinstance(pattern, Identifier):
        raise ProgramError("syntax", "this kind of loop needs a variable", pattern.span)

    def guarding(one_round: Phrase) -> Phrase:
        return If(condition.span, condition, one_round, None) if condition else one_round

    return Generator(pattern, first, following, guarding)
