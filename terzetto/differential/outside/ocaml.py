"""A student's file of OCaml as an interpreter, run by the real `ocaml`.

The file is loaded a phrase at a time, as the toplevel would, so a test in it that fails hides
nothing. `ocaml_glue.py` finds what fits its types; `driver.ml` runs the programs.
"""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from common.errors import ProgramError
from common.syntax import Assign, Block, Content, Name, New
from terzetto.diagnostics import brief
from terzetto.differential.case import Case
from terzetto.differential.outside import ocaml_glue
from terzetto.differential.outside.interpreter import Answer, CannotTest, Interpreter
from terzetto.differential.outside.ocaml_glue import Glue
from terzetto.differential.outside.process import Finished, run_process
from terzetto.differential.profiles import COURSE, Profile
from terzetto.languages.ocaml.lexer import phrases_of
from terzetto.languages.ocaml.printer import print_block, quote
from terzetto.reading import read_source

_SECONDS_TO_LOAD = 20
_LOADED = "terzetto: loaded"


@dataclass(frozen=True)
class OcamlInterpreter(Interpreter):
    path: str
    phrases: tuple[str, ...]
    glue: Glue
    load_error: str | None

    batch = 50

    @classmethod
    def probed(cls, path: str, timeout: float) -> OcamlInterpreter:
        phrases = tuple(_phrases(path, ()))
        if shutil.which("ocaml") is None:
            raise CannotTest("`ocaml` cannot start: it is not installed, or not on the PATH")
        candidates = ocaml_glue.candidates(re.findall(r"\bmodule\s+([A-Z]\w*)", " ".join(phrases)))
        probes = [
            f"{candidate.probe};;\nlet () = Terzetto.say {quote(str(number))}"
            for number, candidate in enumerate(candidates)
        ]
        loaded = f"let () = Terzetto.mark {quote(_LOADED)}"
        fitting, done = _run_ocaml(path, [*phrases, loaded, *probes], timeout + _SECONDS_TO_LOAD)
        loading, finished, _ = (done.output + done.complaint).partition(_LOADED)
        load_error = _first_error(loading)
        try:
            if done.stopped or not finished:
                cause = "a phrase does not end" if done.stopped else "ocaml stopped"
                raise CannotTest(f"it does not load: {cause}")
            glue = Glue.of([candidates[int(number)] for number in fitting])
        except CannotTest as error:
            cause = f"; OCaml says: {load_error}" if load_error else ""
            raise CannotTest(f"{path}: {error}{cause}") from None
        interpreter = cls(path, phrases, glue, load_error, timeout=timeout)
        interpreter.answers([], "static")  # the parts fit one by one, but do they together?
        return interpreter

    @property
    def told_the_scoping(self) -> bool:
        return False

    @property
    def options(self) -> dict[str, object]:
        return {"against_ocaml": self.path}

    @property
    def notes(self) -> list[str]:
        notes = [f"{self.path} {note}" for note in self.glue.notes]
        if self.load_error:
            notes.append(f"a phrase does not compile, and is left out: {self.load_error}")
        return notes

    def profile(self, name: str | None) -> Profile:
        if name not in (None, "course"):
            raise CannotTest("an OCaml interpreter is tested with the course profile")
        return COURSE.less(self.glue.missing)

    def usual_seconds(self, scoping: str) -> float:
        """A program's time starts once all is loaded."""
        return 0

    def answers(self, cases: Sequence[Case], scoping: str) -> list[Answer]:
        variables = [_final_variables(case.block) for case in cases]
        runs = [
            f"let () = Terzetto.attempt {float(self.timeout)!r} terzetto_run "
            f"{len(names)} Terzetto.{_copying_out(case.block, names)}"
            for case, names in zip(cases, variables, strict=True)
        ]
        script = ";;\n".join([self.glue.code, 'let () = Terzetto.say "ready"', *runs])
        seconds = _SECONDS_TO_LOAD + self.timeout * len(cases)
        lines, done = _run_ocaml(self.path, [*self.phrases, script], seconds, listening=not cases)
        if len(lines) != 1 + len(cases):
            error = _first_error(done.output + done.complaint, last=True)
            raise CannotTest(
                f"{self.path}: ocaml cannot run programs on it: {error or 'it stopped'}"
            )
        return [self._answer(*pair) for pair in zip(lines[1:], variables, strict=True)]

    def _answer(self, line: str, names: list[str]) -> Answer:
        status, _, rest = line.partition(" ")
        if status == "hang":
            return self.no_answer_in_time()
        if status != "ok":
            return Answer(status, detail=rest[:300])
        words = rest.split()
        if "?" in words:
            return Answer("error", detail=f"`{names[words.index('?')]}` ends with no value")
        values = [word == "true" if word.isalpha() else int(word) for word in words]
        return Answer("ok", variables=dict(zip(names, values, strict=True)))


def _final_variables(program: Block) -> list[str]:
    """Only `new`, and a name that stands for a location, denote one."""
    (section,) = program.sections
    is_variable: dict[str, bool] = {}
    for declaration in (*section.declarations, *section.recursive):
        bound = declaration.bound
        aliases = type(bound) is Name and is_variable.get(bound.name, False)
        is_variable[declaration.name] = aliases or type(bound) is New
    return [name for name in is_variable if is_variable[name]]


def _copying_out(program: Block, names: list[str]) -> str:
    """A block gives back no environment, so it ends by copying its variables to the driver's."""
    (section,) = program.sections
    copies = [Assign(Name(f"#{place}"), Content(Name(name))) for place, name in enumerate(names)]
    return print_block(Block((replace(section, commands=(*section.commands, *copies)),)))


def _phrases(path: str, using: tuple[str, ...]) -> Iterator[str]:
    """Each under a line that gives OCaml its place, and with `#use` followed."""
    source = read_source(path)
    try:
        phrases = list(phrases_of(source))
    except ProgramError:  # OCaml will say better what is wrong, if anything is
        yield f"#use {quote(os.path.abspath(path))}"
        return
    using = (*using, os.path.realpath(path))
    for tokens in phrases:
        first, text = tokens[0], source.text[tokens[0].start : tokens[-1].end]
        if used := re.fullmatch(r'#\s*use\s*"([^"]*)"', text):
            folders = (os.path.dirname(path), os.path.dirname(using[0]), "")
            paths = [os.path.join(folder, used[1]) for folder in folders]
            found = next(filter(os.path.isfile, paths), None)
            if found is not None:
                yield from () if os.path.realpath(found) in using else _phrases(found, using)
                continue
        if first.text != "#quit":
            line, column = source.position(first.start)
            name = re.sub(r'["\\\n\r]', "?", path)
            yield f'# {line} "{name}"\n{" " * (column - 1)}{text}'


def _run_ocaml(
    path: str, phrases: Sequence[str], seconds: float, *, listening: bool = True
) -> tuple[list[str], Finished]:
    """The lines that the driver said. `#use` goes on after a failure, so each phrase is a file."""
    driver = files(__package__).joinpath("driver.ml").read_text("utf-8")
    script = [driver, f"#directory {quote(os.path.dirname(os.path.abspath(path)))};;"]
    with TemporaryDirectory(prefix="terzetto-", ignore_cleanup_errors=True) as folder:
        for number, phrase in enumerate(phrases):
            part = Path(folder, f"terzetto_{number}.ml")
            part.write_bytes(f"{phrase}\n;;\n".encode("utf-8", "replace"))
            script.append(f"#use {quote(str(part))};;")
        Path(folder, "terzetto.ml").write_text("\n".join(script), "utf-8")
        words = ["ocaml", "-w", "-a", "terzetto.ml"]
        done = run_process(words, None, seconds, cap=2**25 if listening else None, folder=folder)
        said = Path(folder, "terzetto.out")
        return (said.read_text("utf-8", "replace").splitlines() if said.exists() else []), done


def _first_error(messages: str, *, last: bool = False) -> str | None:
    pattern = (
        r'^(File "[^\n]*|Cannot find file[^\n]*)(?:\n(?!File ")[^\n]*)*?\n(Error.*(?:\n +.*)*)'
    )
    found = [f"{place} {error}" for place, error in re.findall(pattern, messages, re.MULTILINE)]
    found = re.findall(r"Cannot find file.*", messages) + found
    return brief(found[-1 if last else 0], 300) if found else None
