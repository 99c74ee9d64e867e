"""The translation of clauses into kernel `case` statements, which look at one record at a time.

A clause that makes one test has the later clauses in its `else`. A nested pattern or a guard can
fail in several places, and copying the later clauses to each would grow exponentially. Such a
clause first finds out whether it matches:

    case Xs of [X] then s1 else s2 end   ⇒

    local U1 in
       case Xs of X|U2 then
          case U2 of nil then U1 = match(X) else U1 = noMatch end
       else U1 = noMatch end
       case U1 of match(X) then s1 else s2 end
    end
"""

from __future__ import annotations

from collections.abc import Sequence

from common.errors import ProgramError
from common.source import Span
from terzetto.oz.kernel import statements as kernel
from terzetto.oz.kernel import values
from terzetto.oz.kernel.statements import Constant, Statement
from terzetto.oz.syntax.tree import (
    Case,
    Clause,
    Equation,
    Identifier,
    If,
    Literal,
    Phrase,
    Record,
    Wildcard,
    list_of,
    operation,
    pattern_variables,
    tuple_of,
)
from terzetto.oz.translation.emitting import Emitter, Target
from terzetto.oz.translation.records import in_order
from terzetto.text.diagnostics import brief


def choose(
    translator: Emitter,
    subject: str,
    clauses: Sequence[Clause],
    otherwise: Phrase,
    target: Target,
    span: Span,
) -> None:
    """Emit the first clause, with the others as what it does if it does not match."""
    clause = clauses[0]
    pattern, variables = _unfolded(clause.pattern), pattern_variables(clause.pattern)
    if len(clauses) > 1:
        otherwise = Case(span, Identifier(span, subject), clauses[1:], otherwise)
    target = translator.unhidden(target, variables)

    if clause.guard is not None or not _is_one_test(pattern):
        verdict = Identifier(span, translator.temporary(span))
        names = [Identifier(binder, name) for name, binder in variables.items()]
        match = tuple_of("match", names, span)
        yes = Equation(span, verdict, match)
        no = Equation(span, verdict, Literal(span, "noMatch"))
        success = yes if clause.guard is None else If(clause.guard.span, clause.guard, yes, no)
        tests = _tests(translator, subject, pattern, success, no, span)
        translator.emit(translator.translate(tests, None))
        subject, pattern = verdict.name, match

    def body() -> Statement:
        return translator.translate(clause.body, target)

    if isinstance(pattern, (Literal, Record)):
        flat = _kernel_pattern(translator, pattern)
        then = translator.within(variables, body)
        rest = translator.translate(otherwise, target)
        return translator.emit(kernel.Case(span, subject, flat, then, rest))
    if isinstance(pattern, Identifier) and pattern.name != subject:
        alias = kernel.BindVariables(span, pattern.name, subject)
        then = kernel.sequence_of([alias, translator.within(variables, body)], span)
        translator.emit(kernel.declaring(variables, then, span))
    else:
        translator.emit(body())


def _unfolded(pattern: Phrase) -> Phrase:
    """A string is the list of its characters."""
    if not (isinstance(pattern, Literal) and values.is_cons(pattern.value)):
        return pattern
    parts = [Literal(pattern.span, part) for part in pattern.value.fields]  # type: ignore[arg-type]
    return list_of(parts[:1], pattern.span, parts[1])


def _binds(pattern: Phrase) -> bool:
    return isinstance(pattern, Identifier) and not pattern.escaped


def _is_one_test(pattern: Phrase) -> bool:
    """Whether it is a kernel pattern, or matches anything."""
    if isinstance(pattern, Record) and pattern.is_static:
        named = [field for field in pattern.fields if not isinstance(field, Wildcard)]
        return all(map(_binds, named)) and len(pattern_variables(pattern)) == len(named)
    return isinstance(pattern, (Literal, Wildcard)) or _binds(pattern)


def _kernel_pattern(translator: Emitter, pattern: Literal | Record) -> kernel.Pattern:
    if isinstance(pattern, Literal):
        return Constant(pattern.value)
    names = [
        field.name if isinstance(field, Identifier) else translator.inventor.invent()
        for field in pattern.fields
    ]
    label, arity, ordered = in_order(pattern, names)
    return kernel.RecordPattern(label, arity, ordered, pattern.open)


def _tests(
    translator: Emitter, subject: str, whole: Phrase, success: Phrase, failure: Phrase, at: Span
) -> Phrase:
    """The pattern as nested phrases that each make one test, from left to right."""
    variables, bound = pattern_variables(whole), set[str]()

    def outer(phrase: Phrase) -> Phrase:
        """The phrase as it is meant outside the pattern, whose variables may hide it."""
        if not (isinstance(phrase, Identifier) and phrase.name in variables):
            return phrase
        alias = translator.temporary(phrase.span)
        translator.compute(phrase, alias)
        return Identifier(phrase.span, alias)

    def is_new(pattern: Phrase) -> bool:
        if isinstance(pattern, Identifier) and not pattern.escaped and pattern.name not in bound:
            bound.add(pattern.name)
            return True
        return isinstance(pattern, Wildcard)

    # A step is a value and a flat pattern for it, or a condition and None.
    steps: list[tuple[Phrase, Phrase | None]] = []
    pending = [(outer(Identifier(at, subject)), whole)]
    while pending:
        value, pattern = pending.pop()
        span = pattern.span
        match pattern := _unfolded(pattern):
            case _ if isinstance(pattern, Literal) or is_new(pattern):
                steps.append((value, pattern))
            case Identifier(escaped=escaped):
                other = outer(pattern) if escaped else pattern
                steps.append((operation("Value.'=='", [value, other], span), None))
            case Equation(_, left, right):
                pending += (value, right), (value, left)
            case Record() if pattern.is_static:
                fields, nested = list(pattern.fields), []
                for position, field in enumerate(pattern.fields):
                    if not is_new(field):
                        fields[position] = Identifier(field.span, translator.inventor.invent())
                        nested.append((fields[position], field))
                flat = Record(span, pattern.label, pattern.features, fields, pattern.open)
                steps.append((value, flat))
                pending += reversed(nested)
            case Record():
                features = [outer(feature) for feature in pattern.features]
                test = "Record.testOpen" if pattern.open else "Record.test"
                shape = [value, outer(pattern.label), list_of(features, span)]
                steps.append((operation(test, shape, span), None))
                selected: list[Phrase] = [
                    operation("Value.'.'", [value, f], span) for f in features
                ]
                pending += reversed(list(zip(selected, pattern.fields, strict=True)))
            case _:
                message = f"`{brief(span.text, 30)}` is no pattern"
                raise ProgramError("syntax", message, span, "a test goes after `andthen`")

    for value, flat_pattern in reversed(steps):
        if flat_pattern is None:
            success = If(at, value, success, failure)
        else:
            success = Case(at, value, [Clause(flat_pattern, None, success)], failure)
    return success
