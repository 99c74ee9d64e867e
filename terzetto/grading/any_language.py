"""Checking an interpreter in any language, which is run as a command in a copy of its folder."""

from __future__ import annotations

import os
import shlex
from collections.abc import Collection
from pathlib import Path

from terzetto.differential.cases.omissions import constructs_named
from terzetto.differential.comparing.judges import Outside
from terzetto.differential.outside.command import CommandInterpreter
from terzetto.differential.outside.interpreter import Answer, CannotTest
from terzetto.grading import checklist
from terzetto.grading.examination import Cause, Examination
from terzetto.grading.handins.copying import Copy
from terzetto.grading.handins.handin import HandIn
from terzetto.grading.marking import by_cause, features_of, statuses
from terzetto.grading.report import CheckReport, Finding
from terzetto.grading.settings import Settings
from terzetto.scratch import Scratch
from terzetto.text.diagnostics import brief

_LINES_OF_A_REASON = 4
_KINDS = {"output": "value", "variables": "value", "flood": "hang"}


def check_command(handed_in: HandIn, settings: Settings, report: CheckReport) -> None:
    command, format = settings.run or "", settings.format or "imp"
    report.evaluator, report.language = command, settings.subset().name
    with Scratch() as scratch:
        copy = Copy(handed_in, scratch.path)
        copy.take(lambda name, size: True)
        report.notes += copy.notes
        home = _home(copy, CommandInterpreter.words(command, format), report)
        try:
            interpreter = CommandInterpreter.checked(
                command, format, settings.seconds, settings.subset(), str(home)
            )
        except CannotTest as error:
            start, says, lines = str(error).replace(f"{home}{os.sep}", "").partition("says: ")
            said = start + says + " | ".join(lines.split(" | ")[-_LINES_OF_A_REASON:])
            raise CannotTest("; ".join([*copy.unreadable.values(), said])) from None
        profile = interpreter.profile(settings.profile).less(constructs_named(settings.without))
        judge = Outside(profile._replace(extensions=settings.extensions), interpreter)
        examination = Examination(judge, settings.scoping)
        listed = checklist.of_everything(judge.profile, settings.seed)
        examination.run(listed, settings.count, settings.seed)
    if not examination.answered:
        raise CannotTest("none of the programs could be given to the command")
    marked = [*features_of(profile), *settings.added]
    report.programs = len(examination.answered)
    report.notes += [*copy.unreadable.values(), *interpreter.notes, *examination.notes]
    findings = (
        _finding(each, examination, marked, settings, str(home)) for each in examination.causes
    )
    report.findings = by_cause(findings)
    absent = "none of its programs can be given to the command"
    report.features = statuses(marked, examination.evidence, report.findings, absent)


def _home(copy: Copy, words: list[str], report: CheckReport) -> Path:
    """The folder that has the files which the command names, though the student wrapped it."""
    relative = [word for word in words if not os.path.isabs(word) and "{" not in word]
    folders = sorted({Path(), *(up for name in copy.files for up in Path(name).parents)})

    def standing(folder: Path) -> tuple[int, bool, int]:
        has = sum(os.path.isfile(copy.folder / folder / word) for word in relative)
        unpacked = any(folder.is_relative_to(each) for each in copy.archives)
        return has, bool(has) and unpacked, -len(folder.parts)

    best = max(folders, key=standing)
    rivals = [each for each in folders if each != best and standing(each)[0] == standing(best)[0]]
    if rivals and standing(best)[0]:
        report.notes.append(
            f"only {best} was marked, and not {', '.join(map(str, rivals[:5]))} or any other "
            "folder; if these are different students, give --class"
        )
    home = copy.folder / best
    while not standing(best)[0] and len(inside := list(home.iterdir())) == 1 and inside[0].is_dir():
        if inside[0].name in relative:  # a package, as in `python -m mine`
            break
        home = inside[0]
    return home


def _finding(
    cause: Cause, examination: Examination, marked: Collection[str], settings: Settings, home: str
) -> Finding:
    found, belief = cause
    kind = _KINDS.get(found.kind, found.kind)
    use, heading = examination.blame(cause, kind, marked, found.case)
    replay = ["terzetto", "diff", "program.imp", "--against", settings.run or ""]
    replay += ["--format", settings.format] if settings.format else []
    for name in settings.extensions.names if settings.extensions else ():
        replay += ["--with", name]
    return Finding(
        kind,
        found.case.source.strip(),
        _shown(found.results["expected"]),
        _shown(found.results["outside"]).replace(home + os.sep, ""),
        shlex.join([*replay, "--scoping", settings.scoping]),
        belief.text if belief else None,
        role=use.role,
        heading=heading,
        features=(use.feature,),
        input=found.case.input,
    )


def _shown(answer: Answer) -> str:
    output = f"the output {brief(repr(answer.output), 300)}" if answer.output else ""
    if answer.status == "ok":
        return output or "no output"
    ending = f"an error ({answer.detail})" if answer.status == "error" else answer.detail
    return f"{output}, then {ending}" if output else ending
