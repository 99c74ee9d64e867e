"""Commands and expressions to syntax trees, by recursive descent.

C ::= skip | var(x) | assign(x,E) | put(E) | get(x) | block(C) | if(E,C,C) | whiledo(E,C)
    | seq(C,C) | C seq C | (C)
E ::= n | true | false | x | not(E) | add(E,E) | … | (E)

As in Prolog no word is reserved, and the lecture's A and B are told apart only by their values.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import cast

from common import syntax
from common.errors import ProgramError
from common.host.integers import parse_integer
from common.host.overriding import override
from common.source import Source, Span
from common.syntax import Block, Command, Declaration, Expression, Section
from terzetto.languages.block.operators import BINARY
from terzetto.languages.block.tokens import PATTERN, is_prolog_variable
from terzetto.languages.block.writing import written
from terzetto.languages.scanning import Parser, scan

Step = Command | Declaration

_FORMS = {
    "var": "var(x)",
    "assign": "assign(x,A)",
    "put": "put(A)",
    "get": "get(x)",
    "block": "block(C)",
    "seq": "seq(C,C)",
    "if": "if(B,C,C)",
    "whiledo": "whiledo(B,C)",
}
_BOOLEANS = {"true": True, "false": False}

_HINTS = {
    "unclosed": "this comment is never closed with `*/`",
    "decimal": "the block language has only integers",
    ";": "`seq` joins two commands",
    "#": "a comment starts with `%`",
    "-": "subtract with `sub(A,A)`; a negative integer has no space after its sign",
    **dict.fromkeys("+*", "arithmetic is written `add(A,A)`, `sub(A,A)` and `mult(A,A)`"),
    **dict.fromkeys(":=<>", "assign with `assign(x,A)`, and compare with `eq(A,A)` or `le(A,A)`"),
}


def block_of(steps: Sequence[Step], span: Span) -> Block:
    """Each run of `var`s starts a section, so a sequence of any length is a flat tree."""
    sections: list[Section] = []
    for declares, run in groupby(steps, lambda step: type(step) is Declaration):
        if declares:
            sections.append(Section(cast(tuple[Declaration, ...], tuple(run))))
        else:
            declared = sections.pop().declarations if sections else ()
            sections.append(Section(declared, commands=cast(tuple[Command, ...], tuple(run))))
    return Block(tuple(sections), span=span)


class TermParser(Parser):
    """With `eq_subtracts`, `eq(a,b)` is `iszero(a - b)`, which refuses booleans anywhere."""

    def __init__(self, source: Source, *, eq_subtracts: bool) -> None:
        super().__init__(source, scan(source, PATTERN))
        self.eq_subtracts = eq_subtracts

    @override
    def hint(self, expected: str) -> str | None:
        token = self.token
        if token.text in (*_FORMS, "skip") and "`seq`" in expected:
            return "a `seq` may be missing before this"
        slip = _HINTS.get(token.text if token.kind == "stray" else token.kind)
        if slip is None and self.open_brackets and token.kind in (".", "arrow", "prompt"):
            return f"the bracket at {self.span_of(self.open_brackets[-1]).place} is still open"
        return slip or super().hint(expected)

    def refuse(self, expected: str, hint: str) -> ProgramError:
        error = self.unexpected(expected)
        error.hint = error.hint or hint
        return error

    def punctuation(self, mark: str, form: str, *, after_command: bool = False) -> None:
        if not self.accept(mark):
            expected = f"`seq` or `{mark}`" if after_command else f"`{mark}`"
            raise self.refuse(expected, f"the form is `{form}`")

    # Commands. Each adds its steps to a list, so that `seq` leaves no nesting behind.

    def sequence(self, steps: list[Step]) -> list[Step]:
        self.command(steps)
        return self.rest_of_sequence(steps)

    def rest_of_sequence(self, steps: list[Step]) -> list[Step]:
        while self.token.text == "seq":
            self.advance()
            self.command(steps)
        return steps

    def command(self, steps: list[Step]) -> None:
        first = self.token
        if self.accept("("):
            self.sequence(steps)
            if not self.accept(")"):
                raise self.refuse("`seq` or `)`", "`seq` joins commands, and `)` ends them")
        elif first.text == "skip":
            steps.append(syntax.Skip(span=self.span_of(self.advance())))
        elif first.text not in _FORMS:
            raise self.refuse("a command", f"the commands are skip, {', '.join(_FORMS.values())}")
        else:
            form = _FORMS[self.advance().text]
            self.punctuation("(", form)
            if first.text == "seq":
                self.sequence(steps)
                self.punctuation(",", form, after_command=True)
                self.sequence(steps)
                self.punctuation(")", form, after_command=True)
            else:
                steps.append(self.compound(first.text, first.start))

    def compound(self, functor: str, start: int) -> Step:
        """The rest of a command, after its opening bracket."""
        form = _FORMS[functor]

        def close(*, after_command: bool = False) -> Span:
            self.punctuation(")", form, after_command=after_command)
            return self.span_from(start)

        match functor:
            case "var":
                name, span = self.variable(), close()
                zero = syntax.New(syntax.Literal(0, span=span), span=span)
                return Declaration(name.name, zero, binders=(name.span,), span=span)
            case "assign":
                name = self.variable()
                self.punctuation(",", form)
                return syntax.Assign(name, self.expression(), span=close())
            case "put":
                value = self.expression()
                return syntax.Print((f"{written(value)} is", value), span=close())
            case "get":
                name = self.variable()
                return syntax.Read(f"Enter integer value for {name.name}: ", name, span=close())
            case "block":
                return block_of(self.sequence([]), close(after_command=True))
        guard = self.expression()
        self.punctuation(",", form)
        body = self.body(functor)
        if functor == "whiledo":
            return syntax.While(guard, body, span=close(after_command=True))
        self.punctuation(",", form, after_command=True)
        return syntax.IfCommand(guard, body, self.body(functor), span=close(after_command=True))

    def body(self, functor: str) -> tuple[Command, ...]:
        commands = []
        for step in self.sequence([]):
            if isinstance(step, Declaration):
                place = "a branch of `if`" if functor == "if" else "the body of `whiledo`"
                hint = f"wrap it in `block`, as in `block(var({step.name}) seq …)`"
                message = f"`var` cannot stand directly in {place}"
                raise ProgramError("syntax", message, step.span, hint)
            commands.append(step)
        return tuple(commands)

    # Expressions

    def expression(self) -> Expression:
        first = self.token
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.accept("integer"):
            return syntax.Literal(parse_integer(first.text), span=self.span_of(first))
        if first.text in _BOOLEANS:
            return syntax.Literal(_BOOLEANS[first.text], span=self.span_of(self.advance()))
        name = self.variable("an expression")
        if self.accept("("):
            return self.operation(name)
        return syntax.Content(name, span=name.span)

    def operation(self, functor: syntax.Name) -> Expression:
        """The rest of an operation, after its opening bracket."""
        start = functor.span.start
        if functor.name == "not":
            operand = self.expression()
            self.punctuation(")", "not(B)")
            return syntax.Unary("not", operand, span=self.span_from(start))
        if functor.name not in BINARY:
            hint = f"the operators are {', '.join(BINARY)} and not"
            raise ProgramError("syntax", f"`{functor.name}` is no operator", functor.span, hint)
        operator = BINARY[functor.name]
        form = functor.name + ("(A,A)" if operator.takes is int else "(B,B)")
        left = self.expression()
        self.punctuation(",", form)
        right = self.expression()
        self.punctuation(")", form)
        span = self.span_from(start)
        if functor.name == "eq" and self.eq_subtracts:
            return syntax.Unary("iszero", syntax.Binary("-", left, right, span=span), span=span)
        return syntax.Binary(operator.symbol, left, right, span=span)

    def variable(self, expected: str = "the name of a variable") -> syntax.Name:
        token = self.token
        if token.kind != "name" or token.text in _BOOLEANS:
            raise self.unexpected(expected)
        if is_prolog_variable(token.text):
            raise self.refuse(expected, "a name starts with a small letter, as Prolog's atoms do")
        return syntax.Name(token.text, span=self.span_of(self.advance()))
