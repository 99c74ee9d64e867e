"""`.imp` text to syntax tree, by recursive descent."""

import re
from collections.abc import Callable
from typing import TypeVar

from common import syntax
from common.errors import ProgramError
from common.host.integers import parse_integer
from common.host.overriding import override
from common.source import Source, Span
from common.syntax import MAX_NESTING, Block, Command, Declaration, Expression, Section
from terzetto.languages.imp.tokens import (
    COMPARE,
    ESCAPES,
    KEYWORDS,
    NOT,
    OR,
    PATTERN,
    PRECEDENCE,
)
from terzetto.languages.nesting import check_nesting, descend
from terzetto.languages.scanning import CURLED_DOUBLE, END, Parser, Token, scan, too_deep

Item = TypeVar("Item")
Parsed = TypeVar("Parsed", bound=syntax.Node)


def parse_block(source: Source) -> Block:
    return _parse(source, ImpParser.program)


def parse_expression(source: Source) -> Expression:
    return _parse(source, ImpParser.expression)


def _parse(source: Source, rule: "Callable[[ImpParser], Parsed]") -> Parsed:
    parser = ImpParser(source)
    tree = descend(lambda: rule(parser), lambda: parser.span_of(parser.token))
    parser.expect(END, "the end of the text")
    if len(source.text) > MAX_NESTING:
        check_nesting(tree)
    return tree


class ImpParser(Parser):
    def __init__(self, source: Source) -> None:
        super().__init__(source, scan(source, PATTERN, KEYWORDS))
        self.first = self.token  # of the latest command or declaration

    @override
    def hint(self, expected: str) -> str | None:
        from terzetto.languages.imp.hints.habits import Slip
        from terzetto.languages.imp.hints.syntax import syntax_hint

        slip = Slip(self.source, expected, self.first, self.previous, self.token)
        return syntax_hint(slip) or super().hint(expected)

    # Bodies and declarations

    def program(self) -> Block:
        start = self.token.start
        return Block(self.sections(END), span=self.span_from(start))

    def block(self) -> Block:
        start = self.expect("{").start
        sections = self.sections("}")
        self.first = self.expect("}")  # the commands inside are no clue to a later slip
        return Block(sections, span=self.span_from(start))

    def sections(self, closer: str) -> tuple[Section, ...]:
        sections: list[Section] = []
        while not sections or self.token.kind not in (closer, END):
            plain, recursive, commands = [], [], []
            while self.token.kind in ("var", "const"):
                plain.append(self.declaration())
            while self.token.kind in ("fun", "proc"):
                recursive.append(self.recursive_declaration())
            while self.token.kind not in ("var", "const", "fun", "proc", closer, END):
                commands.append(self.command())
            sections.append(Section(tuple(plain), tuple(recursive), tuple(commands)))
        return tuple(sections)

    def declaration(self) -> Declaration:
        keyword = self.first = self.advance()
        name = self.name()
        self.expect("=")
        bound = self.expression()
        self.expect(";")
        span = self.span_from(keyword.start)
        if keyword.kind == "var":
            bound = syntax.New(bound, span=span)
        return Declaration(name.text, bound, span=span, binders=(self.span_of(name),))

    def recursive_declaration(self) -> Declaration:
        keyword = self.first = self.advance()
        name = self.name()
        code: Expression
        if keyword.kind == "fun":
            code = self.function(keyword.start, "=")
            self.expect(";")
        else:
            code = self.procedure(keyword.start)
        span = self.span_from(keyword.start)
        return Declaration(name.text, code, span=span, binders=(self.span_of(name),))

    # Commands

    def command(self) -> Command:
        self.first = self.token
        start = self.token.start
        match self.first.kind:
            case "{":
                return self.block()
            case "if":
                return self.if_command()
            case "while":
                self.advance()
                return syntax.While(self.expression(), self.branch(), span=self.span_from(start))
            case "print":
                self.advance()
                items = [self.item()]
                while self.accept(","):
                    items.append(self.item())
                return syntax.Print(tuple(items), span=self.finish(start))
            case "read":
                self.advance()
                prompt = ""
                if self.token.kind == "text":
                    prompt = self.text()
                    self.expect(",")
                return syntax.Read(prompt, self.call(), span=self.finish(start))
            case "skip":
                self.advance()
                return syntax.Skip(span=self.finish(start))
            case "name" | "(" | "integer" | "true" | "false" | "iszero":
                return self.assignment_or_call()
        raise self.unexpected("a declaration or a command")

    def assignment_or_call(self) -> Command:
        start = self.token.start
        left = self.call()
        if self.accept(":="):
            return syntax.Assign(left, self.expression(), span=self.finish(start))
        if type(left) is not syntax.Apply or left.span.start != start:
            raise self.unexpected("`:=` or the arguments of a call")
        return syntax.Call(left.function, left.arguments, span=self.finish(start))

    def if_command(self) -> Command:
        start = self.advance().start
        guard, then = self.expression(), self.branch()
        otherwise: tuple[Command, ...] = ()
        if self.accept("else"):
            otherwise = (self.if_command(),) if self.token.kind == "if" else self.branch()
        return syntax.IfCommand(guard, then, otherwise, span=self.span_from(start))

    def branch(self) -> tuple[Command, ...]:
        """A plain list of commands, unless it declares something."""
        block = self.block()
        declares = any(section.declarations or section.recursive for section in block.sections)
        return (block,) if declares else block.sections[0].commands

    def item(self) -> Expression | str:
        return self.text() if self.token.kind == "text" else self.expression()

    def finish(self, start: int) -> Span:
        self.expect(";")
        return self.span_from(start)

    # Expressions

    def expression(self) -> Expression:
        start = self.token.start
        match self.token.kind:
            case "let":
                self.advance()
                name = self.name()
                self.expect("=")
                bound = self.expression()
                self.expect("in")
                body, binders = self.expression(), (self.span_of(name),)
                return syntax.Let(
                    name.text, bound, body, span=self.span_from(start), binders=binders
                )
            case "if":
                self.advance()
                guard = self.expression()
                self.expect("then")
                then = self.expression()
                self.expect("else")
                return syntax.If(guard, then, self.expression(), span=self.span_from(start))
            case "fun":
                self.advance()
                return self.function(start, "->")
            case "rec":
                self.advance()
                name = self.name()
                code = self.function(start, "->")
                return syntax.Rec(name.text, code, span=code.span, binders=(self.span_of(name),))
            case "proc":
                self.advance()
                return self.procedure(start)
            case "new":
                self.advance()
                return syntax.New(self.expression(), span=self.span_from(start))
        return self.operators(OR)

    def function(self, start: int, arrow: str) -> syntax.Fun:
        names, binders = self.parameters()
        self.expect(arrow)
        return syntax.Fun(names, self.expression(), span=self.span_from(start), binders=binders)

    def procedure(self, start: int) -> syntax.Proc:
        names, binders = self.parameters()
        return syntax.Proc(names, self.block(), span=self.span_from(start), binders=binders)

    def operators(self, loosest: int) -> Expression:
        """The grammar's rules from `or` to `term`, by precedence climbing."""
        start = self.token.start
        left: Expression
        if loosest <= NOT and self.accept("not"):
            left = syntax.Unary("not", self.operators(NOT), span=self.span_from(start))
        else:
            left = self.unary()
        for _ in range(MAX_NESTING + 1):
            level = PRECEDENCE.get(self.token.kind)
            if level is None or level < loosest:
                return left
            operator, right = self.advance().kind, self.operators(level + 1)
            left = syntax.Binary(operator, left, right, span=self.span_from(start))
            if level == COMPARE == PRECEDENCE.get(self.token.kind):
                hint = "join two comparisons with `and`"
                raise ProgramError(
                    "syntax", "comparisons do not chain", self.span_of(self.token), hint
                )
        raise too_deep(self.span_of(self.previous))

    def unary(self) -> Expression:
        start = self.token.start
        if self.accept("-"):
            return syntax.Unary("-", self.unary(), span=self.span_from(start))
        if self.accept("!"):
            return syntax.Content(self.unary(), span=self.span_from(start))
        return self.call()

    def call(self) -> Expression:
        start = self.token.start
        callee = self.atom()
        for _ in range(MAX_NESTING + 1):
            if self.token.kind != "(":
                return callee
            arguments = self.bracketed(self.expression)
            callee = syntax.Apply(callee, tuple(arguments), span=self.span_from(start))
        raise too_deep(self.span_of(self.previous))

    def atom(self) -> Expression:
        token = self.token
        match token.kind:
            case "name":
                return syntax.Name(token.text, span=self.span_of(self.advance()))
            case "integer":
                return syntax.Literal(parse_integer(token.text), span=self.span_of(self.advance()))
            case "true" | "false":
                return syntax.Literal(token.kind == "true", span=self.span_of(self.advance()))
            case "iszero":
                self.advance()
                return syntax.Unary("iszero", self.group(), span=self.span_from(token.start))
            case "(":
                return self.group()
        raise self.unexpected("an expression")

    def group(self) -> Expression:
        self.expect("(")
        inside = self.expression()
        self.expect(")")
        return inside

    # Small parts

    def name(self) -> Token:
        return self.expect("name", "a name")

    def parameters(self) -> tuple[tuple[str, ...], tuple[Span, ...]]:
        names = self.bracketed(self.name)
        return tuple(name.text for name in names), tuple(map(self.span_of, names))

    def bracketed(self, item: Callable[[], Item]) -> list[Item]:
        self.expect("(")
        items = []
        if self.token.kind != ")":
            items.append(item())
            while self.accept(","):
                items.append(item())
        self.expect(")", "`,` or `)`")
        return items

    def text(self) -> str:
        token = self.advance()
        start = token.start + 1

        def unescape(escape: re.Match[str]) -> str:
            letter = '"' if escape[1] in CURLED_DOUBLE else escape[1]
            if letter not in ESCAPES:
                span = Span(self.source, start + escape.start(), start + escape.end())
                hint = r"the escapes are \" \\ \n and \t"
                raise ProgramError("syntax", f"`{escape[0]}` is no escape", span, hint)
            return ESCAPES[letter]

        return re.sub(r"\\(.)", unescape, self.source.text[start : token.end - 1])
