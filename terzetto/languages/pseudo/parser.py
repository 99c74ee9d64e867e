"""Pseudocode's declarations and commands, by recursive descent."""

from common.source import Source, Span
from common.syntax import (
    MAX_NESTING,
    Block,
    Command,
    Declaration,
    Definition,
    Expression,
    IfCommand,
    Name,
    Section,
    Skip,
    While,
)
from terzetto.chapters.arrays.syntax import ArrayOf
from terzetto.chapters.exceptions.syntax import Catch, ExceptionDeclaration, Throw, Try
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Return, Routine
from terzetto.chapters.variables.syntax import (
    ArrayDeclaration,
    Discard,
    For,
    Increment,
    ReadInto,
    Update,
    VariableDeclaration,
    Write,
)
from terzetto.languages.nesting import check_nesting, descend
from terzetto.languages.pseudo.expressions import STARTS_AN_OPERAND, ExpressionParser
from terzetto.languages.pseudo.parameters import parameters
from terzetto.languages.pseudo.sections import sections_of, with_main_called
from terzetto.languages.pseudo.tokens import TYPES, WRITING
from terzetto.languages.scanning import END, Token

_UPDATES = ("=", "+=", "-=", "*=")


def parse_block(source: Source) -> Block:
    parser = PseudoParser(source)
    block = descend(parser.program, lambda: parser.span_of(parser.token))
    if len(source.text) > MAX_NESTING:
        check_nesting(block)
    return block


class PseudoParser(ExpressionParser):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.open_functions = 0
        self.function_names = self._typed_functions()

    def _typed_functions(self) -> set[str]:
        """A program that declares its own `print` or `read` means that one by the name."""
        return {
            name.text
            for before, name, after in zip(
                self.tokens, self.tokens[1:], self.tokens[2:], strict=False
            )
            if before.kind == "function" or (before.kind in TYPES and after.kind in ("(", "{"))
        }

    # Blocks and declarations

    def program(self) -> Block:
        start = self.token.start
        sections = with_main_called(self.sections(END))
        return Block(sections, span=self.span_from(start))

    def block(self) -> Block:
        start = self.expect("{").start
        sections = self.sections("}")
        self.item_index = self.index  # the commands inside are no clue to a later slip
        self.expect("}")
        return Block(sections, span=self.span_from(start))

    def sections(self, closer: str) -> tuple[Section, ...]:
        items: list[Definition | Command] = []
        while self.token.kind not in (closer, END):
            while self.accept("static"):
                pass
            self.item_index = self.index
            if self.token.kind in TYPES:
                items += self.typed_declarations()
            elif self.token.kind == "exception":
                items.append(self.exception_declaration())
            elif self.token.kind == "name" and self.is_heading(1):
                items.append(self.function(self.token.start, "void", self.advance()))
            else:
                items.append(self.command("a declaration or a command"))
        return sections_of(items)

    def is_heading(self, distance: int, *, on_one_line: bool = True) -> bool:
        """Whether parameters begin at this distance, and a body follows them."""
        if self.peek(distance).kind != "(":
            return False
        after = self.after_brackets(distance)
        has_body = self.peek(after).kind == "{" and not (on_one_line and self.starts_line(after))
        return has_body or self.peek(after).kind == "throws"

    def typed_declarations(self) -> list[Definition]:
        start, type_name = self.token.start, self.type()
        name = self.name()
        if self.token.kind == "(":
            is_function = not self.starts_line() or self.is_heading(0, on_one_line=False)
        else:
            has_body = self.token.kind == "{" and (type_name == "void" or not self.starts_line())
            is_function = has_body or self.token.kind == "throws"
        if is_function:
            return [self.function(start, type_name, name)]
        declared = [self.variable(start, type_name, name)]
        while self.accept(","):
            declared.append(self.variable(self.token.start, type_name, self.name()))
        self.finish(start)
        return declared

    def variable(self, start: int, type_name: str, name: Token) -> Definition:
        cell_type, size = type_name.removesuffix("[]"), None
        if self.token.kind == "[":
            type_name = f"{cell_type}[]"
            size = None if self.accept_empty_brackets() else self.index_in_brackets()
        initial = self.expression() if self.accept("=") else None
        span, binders = self.span_from(start), (self.span_of(name),)
        if size is not None and (initial is None or isinstance(initial, ArrayOf)):
            items = initial.items if initial else ()
            return ArrayDeclaration(name.text, size, items, cell_type, span=span, binders=binders)
        return VariableDeclaration(name.text, initial, type_name, span=span, binders=binders)

    def function(self, start: int, type_name: str, name: Token) -> Declaration:
        self.function_names.add(name.text)
        written = parameters(self) if self.token.kind == "(" else []
        if self.accept("throws"):
            self.name()
            while self.accept(","):
                self.name()
        self.open_functions += 1
        body = self.block()
        self.open_functions -= 1
        span = self.span_from(start)
        self.accept(";")
        routine = Routine(
            name.text,
            tuple(word.text for word, _ in written),
            tuple(formal for _, formal in written),
            body,
            type_name,
            span=span,
            binders=tuple(self.span_of(word) for word, _ in written),
        )
        return Declaration(name.text, routine, span=span, binders=(self.span_of(name),))

    def exception_declaration(self) -> Definition:
        start = self.advance().start
        return ExceptionDeclaration(self.name().text, span=self.finish(start))

    # Commands

    def command(self, expected: str = "a command") -> Command:
        self.item_index = self.index
        start = self.token.start
        match self.token.kind:
            case "{":
                return self.block()
            case ";":
                return Skip(span=self.span_of(self.advance()))
            case "if":
                return self.if_command()
            case "while":
                self.advance()
                guard = self.guard()
                self.accept("do")
                return While(guard, self.branch(), span=self.span_from(start))
            case "for":
                return self.for_loop()
            case "return":
                return self.return_command()
            case "throw":
                return self.throw()
            case "try":
                return self.try_command()
            case "name" if self.is_built_in():
                return self.read() if self.token.text == "read" else self.write()
            case kind if kind in STARTS_AN_OPERAND:
                return self.simple(is_whole=True)
        raise self.unexpected(expected)

    def branch(self) -> tuple[Command, ...]:
        """A plain list of commands, unless it declares something."""
        if self.token.kind != "{":
            return (self.command(),)
        block = self.block()
        declares = any(section.declarations or section.recursive for section in block.sections)
        return (block,) if declares else block.sections[0].commands

    def if_command(self) -> Command:
        start = self.advance().start
        guard = self.guard()
        self.accept("then")
        then = self.branch()
        if self.previous.kind == "}" and self.peek(1).kind == "else":
            self.accept(";")
        otherwise = self.branch() if self.accept("else") else ()
        return IfCommand(guard, then, otherwise, span=self.span_from(start))

    def for_loop(self) -> Command:
        start = self.advance().start
        self.expect("(")
        first: Definition | Command
        if self.token.kind in TYPES:
            first = self.variable(self.token.start, self.type(), self.name())
        else:
            first = self.simple()
        self.for_separator()
        guard = self.expression()
        self.for_separator()
        step = self.simple()
        self.expect(")")
        body, span = self.branch(), self.span_from(start)
        if isinstance(first, Command):
            return For(first, guard, step, body, span=span)
        return Block(sections_of([first, For(None, guard, step, body, span=span)]), span=span)

    def for_separator(self) -> None:
        if not self.accept(","):
            self.expect(";")

    def return_command(self) -> Command:
        keyword = self.advance()
        if not self.open_functions:
            hint = "use `write(…)` to show a value, or look for a `}` that ends a function too soon"
            raise self.error("`return` stands outside any function", keyword, hint)
        value = None if self.at_command_end() else self.expression()
        return Return(value, span=self.finish(keyword.start))

    def throw(self) -> Command:
        start = self.advance().start
        is_made = self.accept("new")
        name = self.name()
        if is_made:
            self.expect("(")
            self.expect(")")
        return Throw(name.text, span=self.finish(start))

    def try_command(self) -> Command:
        start = self.advance().start
        body, catches = self.block(), list[Catch]()
        while not catches or self.token.kind == "catch":
            self.item_index = self.index
            keyword = self.expect("catch")
            in_brackets = self.accept("(")
            name = self.name()
            if in_brackets:
                self.accept("name")
                self.expect(")")
            catches.append(Catch(name.text, self.block(), span=self.span_from(keyword.start)))
        return Try(body, tuple(catches), span=self.span_from(start))

    def is_built_in(self) -> bool:
        """Whether this name begins a `write` or a `read`. Their names are not reserved."""
        word, following = self.token.text, self.peek(1).kind
        if word not in (*WRITING, "read") or word in self.function_names:
            return False
        if following in ("++", "--"):
            return self.peek(2).kind == "name" and not self.starts_line(2)
        return following in (*STARTS_AN_OPERAND, "text")

    def write(self) -> Command:
        start = self.advance().start
        in_brackets = self.accept("(")
        items = [self.item_to_write()]
        if in_brackets:
            while self.accept(","):
                items.append(self.item_to_write())
            self.expect(")", "`,` or `)`")
        return Write(tuple(items), span=self.finish(start))

    def read(self) -> Command:
        start = self.advance().start
        return ReadInto(self.group(), span=self.finish(start))

    def simple(self, *, is_whole: bool = False) -> Command:
        """An assignment, a call or an increment. It is whole unless it is a part of a `for`."""
        start, left = self.token.start, self.operand()
        if self.token.kind == self.peek(1).kind == "-" and self.starts_line(2):
            self.advance()  # this is `x - -`, before a `;` that is left out
            self.advance()
            left = Increment("--", left, span=self.span_from(start))
        left = self.joined(left, start)
        if self.token.kind in _UPDATES:
            sign, value = self.advance().kind, self.expression()
            return Update(sign, left, value, span=self.ending(start, is_whole))
        span = self.ending(start, is_whole)
        return Discard(self.with_effect(left), span=span)

    def ending(self, start: int, is_whole: bool) -> Span:
        return self.finish(start) if is_whole else self.span_from(start)

    def with_effect(self, expression: Expression) -> Expression:
        if isinstance(expression, Name):
            return FunctionCall(expression, (), span=expression.span)
        if isinstance(expression, FunctionCall | Increment):
            return expression
        from terzetto.languages.pseudo.hints.syntax import no_command

        raise no_command(expression)
