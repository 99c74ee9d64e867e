"""A command as an interpreter: it gets a file, and must do what `terzetto run` does."""

from __future__ import annotations

import os
import shutil
from codecs import BOM_UTF8
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from common.host.overriding import override
from common.switches import SCOPINGS
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import FULL, LATE, Profile
from terzetto.differential.outside.interpreter import TRIVIAL, Answer, CannotTest, Interpreter
from terzetto.languages.conversion import PRINTERS
from terzetto.platforms import code_pages, crash_of, split_command
from terzetto.processes import OUTPUT_CAP, CannotStart, Finished, run_process
from terzetto.running.outcome import Outcome
from terzetto.scratch import Scratch

_EXTENSIONS = {"imp": ".imp", "ocaml": ".ml", "json": ".json"}
_FILE, _SCOPING = "{}", "{scoping}"
_SHOWN_OF_A_FLOOD = 1000
_LINES_OF_A_COMPLAINT = 20
_LINES_OF_A_TRACEBACK = 3  # the last place, its code and the exception

_IN_NO_CODE_PAGE = "éЁλ"  # nor do its bytes in UTF-8 all mean something in Windows-1252
_IN_SOME_CODE_PAGE = ("éàü", "éč", "я", "λ", "あ")


@dataclass(frozen=True)
class CommandInterpreter(Interpreter):
    command: str
    format: str
    cap: int = OUTPUT_CAP
    encoding: str = "utf-8"  # of its output
    repertoire: str = "utf-8"  # an encoding of the characters that it can be given
    remarks: tuple[str, ...] = ()
    folder: str = field(default_factory=os.getcwd)  # a cluster's workers have their own

    @classmethod
    def checked(
        cls, command: str, format: str, timeout: float, subset: Profile = FULL, folder: str = ""
    ) -> CommandInterpreter:
        """It runs in `folder`, or else in the current one."""
        program = cls.words(command, format)[0]
        if shutil.which(os.path.join(folder, program) if os.path.dirname(program) else program):
            home = folder or os.getcwd()
            return cls(command, format, folder=home, timeout=timeout, subset=subset)._tried()
        raise CannotTest(f"`{program}` cannot start: no such program, or it is not executable")

    @staticmethod
    def words(command: str, format: str) -> list[str]:
        """Raises CannotTest if they could run no program, in whichever folder."""
        if format not in _EXTENSIONS:
            raise CannotTest(f"format must be one of {', '.join(_EXTENSIONS)}, not {format!r}")
        try:
            words = split_command(command)
        except ValueError as error:
            raise CannotTest(f"the command cannot be split into words: {error}") from None
        if not words or "\0" in command:
            raise CannotTest(f"{command!r} is no command")
        if not os.path.dirname(words[0]) and shutil.which(words[0]) is None:
            raise CannotTest(f"`{words[0]}` cannot start: no such program, or it is not executable")
        if _FILE not in command:
            raise CannotTest("the command needs {} where the program's file goes")
        return words

    def _tried(self) -> CommandInterpreter:
        """A command that only ever fails would agree on every program that must fail."""
        for scoping in SCOPINGS if self.told_the_scoping else SCOPINGS[:1]:
            for case in self.trivial:
                source, right, done = case.source, TRIVIAL[case.source], self._run(case, scoping)
                answer = self._understood(done)
                if (answer.status, answer.output) == ("ok", right):
                    return self._with_its_encoding(scoping)
                if answer.status != "error" or answer.output == right:  # it runs, but wrongly
                    remark = f"the command is wrong even on `{source}`{_gist(done.complaint)}"
                    return replace(self, remarks=(remark,))
        lines = (done.complaint.strip() or done.output.strip()).splitlines()
        lines = [line.strip()[:300] for line in lines if line.strip(" \t^~")]  # no underlining
        shown = _LINES_OF_A_TRACEBACK if "Traceback" in done.complaint else _LINES_OF_A_COMPLAINT
        said = " | ".join(lines[-shown:])
        raise CannotTest(
            f"the command fails even on `{source}` (given as --format {self.format}), "
            f"with exit status {done.status}, and says" + (f": {said}" if said else " nothing")
        )

    def _with_its_encoding(self, scoping: str) -> CommandInterpreter:
        """UTF-8, unless it writes letters as some code page has them."""

        def written(text: str) -> bytes:
            raw = replace(self, encoding="latin-1")._run(Case(f'print "{text}";'), scoping)
            return raw.output.encode("latin-1").removeprefix(BOM_UTF8).removesuffix(b"\n")

        if self.subset.lacks(Case('print "a";').block):
            return self
        if written(_IN_NO_CODE_PAGE) == _IN_NO_CODE_PAGE.encode():
            return self
        for text in _IN_SOME_CODE_PAGE:
            data = written(text)
            if data == text.encode():  # it reads in a code page too, and so copies most bytes
                remark = "the command does not seem to read UTF-8, so it gets only ASCII programs"
                return replace(self, repertoire="ascii", remarks=(remark,))
            for page in code_pages():
                if data.decode(page, "replace") == text:
                    remark = f"the command writes {page}, so it gets only characters in {page}"
                    return replace(self, encoding=page, repertoire=page, remarks=(remark,))
        return self

    @override
    def cannot_take(self, case: Case) -> str | None:
        if self.repertoire == "utf-8":
            return None
        try:
            case.source.encode(self.repertoire)
            case.input.encode("ascii")
        except UnicodeEncodeError as error:
            return f"it has `{error.object[error.start]}`, and the command does not use UTF-8"
        return None

    @property
    @override
    def notes(self) -> list[str]:
        return list(self.remarks)

    @property
    @override
    def takes_text(self) -> bool:
        return self.format == "imp"

    @property
    @override
    def told_the_scoping(self) -> bool:
        return _SCOPING in self.command

    @property
    @override
    def options(self) -> dict[str, object]:
        return {
            "against": self.command,
            **({} if self.format == "imp" else {"format": self.format}),
        }

    @override
    def profile(self, name: str | None) -> Profile:
        """In OCaml's notation a late declaration is local, and so no final variable."""
        return super().profile(name).less([LATE] if self.format == "ocaml" else [])

    @override
    def expected(self, case: Case, outcome: Outcome) -> Answer:
        answer = Answer.of(outcome)
        lines = answer.variable_lines if answer.variables and case.program.silent else []
        output = answer.output + "".join(line + "\n" for line in lines)
        return Answer(answer.status, output, detail=answer.detail)

    @override
    def with_room_for(self, expected: Answer) -> CommandInterpreter:
        return replace(self, cap=self.cap + len(expected.output.encode("utf-8", "replace")))

    @override
    def answers(self, cases: Sequence[Case], scoping: str) -> list[Answer]:
        return [self._understood(self._run(case, scoping)) for case in cases]

    def _run(self, case: Case, scoping: str) -> Finished:
        text = case.source if self.format == "imp" else PRINTERS[self.format](case.block)
        with Scratch() as scratch:
            program = scratch.path / f"program{_EXTENSIONS[self.format]}"
            program.write_bytes(text.encode("utf-8", "replace"))
            input = case.input.encode("utf-8", "replace")
            words = self._words(program, scoping)
            home = self.folder if os.path.isdir(self.folder) else None
            try:
                done = run_process(
                    words, scratch, input, self.timeout, self.cap, home, self.encoding
                )
            except CannotStart as error:
                raise CannotTest(str(error)) from None
        return done._replace(complaint=done.complaint.replace(str(program), program.name))

    def _understood(self, done: Finished) -> Answer:
        said = _gist(done.complaint)
        if done.stopped == "hang":
            answer = self.no_answer_in_time(done.output[:_SHOWN_OF_A_FLOOD])
            return replace(answer, detail=answer.detail + said)
        if done.stopped == "flood":
            detail = f"it was stopped after {self.cap:,} bytes{said}"
            return Answer("flood", done.output[:_SHOWN_OF_A_FLOOD], detail=detail)
        if done.status == 0:
            return Answer("ok", done.output, detail=said and f"exit status 0{said}")
        if cause := crash_of(done.status):
            return Answer("crash", done.output, detail=cause + said)
        return Answer("error", done.output, detail=f"exit status {done.status}{said}")

    def _words(self, program: Path, scoping: str) -> list[str]:
        """If a word is just `{}`, others keep their braces: they may be code."""
        words = [word.replace(_SCOPING, scoping) for word in split_command(self.command)]
        if _FILE in words:
            return [str(program) if word == _FILE else word for word in words]
        return [word.replace(_FILE, str(program)) for word in words]


def _gist(complaint: str) -> str:
    """A traceback says it last, and most other complaints first."""
    lines = complaint.strip().splitlines()
    if not lines:
        return ""
    return ": " + lines[-1 if "Traceback" in complaint else 0][:300]
