"""One report as Gradescope's `results.json`: a test for each feature."""

from __future__ import annotations

import json

from terzetto.grading import wording
from terzetto.grading.report import REPORT_VERSION, CheckReport
from terzetto.text.diagnostics import inert


def as_results(report: CheckReport, points: float) -> str:
    """Every output is marked as plain text, since it quotes the student."""
    whole = sum(each.weight for each in report.features.values()) or 1
    tests = []
    for name, feature in report.features.items():
        lines = [f"{feature.status}: {feature.why}"]
        for finding in (each for each in report.findings if name in each.features):
            lines += ["", finding.heading]
            lines += (f"  {label}: {text}" for label, text in wording.evidence(finding))
        tests.append(
            {
                "name": name,
                "score": round(points * feature.weight * feature.credit / whole, 2),
                "max_score": round(points * feature.weight / whole, 2),
                "status": "passed" if feature.credit else "failed",
                "output": _text(lines),
                "output_format": "text",
            }
        )
    summary = [wording.verdict(report), wording.in_brief(report), *report.notes]
    results = {
        "score": round(points * report.score, 2),
        "output": _text([*filter(None, summary)]),
        "output_format": "text",
        "tests": tests,
        "extra_data": {"version": REPORT_VERSION, "verdict": report.verdict},
    }
    return json.dumps(results, indent=2) + "\n"


def _text(lines: list[str]) -> str:
    return "\n".join(inert(part) for line in lines for part in line.split("\n"))
