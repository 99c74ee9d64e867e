"""A script's phrases in order, with each `#use` followed and what is not ours left out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from common.errors import ProgramError
from common.source import Source, Span
from terzetto.languages.ocaml import outline, terms
from terzetto.languages.ocaml.lexer import DEFINITIONS, phrases_of
from terzetto.languages.ocaml.parser import (
    ForeignSyntax,
    Form,
    forms_in,
    parse_phrase,
    string_value,
)
from terzetto.languages.ocaml.vocabulary import (
    EVALUATORS,
    OCAML_FUNCTIONS,
    SEMANTIC_FUNCTIONS,
    STATE_FUNCTIONS,
    function_named,
    unqualified,
)
from terzetto.languages.scanning import Token
from terzetto.text.reading import MAX_SOURCE_BYTES, UnreadableFile, read_source

_DEEPEST_USE = 100
_MOST_TEXT_USED = 4 * MAX_SOURCE_BYTES


class Skipped(NamedTuple):
    """Why a definition is left out, unless that is only for what it needs from an earlier one.

    `stand_ins` are the course's functions that it defines, for which ours are used. Each has the
    number of its parameters, or 0 if that says nothing.
    """

    reason: str
    stand_ins: Mapping[str, int] = {}
    is_a_value: bool = False  # so OCaml would have run it


class Phrase(NamedTuple):
    """`content` is a form to evaluate, or why it cannot be."""

    span: Span
    content: Form | ProgramError | Skipped
    defines: Sequence[str] = ()
    uses: Sequence[str] = ()
    like_a_block: bool = False


@dataclass
class Loaded:
    phrases: list[Phrase] = field(default_factory=list)
    skipped: list[Span] = field(default_factory=list)
    calls_semantics: bool = False
    interpreter: str | None = None  # the first semantic function that the script defines
    constructors: dict[str, Span] = field(default_factory=dict)  # where it declares each
    own_terms: set[str] = field(default_factory=set)  # as `Int` is, in `type exp = Int of int | …`


def load(source: Source) -> Loaded:
    loader = _Loader()
    loader.load(source)
    return loader.loaded


class _Loader:
    def __init__(self) -> None:
        self.loaded = Loaded()
        self.defined: set[str] = set()  # by phrases that we evaluate
        self.foreign: set[str] = set()  # by phrases that we skip
        # Skipped functions that call a semantic function, with the script's names that each uses.
        self.evaluators: dict[str, set[str]] = {}
        self.block_makers: set[str] = set()  # skipped functions that give a block
        self.modules: dict[str, set[str]] = {}  # the names that each may bind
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
            self.add_definition(tokens, span)
        elif first.kind == "open":
            self.open(tokens, span)
            if len(tokens) > 2 and tokens[1].kind == "constructor" and tokens[2].kind == "name":
                self.add(source, tokens[2:])  # no `;;` ended the `open`
        else:
            bindings = outline.bindings(tokens)
            if bindings and (tokens[1].kind == "rec" or bindings[0].parameters):
                self.add_functions(tokens, bindings, span)
            else:
                self.add_expression(tokens, bindings, span)

    def add_definition(self, tokens: list[Token], span: Span) -> None:
        self.loaded.skipped.append(span)
        for variant in outline.variants(tokens):
            names = {token.text for token in variant}
            self.loaded.own_terms -= names
            if {"Sum", "Den"} & set(map(terms.constructor_named, names)):
                self.loaded.own_terms |= set(filter(terms.is_a_value, names))
            for token in variant:
                self.loaded.constructors[token.text] = Span(span.source, token.start, token.end)
        if tokens[0].kind == "module" and len(tokens) > 1:
            bound = self.modules[tokens[1].text] = outline.names_bound_inside(tokens)
            self.note_interpreter(sorted(bound))
            used = outline.names_in(tokens)
            if "struct" in (each.kind for each in tokens) and self.evaluates(set(used) - bound):
                self.skip(Phrase(span, Skipped("it is an OCaml module", is_a_value=True), (), used))
        elif tokens[0].kind == "include":
            self.open(tokens, span)
        elif tokens[0].kind == "external":
            names_bound = outline.names_in(tokens)[:1]
            self.skip(Phrase(span, Skipped("it defines an OCaml function"), names_bound))

    def open(self, tokens: list[Token], span: Span) -> None:
        """The module's names hide the script's."""
        bound = self.modules.get(tokens[1].text, ()) if len(tokens) > 1 else ()
        if hidden := sorted(self.defined.intersection(bound)):
            self.skip(Phrase(span, Skipped("it comes from an OCaml module"), hidden))

    def add_functions(
        self, tokens: list[Token], bindings: list[outline.LetDefinition], span: Span
    ) -> None:
        recursive = tokens[1].kind == "rec"
        names = [name for each in bindings for name in each.names]
        stand_ins = {
            each.names[0]: each.parameters if recursive else 0
            for each in bindings
            if len(each.names) == 1 and _is_the_courses(each, recursive)
        }
        used = self.reached([name for each in bindings for name in outline.names_in(each.body)])
        evaluates = self.evaluates(used)
        self.loaded.skipped.append(span)
        self.note_interpreter(stand_ins)
        self.skip(Phrase(span, Skipped("it defines an OCaml function", stand_ins), names))
        if evaluates:
            reach = self.defined.intersection(used)
            self.evaluators.update((name, reach) for name in names if name not in stand_ins)
        if outline.looks_like_a_block(tokens):
            self.block_makers.update(names)

    def add_expression(
        self, tokens: list[Token], bindings: list[outline.LetDefinition], span: Span
    ) -> None:
        names = [name for each in bindings for name in each.names]
        used = [name for each in bindings for name in outline.names_in(each.body)]
        used = used if bindings else outline.names_in(tokens)
        content: Form | ProgramError
        try:
            content = parse_phrase(span.source, tokens)
            reason = self.foreign_code_in(content) if content.kind == "define" else None
        except ForeignSyntax as beyond:
            content = _first_obstacle(span.source, tokens, beyond.token)
            reason = content.message if tokens[0].kind == "let" else None
        like_a_block = outline.looks_like_a_block(tokens) or not self.block_makers.isdisjoint(used)
        phrase = Phrase(span, content, names, self.reached(used), like_a_block)
        evaluates = self.evaluates(used)
        if reason and not evaluates:  # such as an interpreter's counter or its stacks
            stand_ins = {
                name: 0
                for each in bindings
                for name in each.names
                if function_named(name) in STATE_FUNCTIONS and _is_the_courses(each, False)
            }
            self.loaded.skipped.append(span)
            self.skip(phrase._replace(content=Skipped(reason, stand_ins, is_a_value=True)))
            return
        self.forget(names)
        self.defined.update(names)
        self.loaded.calls_semantics |= evaluates
        self.loaded.phrases.append(phrase)

    def skip(self, phrase: Phrase) -> None:
        assert isinstance(phrase.content, Skipped)
        self.forget(phrase.defines)
        self.foreign.update(set(phrase.defines) - set(phrase.content.stand_ins))
        self.loaded.phrases.append(phrase)

    def forget(self, names: Iterable[str]) -> None:
        for name in names:
            self.foreign.discard(name)
            self.block_makers.discard(name)
            self.evaluators.pop(name, None)

    def reached(self, names: list[str]) -> list[str]:
        """With those that are used through a skipped function."""
        return names + [each for name in set(names) for each in self.evaluators.get(name, ())]

    def note_interpreter(self, names: Iterable[str]) -> None:
        semantic = (name for name in names if name in SEMANTIC_FUNCTIONS)
        self.loaded.interpreter = self.loaded.interpreter or next(semantic, None)

    def evaluates(self, names: Iterable[str]) -> bool:
        return any(name in self.evaluators or unqualified(name) in EVALUATORS for name in names)

    def foreign_code_in(self, form: Form) -> str | None:
        for part in forms_in(form.parts[1::2]):
            if part.kind == "name" and part.value in self.foreign:
                return f"it needs `{part.value}`"
            if part.kind == "apply" and part.parts[0].kind == "name":
                name = str(part.parts[0].value)
                unknown = not function_named(name) and name not in self.defined
                # In a script with no OCaml code of its own, an unknown function is a misspelling.
                if unknown and (self.loaded.skipped or "." in name or name == "ref"):
                    return f"`{name}` is not one of the course's functions"
        return None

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
            # What we could not read of the file may bind any name again.
            names = sorted(self.defined) if error.kind == "syntax" else ()
            self.loaded.phrases.append(Phrase(span, error, names))

    def refuse_runaway(self, source: Source, span: Span) -> None:
        for position, name in enumerate(self.using):
            if os.path.realpath(name) == os.path.realpath(source.name):
                cycle = " uses ".join([*self.using[position:], source.name])
                raise ProgramError("phrase", f"`#use` goes round in a cycle: {cycle}", span)
        self.text_used += len(source.text) + 200  # so that tiny files count for something
        if len(self.using) > _DEEPEST_USE or self.text_used > _MOST_TEXT_USED:
            limit = f"{_DEEPEST_USE} files deep, and {_MOST_TEXT_USED // 2**20} MB in all"
            raise ProgramError("phrase", f"the limit of `#use` was reached: {limit}", span)


def _is_the_courses(binding: outline.LetDefinition, recursive: bool) -> bool:
    """Whether this defines a function of the course, and not another of the same name."""
    name = function_named(binding.names[0])
    if name is None or name in OCAML_FUNCTIONS:
        return False
    used = set(outline.names_in(binding.body))
    if name.startswith("empty"):  # unless it holds a value after all
        return not any(
            token.text in ("Int", "Bool", "Dint", "Mint", "bind") for token in binding.body
        )
    wraps = binding.names[0] in used or (name in ("sem", "eval") and bool(used & EVALUATORS))
    return recursive or not wraps


def _first_obstacle(source: Source, tokens: list[Token], foreign: Token) -> ProgramError:
    """In `CstFloat 0.5` it is the constructor."""
    for token in tokens[: tokens.index(foreign)]:
        if token.kind == "constructor" and not terms.constructor_named(token.text):
            return terms.unknown_constructor(token.text, Span(source, token.start, token.end))
    message = f"this use of `{foreign.text}` is OCaml beyond the course's notation"
    return ProgramError("phrase", message, Span(source, foreign.start, foreign.end))
