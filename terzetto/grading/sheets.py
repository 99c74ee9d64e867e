"""A class's results as a spreadsheet and as a page. What a student wrote stays text in both."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from terzetto.grading.own_tests import ACCOUNTS
from terzetto.grading.report import REPORT_VERSION, CheckReport, Finding
from terzetto.text.diagnostics import inert

_COLUMNS = (
    "submission",
    "verdict",
    "findings",
    "faults",
    "term",
    "expected",
    "got",
    "reason",
    "notes",
)
_HEAD = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="terzetto check, version {REPORT_VERSION}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Submissions checked</title>
"""
_STYLE = """<style>
:root { color-scheme: light dark; --line: 1px solid #8885; }
body { font: 16px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1em; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem; border-bottom: var(--line); }
td:first-child { width: 30%; }
td a, dd, summary, h3 { overflow-wrap: anywhere; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1rem; }
dl { margin: .6rem 0; padding-left: 1rem; border-left: var(--line); }
dt { opacity: .7; } dd { margin: 0; } summary { cursor: pointer; } h3 + p { margin-top: -.7rem; }
.pass, .fail, .untested { font-weight: 600; }
.pass { color: light-dark(#17692f, #6fd48d); }
.fail { color: light-dark(#b3261e, #ff8a80); }
.untested { color: light-dark(#8a5a00, #f2c14e); }
</style>"""


def in_brief(report: CheckReport) -> str:
    titles = dict.fromkeys(finding.fault.partition(": ")[0] for finding in report.findings)
    return "; ".join(titles) or report.reason or ""


def described(report: CheckReport) -> Iterator[tuple[str, str]]:
    """What went wrong in loading, what was recognised, and what was done."""
    yield from [("reason", report.reason)] if report.reason else []
    yield from (("note", note) for note in report.notes)
    if report.evaluator is None:
        return
    files = ", ".join(report.files[:4]) + (
        f" and {len(report.files) - 4} more" if report.files[4:] else ""
    )
    yield "loaded", f"{files}, in OCaml {report.ocaml}"
    yield "evaluator", f"{report.evaluator} ({report.language})"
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
    return form if rest[1:2].isupper() or '"' in rest else head


def evidence(finding: Finding) -> Iterator[tuple[str, str]]:
    yield "term", finding.term
    if finding.original is not None:
        yield "same as", finding.original
    yield from (("expected", finding.expected), ("got", finding.got))
    if finding.term not in finding.replay or finding.replay.startswith("let "):
        yield "replay", finding.replay


def as_csv(reports: Sequence[CheckReport]) -> str:
    """It starts with the mark by which a spreadsheet knows UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(_COLUMNS)
    for report in reports:
        first = [(each.term, each.expected, each.got) for each in report.findings[:1]] or [
            ("", "", "")
        ]
        cells = (
            report.submission,
            report.verdict,
            str(len(report.findings)),
            in_brief(report) if report.findings else "",
            *first[0],
            report.reason or "",
            "; ".join(report.notes),
        )
        writer.writerow(map(_no_formula, cells))
    return "\ufeff" + text.getvalue()


def _no_formula(cell: str) -> str:
    cell = inert(cell)
    return "'" + cell if cell.lstrip().startswith(tuple("=+-@＝＋－＠")) else cell


def as_page(reports: Sequence[CheckReport]) -> str:
    parts = [_HEAD + _STYLE, f"<h1>Submissions checked</h1>\n<p>{tally(reports)}</p>"]
    parts.append("<table><tr><th>submission<th>verdict<th>what is wrong")
    for number, report in enumerate(reports):
        name = f'<a href="#s{number}">{_text(report.submission)}</a>'
        verdict = f'<td class="{report.verdict}">{report.verdict}'
        parts.append(f"<tr><td>{name}{verdict}<td>{_text(in_brief(report))}")
    parts += ["</table>", *_faults(reports), "<h2>Each submission</h2>"]
    for number, report in enumerate(reports):
        parts.append(f'<h3 id="s{number}">{_text(report.submission)}</h3>')
        parts.append(_pairs(described(report)))
    return "\n".join([*parts, "</html>\n"])


def _faults(reports: Sequence[CheckReport]) -> Iterator[str]:
    faults: dict[str, dict[str, list[Finding]]] = {}
    for report in reports:
        for finding in report.findings:
            faults.setdefault(finding.fault, {}).setdefault(report.submission, []).append(finding)
    yield "<h2>Faults, the commonest first</h2>" if faults else ""
    for fault, students in sorted(faults.items(), key=lambda each: -len(each[1])):
        title, _, sentence = fault.partition(": ")
        yield f"<h3>{_text(title)} ({len(students)})</h3><p>{_text(sentence)}</p>"
        for place, (student, findings) in enumerate(students.items()):
            where = ", ".join(
                dict.fromkeys(each.constructor or "" for each in findings if each.law)
            )
            yield "<details>" if place else "<details open>"
            yield f"<summary>{_text(f'{student}: {where}' if where else student)}</summary>"
            yield from (_pairs(evidence(each), code=True) for each in findings)
            yield "</details>"


def tally(reports: Sequence[CheckReport]) -> str:
    verdicts = [report.verdict for report in reports]
    counts = (f"{verdicts.count(each)} {each}" for each in ("pass", "fail", "untested"))
    return f"{len(reports)} submission{'s' * (len(reports) != 1)}: {', '.join(counts)}"


def _pairs(pairs: Iterable[tuple[str, str]], *, code: bool = False) -> str:
    item = "<dt>{}<dd><code>{}</code>" if code else "<dt>{}<dd>{}"
    return f"<dl>{''.join(item.format(name, _text(text)) for name, text in pairs)}</dl>"


def _text(text: str) -> str:
    return escape(inert(text))
