"""Pseudocode's expressions, by precedence climbing."""

from common.errors import ProgramError
from common.host.integers import parse_integer
from common.host.overriding import override
from common.source import Source
from common.syntax import MAX_NESTING, Binary, Expression, Literal, Name, Unary
from terzetto.chapters.arrays.syntax import ArrayOf, Index, NewArray
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.variables.syntax import Increment, ShortCircuit
from terzetto.languages.pseudo.cursor import Cursor
from terzetto.languages.pseudo.tokens import LEVELS, PREFIX, TYPES
from terzetto.languages.scanning import too_deep, unescaped

STARTS_AN_OPERAND = ("name", "number", "true", "false", "new", "(", "-", "!", "++", "--")


class ExpressionParser(Cursor):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.in_guard = False  # where `=` compares

    @override
    def unexpected(self, expected: str) -> ProgramError:
        from terzetto.languages.pseudo.hints.syntax import syntax_error

        return syntax_error(self, super().unexpected(expected), expected)

    def guard(self) -> Expression:
        """One in brackets ends with them, unless a binary operator follows."""
        self.in_guard = True
        start = self.token.start
        guard = self.joined(self.group(), start) if self.token.kind == "(" else self.expression()
        self.in_guard = False
        return guard

    def expression(self, loosest: int = 0) -> Expression:
        start = self.token.start
        return self.joined(self.operand(), start, loosest)

    def joined(self, left: Expression, start: int, loosest: int = 0) -> Expression:
        """With each operator that follows and binds at least as tightly as `loosest`."""
        for _ in range(MAX_NESTING + 1):
            sign = "==" if self.in_guard and self.token.text == "=" else self.token.kind
            if LEVELS.get(sign, -1) < loosest:
                return left
            self.advance()
            right = self.expression(LEVELS[sign] + 1)
            kind = ShortCircuit if sign in ("&&", "||") else Binary
            left = kind(sign, left, right, span=self.span_from(start))
        raise too_deep(self.span_of(self.previous))

    def operand(self) -> Expression:
        start, sign = self.token.start, self.token.kind
        if sign not in ("-", "!", "++", "--"):
            return self.postfixed(self.atom(), start)
        self.advance()
        inside = self.expression(PREFIX)
        if sign in ("++", "--"):
            return Increment(sign, inside, True, span=self.span_from(start))
        return Unary("not" if sign == "!" else sign, inside, span=self.span_from(start))

    def postfixed(self, left: Expression, start: int) -> Expression:
        for _ in range(MAX_NESTING + 1):
            sign = self.token.kind
            if sign not in ("(", "[", "++", "--") or self.starts_line():
                return left
            if sign == "[":
                left = Index(left, self.index_in_brackets(), span=self.span_from(start))
            elif self.advance().kind == "(":
                arguments = () if self.accept(")") else self.expressions(")")
                left = FunctionCall(left, arguments, span=self.span_from(start))
            else:
                left = Increment(sign, left, span=self.span_from(start))
        raise too_deep(self.span_of(self.previous))

    def atom(self) -> Expression:
        token = self.token
        match token.kind:
            case "name":
                return Name(token.text, span=self.span_of(self.advance()))
            case "number":
                return Literal(parse_integer(token.text), span=self.span_of(self.advance()))
            case "true" | "false":
                return Literal(token.kind == "true", span=self.span_of(self.advance()))
            case "(":
                return self.group()
            case "{":
                self.advance()
                return ArrayOf(self.expressions("}"), span=self.span_from(token.start))
            case "new":
                self.advance()
                cell_type = self.type()
                size = self.index_in_brackets()
                return NewArray(size, cell_type, span=self.span_from(token.start))
        raise self.unexpected("an expression")

    def expressions(self, closer: str) -> tuple[Expression, ...]:
        items = [self.expression()]
        while self.accept(","):
            items.append(self.expression())
        self.expect(closer, f"`,` or `{closer}`")
        return tuple(items)

    def group(self) -> Expression:
        self.expect("(")
        inside = self.expression()
        self.expect(")")
        return inside

    def index_in_brackets(self) -> Expression:
        self.expect("[")
        inside = self.expression()
        self.expect("]")
        return inside

    def accept_empty_brackets(self) -> bool:
        return self.peek(1).kind == "]" and self.accept("[") and self.accept("]")

    def type(self) -> str:
        if self.token.kind not in TYPES:
            raise self.unexpected("a type")
        return self.advance().kind + "[]" * self.accept_empty_brackets()

    def item_to_write(self) -> Expression | str:
        if self.token.kind != "text":
            return self.expression()
        return unescaped(self.span_of(self.advance()), r"use \" \\ \n or \t")
