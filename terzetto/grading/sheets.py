"""A class's results as a spreadsheet and as a page. What a student wrote stays text in both."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from terzetto.grading import wording
from terzetto.grading.features import FEATURES
from terzetto.grading.report import REPORT_VERSION, CheckReport, Finding
from terzetto.text.diagnostics import inert

SEPARATORS = (",", ";")
_FORMULA = r"""(?=[\s"]*[-=+@＝＋－＠])"""
_SIGNS = {"pass": "✓", "fail": "✗", "laws": "~", "untested": "?"}
_MOST_COLUMNS = 40  # on the page; a class may spell its extension in hundreds of ways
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
    "score",
    "complete",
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
body { font: 16px/1.45 system-ui, sans-serif; max-width: 84rem; margin: 2rem auto; padding: 0 1em; }
.matrix { overflow-x: auto; }
table { border-collapse: collapse; }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem; border-bottom: var(--line); }
thead th { vertical-align: bottom; }
.feature { padding: .3rem .2rem; text-align: center; }
th.feature span { writing-mode: vertical-rl; rotate: 180deg; font-weight: 400; }
td:nth-child(2) { white-space: nowrap; } td:last-child { min-width: 18rem; }
th a { display: block; min-width: 9rem; font-weight: 400; }
th a, dd, summary, h3 { overflow-wrap: anywhere; } code { white-space: pre-wrap; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1rem; }
dl { margin: .6rem 0; padding-left: 1rem; border-left: var(--line); }
dt { opacity: .7; } dd { margin: 0; } summary { cursor: pointer; }
.pass, .fail, .untested { font-weight: 600; }
.pass { color: light-dark(#17692f, #6fd48d); }
.fail { color: light-dark(#b3261e, #ff8a80); }
.laws, .part { color: light-dark(#1f5fa8, #8ab8f5); }
.untested { color: light-dark(#8a5a00, #f2c14e); }
</style>"""


def _features(reports: Sequence[CheckReport]) -> list[str]:
    """The core's, and then the extension's with the commonest first."""
    names = [name for report in reports for name in report.features]
    others = sorted(dict.fromkeys(names), key=names.count, reverse=True)
    return sorted(others, key=lambda name: (*FEATURES, name).index(name))


def as_csv(reports: Sequence[CheckReport], separator: str = ",") -> str:
    """It starts with the mark by which a spreadsheet knows UTF-8."""
    text, features = io.StringIO(), _features(reports)
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, delimiter=separator)
    writer.writerow((*_COLUMNS, *(_no_formula(name, separator) for name in features)))
    for report in reports:
        first = [(each.term, each.expected, each.got) for each in report.findings] or [("",) * 3]
        score = "" if report.verdict == "untested" else f"{report.score:g}"
        cells = (
            report.submission,
            report.verdict,
            str(len(report.findings)),
            wording.in_brief(report) if report.verdict == "fail" else "",
            *first[0],
            report.reason or "",
            "; ".join(report.notes),
            score.replace(".", ",") if separator == ";" else score,
            "yes" if report.complete else "no",
            *(report.features[name].status if name in report.features else "" for name in features),
        )
        writer.writerow(_no_formula(cell, separator) for cell in cells)
    return "\ufeff" + text.getvalue()


def _no_formula(cell: str, separator: str) -> str:
    """Nor in a spreadsheet that expects the other separator, and so splits a cell there."""
    other = "".join(each for each in SEPARATORS if each != separator)
    return re.sub(f"(^|[{other}]){_FORMULA}", r"\1'", inert(" ".join(cell.splitlines())))


def as_page(reports: Sequence[CheckReport]) -> str:
    parts = [_HEAD + _STYLE, f"<h1>Submissions checked</h1>\n<p>{wording.tally(reports)}</p>"]
    parts += [*_matrix(reports), *_faults(reports), "<h2>Each submission</h2>"]
    for number, report in enumerate(reports):
        features = ((name, f"{each.status}: {each.why}") for name, each in report.features.items())
        parts.append(f'<h3 id="s{number}">{_text(report.submission)}</h3>')
        parts += [_pairs(wording.described(report)), _pairs(features)]
    return "\n".join([*parts, "</html>\n"])


def _matrix(reports: Sequence[CheckReport]) -> Iterator[str]:
    features = _features(reports)[:_MOST_COLUMNS]
    key = ", ".join(f'<span class="{name}">{sign}</span> {name}' for name, sign in _SIGNS.items())
    yield f"<p>{key}. <i>Laws</i> means that there was no definition to compare with, so the"
    yield "student's own tests were rewritten in ways that must keep their values."
    if len(_features(reports)) > len(features):
        yield "The rarer constructors are listed under each submission, below."
    yield '</p><div class="matrix"><table><thead><tr><th>submission<th>verdict<th>score'
    yield from (f'<th class="feature"><span>{_text(name)}</span>' for name in features)
    yield "<th>what is wrong, or left out<tbody>"
    for number, report in enumerate(reports):
        verdict = wording.verdict(report)
        score = "" if verdict == "untested" else f"{report.score:.2f}"
        yield f'<tr><th scope="row"><a href="#s{number}">{_text(report.submission)}</a>'
        yield f'<td class="{verdict.split()[-1]}">{verdict}<td>{score}'
        for each in map(report.features.get, features):
            if each is None:
                yield "<td>"
            else:
                title = _text(f"{each.status}: {each.why}")
                yield f'<td class="feature {each.status}" title="{title}">{_SIGNS[each.status]}'
        yield f"<td>{_text(wording.in_brief(report))}"
    yield "</table></div>"


def _faults(reports: Sequence[CheckReport]) -> Iterator[str]:
    faults: dict[str, dict[str, list[Finding]]] = {}
    for report in reports:
        for finding in report.findings:
            faults.setdefault(finding.heading, {}).setdefault(report.submission, []).append(finding)
    yield "<h2>Faults, the commonest first</h2>" if faults else ""
    for heading, students in sorted(faults.items(), key=lambda each: -len(each[1])):
        yield f"<h3>{_text(heading)} ({len(students)})</h3>"
        for place, (student, findings) in enumerate(students.items()):
            where = ", ".join(dict.fromkeys(name for each in findings for name in each.features))
            yield "<details>" if place else "<details open>"
            yield f"<summary>{_text(f'{student}: {where}')}</summary>"
            yield from (_pairs(wording.evidence(each), code=True) for each in findings)
            yield "</details>"


def _pairs(pairs: Iterable[tuple[str, str]], *, code: bool = False) -> str:
    item = "<dt>{}<dd><code>{}</code>" if code else "<dt>{}<dd>{}"
    return f"<dl>{''.join(item.format(_text(name), _text(text)) for name, text in pairs)}</dl>"


def _text(text: str) -> str:
    return escape("\n".join(map(inert, text.split("\n"))))
