"""Checking one submission."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.any_language import check_command
from terzetto.grading.handins.handin import HandIn
from terzetto.grading.ocaml.checking import check_ocaml
from terzetto.grading.ocaml.discovery.mapping import Mapping
from terzetto.grading.report import CheckReport
from terzetto.grading.rubric import Rubric
from terzetto.grading.settings import Settings
from terzetto.languages import Files, language_named


def settings_of(rubric: str | None, extensions: Files, **others: Any) -> Settings:
    """A bad rubric, mapping or extension is refused here, before the work."""
    settings = Settings(extensions=language_named("imp").extended(extensions).extensions, **others)
    if settings.mapping is not None:
        Mapping.read(settings.mapping)
    return settings if rubric is None else replace(settings, rubric=Rubric.read(rubric))


def check(handed_in: HandIn, settings: Settings) -> CheckReport:
    """Whatever is wrong with the submission is in the report."""
    report = CheckReport(handed_in.name)
    try:
        (check_ocaml if settings.run is None else check_command)(handed_in, settings, report)
    except (CannotTest, OSError) as error:
        report.reason = str(error)
    except Exception as error:  # one odd submission must not cost a teacher the whole class
        report.reason = f"Terzetto itself failed on this submission, with {error!r}"
    if untested := report.having("untested"):
        report.notes.append(f"not tested: {', '.join(untested)}")
    if by_laws := report.having("laws"):
        report.notes.append(
            f"tested by laws alone, since no definition was given with --with: {', '.join(by_laws)}"
        )
    report.notes = list(dict.fromkeys(report.notes))
    settings.rubric.mark(report)
    return report
