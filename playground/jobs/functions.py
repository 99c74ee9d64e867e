"""The second tab: eliminating recursion from the reader's Python. Only `check` executes it."""

import ast
import sys
from io import StringIO

import terzetto
from playground.jobs.answers import Answer, Send, underlines
from terzetto.elimination.checking import Observation, refusal, verdict
from terzetto.elimination.probe import probe
from terzetto.text.diagnostics import brief

_STAGES = ("named", "cps", "defunctionalized", "iterative")
_LONGEST_RESULT, _LONGEST_OUTPUT = 200, 2_000
_NO_INPUT = "Check gives your Python no input, so pass values as arguments instead of input().\n"
_DEEPEST_THROUGH_C = 10_000  # a RecursionError this early was not caused by the limit on frames
_THROUGH_C = (
    "Undecided: the original recurses through C code, such as a generator or `map`, and a "
    "browser's stack holds few such calls. Try a smaller argument, or check for a base case.\n"
)


def derive(source: str) -> Answer:
    try:
        stages = {stage: terzetto.derive(source, stage) for stage in _STAGES}
    except terzetto.ProgramError as error:
        return {"errors": underlines([error], source), "remarks": [str(error)]}
    last = stages["iterative"]
    remarks = [f"Line {each.line}: {each.message}" for each in last.kept]
    if last.functions:
        remarks += [f"Rewrote {', '.join(last.functions)}, assuming that"]
        remarks += [f"• {each}" for each in last.assumptions]
    return {"stages": stages, "remarks": remarks or ["No function here is recursive."]}


def check(source: str, expression: str, send: Send) -> Answer:
    """As `derive --check`, but a browser has no processes, so the stages share this one."""
    try:
        ast.parse(expression := expression.strip(), mode="eval")
        versions = {"original": source} | {each: terzetto.derive(source, each) for each in _STAGES}
    except terzetto.ProgramError as error:
        send("error", f"{error}\n")
        return {}
    except (SyntaxError, ValueError) as error:
        send("error", f"Check needs a Python expression to evaluate: {error.args[0]}\n")
        return {}
    seen: list[Observation] = []
    for stage, text in versions.items():
        if seen and not seen[0].ended:
            send("note", _row(stage, "", "not run, since the original gave no result"))
            continue
        found = _probe(text, expression)
        why = found.get("unloadable") or found["result"]
        if "unloadable" in found:
            send("error", f"It fails as it is loaded ({stage}): {brief(why, _LONGEST_RESULT)}\n")
        if why.removeprefix("raises ").startswith("EOFError"):
            send("error", _NO_INPUT)
            return {}
        if "unloadable" in found:
            return {}
        seen.append(last := Observation(**found))
        if len(seen) == 1:
            if refused := refusal(last):
                send("error", f"The expression {brief(refused, _LONGEST_RESULT)}\n")
                return {}
            send("note", _row("stage", "stack", "result"))
        differs = "  (differs)" * (last.ended and last.behaviour != seen[0].behaviour)
        send(
            "output", _row(stage, f"{last.depth:,}", brief(last.result, _LONGEST_RESULT) + differs)
        )
    _report_printing(dict(zip(versions, seen, strict=False)), send)
    _report_verdict(seen, send)
    return {}


def _probe(source: str, expression: str) -> Answer:
    stdin, sys.stdin = sys.stdin, StringIO()
    try:
        return probe(source.removeprefix("\ufeff"), "<module>", expression)
    finally:
        sys.stdin = stdin


def _row(stage: str, depth: str, result: str) -> str:
    return f"{stage:<16} {depth:>7}  {result}\n"


def _report_printing(seen: dict[str, Observation], send: Send) -> None:
    """What the original printed, and what any stage printed instead."""
    for stage, (_, output, _) in seen.items():
        if output != ("" if stage == "original" else seen["original"].output):
            send("note", f"The {stage if stage == 'original' else f'{stage} stage'} printed:\n")
            cut = "…" * (len(output) > _LONGEST_OUTPUT)
            send("output", f"{output[:_LONGEST_OUTPUT].rstrip()}{cut}\n")


def _report_verdict(seen: list[Observation], send: Send) -> None:
    original, judged = seen[0], verdict(seen)
    overflowed = original.result.startswith("raises RecursionError")
    if overflowed and (original.depth or 0) < _DEEPEST_THROUGH_C:
        send("note", _THROUGH_C)
    elif judged.kind == "agree" and original.result.startswith("raises "):
        send("error", "No stage gave a value: each raises the same exception as the original.\n")
    else:
        send("error" if judged.kind == "differ" else "note", f"{judged.message}\n")
