"""`.imp` text to syntax tree, by recursive descent.

Most constructs are read by the form that they declare. The others have a method here.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from common import nodes, syntax
from common.errors import ProgramError
from common.host.integers import parse_integer
from common.host.overriding import override
from common.nodes import Part
from common.operators import BINARY_OPERATORS, CALL, COMPARE, LOOSE, UNARY_OPERATORS
from common.source import Source, Span
from common.syntax import MAX_NESTING, Block, Command, Declaration, Expression, Node, Section
from terzetto.languages.imp.grammar import LECTURE, Grammar
from terzetto.languages.nesting import check_nesting, descend
from terzetto.languages.scanning import END, Parser, Token, scan, too_deep, unescaped

Parsed = TypeVar("Parsed", bound=Node)

_DECLARING = ("var", "const", "fun", "proc")
_STARTS_A_TARGET = ("name", "(", "integer", "true", "false", "iszero")


def parse_block(source: Source, grammar: Grammar = LECTURE) -> Block:
    return _parse(ImpParser(source, grammar), ImpParser.program)


def parse_expression(source: Source, grammar: Grammar = LECTURE) -> Expression:
    return _parse(ImpParser(source, grammar), ImpParser.expression)


def _parse(parser: "ImpParser", rule: "Callable[[ImpParser], Parsed]") -> Parsed:
    tree = descend(lambda: rule(parser), lambda: parser.span_of(parser.token))
    parser.expect(END, "the end of the text")
    if len(parser.source.text) > MAX_NESTING:
        check_nesting(tree)
    return tree


class ImpParser(Parser):
    def __init__(self, source: Source, grammar: Grammar) -> None:
        super().__init__(source, scan(source, grammar.pattern, grammar.keywords))
        self.grammar = grammar
        self.first = self.token  # of the latest command or declaration

    @override
    def hint(self, expected: str) -> str | None:
        from terzetto.languages.imp.hints.habits import Slip
        from terzetto.languages.imp.hints.syntax import syntax_hint

        slip = Slip(self.source, self.grammar, expected, self.first, self.previous, self.token)
        return syntax_hint(slip) or super().hint(expected)

    # Any construct that declares its form

    def declared(self, kind: type[Node], start: int, leading: Expression | None = None) -> Any:
        """`leading` is its first part, if that has been read already."""
        form, pieces = kind.form, kind.form.pieces
        fields: dict[str, Any] = {}
        places: dict[str, list[Span]] = {}
        for position, piece in enumerate(pieces):
            if isinstance(piece, str):
                self.keyword(piece, kind, pieces[position - 1] if position else "")
            elif position == 0:
                fields[piece.name] = leading
            else:
                fields[piece.name] = self.field(kind, position, places.setdefault(piece.name, []))
        binders: list[Span] = []
        for part in form.binding:
            binders += places[part.name]
        return kind(**fields, span=self.span_from(start), binders=tuple(binders))

    def keyword(self, token: str, kind: type[Node], before: Part | str) -> None:
        if self.token.kind != token:
            after_list = isinstance(before, Part) and before.is_list
            raise self.malformed(kind, f"`,` or `{token}`" if after_list else f"`{token}`")
        self.advance()

    def malformed(self, kind: type[Node], expected: str) -> ProgramError:
        """The usual hints know only the lecture's constructs."""
        error = self.unexpected(expected)
        if kind in self.grammar.added and (expected != "`;`" or error.hint is None):
            error.hint = f"it is written `{kind.form.outline}`"
        return error

    def field(self, kind: type[Node], position: int, places: list[Span]) -> Any:
        form = kind.form
        part, *following = form.pieces[position : position + 2]
        assert isinstance(part, Part)
        level = CALL if part.kind == nodes.TARGET else LOOSE
        if not following:
            level = form.level + (isinstance(form.pieces[0], Part) and not form.to_the_right)
        if not part.is_list:
            return self.single(kind, part, level, places)
        items = [] if [self.token.kind] == following else [self.single(kind, part, level, places)]
        while items and self.accept(","):
            items.append(self.single(kind, part, level, places))
        return tuple(items)

    def single(self, kind: type[Node], part: Part, level: int, places: list[Span]) -> Any:
        if part.kind in nodes.EXPRESSIONS:
            return self.expression(level)
        if part.kind in (nodes.COMMANDS, nodes.BODY):
            if self.token.kind != "{":
                raise self.malformed(kind, "`{`")
            return self.branch() if part.kind == nodes.COMMANDS else self.block()
        if part.kind == nodes.TEXT:
            if self.token.kind != "text":
                raise self.malformed(kind, "a text in quotes")
            return self.text()
        name = self.name()
        places.append(self.span_of(name))
        return name.text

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
        definitions = self.grammar.definitions
        after_commands = (*_DECLARING, *definitions, closer, END)
        while not sections or self.token.kind not in (closer, END):
            plain, recursive, commands = [], [], []
            while self.token.kind in ("var", "const"):
                plain.append(self.declaration())
            if not plain and self.token.kind in definitions:
                self.first = self.token
                plain.append(self.declared(definitions[self.token.kind], self.token.start))
            while self.token.kind in ("fun", "proc"):
                recursive.append(self.recursive_declaration())
            while self.token.kind not in after_commands:
                commands.append(self.command())
            sections.append(Section(tuple(plain), tuple(recursive), tuple(commands)))
        return tuple(sections)

    def declaration(self) -> Declaration:
        keyword = self.first = self.advance()
        name = self.name()
        self.expect("=")
        bound = self.expression()
        span = self.finish(keyword.start)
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
            names, binders = self.parameters()
            body = self.block()
            code = syntax.Proc(names, body, span=self.span_from(keyword.start), binders=binders)
        span = self.span_from(keyword.start)
        return Declaration(name.text, code, span=span, binders=(self.span_of(name),))

    # Commands

    def command(self) -> Command:
        self.first = self.token
        start, first = self.token.start, self.token.kind
        if first in self.grammar.commands:
            command: Command = self.declared(self.grammar.commands[first], start)
            return command
        match first:
            case "{":
                return self.block()
            case "if":
                return self.if_command()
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
                return syntax.Read(prompt, self.expression(CALL), span=self.finish(start))
        prefix = self.grammar.prefixes.get(first)
        if first in _STARTS_A_TARGET or (prefix and prefix.form.level == CALL):
            return self.assignment_or_call()
        raise self.unexpected("a declaration or a command")

    def assignment_or_call(self) -> Command:
        start = self.token.start
        left = self.expression(CALL)
        if kind := self.grammar.after_a_target.get(self.token.kind):
            command: Command = self.declared(kind, start, left)
            return command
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

    def expression(self, loosest: int = LOOSE) -> Expression:
        """One that binds at least as tightly as `loosest`, by precedence climbing."""
        start = self.token.start
        left, own = self.operand(loosest)
        for _ in range(MAX_NESTING + 1):
            level = self.next_level()
            # What binds as tightly as a prefix has gone into its operand, if it has one.
            if level is None or level < loosest or CALL > own <= level:
                return left
            if kind := self.grammar.infixes.get(self.token.kind):
                left = self.declared(kind, start, left)
            else:
                operator, right = self.advance().kind, self.expression(level + 1)
                left = syntax.Binary(operator, left, right, span=self.span_from(start))
            if level == COMPARE == self.next_level():
                hint = "join two comparisons with `and`"
                raise ProgramError(
                    "syntax", "comparisons do not chain", self.span_of(self.token), hint
                )
        raise too_deep(self.span_of(self.previous))

    def next_level(self) -> int | None:
        """That of the next token, if it can follow an operand."""
        if operator := BINARY_OPERATORS.get(self.token.kind):
            return operator.level
        kind = self.grammar.infixes.get(self.token.kind)
        return kind.form.level if kind else None

    def operand(self, loosest: int) -> tuple[Expression, int]:
        """An expression that begins with a token of its own, and how tightly it binds."""
        token = self.token
        match token.kind:
            case "name":
                return syntax.Name(token.text, span=self.span_of(self.advance())), CALL
            case "integer" | "true" | "false":
                value = (
                    parse_integer(token.text) if token.kind == "integer" else token.kind == "true"
                )
                return syntax.Literal(value, span=self.span_of(self.advance())), CALL
            case "(":
                return self.group(), CALL
            case "rec" if loosest == LOOSE:
                self.advance()
                name = self.name()
                code = self.function(token.start, "->")
                binders = (self.span_of(name),)
                return syntax.Rec(name.text, code, span=code.span, binders=binders), LOOSE
        if (unary := UNARY_OPERATORS.get(token.kind)) and unary.level >= loosest:
            self.advance()
            inside = self.group() if unary.level == CALL else self.expression(unary.level)
            return syntax.Unary(token.kind, inside, span=self.span_from(token.start)), unary.level
        if (kind := self.grammar.prefixes.get(token.kind)) and kind.form.level >= loosest:
            return self.declared(kind, token.start), kind.form.level
        raise self.unexpected("an expression")

    def function(self, start: int, arrow: str) -> syntax.Fun:
        names, binders = self.parameters()
        self.expect(arrow)
        return syntax.Fun(names, self.expression(), span=self.span_from(start), binders=binders)

    def group(self) -> Expression:
        self.expect("(")
        inside = self.expression()
        self.expect(")")
        return inside

    # Small parts

    def name(self) -> Token:
        return self.expect("name", "a name")

    def parameters(self) -> tuple[tuple[str, ...], tuple[Span, ...]]:
        self.expect("(")
        names = [] if self.token.kind == ")" else [self.name()]
        while names and self.accept(","):
            names.append(self.name())
        self.expect(")", "`,` or `)`")
        return tuple(name.text for name in names), tuple(map(self.span_of, names))

    def text(self) -> str:
        return unescaped(self.span_of(self.advance()), r"the escapes are \" \\ \n and \t")
