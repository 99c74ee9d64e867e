"""A script's phrases in order, with each `#use` followed and what is not ours left out."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from common.errors import ProgramError
from common.source import Source, Span
from terzetto.languages.ocaml.lexer import DEFINITIONS, phrases_of
from terzetto.languages.ocaml.parser import (
    ForeignSyntax,
    Form,
    forms_in,
    parse_phrase,
    string_value,
)
from terzetto.languages.ocaml.vocabulary import FUNCTIONS, SEMANTIC_FUNCTIONS, unqualified
from terzetto.languages.scanning import Token
from terzetto.reading import MAX_SOURCE_BYTES, UnreadableFile, read_source

_DEEPEST_USE = 100
_MOST_TEXT_USED = 4 * MAX_SOURCE_BYTES


class Phrase(NamedTuple):
    """`content` is a form to evaluate, why it cannot be, or None for a skipped `let`."""

    span: Span
    content: Form | ProgramError | None
    defines: Sequence[str] = ()


@dataclass
class Loaded:
    phrases: list[Phrase] = field(default_factory=list)
    skipped: list[Span] = field(default_factory=list)
    calls_semantics: bool = False


def load(source: Source) -> Loaded:
    loader = _Loader()
    loader.load(source)
    return loader.loaded


class _Loader:
    def __init__(self) -> None:
        self.loaded = Loaded()
        self.defined: set[str] = set()  # by phrases that we evaluate
        self.foreign: set[str] = set()  # by phrases that we skip
        self.using: list[str] = []  # the files being read, outermost first
        self.text_used = 0

    def load(self, source: Source) -> None:
        self.using.append(source.name)
        try:
            for tokens in phrases_of(source):
                self.add(source, tokens)
                if tokens[0].text == "#quit":
                    break
        finally:
            self.using.pop()

    def add(self, source: Source, tokens: list[Token]) -> None:
        span, first = Span(source, tokens[0].start, tokens[-1].end), tokens[0]
        if first.kind == "directive":
            if first.text.endswith("use") and len(tokens) > 1 and tokens[1].kind == "string":
                self.use(string_value(source, tokens[1]), span)
            if len(tokens) > 2 and tokens[1].kind == "string":  # no `;;` ended it
                self.add(source, tokens[2:])
        elif first.kind in DEFINITIONS:
            self.loaded.skipped.append(span)
        elif first.kind == "let" and _defines_a_function(tokens):
            self.skip(tokens, span)
        elif first.kind != "open":
            self.add_expression(tokens, span)
        elif len(tokens) > 2 and tokens[1].kind == "constructor" and tokens[2].kind == "name":
            self.add(source, tokens[2:])  # no `;;` ended the `open`

    def add_expression(self, tokens: list[Token], span: Span) -> None:
        ours = _calls_semantics(tokens)
        content: Form | ProgramError
        try:
            content = parse_phrase(span.source, tokens)
            foreign = content.kind == "define" and self.needs_foreign_code(content)
        except ForeignSyntax as beyond:
            token = beyond.token
            message = f"this use of `{token.text}` is OCaml beyond the course's notation"
            content = ProgramError("phrase", message, Span(span.source, token.start, token.end))
            foreign = tokens[0].kind == "let"
        if foreign and not ours:  # such as an interpreter's counter or its stacks
            self.skip(tokens, span)
            return
        names = _defined_names(tokens) if tokens[0].kind == "let" else []
        self.defined.update(names)
        self.foreign.difference_update(names)
        self.loaded.calls_semantics |= ours
        self.loaded.phrases.append(Phrase(span, content, names))

    def skip(self, tokens: list[Token], span: Span) -> None:
        """Where the script defines one of our functions, ours stands in for it."""
        names = _defined_names(tokens)
        self.foreign.update(name for name in names if name not in FUNCTIONS)
        self.loaded.skipped.append(span)
        self.loaded.phrases.append(Phrase(span, None, names))

    def needs_foreign_code(self, form: Form) -> bool:
        for part in forms_in(form.parts[1::2]):
            if part.kind == "name" and part.value in self.foreign:
                return True
            if part.kind == "apply" and part.parts[0].kind == "name":
                name = str(part.parts[0].value)
                unknown = unqualified(name) not in FUNCTIONS and name not in self.defined
                # In a script with no OCaml code of its own, an unknown function is a misspelling.
                if unknown and (self.loaded.skipped or "." in name or name == "ref"):
                    return True
        return False

    def use(self, name: str, span: Span) -> None:
        beside = os.path.join(os.path.dirname(span.source.name), name)
        path = name if not os.path.exists(beside) and os.path.exists(name) else beside
        try:
            source = read_source(path)
            self.refuse_runaway(source, span)
            self.load(source)
        except UnreadableFile as error:
            failure = ProgramError("phrase", f"cannot use {error}", span)
            self.loaded.phrases.append(Phrase(span, failure))
        except ProgramError as error:
            self.loaded.phrases.append(Phrase(span, error))

    def refuse_runaway(self, source: Source, span: Span) -> None:
        for position, name in enumerate(self.using):
            if os.path.realpath(name) == os.path.realpath(source.name):
                cycle = " uses ".join([*self.using[position:], source.name])
                raise ProgramError("phrase", f"`#use` goes round in a cycle: {cycle}", span)
        self.text_used += len(source.text) + 200  # so that tiny files count for something
        if len(self.using) > _DEEPEST_USE or self.text_used > _MOST_TEXT_USED:
            limit = f"{_DEEPEST_USE} files deep, and {_MOST_TEXT_USED // 2**20} MB in all"
            raise ProgramError("phrase", f"the limit of `#use` was reached: {limit}", span)


def _defines_a_function(tokens: list[Token]) -> bool:
    kinds = [token.kind for token in tokens]
    if "=" not in kinds or len(kinds) < 4:
        return False
    takes_parameters = kinds[1] == "name" and kinds[2] not in ("=", ":", ",", "::")
    is_an_operator = kinds[1] == "(" and kinds[3] == ")" and kinds[2] not in ("name", "_")
    value = next((kind for kind in kinds[kinds.index("=") + 1 :] if kind != "("), None)
    defines = (
        kinds[1] == "rec" or takes_parameters or is_an_operator or value in ("fun", "function")
    )
    return defines and not _has_a_body(kinds)


def _calls_semantics(tokens: list[Token]) -> bool:
    """`eval` is a type too, so what follows a `:` does not count."""
    in_a_type = False
    for token in tokens:
        in_a_type = token.kind == ":" or (in_a_type and token.kind not in ("=", ")"))
        if token.kind == "name" and not in_a_type and unqualified(token.text) in SEMANTIC_FUNCTIONS:
            return True
    return False


def _has_a_body(kinds: list[str]) -> bool:
    """Whether this is `let … in …`, an expression and no definition."""
    return kinds.count("in") >= kinds.count("let")


def _defined_names(tokens: list[Token]) -> list[str]:
    """The names that `let … and …` binds at the top, as far as the tokens alone show."""
    names: list[str] = []
    if _has_a_body([token.kind for token in tokens]):
        return names
    lets_open, in_pattern, starting = 0, False, False
    for token in tokens:
        lets_open += (token.kind == "let") - (token.kind == "in")
        if lets_open == 1 and token.kind in ("let", "and"):
            in_pattern = starting = True
        elif token.kind in ("=", ":"):
            in_pattern = False
        elif in_pattern and token.kind == "name":
            names.append(token.text)
            in_pattern = not starting  # what follows a function's name is its parameters
        elif token.kind != "rec":
            starting = False
    return names
