"""The second tab: eliminating recursion from the reader's Python. Only `check` executes it."""

import ast

import terzetto
from playground.jobs.answers import Answer, Send, underlines
from terzetto.text.diagnostics import brief

_STAGES = ("named", "cps", "defunctionalized", "iterative")
_LONGEST_RESULT = 200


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
    from terzetto.elimination.checking import Observation
    from terzetto.elimination.probe import probe

    try:
        ast.parse(expression := expression.strip(), mode="eval")
        versions = {"original": source} | {each: terzetto.derive(source, each) for each in _STAGES}
    except terzetto.ProgramError as error:
        send("error", f"{error}\n")
        return {}
    except (SyntaxError, ValueError) as error:
        send("error", f"Check needs a Python expression to evaluate: {error.args[0]}\n")
        return {}
    send("note", f"{'stage':<16} {'stack':>7}  result\n")
    seen = []
    for stage, text in versions.items():
        found = probe(text.removeprefix("\ufeff"), "<module>", expression)
        if "unloadable" in found:
            send(
                "error",
                f"It fails as it is loaded: {brief(found['unloadable'], _LONGEST_RESULT)}\n",
            )
            return {}
        seen.append(last := Observation(**found))
        send("output", f"{stage:<16} {last.depth:>7,}  {brief(last.result, _LONGEST_RESULT)}\n")
    if any(each.result.startswith("raises RecursionError") for each in seen):
        send("note", "Undecided: not every run came to its end.\n")
    elif len({each.behaviour for each in seen}) > 1:
        send("error", "The stages differ, in the result or in what they print.\n")
    else:
        send("note", "All agree.\n")
    return {}
