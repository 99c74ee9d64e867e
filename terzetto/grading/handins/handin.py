"""One student's hand-in, and how to tell them apart in a learning platform's download."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.handins.entries import DAMAGE, Entry, entries, is_archive

# How each platform begins the names of a student's files. `rest` is the student's own name for one.
_PLATFORMS = {
    "Moodle": r"(?P<student>[^/]+?_\d+)_assignsubmission_[a-z]+(?:_?/|_)(?P<rest>.+)",
    "Canvas": r"(?P<student>[^/_]+)(?:_LATE|_late)?(?P<id>_\d{3,})_\d{4,}_(?P<rest>[^/]+)",
    "Blackboard": r"[^/]+_(?P<student>[^/_]+)_attempt_\d{4}(?:-\d\d){5}_?(?P<rest>[^/]+)",
    "Gradescope": r"(?P<student>submission_\d+)/(?P<rest>.+)",
}
_BY_FOLDER = re.compile(r"(?P<student>[^/]+)/(?P<rest>.+)")


class HandIn(NamedTuple):
    """For one of a class, `members` gives the student's own name for each of their files."""

    name: str
    path: str
    members: dict[str, str] | None = None

    @classmethod
    def at(cls, path: str) -> HandIn:
        return cls(path, path)

    @property
    def is_one_file(self) -> bool:
        return self.members is None and not os.path.isdir(self.path) and not is_archive(self.path)

    def entries(self) -> Iterator[Entry]:
        for entry in entries(self.path):
            if self.members is None:
                yield entry
            elif entry.name in self.members:
                yield entry._replace(name=self.members[entry.name])


def hand_ins(path: str, *, is_a_class: bool = False) -> list[HandIn]:
    """Itself, unless it holds a class. If it `is_a_class`, each thing in it is a student's."""
    if HandIn.at(path).is_one_file:
        return [HandIn.at(path)]
    try:
        names = [entry.name for entry in entries(path)]
    except (CannotTest, *DAMAGE):  # checking it gives the reason
        return [HandIn.at(path)]
    # The download may be wrapped in a folder, or in several.
    above = names[0].split("/")[:-1] if names else []
    wrappers = ["".join(f"{each}/" for each in above[:n]) for n in range(len(above) + 1)]
    wrappers = [each for each in wrappers if all(name.startswith(each) for name in names)]
    for wrapper in wrappers:
        for pattern in _PLATFORMS.values():
            students = _grouped(names, wrapper, _matching(re.compile(pattern)))
            if 2 * sum(map(len, students.values())) >= len(names) > 0:
                return _each(path, students)
    only_archives = is_archive(path) and len(names) > 2 and all(map(is_archive, names))
    if names and (is_a_class or only_archives):
        by_folder = _matching(_BY_FOLDER)
        return _each(path, _grouped(names, wrappers[-1], lambda n: by_folder(n) or (n, n)))
    return [HandIn.at(path)]


_Splitter = Callable[[str], tuple[str, str] | None]


def _matching(pattern: re.Pattern[str]) -> _Splitter:
    def split(name: str) -> tuple[str, str] | None:
        found = pattern.fullmatch(name)
        if found is None:
            return None
        rest, canvas = found["rest"], found.groupdict().get("id", "")
        if canvas:  # it numbers a file that is handed in again
            rest = re.sub(r"-\d{1,2}(?=\.\w+$)", "", rest)
        return found["student"] + canvas, rest

    return split


def _grouped(names: list[str], wrapper: str, split: _Splitter) -> dict[str, dict[str, str]]:
    students: dict[str, dict[str, str]] = {}
    for name in names:
        if parts := split(name.removeprefix(wrapper)):
            members = students.setdefault(parts[0], {})
            members[name] = name if parts[1] in members.values() else parts[1]
    return students


def _each(path: str, students: dict[str, dict[str, str]]) -> list[HandIn]:
    return [HandIn(os.path.join(path, each), path, students[each]) for each in sorted(students)]
