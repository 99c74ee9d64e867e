"""`for` loops, which are tail-recursive procedures.

    for X in Xs do S end

means

    local Loop in
       proc {Loop Rest} case Rest of nil then skip [] X|Next then S {Loop Next} end end
       {Loop Xs}
    end

Several generators advance together, and the loop ends with the first that does. `features.py`
puts what `collect:C` and its like mean around the body and around the whole.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from common.source import Span
from terzetto.oz.kernel.names import Inventor
from terzetto.oz.kernel.values import NIL
from terzetto.oz.syntax.cursor import STARTS, Cursor
from terzetto.oz.syntax.features import Features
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


def read(cursor: Cursor, start: Span) -> Phrase:
    """What stands between `for` and `end`."""
    generators, features = [], Features()
    while cursor.token.kind in STARTS:
        first = cursor.phrase()
        if cursor.accept(":"):
            features.add(first, cursor.phrase())
        elif first.span.text == "lazy" and cursor.token.kind != "in":
            features.lazy = True
        elif cursor.accept_word("from"):
            generators.append(over_calls(first, cursor.phrase(), cursor.inventor))
        else:
            cursor.expect("in")
            is_bracketed = _brackets_a_generator(cursor) and cursor.accept("(")
            generators.append(_generator(cursor, first))
            if is_bracketed:
                cursor.expect(")")
    cursor.expect("do")
    head = cursor.since(start)
    return features.around(loop(generators, features, cursor.body(), head, cursor.inventor), head)


def _brackets_a_generator(cursor: Cursor) -> bool:
    """As in (1;I<9;I+1), and unlike (A+B)..C"""
    if cursor.token.kind != "(":
        return False
    inside = takewhile(lambda token: token[0] != "declare" and token[1] > 0, cursor.ahead())
    return any(token in ((";", 1), ("..", 1)) for token in inside)


def _generator(cursor: Cursor, pattern: Phrase) -> Generator:
    """list   |   from..to [; step]   |   first [; condition]; next"""
    first = cursor.phrase()
    if cursor.accept(".."):
        last = cursor.phrase()
        step = cursor.phrase() if cursor.accept(";") else None
        return over_range(pattern, first, last, step, cursor.inventor)
    if not cursor.accept(";"):
        return over_list(pattern, first, cursor.inventor)
    condition, following = None, cursor.phrase()
    if cursor.accept(";"):
        condition, following = following, cursor.phrase()
    return over_steps(pattern, first, condition, following)


def loop(
    generators: list[Generator], features: Features, body: Phrase, span: Span, inventor: Inventor
) -> Phrase:
    name = Identifier(span, inventor.invent())
    again = Call(span, name, [generator.following for generator in generators])
    one_round = features.one_round(body, again, span)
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


def over_calls(pattern: Phrase, function: Phrase, inventor: Inventor) -> Generator:
    """X from F: each round calls F, until it raises an exception."""
    source = Identifier(function.span, inventor.invent())
    call = operation("`For.next`", [source], function.span)  # [X], or nil at the end
    generator = over_list(pattern, call, inventor)
    generator.following, generator.constants = call, [Equation(function.span, source, function)]
    return generator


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
    def guarding(one_round: Phrase) -> Phrase:
        return If(condition.span, condition, one_round, None) if condition else one_round

    return Generator(pattern, first, following, guarding)
