"""What a campaign has and has not tested of its extensions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from terzetto.chapters.exceptions.syntax import TryCatch
from terzetto.differential.campaigns.report import FuzzReport
from terzetto.differential.generate.combinations import combinations_of
from terzetto.running.engine import BACKENDS

if TYPE_CHECKING:
    from terzetto.extensions.declaring import Written
    from terzetto.extensions.loaded import Extensions


class Coverage:
    """`applied` gathers the titles of the rules that have run, from every worker."""

    def __init__(self, extensions: Extensions, *, among_ourselves: bool) -> None:
        self.applied: set[str] = set()
        self._extensions, self._among_ourselves = extensions, among_ourselves

    def conclude(self, report: FuzzReport) -> None:
        extensions = self._extensions
        never_ran = [each for each in extensions.written if not self._is_covered(each, report)]
        if self._among_ourselves:
            report.untested += [f"{each.title} never ran" for each in never_ran]
            self._note_styles(report)
        else:  # only the reference runs, in one style
            ran = {each.name for each in extensions.written if each not in never_ran}
            names = dict.fromkeys(each.name for each in never_ran if each.name not in ran)
            report.untested += [f"the rule of `{name}` never ran" for name in names]
        if report.language == "pseudo":  # which has few of the lecture's rules
            report.rules = +report.rules
            return
        combinations = combinations_of(extensions, report.seed)
        if combinations.total:
            tried = combinations.tried_by(report.programs)
            share = "all" if tried == combinations.total else f"{tried:,} of the"
            report.notes.append(
                f"{share} {combinations.total:,} small uses of the new constructs were tried"
            )

    def _is_covered(self, rule: Written, report: FuzzReport) -> bool:
        """A chapter's rules are counted in the reference run. Only its language's are due."""
        if not rule.is_a_chapters:
            return rule.title in self.applied
        if report.language == "pseudo":
            is_due = rule.kind is not TryCatch and rule.style in BACKENDS
        else:
            is_due = rule.kind in self._extensions.readable
        return report.rules[rule.name] > 0 or not is_due

    def _note_styles(self, report: FuzzReport) -> None:
        extensions = self._extensions
        for kind in extensions.constructs:
            name = extensions.name_of(kind)
            lacking = [backend for backend in BACKENDS if kind in extensions.unwritten[backend]]
            if len(BACKENDS) - len(lacking) + (kind in extensions.translations) < 2:
                report.untested.append(f"`{name}` needs two rules, or a rule and a translation")
            elif lacking:
                report.lacks_a_rule = True
                styles = " and no ".join(lacking)
                report.notes.append(
                    f"`{name}` has no {styles} rule yet, so only the others are compared"
                )
