"""From Oz text to its sections. Operators and loops become calls and procedures on the way."""

from dataclasses import dataclass

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source, Span
from terzetto.languages.nesting import descend
from terzetto.languages.scanning import END
from terzetto.oz.kernel.names import Inventor
from terzetto.oz.kernel.values import FALSE, PAIR, TRUE, UNIT, make_string
from terzetto.oz.syntax import functors, loops, subset
from terzetto.oz.syntax.cursor import STARTS, Cursor, check_features
from terzetto.oz.syntax.lexer import ATOM, VARIABLE, number_of
from terzetto.oz.syntax.tree import (
    Block,
    Call,
    Case,
    Clause,
    Equation,
    Finally,
    Identifier,
    If,
    Literal,
    Marker,
    Phrase,
    Procedure,
    Raise,
    Record,
    Skip,
    Thread,
    Try,
    Wildcard,
    list_of,
    operation,
    tuple_of,
)

_EQUATION, _ORELSE, _ANDTHEN, _COMPARISON, _CONS, _PAIR, _SUM, _PRODUCT, _NEGATION, _DOT = range(10)

_OPERATIONS = {
    "==": (_COMPARISON, "Value.'=='"),
    "\\=": (_COMPARISON, "Value.'\\\\='"),
    "<": (_COMPARISON, "Value.'<'"),
    "=<": (_COMPARISON, "Value.'=<'"),
    ">": (_COMPARISON, "Value.'>'"),
    ">=": (_COMPARISON, "Value.'>='"),
    "+": (_SUM, "Number.'+'"),
    "-": (_SUM, "Number.'-'"),
    "*": (_PRODUCT, "Number.'*'"),
    "/": (_PRODUCT, "Float.'/'"),
    "div": (_PRODUCT, "Int.'div'"),
    "mod": (_PRODUCT, "Int.'mod'"),
    ".": (_DOT, "Value.'.'"),
}
_LEVELS = {"=": _EQUATION, "orelse": _ORELSE, "andthen": _ANDTHEN, "|": _CONS, "#": _PAIR} | {
    operator: level for operator, (level, _) in _OPERATIONS.items()
}
_NAMES = {"true": TRUE, "false": FALSE, "unit": UNIT}


@dataclass
class Unreadable:
    """A section with a syntax error, and the identifiers that it seems to declare."""

    error: ProgramError
    binders: dict[str, Span]


def parse_sections(source: Source) -> tuple[list[Block | Unreadable], Inventor]:
    """One block for each `declare`, and one for what comes before the first."""
    parser = _OzParser(source)
    sections: list[Block | Unreadable] = []
    while parser.token.kind != END:
        first = parser.position
        try:
            sections.append(descend(parser.section, lambda: parser.here))
        except ProgramError as error:
            sections.append(Unreadable(error.with_traceback(None), parser.skip_section(first)))
    return sections, parser.inventor


class _OzParser(Cursor):
    def section(self) -> Block:
        self.markers: list[Marker] = []  # in the innermost call
        start, declares = self.here, self.accept("declare")
        declarations = self.phrases() if declares else []
        body = self.phrases() if not declares or self.accept("in") else []
        if self.token.kind not in ("declare", END):
            raise self.unexpected("a statement")
        return Block(self.since(start), declarations, body)

    @override
    def body(self) -> Phrase:
        """[declarations in] phrases"""
        start = self.here
        declarations, body = [], [self.phrase(), *self.phrases()]
        if self.accept("in"):
            declarations, body = body, [self.phrase(), *self.phrases()]
        elif len(body) == 1:
            return body[0]
        for phrase in body[:-1]:
            if isinstance(phrase, Literal) and phrase.span.text in ("and", "&&"):
                message = f"`{phrase.span.text}` is no operator"
                raise ProgramError("syntax", message, phrase.span, "write `A andthen B`")
        return Block(self.since(start), declarations, body)

    def body_to(self, closing: str) -> Phrase:
        body = self.body()
        self.expect(closing)
        return body

    # Operators.

    @override
    def phrase(self, lowest: int = _EQUATION) -> Phrase:
        start = self.here
        if self.accept("~"):
            left: Phrase = operation("Number.'~'", [self.phrase(_NEGATION)], self.since(start))
        else:
            left = self.primary()
        while _LEVELS.get(self.token.kind, -1) >= lowest:
            left = self.infix(left, start)
        return left

    def infix(self, left: Phrase, start: Span) -> Phrase:
        operator = self.token.kind
        level = _LEVELS[operator]
        if operator in ("|", "#"):
            operands = [left]
            while self.accept(operator):
                operands.append(self.phrase(level + 1))
            if operator == "#":
                return tuple_of(PAIR, operands, self.since(start))
            return list_of(operands[:-1], self.since(start), operands[-1])
        self.advance()
        right = self.phrase(level if level < _COMPARISON else level + 1)
        span = self.since(start)
        if operator == "=":
            return Equation(span, left, right)
        if operator == "andthen":
            return If(span, left, right, Literal(span, FALSE))
        if operator == "orelse":
            return If(span, left, Literal(span, TRUE), right)
        if level == _COMPARISON == _LEVELS.get(self.token.kind):
            message = "comparisons do not chain; join them with `andthen`"
            raise ProgramError("syntax", message, self.here)
        return operation(_OPERATIONS[operator][1], [left, right], span)

    # What operators join.

    def primary(self) -> Phrase:
        if self.token.kind not in STARTS or self.token.kind == "~":
            raise self.unexpected("an expression or a statement")
        token = self.advance()
        span = self.span_of(token)
        match token.kind:
            case "variable":
                return self.perhaps_record(Identifier(span, token.text))
            case "atom" | "true" | "false" | "unit":
                return self.perhaps_record(Literal(span, _NAMES.get(token.kind, token.text)))
            case "number":
                return Literal(span, number_of(span))
            case "string":
                return Literal(span, make_string(token.text))
            case "!":
                name = self.expect(VARIABLE, "a variable").text
                return self.perhaps_record(Identifier(self.since(span), name, True))
            case "_":
                return Wildcard(span)
            case "$":
                self.markers.append(Marker(span))
                return self.markers[-1]
            case "!!":
                return operation("Value.'!!'", [self.primary()], self.since(span))
            case "skip":
                return Skip(span)
            case "(":
                return self.body_to(")")
            case "[":
                elements = [self.phrase(), *self.phrases()]
                for element in elements[1:]:
                    if element.span.text == "suchthat" and self.token.kind != "]":
                        raise subset.refusal("list comprehensions", element.span)
                self.expect("]")
                return list_of(elements, self.since(span))
            case "{":
                return self.call(span)
        return self.construct(token.kind, span)

    def construct(self, keyword: str, start: Span) -> Phrase:
        """What a keyword begins and `end` ends."""
        at = self.since(start)
        match keyword:
            case "local":
                declarations = self.phrases()
                self.expect("in")
                construct: Phrase = Block(at, declarations, [self.phrase(), *self.phrases()])
            case "proc" | "fun":
                construct = self.procedure(at, is_function=keyword == "fun")
            case "if":
                construct = self.conditional(start)
            case "case":
                construct = self.case(start)
            case "thread":
                construct = Thread(at, self.body())
            case "raise":
                construct = Raise(at, self.body())
            case "try":
                construct = self.try_(start)
            case "functor":
                construct = functors.read(self, start)
            case _:
                construct = loops.read(self, start)
        self.expect("end")
        construct.span = self.since(start)
        return construct

    def perhaps_record(self, label: Phrase) -> Phrase:
        """A label touches its bracket: `f(X)` is a record, and `f (X)` two phrases."""
        if self.token.kind != "(" or self.here[:2] != (label.span.source, label.span.end):
            return label
        self.advance()
        features, fields, position = [], [], 0
        while self.token.kind in STARTS:
            field = self.phrase()
            if self.accept(":"):
                features.append(field)
                field = self.phrase()
            else:
                position += 1
                features.append(Literal(field.span, position))
            fields.append(field)
        is_open = self.accept("...")
        self.expect(")")
        check_features(features)
        if not fields and not is_open:
            return label
        return Record(self.since(label.span), label, features, fields, is_open)

    def call(self, start: Span) -> Phrase:
        callee = self.phrase()
        if isinstance(callee, Record) and isinstance(callee.label, Identifier):
            hint = f"put a space between `{callee.label.name}` and the bracket"
            raise ProgramError("syntax", "this is a record, not a procedure", callee.span, hint)
        outer, self.markers = self.markers, []
        arguments = self.phrases()
        self.expect("}")
        markers, self.markers = self.markers, outer
        if len(markers) > 1:
            raise ProgramError("syntax", "a call can have only one `$`", markers[1].span)
        return Call(self.since(start), callee, arguments, bool(markers))

    def procedure(self, at: Span, is_function: bool) -> Phrase:
        lazy = self.token[:2] == (ATOM, "lazy") and bool(self.advance())
        outer, self.markers = self.markers, []
        self.expect("{")
        name = self.phrase(_DOT)
        if not isinstance(name, (Identifier, Marker, Call, Wildcard)):
            hint = "a name is a variable, which begins with a capital and is followed by a space"
            raise ProgramError("syntax", "expected the procedure's name, or `$`", name.span, hint)
        parameters = self.phrases()
        self.expect("}")
        head = self.since(at)
        if is_function:
            parameters.append(Marker(head))
        results = sum(isinstance(parameter, Marker) for parameter in parameters)
        if results > 1 or (lazy and not results):
            message = "there can be only one result" if results else "only a function can be lazy"
            raise ProgramError("syntax", message, head)
        procedure = Procedure(head, parameters, self.body(), lazy)
        self.markers = outer
        return procedure if isinstance(name, Marker) else Equation(head, name, procedure)

    def conditional(self, start: Span) -> Phrase:
        condition = self.body_to("then")
        then, otherwise = self.body(), self.otherwise()
        return If(self.since(start), condition, then, otherwise)

    def case(self, start: Span) -> Phrase:
        subject = self.body_to("of")
        clauses, otherwise = self.clauses(), self.otherwise()
        return Case(self.since(start), subject, clauses, otherwise)

    def otherwise(self) -> Phrase | None:
        start = self.here
        if self.accept("elseif"):
            return self.conditional(start)
        if self.accept("elsecase"):
            return self.case(start)
        return self.body() if self.accept("else") else None

    def clauses(self) -> list[Clause]:
        clauses: list[Clause] = []
        while not clauses or self.accept("[]") or self.accept("elseof"):
            pattern = self.pattern()
            guard = self.body() if self.accept("andthen") else None
            self.expect("then")
            clauses.append(Clause(pattern, guard, self.body()))
        return clauses

    def pattern(self) -> Phrase:
        left = self.phrase(_COMPARISON)
        if not self.accept("="):
            return left
        right = self.pattern()
        return Equation(left.span.through(right.span), left, right)

    def try_(self, start: Span) -> Phrase:
        body = self.body()
        if self.accept("catch"):
            clauses = self.clauses()
            body = Try(self.since(start), body, clauses)
        if self.accept("finally"):
            return Finally(self.since(start), body, self.body())
        return body
