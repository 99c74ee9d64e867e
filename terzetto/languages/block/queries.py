"""A file of bare commands and queries, or a Prolog session pasted with its answers.

file   ::= { [ "?-" ] [ phrase ] "." }
phrase ::= C | "(" C "," STATE ")" ( "-->>" | "-->" ) VARIABLE | consult | "halt"
"""

from typing import NamedTuple

from common.source import Source, Span
from common.syntax import Block
from terzetto.languages.block.terms import Step, TermParser, block_of
from terzetto.languages.block.tokens import is_prolog_variable
from terzetto.languages.nesting import descend
from terzetto.languages.scanning import END

_QUERY_FORM = "((C),s) -->> V"
_VERDICTS = ("true", "false", "yes", "no")


class Query(NamedTuple):
    """`((block), state) -->> variable`. A bare command is a query with the lecture's names."""

    span: Span
    block: Block
    state: str = "s"
    variable: str = "V"


def parse_queries(source: Source, *, eq_subtracts: bool = False) -> list[Query]:
    parser = _QueryParser(source, eq_subtracts=eq_subtracts)
    return descend(parser.file, lambda: parser.span_of(parser.token))


class _QueryParser(TermParser):
    def file(self) -> list[Query]:
        queries = []
        while self.token.kind != END:
            prompted = self.accept("prompt")
            if self.token.kind in (END, "prompt"):
                continue
            if self.token.text in ("[", "consult", "halt"):
                self.skip_directive()
            else:
                queries.append(self.query())
            answered = prompted or is_prolog_variable(self.previous.text)
            self.end_of_phrase()
            if answered:
                self.skip_answers()
        if not queries:
            raise self.unexpected("a command or a query")
        return queries

    def end_of_phrase(self) -> None:
        if not (self.accept(".") or self.token.kind == END or self.token.text.endswith("?-")):
            hint = f"the file holds commands, or queries `?- {_QUERY_FORM}.`, and no other Prolog"
            raise self.refuse("`seq` or `.`", hint)

    def skip_answers(self) -> None:
        while self.token.kind == "answer" or self.token.text.lower() in _VERDICTS:
            self.advance()
            self.accept(".")

    def skip_directive(self) -> None:
        """`['sem-block.pl']` loads the course's semantics, which are built in here."""
        if self.advance().text == "halt":
            return
        while self.open_brackets or self.token.kind == "(":
            if self.token.kind in (END, "prompt", "stray") and self.token.text not in ("/", "-"):
                raise self.unexpected("the end of the files to consult")
            self.advance()

    def query(self) -> Query:
        start = self.token.start
        steps: list[Step] = []
        if self.accept("("):
            inner = self.token.start
            self.sequence(steps)
            if self.token.kind == ",":
                return self.rest_of_query(start, block_of(steps, self.span_from(inner)))
            self.expect(")", "`seq`, `,` or `)`")
        else:
            self.command(steps)
        self.rest_of_sequence(steps)
        span = self.span_from(start)
        return Query(span, block_of(steps, span))

    def rest_of_query(self, start: int, block: Block) -> Query:
        self.expect(",")
        if self.token.kind != "name" or is_prolog_variable(self.token.text):
            raise self.refuse("the empty state, `s`", f"the form is `{_QUERY_FORM}`")
        state = self.advance().text
        if self.token.kind == "(":
            hint = "a query starts from the empty state, and `seq` joins commands"
            raise self.refuse("`)`", hint)
        self.punctuation(")", _QUERY_FORM)
        if not self.accept("arrow"):
            raise self.refuse("`-->>`", f"the form is `{_QUERY_FORM}`")
        if self.token.kind != "name" or not is_prolog_variable(self.token.text):
            raise self.refuse("a Prolog variable for the final state", "write `V`, with a capital")
        variable = self.advance().text
        return Query(self.span_from(start), block, state, variable)
