"""Where the REPL's entries come from: a terminal, or the lines of a pipe."""

import os
import sys
from contextlib import suppress
from io import BufferedReader
from itertools import takewhile
from pathlib import Path
from typing import cast

from prompt_toolkit import PromptSession
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer

from common.source import Source
from terzetto.languages.imp.grammar import LECTURE, Grammar
from terzetto.languages.imp.highlighting import lexer_for
from terzetto.languages.scanning import END, scan
from terzetto.study.session import is_unfinished
from terzetto.text.reading import line_reader, source_of

_CTRL_Z = "\x1a"  # on Windows, it ends the input


class Lines:
    """Each method gives None at the end of the input."""

    def __init__(self, grammar: Grammar, *, prompts: bool = False) -> None:
        self._grammar = grammar
        self._prompts = prompts
        self._next_line = line_reader(cast(BufferedReader, sys.stdin.buffer))

    def line(self) -> str | None:
        return self._next_line() or None

    def entry(self, prompt: str) -> str | None:
        """A body is taken whole: it is parsed once, and a slip in it does not run the rest."""
        if self._prompts:
            print(prompt, end="", flush=True)
        first = self.line()
        if first is None or not _goes_on(first, self._grammar):
            return first
        lines, open_braces = [first], _braces_opened(first)
        while (line := self.line()) is not None:
            lines.append(line)
            open_braces += _braces_opened(line)
            if open_braces <= 0 and not _goes_on("".join(lines), self._grammar):
                break
        return "".join(lines)


class Terminal:
    """The same, with editing and history."""

    def __init__(self, grammar: Grammar) -> None:
        keys = KeyBindings()
        keys.add("enter")(lambda event: _submit_or_go_on(event, grammar))
        self._prompts: PromptSession[str] = PromptSession(
            history=_history(),
            lexer=PygmentsLexer(lexer_for(grammar)),
            multiline=True,
            key_bindings=keys,
        )

    def line(self) -> str | None:
        return sys.stdin.buffer.readline().decode("utf-8", "replace") or None

    def entry(self, prompt: str) -> str | None:
        try:
            text = self._prompts.prompt(prompt, prompt_continuation="… ".rjust(len(prompt)))
        except EOFError:
            return None
        except KeyboardInterrupt:  # it only drops what was being typed
            return ""
        return None if text == _CTRL_Z else text


def user_of(interactive: bool, grammar: Grammar) -> Terminal | Lines:
    if interactive:
        # On Windows, Git Bash and editors' panes have no console; what is raised exists only there.
        with suppress(Exception):
            return Terminal(grammar)
    return Lines(grammar, prompts=interactive)


def _goes_on(text: str, grammar: Grammar) -> bool:
    return not text.lstrip().startswith(":") and is_unfinished(source_of(text), grammar)


def _braces_opened(line: str) -> int:
    tokens = takewhile(lambda token: token.kind != END, scan(Source(line), LECTURE.pattern))
    return sum((token.kind == "{") - (token.kind == "}") for token in tokens)


def _submit_or_go_on(event: KeyPressEvent, grammar: Grammar) -> None:
    """Enter on an empty line submits even an unfinished entry, so that its error is seen."""
    buffer = event.current_buffer
    if _goes_on(buffer.text, grammar) and buffer.document.current_line.strip():
        buffer.newline()
    else:
        buffer.validate_and_handle()


def _history() -> History:
    try:
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        path = state / "terzetto" / "history"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("ab").close()
    except (OSError, RuntimeError):  # a home that is read-only, or unknown
        return InMemoryHistory()
    return FileHistory(path)
