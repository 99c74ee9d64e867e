"""Varlang text to syntax trees, by recursive descent.

file ::= exp { exp }
exp  ::= [ "-" ] NUMBER | NAME
       | "(" ( "+" | "-" | "*" | "/" ) exp exp { exp } ")"
       | "(" "let" "(" binding { binding } ")" exp ")"
binding ::= "(" NAME exp ")"
"""

import re
from collections import Counter
from collections.abc import Callable

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source
from common.syntax import MAX_NESTING, Expression, Literal, Name
from common.values import Storable
from terzetto.languages.nesting import descend
from terzetto.languages.scanning import BEYOND_ASCII, END, Parser, scan
from terzetto.languages.varlang import translation
from terzetto.languages.varlang.translation import LetPair
from terzetto.text.reading import plain

# An `exponent` and an `unclosed` comment are tokens only so that a hint can name them.
_PATTERN = re.compile(
    rf"""(?P<skip>\s+|//.*|/\*[\s\S]*?\*/)
       | (?P<name>(?:[A-Za-z_$]|{BEYOND_ASCII})(?:[A-Za-z0-9_$]+|{BEYOND_ASCII})*+)
       | (?P<exponent>[0-9]++(?:\.[0-9]++)?[eE][-+]?[0-9]+)
       | (?P<number>[0-9]+(?:\.[0-9]+)?)
       | (?P<unclosed>/\*[\s\S]*)
       | (?P<symbol>[-+*/()])""",
    re.VERBOSE,
)
_OPERATORS = ("+", "-", "*", "/")

# The course's interpreter prompts with `$`, and answers in one of these ways.
_PROMPT = "$"
_ANSWER = re.compile(
    r"(?m)(?:-?[0-9]+(?:\.[0-9]+(?:E-?[0-9]+)?)?|-?Infinity|NaN|No binding found.{,200})[^\S\n]*$"
)

_LET_FORM = "a `let` is written `(let ((x 1) (y 2)) (+ x y))`"
_HINTS = {
    "unclosed": "this comment is never closed with `*/`",
    "exponent": "a number has no exponent: write out its digits",
    ".": "a point needs a digit on each side, as in `0.5`",
    ",": "only spaces stand between operands, and between bindings",
    "=": "a binding is written `(x 1)`, with no `=`",
    **dict.fromkeys(";#%", "a comment starts with `//`"),
    **dict.fromkeys("[]{}", "Varlang has only round brackets"),
}


def parse_expressions(source: Source, number: Callable[[str], Storable]) -> list[Expression]:
    """The file's programs. `number` gives a literal its value."""
    parser = _VarlangParser(source, number)
    expressions = descend(parser.file, lambda: parser.span_of(parser.token))
    for expression in expressions:
        if len(expression.span.text) > MAX_NESTING:
            translation.check_depth(expression)
    return expressions


class _VarlangParser(Parser):
    opening, closing = ("(",), (")",)

    def __init__(self, source: Source, number: Callable[[str], Storable]) -> None:
        super().__init__(source, scan(source, _PATTERN, ("let",)))
        self.text = plain(source.text)
        self.number = number
        self.in_scope: Counter[str] = Counter()

    @override
    def hint(self, expected: str) -> str | None:
        token = self.token
        slip = _HINTS.get(token.text if token.kind == "stray" else token.kind)
        return slip or super().hint(expected)

    def refuse(self, expected: str, hint: str) -> ProgramError:
        error = self.unexpected(expected)
        error.hint = error.hint or hint
        return error

    # A file, which may be a session pasted with its prompts and answers

    def file(self) -> list[Expression]:
        expressions: list[Expression] = []
        while not expressions or self.token.kind != END:
            if self.token.text == _PROMPT:
                expressions += self.after_prompt(alone=not expressions)
            else:
                expressions.append(self.expression())
        return expressions

    def after_prompt(self, *, alone: bool) -> list[Expression]:
        prompt = self.span_of(self.advance())
        if self.token.kind == END and alone:  # then it is the name `$`
            return [translation.free_name(Name(_PROMPT, span=prompt))]
        if self.token.kind == END or self.token.text == _PROMPT:
            return []
        expression = self.expression()
        on_a_later_line = self.span_of(self.token).line > expression.span.end_line
        if on_a_later_line and (answer := _ANSWER.match(self.text, self.token.start)):
            while self.token.kind != END and self.token.start < answer.end():
                self.advance()
        return [expression]

    # Expressions

    def expression(self) -> Expression:
        token = self.token
        if token.kind in ("number", "-"):
            return self.literal()
        if self.accept("name"):
            name = Name(token.text, span=self.span_of(token))
            return name if self.in_scope[token.text] else translation.free_name(name)
        if token.kind in _OPERATORS:
            raise self.refuse("an expression", f"the operator comes first: `({token.text} 1 2)`")
        if token.kind == "let":
            raise self.refuse("an expression", _LET_FORM)
        self.expect("(", "an expression")
        return self.let(token.start) if self.accept("let") else self.operation(token.start)

    def literal(self) -> Literal:
        start = self.token.start
        sign = "-" if self.accept("-") else ""
        if self.token.kind != "number":
            raise self.refuse("a number after `-`", "to negate `x`, write `(- 0 x)`")
        return Literal(self.number(sign + self.advance().text), span=self.span_from(start))

    def operation(self, start: int) -> Expression:
        if self.token.kind not in _OPERATORS:
            hint = "a bracket opens an operation, as in `(+ 1 2)`, or a `let`, and nothing else"
            raise self.refuse("`+`, `-`, `*`, `/` or `let`", hint)
        operator = self.advance().kind
        operands = []
        while self.token.kind not in (")", END):
            operands.append(self.expression())
        self.expect(")", "an operand or `)`")
        span = self.span_from(start)
        if len(operands) < 2:
            message = f"`{operator}` needs two operands or more, but has {len(operands)}"
            hint = "a negative number has no brackets, as in `-3`; to negate `x`, write `(- 0 x)`"
            raise ProgramError("syntax", message, span, hint if operator == "-" else None)
        return translation.fold(operator, operands[0], operands[1:], span)

    def let(self, start: int) -> Expression:
        if not self.accept("("):
            raise self.refuse("`(` and the bindings", _LET_FORM)
        bindings = [self.binding("a binding in brackets of its own")]
        while not self.accept(")"):
            bindings.append(self.binding("a binding or `)`"))
        names = [binding.name for binding in bindings]
        self.in_scope.update(names)
        if self.token.kind == ")":
            raise self.refuse("the body of the `let`", _LET_FORM)
        body = self.expression()
        self.in_scope.subtract(names)
        if not self.accept(")"):
            raise self.refuse("`)`", "the body of a `let` is one expression")
        return translation.let(bindings, body, self.span_from(start))

    def binding(self, expected: str) -> LetPair:
        if not self.accept("("):
            raise self.refuse(expected, _LET_FORM)
        if self.token.kind in (*_OPERATORS, "let"):
            raise self.refuse("a name to bind", "a `)` must close the bindings before the body")
        name = self.expect("name", "a name to bind")
        bound = self.expression()
        if not self.accept(")"):
            raise self.refuse("`)`", "a binding is one name and one expression")
        return LetPair(name.text, self.span_of(name), bound)
