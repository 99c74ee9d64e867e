"""From Oz text to its sections. Operators and loops become calls and procedures on the way."""

from collections.abc import Sequence

from common.errors import ProgramError
from common.overriding import override
from common.source import Source, Span
from terzetto.languages.nesting import descend
from terzetto.languages.scanning import END, Parser, Token
from terzetto.oz.kernel.names import Inventor
from terzetto.oz.kernel.values import FALSE, PAIR, TRUE, UNIT, Name, make_string
from terzetto.oz.syntax import loops, subset
from terzetto.oz.syntax.lexer import ATOM, NUMBER, STRING, VARIABLE, number_of, tokens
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
from terzetto.text.diagnostics import brief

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
_ENDED_BY_END = frozenset(("local", "proc", "fun", "if", "case", "thread", "try", "raise", "for"))
_STARTS = {VARIABLE, ATOM, NUMBER, STRING, "skip", *"([{~!$_", *_NAMES, *_ENDED_BY_END}

_SLIPS = {
    "<=": "less than or equal is written `=<`",
    "!=": "not equal is written `\\=`",
    "-": "a negative number is written `~1`",
    ",": "arguments and elements are separated by spaces",
    ";": "statements are separated by spaces",
    "[]": "`[]` separates clauses; the empty list is `nil`",
}


def parse_sections(source: Source) -> tuple[list[Block | subset.OutsideSubset], Inventor]:
    """One block for each `declare`, and one for what comes before the first."""
    parser = _OzParser(source)
    return descend(parser.sections, lambda: parser.span_of(parser.token)), parser.inventor


class _OzParser(Parser):
    opening = frozenset("([{") | _ENDED_BY_END
    closing = frozenset(")]}") | {"end"}

    def __init__(self, source: Source) -> None:
        all_tokens: list[Token] = []
        for token in tokens(source):
            all_tokens.append(token)
            if token.kind == END:
                break
        super().__init__(source, iter([*all_tokens, all_tokens[-1]]))
        self.inventor = Inventor({token.text for token in all_tokens if token.kind == VARIABLE})
        self.markers: list[Marker] = []  # in the innermost call

    def sections(self) -> list[Block | subset.OutsideSubset]:
        sections: list[Block | subset.OutsideSubset] = []
        while self.token.kind != END:
            try:
                sections.append(self.section())
            except subset.OutsideSubset as refusal:
                sections.append(refusal.with_traceback(None))
                while self.token.kind not in ("declare", END):
                    self.open_brackets.clear()
                    self.advance()
                self.open_brackets.clear()
        return sections

    def section(self) -> Block:
        start, declares = self.token.start, self.accept("declare")
        declarations = self.phrases() if declares else []
        body = self.phrases() if not declares or self.accept("in") else []
        if self.token.kind not in ("declare", END):
            raise self.unexpected("a statement")
        return Block(self.span_from(start), declarations, body)

    def phrases(self) -> list[Phrase]:
        phrases = []
        while self.token.kind in _STARTS:
            phrases.append(self.phrase())
        return phrases

    def body(self) -> Phrase:
        """[declarations in] phrases"""
        start = self.token.start
        declarations, body = [], [self.phrase(), *self.phrases()]
        if self.accept("in"):
            declarations, body = body, [self.phrase(), *self.phrases()]
        elif len(body) == 1:
            return body[0]
        for phrase in body[:-1]:
            if isinstance(phrase, Literal) and phrase.span.text in ("and", "&&"):
                message = f"`{phrase.span.text}` is no operator"
                raise ProgramError("syntax", message, phrase.span, "write `A andthen B`")
        return Block(self.span_from(start), declarations, body)

    def body_to(self, closing: str) -> Phrase:
        body = self.body()
        self.expect(closing)
        return body

    # Operators.

    def phrase(self, lowest: int = _EQUATION) -> Phrase:
        start = self.token.start
        if self.accept("~"):
            left: Phrase = operation("Number.'~'", [self.phrase(_NEGATION)], self.span_from(start))
        else:
            left = self.primary()
        while _LEVELS.get(self.token.kind, -1) >= lowest:
            left = self.infix(left, start)
        return left

    def infix(self, left: Phrase, start: int) -> Phrase:
        operator = self.token.kind
        level = _LEVELS[operator]
        if operator in ("|", "#"):
            operands = [left]
            while self.accept(operator):
                operands.append(self.phrase(level + 1))
            if operator == "#":
                return tuple_of(PAIR, operands, self.span_from(start))
            return list_of(operands[:-1], self.span_from(start), operands[-1])
        self.advance()
        right = self.phrase(level if level < _COMPARISON else level + 1)
        span = self.span_from(start)
        if operator == "=":
            return Equation(span, left, right)
        if operator == "andthen":
            return If(span, left, right, Literal(span, FALSE))
        if operator == "orelse":
            return If(span, left, Literal(span, TRUE), right)
        if level == _COMPARISON == _LEVELS.get(self.token.kind):
            message = "comparisons do not chain; join them with `andthen`"
            raise ProgramError("syntax", message, self.span_of(self.token))
        return operation(_OPERATIONS[operator][1], [left, right], span)

    # What operators join.

    def primary(self) -> Phrase:
        if self.token.kind not in _STARTS or self.token.kind == "~":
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
                return self.perhaps_record(Identifier(self.span_from(span.start), name, True))
            case "_":
                return Wildcard(span)
            case "$":
                self.markers.append(Marker(span))
                return self.markers[-1]
            case "skip":
                return Skip(span)
            case "(":
                return self.body_to(")")
            case "[":
                elements = [self.phrase(), *self.phrases()]
                self.expect("]")
                return list_of(elements, self.span_from(span.start))
            case "{":
                return self.call(span.start)
        return self.construct(token.kind, span.start)

    def construct(self, keyword: str, start: int) -> Phrase:
        """What a keyword begins and `end` ends."""
        at = self.span_from(start)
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
            case _:
                construct = self.loop(start)
        self.expect("end")
        construct.span = self.span_from(start)
        return construct

    def perhaps_record(self, label: Phrase) -> Phrase:
        """A label touches its bracket: `f(X)` is a record, and `f (X)` two phrases."""
        if self.token.kind != "(" or self.token.start != label.span.end:
            return label
        self.advance()
        features, fields, position = [], [], 0
        while self.token.kind in _STARTS:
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
        _check_features(features)
        if not fields and not is_open:
            return label
        return Record(self.span_from(label.span.start), label, features, fields, is_open)

    def call(self, start: int) -> Phrase:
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
        return Call(self.span_from(start), callee, arguments, bool(markers))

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
        head = self.span_from(at.start)
        if is_function:
            parameters.append(Marker(head))
        results = sum(isinstance(parameter, Marker) for parameter in parameters)
        if results > 1 or (lazy and not results):
            message = "there can be only one result" if results else "only a function can be lazy"
            raise ProgramError("syntax", message, head)
        procedure = Procedure(head, parameters, self.body(), lazy)
        self.markers = outer
        return procedure if isinstance(name, Marker) else Equation(head, name, procedure)

    def conditional(self, start: int) -> Phrase:
        condition = self.body_to("then")
        then, otherwise = self.body(), self.otherwise()
        return If(self.span_from(start), condition, then, otherwise)

    def case(self, start: int) -> Phrase:
        subject = self.body_to("of")
        clauses, otherwise = self.clauses(), self.otherwise()
        return Case(self.span_from(start), subject, clauses, otherwise)

    def otherwise(self) -> Phrase | None:
        start = self.token.start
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

    def try_(self, start: int) -> Phrase:
        body = self.body()
        if self.accept("catch"):
            clauses = self.clauses()
            body = Try(self.span_from(start), body, clauses)
        if self.accept("finally"):
            return Finally(self.span_from(start), body, self.body())
        return body

    def loop(self, start: int) -> Phrase:
        generators = [self.generator()]
        while self.token.kind in _STARTS:
            generators.append(self.generator())
        self.expect("do")
        head = self.span_from(start)
        return loops.loop(generators, self.body(), head, self.inventor)

    def generator(self) -> loops.Generator:
        """p in list   |   x in from..to [; step]   |   x in first [; condition]; next"""
        pattern = self.phrase()
        if self.token.kind == ":":
            raise subset.refusal("the loop features", self.span_from(pattern.span.start))
        self.expect("in")
        first = self.phrase()
        if self.accept(".."):
            last = self.phrase()
            step = self.phrase() if self.accept(";") else None
            return loops.over_range(pattern, first, last, step, self.inventor)
        if not self.accept(";"):
            return loops.over_list(pattern, first, self.inventor)
        condition, following = None, self.phrase()
        if self.accept(";"):
            condition, following = following, self.phrase()
        return loops.over_steps(pattern, first, condition, following)

    # Errors.

    @override
    def unexpected(self, expected: str) -> ProgramError:
        if self.token.kind in subset.REFUSED_TOKENS:
            return subset.refused_token(self.span_of(self.token), self.token.kind)
        self.token = self.token._replace(text=self.span_of(self.token).text)
        return super().unexpected(expected)

    @override
    def hint(self, expected: str) -> str | None:
        kind = self.token.kind
        if kind in _SLIPS:
            return _SLIPS[kind]
        if not self.open_brackets:
            return "nothing is open here" if kind in self.closing else None
        if kind in (END, "declare", *self.closing) and expected[1:-1] in self.closing:
            opener = self.open_brackets[-1]
            return f"the `{opener.text}` at {self.span_of(opener).place} is still open"
        return None


def _check_features(features: Sequence[Phrase]) -> None:
    seen = set()
    for feature in features:
        if isinstance(feature, Literal) and isinstance(feature.value, (int, str, Name)):
            if feature.value in seen:
                raise ProgramError("syntax", "this record has a feature twice", feature.span)
            seen.add(feature.value)
        elif not isinstance(feature, Identifier):
            message = f"`{brief(feature.span.text, 30)}` cannot be a feature"
            raise ProgramError("syntax", message, feature.span)
