"""A report in words, as the terminal, the page, the spreadsheet and Gradescope all put it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from terzetto.grading.report import CheckReport, Finding

# What becomes of a student's own test, as it follows their number.
ACCOUNTS = {
    "compared": "compared with the back ends",
    "extension": "with the student's own constructs, tested by laws",
    "refused": "with the student's own constructs, which fail and so are not used",
    "unfair": "not compared, since several answers are allowed or a limit is reached",
    "environment": "not used, since they need an environment that Terzetto cannot build",
    "unread": "not used, since they are too large or too many, or hold an OCaml function",
}
_VERDICTS = ("pass", "pass in part", "fail", "untested")


def verdict(report: CheckReport) -> str:
    return "pass in part" if report.verdict == "pass" and not report.complete else report.verdict


def tally(reports: Sequence[CheckReport]) -> str:
    counts = Counter(map(verdict, reports))
    each = ", ".join(f"{counts[name]} {name}" for name in _VERDICTS)
    return f"{len(reports)} submission{'s' * (len(reports) != 1)}: {each}"


def in_brief(report: CheckReport) -> str:
    """What is wrong, or else what a pass leaves out."""
    wrong = [*dict.fromkeys(finding.heading for finding in report.findings)]
    wrong += [f"required: {', '.join(report.unmet)}"] if report.unmet and not report.reason else []
    gaps = (("untested", report.having("untested")), ("by laws alone", report.having("laws")))
    left_out = "; ".join(f"{label}: {', '.join(names)}" for label, names in gaps if names)
    return "; ".join(wrong) or report.reason or left_out


def described(report: CheckReport) -> Iterator[tuple[str, str]]:
    """What went wrong in loading, what was recognised, and what was done."""
    yield from [("reason", report.reason)] if report.reason else []
    yield from (("note", note) for note in report.notes)
    if report.ocaml is None:
        if report.programs:
            yield "tried", f"{report.programs:,} programs of the {report.language} profile"
        return
    more = f" and {len(report.files) - 4} more" if report.files[4:] else ""
    yield "loaded", f"{', '.join(report.files[:4])}{more}, in OCaml {report.ocaml}"
    yield "evaluator", f"{report.evaluator} ({report.language})"
    if len(report.evaluators) > 1:
        yield from (("found", f"{name}: {what}") for name, what in report.evaluators.items())
    pairs = ((role, form) for role, forms in report.recognised.items() for form in forms)
    yield "recognised", ", ".join(f"{_short(form)} as {role}" for role, form in pairs)
    if report.unrecognised:
        yield "extension", ", ".join(report.unrecognised)
    yield "tried", f"{report.programs:,} programs, and {report.rewritings:,} rewritten tests"
    accounts = (f"{count:,} {ACCOUNTS[name]}" for name, count in report.tests.items())
    yield "its tests", "; ".join(accounts) or "none were found"


def _short(form: str) -> str:
    """A constructor alone, unless it takes more to tell its roles apart."""
    head, _, rest = form.partition(" ")
    return form if rest[1:2].isupper() or '"' in rest or "true" in rest else head


def evidence(finding: Finding) -> Iterator[tuple[str, str]]:
    facts = {
        "evaluator": finding.evaluator,
        "term": finding.term,
        "input": finding.input and repr(finding.input),
        "same as": finding.original,
        "expected": finding.expected,
        "got": finding.got,
        "mistake": finding.misconception,
        "law": finding.law,
    }
    yield from ((label, text) for label, text in facts.items() if text)
    if finding.term not in finding.replay or finding.replay.startswith("let "):
        yield "replay", finding.replay
        if "program.imp" in finding.replay:
            yield (
                "how",
                "in the submission's folder, save the term as program.imp and run that line",
            )
    yield from (("also", term) for term in finding.also)
