"""Exp text to a syntax tree, by recursive descent.

program ::= exp { ";" exp } [ ";" ]
exp     ::= { NAME ":=" } product { ( "+" | "-" ) product }
product ::= unary { "*" unary }
unary   ::= [ "-" ] ( NAME | INTEGER | "(" exp ")" )
"""

import re

from common.host.integers import parse_integer
from common.host.overriding import override
from common.source import Source, Span
from common.syntax import Block, Name
from terzetto.languages.exp.translation import Translation
from terzetto.languages.nesting import descend
from terzetto.languages.scanning import END, NAME, Parser, Token, scan

_PATTERN = re.compile(
    rf"""(?P<skip>\s+|%.*)
       | (?P<name>{NAME})
       | (?P<integer>[0-9]+)
       | (?P<symbol>:=|//|/\*|[-+*();])""",
    re.VERBOSE,
)

_HINTS = {
    ":=": "only a name can be assigned, and as an operand it needs brackets: `1 + (A := 2)`",
    "/": "Exp has `+`, `-` and `*`, but no division",
    ".": "Exp has only integers, and no `.` at its end",
    ",": "a `;` stands between expressions",
    "-": "a second minus sign needs brackets: `-(-A)`",
    **dict.fromkeys("=:", "an assignment is written `A := 1`"),
    **dict.fromkeys(("#", "//", "/*"), "a comment starts with `%`"),
}


def parse_block(source: Source) -> Block:
    parser = _ExpParser(source)
    return descend(parser.program, lambda: parser.span_of(parser.token))


class _ExpParser(Parser):
    opening, closing = ("(",), (")",)

    def __init__(self, source: Source) -> None:
        super().__init__(source, scan(source, _PATTERN))
        self.translation = Translation(self.span_from(self.token.start))

    @override
    def hint(self, expected: str) -> str | None:
        if self.token.kind in ("name", "integer", "("):
            return "an operator or a `;` may be missing before this"
        return _HINTS.get(self.token.text) or super().hint(expected)

    def program(self) -> Block:
        start = self.token.start
        last = self.expression()
        while self.accept(";") and self.token.kind != END:
            self.translation.discard()
            last = self.expression()
        self.expect(END, "an operator or `;`")
        return self.translation.finish(last, self.span_from(start))

    def expression(self) -> Span:
        start, targets = self.token.start, []
        while (first := self.token).kind == "name":
            self.advance()
            if not self.accept(":="):
                self.translation.variable(self.name(first))
                break
            targets.append(self.name(first))
        else:
            self.unary()
        self.rest_of_sum(first.start)
        for target in reversed(targets):
            self.translation.assignment(target, self.span_from(target.span.start))
        return self.span_from(start)

    def rest_of_sum(self, start: int) -> None:
        self.rest_of_product(start)
        while self.token.kind in ("+", "-"):
            operator = self.advance().kind
            product_start = self.token.start
            self.unary()
            self.rest_of_product(product_start)
            self.translation.operation(operator, self.span_from(start))

    def rest_of_product(self, start: int) -> None:
        while self.accept("*"):
            self.unary()
            self.translation.operation("*", self.span_from(start))

    def unary(self) -> None:
        start = self.token.start
        negated = self.accept("-")
        token = self.token
        if self.accept("name"):
            self.translation.variable(self.name(token))
        elif self.accept("integer"):
            self.translation.integer(parse_integer(token.text), self.span_of(token))
        else:
            self.expect("(", "a name, an integer or `(`")
            self.expression()
            self.expect(")", "an operator or `)`")
        if negated:
            self.translation.negation(self.span_from(start))

    def name(self, token: Token) -> Name:
        return Name(token.text, span=self.span_of(token))
