"""Where the REPL's entries come from: a terminal, or the lines of a pipe."""

import os
import sys
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer

from terzetto.languages.imp.highlighting import ImpLexer
from terzetto.reading import source_of
from terzetto.study.session import is_unfinished


class Lines:
    """Each method gives None at the end of the input."""

    def line(self) -> str | None:
        return sys.stdin.buffer.readline().decode("utf-8", "replace") or None

    def entry(self, prompt: str) -> str | None:
        text = self.line()
        while text is not None and _goes_on(text) and (more := self.line()) is not None:
            text += more
        return text


class Terminal(Lines):
    def __init__(self) -> None:
        keys = KeyBindings()
        keys.add("enter")(_submit_or_go_on)
        self._prompts: PromptSession[str] = PromptSession(
            history=_history(), lexer=PygmentsLexer(ImpLexer), multiline=True, key_bindings=keys
        )

    def entry(self, prompt: str) -> str | None:
        try:
            return self._prompts.prompt(prompt, prompt_continuation="… ".rjust(len(prompt)))
        except EOFError:
            return None
        except KeyboardInterrupt:  # it only drops what was being typed
            return ""


def _goes_on(text: str) -> bool:
    return not text.lstrip().startswith(":") and is_unfinished(source_of(text))


def _submit_or_go_on(event: KeyPressEvent) -> None:
    """Enter on an empty line submits even an unfinished entry, so that its error is seen."""
    buffer = event.current_buffer
    if _goes_on(buffer.text) and buffer.document.current_line.strip():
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
