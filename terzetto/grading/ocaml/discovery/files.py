"""Which of a folder's files are the interpreter, and which are its tests."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.ocaml.discovery.evaluator import Evaluator, evaluators
from terzetto.grading.ocaml.discovery.mapping import Mapping
from terzetto.grading.ocaml.session.folder import Folder, is_a_source
from terzetto.grading.ocaml.session.loading import Failure, Session

_MOST_FILES_TRIED = 40
_MOST_JUDGED = 3
_DRAFT = re.compile(
    r"(?i)(?<![a-z])(?:old|draft|backup|bak|copy|copia|skel|starter|templ|vecch|bozza)"
)
_EVALUATOR = re.compile(r"\b(?:let|rec|and)\s+((?:i?eval|sem|interp|valuta)\w*)")
_CONSTRUCTOR = re.compile(r"[=|]\s*([A-Z]\w*)\s+of\b")


class Elsewhere(NamedTuple):
    """An interpreter in another file. `why` it is not judged is empty if it is."""

    home: str
    evaluator: Evaluator
    why: str


def chosen(folder: Folder, mapping: Mapping, seconds: float) -> tuple[Evaluator, list[Elsewhere]]:
    """The interpreter with the largest language, and the files that hold others."""
    found: list[Evaluator] = []
    broken: list[tuple[int, str]] = []
    complaints: list[str] = []
    covered: set[str] = set()
    for names in islice(_starts(folder, mapping, covered), _MOST_FILES_TRIED):
        session = Session.of(folder, names, seconds)
        evaluator = _evaluator(session, mapping)
        failure = _breaking(session, evaluator)
        complaints += [each.message for each in session.failures]
        if failure or evaluator:  # or else what it uses may yet do, loaded as a script
            covered.update(folder.needs(names[0]))
        if failure is not None:
            broken.append((_spelt_out(folder, folder.needs(names[0])), failure.message))
        elif evaluator is not None:
            found.append(evaluator)
            continue
        session.toplevel.close()
    found.sort(key=_standing, reverse=True)
    # Nor must the skeleton pass for work that cannot be read.
    loaded = sum(
        len(folder.sources[name].text) for each in found[:1] for name in each.session.loaded
    )
    for name, why in folder.unreadable.items():
        if is_a_source(name) and folder.sizes.get(name, 0) >= loaded:
            raise CannotTest(why)
    # The skeleton that the teacher gave out must not pass for the work that does not compile.
    if broken and (not found or max(broken)[0] > _spelt_out(folder, found[0].session.loaded)):
        raise CannotTest(f"it does not compile: {max(broken)[1]}")
    if not found:
        named = f"`{mapping.evaluator}`" if mapping.evaluator else "function"
        first = f"it does not compile: {complaints[0]}; in the rest, " if complaints else ""
        raise CannotTest(
            f"{first}no {named} was found that takes an integer literal and gives its value; "
            "a mapping file can name the evaluator and its empty environment"
        )
    return found[0], _elsewhere(*found)


def _elsewhere(main: Evaluator, *others: Evaluator) -> list[Elsewhere]:
    """One of nearly the same language is another part of the assignment, and is judged."""
    folder = main.session.folder
    constructors = set(main.session.types.constructors(main.expression))
    found: dict[str, Elsewhere] = {}
    for other in others:
        home, why = _home(other), ""
        its = set(other.session.types.constructors(other.expression))
        judged = [_home(main), *(each.home for each in found.values() if not each.why)]
        if any(folder.code(each).split() == folder.code(home).split() for each in judged):
            why = "not judged: a copy"
        elif its < constructors or not other.computes or _DRAFT.search(home):
            why = "not judged: a skeleton or a draft"
        elif 4 * len(its & constructors) < 3 * len(constructors):
            why = "not judged: it is of another language, and can be checked by naming its file"
        elif len(judged) >= _MOST_JUDGED:
            why = f"not judged: only {_MOST_JUDGED} files are"
        if _home(main) not in other.session.loaded:
            found.setdefault(home, Elsewhere(home, other, why))
        if why or home not in found or found[home].evaluator is not other:
            other.session.toplevel.close()
    return list(found.values())


def _home(evaluator: Evaluator) -> str:
    """The file that defines it. Several files of tests may lead to one."""
    session, name = evaluator.session, evaluator.watched.name
    defines = re.compile(rf"\b(?:rec|and)\s+{re.escape(name)}\b")
    homes = (file for file in session.loaded if defines.search(session.folder.code(file)))
    return next(homes, session.root)


def _starts(folder: Folder, mapping: Mapping, covered: set[str]) -> Iterator[list[str]]:
    """What to load, for each program that the folder seems to hold and is not `covered` by then."""
    if mapping.files:
        names = [folder.used(name, folder.main or "") for name in mapping.files]
        if None in names:
            raise CannotTest(f"{mapping.path}: there is no file {mapping.files[names.index(None)]}")
        yield [name for name in names if name]
    elif folder.main:
        yield [folder.main]
    else:
        needs = {name: folder.needs(name) for name in folder.programs}
        code = {name: " ".join(map(folder.code, needed)) for name, needed in needs.items()}
        recursive = [name for name in needs if re.search(r"\brec\b", code[name])]
        recursive.sort(key=lambda name: (len(_CONSTRUCTOR.findall(code[name])), len(needs[name])))
        if not recursive:  # it may be a stub, and that is worth saying
            yield from ([name] for name in needs if _EVALUATOR.search(code[name]))
        for name in recursive[::-1]:
            holders = {each for each in needs[name] if re.search(r"\brec\b", folder.code(each))}
            if not covered.issuperset(holders):
                yield [name]


def _evaluator(session: Session, mapping: Mapping) -> Evaluator | None:
    literal = next(iter(mapping.dialect.forms.get("int", ())), None)
    return next(evaluators(session, mapping.evaluator, mapping.state, literal), None)


def _breaking(session: Session, evaluator: Evaluator | None) -> Failure | None:
    """The first error, if the evaluator is among what does not compile."""
    for failure in session.failures:
        defined = (
            _EVALUATOR.findall(failure.phrase) if re.search(r"\brec\b", failure.phrase) else []
        )
        if evaluator is not None:
            watched = evaluator.watched
            name = watched.name
            lesser = not _EVALUATOR.fullmatch(f"let {name}")
            defined = [
                each
                for each in defined
                if lesser or (each == name and failure.after > watched.number)
            ]
        if defined:
            return session.failures[0]
    return None


def _spelt_out(folder: Folder, names: list[str]) -> int:
    """How many constructors its text declares, whether or not that compiles."""
    return len({each for name in names for each in _CONSTRUCTOR.findall(folder.code(name))})


def _standing(evaluator: Evaluator) -> tuple[bool, bool, int, bool, int, int]:
    session = evaluator.session
    constructors = session.types.constructors(evaluator.expression)
    binds = any(re.match(r"(?i)let|rec", name) for name in constructors)
    length = sum(len(session.folder.code(name)) for name in session.loaded)
    named_so = any(re.search("(?i)interp|main", Path(name).name) for name in session.loaded)
    size, final = len(constructors) * (5 if named_so else 4), not _DRAFT.search(_home(evaluator))
    return evaluator.computes, binds, size, final, -len(session.failures[:1]), length


def with_its_tests(evaluator: Evaluator, mapping: Mapping) -> Evaluator:
    """Load the files that only use the interpreter, as the student would after it."""
    session = evaluator.session
    folder, name = session.folder, evaluator.watched.name
    if folder.main or mapping.files:
        return evaluator
    constructors = "|".join(session.types.constructors(evaluator.expression))
    defines = re.compile(
        rf"\b(?:let|rec|and)\s+{re.escape(name)}\b|[=|]\s*(?:{constructors})\s+of\b"
    )
    others = [file for file in folder.programs if file not in session.loaded]
    rivals = {file for file in others if defines.search(folder.code(file))}
    theirs = {
        each for file in rivals for each in re.findall(r"\brec\s+(\w{4,})", folder.code(file))
    }
    theirs |= {
        each for file in rivals for each in re.findall(r"\|\s*([A-Z]\w*)", folder.code(file))
    }
    theirs -= {each for its in session.types.definitions.values() for each in its.constructors}
    theirs -= {value.name.rpartition(".")[2] for value in session.values}

    def is_a_test(file: str) -> bool:
        words = set(re.findall(r"\w+", folder.code(file)))
        of_another = name not in words and not theirs.isdisjoint(words)
        uses = not words.isdisjoint(constructors.split("|"))
        return uses and not of_another and rivals.isdisjoint(folder.needs(file))

    session.shunned = rivals
    tests = list(filter(is_a_test, others))
    extended = session.extended(tests)
    return evaluator if extended is session else _evaluator(extended, mapping) or evaluator
