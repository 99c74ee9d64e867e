"""A command as an interpreter: it gets a file, and must do what `terzetto run` does."""

from __future__ import annotations

import shlex
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from terzetto.differential.case import Case
from terzetto.differential.outside.interpreter import Answer, CannotTest, Interpreter
from terzetto.differential.outside.process import OUTPUT_CAP, run_process, signal_name
from terzetto.differential.profiles import LATE, Profile
from terzetto.languages.conversion import PRINTERS
from terzetto.outcome import Outcome

_EXTENSIONS = {"imp": ".imp", "ocaml": ".ml", "json": ".json"}
_FILE, _SCOPING = "{}", "{scoping}"
_SHOWN_OF_A_FLOOD = 1000


@dataclass(frozen=True)
class CommandInterpreter(Interpreter):
    command: str
    format: str
    cap: int = OUTPUT_CAP

    @classmethod
    def checked(cls, command: str, format: str, timeout: float) -> CommandInterpreter:
        if format not in _EXTENSIONS:
            raise CannotTest(f"format must be one of {', '.join(_EXTENSIONS)}, not {format!r}")
        try:
            words = shlex.split(command)
        except ValueError as error:
            raise CannotTest(f"the command cannot be split into words: {error}") from None
        if not words or "\0" in command:
            raise CannotTest(f"{command!r} is no command")
        if shutil.which(words[0]) is None:
            raise CannotTest(f"`{words[0]}` cannot start: no such program, or it is not executable")
        if _FILE not in command:
            raise CannotTest("the command needs {} where the program's file goes")
        return cls(command, format, timeout=timeout)

    @property
    def told_the_scoping(self) -> bool:
        return _SCOPING in self.command

    @property
    def options(self) -> dict[str, object]:
        return {
            "against": self.command,
            **({} if self.format == "imp" else {"format": self.format}),
        }

    def profile(self, name: str | None) -> Profile:
        """In OCaml's notation a late declaration is local, and so no final variable."""
        return super().profile(name).less([LATE] if self.format == "ocaml" else [])

    def expected(self, case: Case, outcome: Outcome) -> Answer:
        answer = Answer.of(outcome)
        lines = answer.variable_lines if case.program.silent else []
        output = answer.output + "".join(line + "\n" for line in lines)
        return Answer(answer.status, output, detail=answer.detail)

    def with_room_for(self, expected: Answer) -> CommandInterpreter:
        return replace(self, cap=self.cap + len(expected.output.encode("utf-8", "replace")))

    def answers(self, cases: Sequence[Case], scoping: str) -> list[Answer]:
        return [self._answer(case, scoping) for case in cases]

    def _answer(self, case: Case, scoping: str) -> Answer:
        text = case.source if self.format == "imp" else PRINTERS[self.format](case.block)
        with TemporaryDirectory(prefix="terzetto-", ignore_cleanup_errors=True) as folder:
            program, input = Path(folder, "program" + _EXTENSIONS[self.format]), Path(folder, "in")
            program.write_bytes(text.encode("utf-8", "replace"))
            input.write_bytes(case.input.encode("utf-8", "replace"))
            done = run_process(self._words(program, scoping), input, self.timeout, cap=self.cap)
        if done.stopped == "hang":
            return self.no_answer_in_time(done.output[:_SHOWN_OF_A_FLOOD])
        if done.stopped == "flood":
            detail = f"it was stopped after {self.cap:,} bytes"
            return Answer("flood", done.output[:_SHOWN_OF_A_FLOOD], detail=detail)
        if done.status == 0:
            return Answer("ok", done.output)
        said = _gist(done.complaint.replace(str(program), program.name))
        if done.status < 0:
            return Answer("crash", done.output, detail=f"{signal_name(-done.status)}{said}")
        return Answer("error", done.output, detail=f"exit status {done.status}{said}")

    def _words(self, program: Path, scoping: str) -> list[str]:
        """If a word is just `{}`, others keep their braces: they may be code."""
        words = [word.replace(_SCOPING, scoping) for word in shlex.split(self.command)]
        if _FILE in words:
            return [str(program) if word == _FILE else word for word in words]
        return [word.replace(_FILE, str(program)) for word in words]


def _gist(complaint: str) -> str:
    """A traceback says it last, and most other complaints first."""
    lines = complaint.strip().splitlines()
    if not lines:
        return ""
    return ": " + lines[-1 if "Traceback" in complaint else 0][:300]
