"""Loading files a phrase at a time, so that a test that fails, hangs or exits hides nothing.

Each function that takes syntax is kept under a name of ours, since a later definition may hide it,
and is wrapped so that it records what the student's own tests give it.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from common.errors import ProgramError
from terzetto.grading.ocaml.session.folder import Folder, directive
from terzetto.grading.ocaml.session.signatures import Function, Type, Types, Value
from terzetto.grading.ocaml.session.terms import Tree, read
from terzetto.grading.ocaml.session.toplevel import Gone, Reply, Toplevel
from terzetto.languages.ocaml.lexer import phrases_of
from terzetto.text.diagnostics import brief

ANY = "Terzetto.any ()"
_SECONDS_FOR_A_DEFINITION = 30
_SECONDS_FOR_A_TEST = 2.0  # and less after each that hangs
_MOST_HANGS = 20
_MOST_RESTARTS = 5
_STATE = re.compile(r":=|<-|\b(?:ref|lazy|mutable|Array|Hashtbl|Stack|Queue|Buffer|Bytes|Random)\b")
_GONE_IN_OCAML_5 = ("Pervasives", "Stream", "Genlex")
_UNBOUND = re.compile(
    r"Error: Unbound (module|value|constructor|type) (?:constructor )?\"?([\w.']+)"
)


class Watched(NamedTuple):
    """A function whose parameter at `place` is syntax. `alias` names it for good."""

    function: Function
    place: int
    number: int

    @property
    def name(self) -> str:
        """Without its modules."""
        return self.function.name.rpartition(".")[2]

    @property
    def alias(self) -> str:
        return f"terzetto_{self.number}"

    @property
    def syntax(self) -> Type:
        return self.function.parameters[self.place]


class Failure(NamedTuple):
    """A phrase that does not compile. `after` is how many functions were watched by then."""

    message: str
    phrase: str
    after: int


class Fatal(Gone):
    def __init__(self, phrase: tuple[str, int]) -> None:
        super().__init__(f"line {phrase[1]} of {phrase[0]} stops `ocaml`")
        self.phrase = phrase


class Session:
    """A toplevel into which files are loaded. It passes over the phrases that are `fatal`."""

    def __init__(
        self, folder: Folder, root: str, fatal: frozenset[tuple[str, int]], seconds: float
    ) -> None:
        self.folder, self.root, self.fatal = folder, root, fatal
        self.seconds = seconds  # for one program
        beside = folder.copy / os.path.dirname(root)
        code = " ".join(map(folder.code, folder.sources))
        self.toplevel = Toplevel(
            beside if beside.is_dir() else folder.copy,
            folder.scratch,
            old_keywords=bool(
                re.search(r"\beffect\b", code) and not re.search(r"\bEffect\.|open Effect", code)
            ),
        )
        self.remarks: list[str] = []
        self.types = Types()
        self.values: list[Value] = []
        self.watched: list[Watched] = []
        self.failures: list[Failure] = []
        self.hangs: list[str] = []
        self.loaded: list[str] = []
        self.has_state = False  # whether one evaluation might leave something to the next
        self.shunned: set[str] = set()  # files that no missing name may bring in
        self._modules: set[str] = set()
        self._asked: list[str] = []
        self.toplevel.enter("let exit _ = raise Exit")

    @classmethod
    def of(cls, folder: Folder, names: list[str], seconds: float) -> Session:
        return cls(folder, names[0], frozenset(), seconds).extended(names)

    def extended(self, names: list[str]) -> Session:
        """With these files loaded too. If a phrase stops `ocaml`, a new session does without it."""
        self._asked += names
        try:
            for name in names:
                self.load(name)
        except Fatal as error:
            if len(self.fatal) >= _MOST_RESTARTS:
                raise
            anew = Session(self.folder, self.root, self.fatal | {error.phrase}, self.seconds)
            return anew.extended(self._asked)
        return self

    def load(self, name: str) -> None:
        if name in self.loaded:
            return
        self._add(name)
        first = len(self.failures)
        self._load_phrases(name)
        self._load_again(name, first)

    def _load_again(self, name: str, first: int) -> None:
        """What uses a name before its definition works for a student who pastes the file twice."""
        failures = self.failures[first:]
        defined = {value.name for value in self.values}
        missing = (_UNBOUND.search(each.message) for each in failures)
        early = [each[2] for each in missing if each and each[1] == "value" and each[2] in defined]
        if not early:
            return
        del self.failures[first:]
        for failure in failures:
            place = re.match(r"# (\d+) .*\n\s*(?:let\s+(?:rec\s+)?([\w']+))?", failure.phrase)
            later = {each.name for each in self.watched[failure.after :]}
            if place is None or place[2] in later:
                self.failures.append(failure)
            else:
                self._enter(failure.phrase, name, int(place[1]))
        if len(self.failures) - first < len(failures):
            self.remarks.append(
                f"{name} loads only when pasted twice: it uses `{early[0]}` before defining it"
            )

    def _load_phrases(self, name: str) -> None:
        for line, column, text in self._phrases(name):
            if (name, line) in self.fatal or len(self.hangs) >= _MOST_HANGS:
                continue
            try:
                if text.startswith("#"):
                    self._obey(text, name, line)
                else:
                    self._enter(f"{_from(name, line)}{' ' * (column - 1)}{text}", name, line)
            except Fatal:
                raise
            except Gone:
                raise Fatal((name, line)) from None

    def _add(self, name: str) -> None:
        self.loaded.append(name)
        self.has_state |= bool(_STATE.search(self.folder.code(name)))

    def _phrases(self, name: str) -> Iterator[tuple[int, int, str]]:
        source = self.folder.sources[name]
        places = self.toplevel.split(source.text)
        if places is None:  # one slip, or a pasted answer, should cost one phrase
            places = []
            try:
                for tokens in phrases_of(source):
                    places.append((tokens[0].start, tokens[-1].end))
            except ProgramError:
                start = places[-1][1] if places else 0
                pieces = re.compile(r"(?s)[^\s;].*?(?=;;|\Z)").finditer(source.text, start)
                places += [piece.span() for piece in pieces]
        for start, end in places:
            yield *source.position(start), source.text[start:end]

    def _obey(self, text: str, user: str, line: int) -> None:
        """Other directives only change what the toplevel shows, or end it."""
        verb, path = directive(text) or ("", "")
        if not verb or path.endswith(".cma") or path == "topfind":
            return
        name = self.folder.used(re.sub(r"\.cmo$", ".ml", path), user, self.root)
        if name is None:
            message = f'File "{user}", line {line}: there is no file {path}'
            self.failures.append(Failure(brief(message, 300), text, len(self.watched)))
        elif verb == "use":
            self.load(name)
        else:
            self._load_module(name)

    def _enter(self, phrase: str, name: str, line: int) -> None:
        reply = self._with_what_it_needs(phrase, name)
        if reply.status == "ok":
            self._learn(reply.text)
        elif reply.status == "hang":
            self.hangs.append(f"{name}, line {line}")
        elif message := compile_error(reply.text):
            self.failures.append(
                Failure(message + self._about_the_version(message), phrase, len(self.watched))
            )

    def _about_the_version(self, message: str) -> str:
        unbound = _UNBOUND.search(message)
        module, dot, _ = unbound[2].partition(".") if unbound else ("", "", "")
        if module in _GONE_IN_OCAML_5 or (dot and self.toplevel.compiles(f"Stdlib.{module}.(())")):
            return (
                f" (OCaml {self.toplevel.version} lacks this name, but another version may have it)"
            )
        return ""

    def _with_what_it_needs(self, phrase: str, name: str) -> Reply:
        """What it misses may be in a file beside it, which the student loaded by hand."""
        self._load_siblings(phrase, name)
        defines = re.match(r"#.*\n\s*(?:let\s+rec|module|type)\b", phrase)
        patience = max(0.25, _SECONDS_FOR_A_TEST / (1 + len(self.hangs)))
        while True:
            reply = self.toplevel.enter(phrase, _SECONDS_FOR_A_DEFINITION if defines else patience)
            unbound = _UNBOUND.search(reply.text) if reply.status == "failed" else None
            if unbound is None:
                return reply
            kind, word = unbound.groups()
            if kind == "module" or "." in word:
                other = self.folder.module(word.partition(".")[0], name)
                if other is None or other in self._modules:
                    return reply
                self._load_module(other)
            else:
                # What failed to be defined here is not to be had from another file.
                failed = any(word in re.findall(r"[\w']+", each.phrase) for each in self.failures)
                other = None if failed else self.folder.defining(kind, word, name)
                if (
                    other is None
                    or other in (*self.loaded, *self.shunned)
                    or self._is_a_rival(other)
                ):
                    return reply
                self.load(other)

    def _load_siblings(self, phrase: str, name: str) -> None:
        """Or else `open Types` would quietly open the compiler's module of that name."""
        for module in self.folder.modules_named(phrase, [name, *self.loaded]):
            other = self.folder.module(module, name)
            if other and other not in self._modules:
                known, standard = (f"let open {path}{module} in ()" for path in ("", "Stdlib."))
                if self.toplevel.compiles(known) and not self.toplevel.compiles(standard):
                    self._load_module(other)

    def _is_a_rival(self, name: str) -> bool:
        """Whether the file would define again a type that is already there."""
        known = {
            key.partition("#")[0] for key, its in self.types.definitions.items() if its.constructors
        }
        return not known.isdisjoint(re.findall(r"\btype\s+(\w+)", self.folder.code(name)))

    def _load_module(self, name: str) -> None:
        if name in self._modules:
            return
        self._modules.add(name)
        stem = os.path.basename(name).partition(".")[0]
        module = stem[:1].upper() + stem[1:]
        if name not in self.loaded:
            text = self.folder.sources[name].text
            start = _from(name, 1)
            phrase = f"{start}module {module} = struct\n{start}{text}\nend"
            reply = self._with_what_it_needs(phrase, name)
            if reply.status == "ok":
                self._add(name)
                self._learn(reply.text)
                return
        # A module is all or nothing, so one whose tests fail is loaded as a script.
        before = len(self.values)
        self.load(name)
        names = {each.name for each in self.values[before:] if re.fullmatch(r"[a-z]\w*", each.name)}
        exported = " ".join(f"let {each} = {each}" for each in sorted(names))
        self.toplevel.enter(f"module {module} = struct {exported} end")

    def _learn(self, printed: str) -> None:
        for value in self.types.announce(printed):
            if value.type.name == "module":
                shown = self.toplevel.enter(
                    f"module {value.name} = struct include {value.name} end"
                )
                self._learn(shown.text if "." not in value.name else "")
            else:
                self.values.append(value)
                self._watch(Function.of(value))

    def _watch(self, function: Function) -> None:
        types, parameters = self.types, function.parameters
        places = [place for place, each in enumerate(parameters) if types.is_syntax(each)]
        loops = (
            any("while" in each.lower() for each in types.constructors(its)) for its in parameters
        )
        places += [place for place, has_a_loop in enumerate(loops) if has_a_loop]
        if parameters and any(map(types.is_syntax, types.inside(parameters[0]).values())):
            places.append(0)
        if not places or not re.fullmatch(r"[\w.']+", function.name):
            return
        watched = Watched(function, places[0], len(self.watched))
        *modules, name = function.name.split(".")
        arguments = [f"terzetto_a{place}" for place in range(len(parameters))]
        recorded = "; ".join(f"Terzetto.repr {each}" for each in arguments)
        wrapper = (
            f"let {function.call(arguments, name)} = Terzetto.record {watched.number} "
            f"[|{recorded}|]; {function.call(arguments, watched.alias)}"
        )
        for module in reversed(modules):
            wrapper = f"module {module} = struct include {module} {wrapper} end"
        phrase = f"let {watched.alias} = {function.name};; {wrapper}"
        if self.toplevel.enter(phrase).status == "ok":
            self.watched.append(watched)

    def calls(self, functions: list[Watched]) -> Iterator[tuple[int, Watched]]:
        """How the tests have called these functions so far, in order: each call has a number."""
        wanted = "; ".join(str(each.number) for each in functions)
        reply = self.toplevel.enter(f"Terzetto.select [{wanted}]")
        for call in range(int(reply.text.split()[-1])):
            number = self.toplevel.enter(f"Terzetto.called {call}").text.split()[-1]
            yield call, self.watched[int(number)]

    def argument(self, call: int, watched: Watched, place: int) -> Tree | None:
        """What one of those calls was given, as OCaml built it."""
        arguments = [ANY] * len(watched.function.parameters)
        arguments[place] = "x"
        typed = f"fun () -> {watched.function.call(arguments, watched.alias)}"
        reply = self.toplevel.enter(
            f"(fun x -> let _ = {typed} in x) (Terzetto.argument {call} {place})"
        )
        with suppress(ValueError):
            return read(reply.text.partition(" =")[2])
        return None


def _from(name: str, line: int) -> str:
    """A line that makes OCaml's errors name the student's file."""
    plain = re.sub(r'["\\\n\r]', "?", name)
    return f'# {line} "{plain}"\n'


def compile_error(printed: str) -> str | None:
    """On one line, with its place and without the excerpt."""
    found = re.search(r'(?ms)(?:^(File "[^\n]*).*?)?^(Error.*?)(?=^File "|\Z)', printed)
    return brief(f"{found[1] or ''} {found[2]}", 400) if found else None
