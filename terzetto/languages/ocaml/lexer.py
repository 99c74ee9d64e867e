"""OCaml text to phrases of tokens, less comments, attributes, prompts and pasted answers.

It knows all of OCaml's tokens, since a script often holds a whole interpreter to be skipped.
"""

import re
import unicodedata
from collections.abc import Iterator

from common.errors import ProgramError
from common.source import Source, Span
from common.syntax import MAX_NESTING
from terzetto.languages.ocaml.vocabulary import (
    FUNCTIONS,
    HELPER_FUNCTIONS,
    PRINTING_FUNCTIONS,
    unqualified,
)
from terzetto.languages.scanning import BEYOND_ASCII, CURLED_DOUBLE, Token, quoted, too_deep
from terzetto.text.reading import plain

KEYWORDS = frozenset({
    "and", "as", "assert", "begin", "class", "do", "done", "downto", "else", "end", "exception",
    "external", "false", "for", "fun", "function", "functor", "if", "in", "include", "land",
    "lazy", "let", "lor", "lsl", "lsr", "lxor", "match", "method", "mod", "module", "mutable",
    "new", "object", "of", "open", "or", "rec", "sig", "struct", "then", "to", "true", "try",
    "type", "val", "when", "while", "with", "_",
})  # fmt: skip

DEFINITIONS = ("type", "exception", "module", "class", "external", "include")

_CHARACTER = r"['‘’](?:[^\\'‘’\n]|\\[^\n]|\\\w{3,4})['‘’]"
_TOKEN = re.compile(
    rf"""(?P<space>\s+|(?<![^\n])\#\ [0-9]+\ "[^"\n]*"(?=\n))  # or a generator's line mark
       | (?P<comment>\(\*)
       | (?P<string>{quoted(multiline=True)}|\{{\|[\s\S]*?\|\}})
       | (?P<unclosed>["{CURLED_DOUBLE}]|\{{\|)
       | (?P<character>{_CHARACTER})
       | (?P<float>[0-9][0-9_]*+(?:\.[0-9_]*(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+))
       | (?P<integer>0[xX][0-9a-fA-F][0-9a-fA-F_]*|0[oO][0-7][0-7_]*|0[bB][01][01_]*|[0-9][0-9_]*)
       | (?P<name>(?:[A-Z]\w*+\.)*(?:[A-Za-z_]|{BEYOND_ASCII})(?:[\w'’]|{BEYOND_ASCII})*+)
       | (?P<symbol>;;|::|:=|[;:,#()\[\]{{}}'‘’`]|[-+*/<>=@^|&$%!?~.][-+*/<>=@^|&$%!?~.:]*)""",
    re.VERBOSE,
)
_IN_COMMENT = re.compile(rf"""\(\*|\*\)|{_CHARACTER}|"|“[^“”"\n]*+[”"]""")
_REST_OF_STRING = re.compile(r'''(?:[^"\\]+|\\[\s\S])*+"''')
_DIRECTIVE = re.compile(
    r"#(?: *(?:use|mod_use|load|require|directory|cd)(?=\s*[\"“”„])"
    r"|(?:quit|trace|untrace|untrace_all|print_depth|print_length|warnings|show\w*)\b)"
)
_COMPLAINT = re.compile(r"(?:Error|Hint):|Warning[ :]|Characters [0-9]|Lines? [0-9]|File [\"“]")
_ANSWER = re.compile(
    rf"- ?:(?!:)|val [\w'’]+ ?:|Exception:|Stack overflow|{_COMPLAINT.pattern}"
    r"|(?:OCaml|Objective Caml) version [0-9]"
)
_UNIT_ANSWER_OR_CODE = re.compile(r"(?P<answer>- : unit = \(\))|;;|\(\*")
_LINE_OF_CODE = re.compile(
    rf"#|\(\*|(?:let|open|{'|'.join(DEFINITIONS)}|(?:[A-Z]\w*\.)*(?:{'|'.join(FUNCTIONS)}))"
    r"(?![\w'’])"
)
_NEXT_LINE = re.compile(r"\n([ \t]*)")

_CLOSERS = {"(": ")", "[": "]", "{": "}", "do": "done"} | dict.fromkeys(
    ("begin", "struct", "sig", "object"), "end"
)
_ENDS_AN_EXPRESSION = {"name", "constructor", "integer", "float", "string", "character"} | {
    *_CLOSERS.values(),
    "true",
    "false",
}
_STARTS_A_PHRASE = {"let", "open", *DEFINITIONS}

# One level of a term can take several brackets, as in `Block((…, [("p", Proc(…`.
_BRACKETS_A_LEVEL = 5


def phrases_of(source: Source) -> Iterator[list[Token]]:
    return _Lexer(source).phrases()


class _Lexer:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = plain(source.text)
        self.position = len(source.lines[0]) if self.text.startswith("#!") else 0
        self.quotes_pair_up = True
        self.open: list[Token] = []
        self.brackets_in_a_row = 0

    def phrases(self) -> Iterator[list[Token]]:
        phrase: list[Token] = []
        prompted = False
        while token := self.next_token(at_start=not phrase):
            if token.kind == "[" and self.text.startswith("@", token.end):
                self.skip_attribute(token)
                continue
            ends = token.kind == ";;" and not (
                self.open and self.open[-1].kind in ("struct", "sig")
            )
            if ends or (not self.open and phrase and self.starts_anew(phrase[-1], token)):
                self.require_all_closed(token)
                if phrase:
                    yield phrase
                if ends and any(unqualified(each.text) in PRINTING_FUNCTIONS for each in phrase):
                    self.skip_printed_text()
                if ends and prompted:
                    self.skip_answer()  # whatever it looks like: a phrase may print anything
                phrase, prompted = [], False
            if token.kind == "#" and not phrase:
                prompted = True
            elif not ends:
                self.balance(token)
                phrase.append(token)
        self.require_all_closed(None)
        if phrase:
            yield phrase

    def starts_anew(self, previous: Token, token: Token) -> bool:
        """Whether a phrase begins here though no `;;` ended the last."""
        if token.kind == "directive" or (token.kind == "#" and self.first_on_line(token.start)):
            return True
        if previous.kind not in _ENDS_AN_EXPRESSION:
            return False
        name = unqualified(token.text)
        is_call = token.kind == "name" and name in FUNCTIONS and name not in HELPER_FUNCTIONS
        if is_call and self.text[token.start - 1] == "\n":
            # Not the `emptyenv` that ends a call on the line before.
            return not name.startswith("empty")
        return token.kind in _STARTS_A_PHRASE

    def next_token(self, *, at_start: bool) -> Token | None:
        while self.position < len(self.text):
            start = self.position
            answered = not self.open and _ANSWER.match(self.text, start)
            if answered and (at_start or self.first_on_line(start)):
                self.skip_answer()
                continue
            match = _DIRECTIVE.match(self.text, start) or _TOKEN.match(self.text, start)
            if match is None:
                raise self.error(f"`{self.text[start]}` is not part of OCaml", start, start + 1)
            self.position = match.end()
            kind, word = match.lastgroup or "directive", match[0]
            if kind == "unclosed":
                raise self.error("this string is never closed", start, self.position)
            if kind == "comment":
                self.skip_comment(start)
            elif kind != "space":
                if kind == "name" and not word.isascii():
                    word = unicodedata.normalize("NFC", word).replace("’", "'")
                if kind == "symbol" or (kind == "name" and word in KEYWORDS):
                    kind = word
                elif kind == "name" and unqualified(word)[0].isupper():
                    kind = "constructor"
                return Token(kind, word, start, self.position)
        return None

    def first_on_line(self, offset: int) -> bool:
        while offset and self.text[offset - 1] in " \t":
            offset -= 1
        return offset == 0 or self.text[offset - 1] == "\n"

    def skip_comment(self, start: int) -> None:
        depth, hint = 1, None
        while mark := _IN_COMMENT.search(self.text, self.position):
            self.position = mark.end()
            depth += (mark[0] == "(*") - (mark[0] == "*)")
            if depth == 0:
                return
            if mark[0] == '"' and self.quotes_pair_up:
                rest = _REST_OF_STRING.match(self.text, self.position)
                if rest is None:
                    self.quotes_pair_up = False  # so no later quote searches to the end again
                    continue
                self.position = rest.end()
                if hint is None and "*)" in rest[0]:
                    place = Span(self.source, mark.start(), mark.end()).place
                    hint = f"the quote at {place} starts a string, which hides a `*)`"
        span = Span(self.source, start, start + 2)
        raise ProgramError("syntax", "this comment is never closed", span, hint)

    def skip_attribute(self, bracket: Token) -> None:
        outside = len(self.open)
        self.balance(bracket)
        while len(self.open) > outside and (token := self.next_token(at_start=False)):
            self.balance(token)

    def skip_printed_text(self) -> None:
        """In a transcript it comes before the answer, and may look like code."""
        mark = _UNIT_ANSWER_OR_CODE.search(self.text, self.position)
        if mark and mark["answer"]:
            self.position = mark.start()

    def skip_answer(self) -> None:
        """Up to the next code. An answer may wrap, and an error quotes the code, indented."""
        rest_of_line = self.text[self.position : self.position + 80].lstrip(" \t")
        if _LINE_OF_CODE.match(rest_of_line):
            return
        indent = None
        if _COMPLAINT.match(rest_of_line) and self.first_on_line(self.position):
            indent = self.source.position(self.position)[1] - 1
        for line in _NEXT_LINE.finditer(self.text, self.position):
            first = self.text[line.end() : line.end() + 1]
            after_blank = self.text[line.start() - 1] == "\n" and first == "("
            quoting = indent is not None and len(line[1]) > indent and first != "#"
            wrapped = (
                line[1] and first != "#" and self.text.endswith((":", "->", "*"), 0, line.start())
            )
            if after_blank or (
                _LINE_OF_CODE.match(self.text, line.end()) and not (quoting or wrapped)
            ):
                self.position = line.end()
                return
            if indent is None and _COMPLAINT.match(self.text, line.end()):
                indent = len(line[1])
        self.position = len(self.text)

    def balance(self, token: Token) -> None:
        self.brackets_in_a_row = self.brackets_in_a_row + 1 if token.kind in _CLOSERS else 0
        if token.kind in _CLOSERS:
            self.open.append(token)
            if max(self.brackets_in_a_row, len(self.open) / _BRACKETS_A_LEVEL) > MAX_NESTING:
                raise too_deep(Span(self.source, token.start, token.end))
        elif token.kind in _CLOSERS.values():
            if not self.open:
                raise self.error(f"this `{token.text}` closes nothing", token.start, token.end)
            if token.kind != _CLOSERS[self.open[-1].kind]:
                self.require_all_closed(token)
            self.open.pop()

    def require_all_closed(self, found: Token | None) -> None:
        if self.open:
            bracket = self.open[-1]
            before = "the text ends"
            if found is not None:
                before = f"the `{found.text}` at {Span(self.source, found.start, found.end).place}"
            message = f"this `{bracket.text}` has no `{_CLOSERS[bracket.kind]}` before {before}"
            raise self.error(message, bracket.start, bracket.end)

    def error(self, message: str, start: int, end: int) -> ProgramError:
        return ProgramError("syntax", message, Span(self.source, start, end))
