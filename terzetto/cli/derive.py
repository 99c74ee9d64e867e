"""`terzetto derive`"""

import ast
import os
import sys
import tokenize
from collections import defaultdict
from contextlib import nullcontext

import click

from common.errors import ProgramError
from terzetto.cli import FAILURE, complain
from terzetto.cli.signals import ending_as_on_ctrl_c
from terzetto.elimination.checking import Observation, Unloadable, observe, refusal, verdict
from terzetto.elimination.deriving import (
    LONGEST_SOURCE,
    STAGES,
    TOO_LONG,
    Derived,
    NotRecursive,
    derive_module,
)
from terzetto.elimination.reading.recursion import WAY_BACK
from terzetto.elimination.reporting import KeptCall
from terzetto.text.diagnostics import inert
from terzetto.text.reading import UnreadableFile
from terzetto.text.writing import write_file

_MOST_FOLLOWERS = 3  # more calls that stay for one other call's sake share a line
_REMOVED = {
    "named": "No call hides inside an expression: each stands alone, and its result has a name.",
    "cps": "No call waits for a result: what remains to do is a function, passed along.",
    "defunctionalized": "No function is passed along: each is data, which one function resumes.",
    "iterative": "No call is left: the frames lie on a stack, and each tail call is a jump.",
}


@click.command()
@click.argument("file")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option(
    "--stage",
    type=click.Choice((*STAGES, "all")),
    default="iterative",
    show_default=True,
    help="The stage of the rewriting to print. `all` prints the four stages in turn.",
)
@click.option(
    "--lean",
    is_flag=True,
    help="Save only the variables that are needed after a call. The result is easier to study, "
    "but frees objects sooner than the original does.",
)
@click.option("-o", "--output", metavar="FILE", help="Write the result to this file.")
@click.option(
    "--check",
    metavar="EXPRESSION",
    help="Evaluate this Python expression in the original and in each stage, and compare the "
    "results. This runs the file.",
)
@click.option(
    "--timeout",
    type=float,
    default=30,
    show_default=True,
    metavar="SECONDS",
    help="How long each run of --check may take.",
)
@ending_as_on_ctrl_c()
def command(
    file: str,
    names: tuple[str, ...],
    stage: str,
    lean: bool,
    output: str | None,
    check: str | None,
    timeout: float,
) -> int | None:
    """Rewrite the recursive functions of a Python file as loops.

    With a NAME, only that function is rewritten, and those that recurse with it.
    """
    if not 0 < timeout <= 24 * 60 * 60:
        return complain(f"the timeout must be above 0 seconds and at most a day, not {timeout:g}")
    if (
        output
        and file != "-"
        and os.path.exists(output)
        and os.path.exists(file)
        and os.path.samefile(file, output)
    ):
        return complain(f"{output}: this is the input, which is never written over")
    try:
        ast.parse("0" if check is None else (check := check.strip()), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        return complain(
            f"--check needs a Python expression: {next(iter(error.args), 'it nests too deeply')}"
        )
    name = "<stdin>" if file == "-" else file
    source, encoding = _read(file, name)
    wanted = STAGES if stage == "all" or check is not None else (stage,)
    try:
        stages = {each: derive_module(source, each, names, name, lean) for each in wanted}
    except NotRecursive as error:
        return complain(f"{name}: {error}")
    except ProgramError as error:
        return complain(f"{name}:{error.line}:{error.column}: {error.message}")
    last = stages[wanted[-1]]
    if not last.functions and not last.kept:
        complain(f"{name}: no function here is recursive")
        return FAILURE

    # What we add is ASCII, but for strings, where an escape means the same.
    data = (_tour(stages) if stage == "all" else stages[stage]).encode(encoding, "backslashreplace")
    if output:
        write_file(output, data)
    elif check is None:
        sys.stdout.buffer.write(data)
        sys.stdout.flush()
    _report(name, last)
    if output:
        print(f"Wrote {inert(output)}.", file=sys.stderr)
    return None if check is None else _check({"original": source, **stages}, name, check, timeout)


def _read(file: str, name: str) -> tuple[str, str]:
    """The text, and the encoding that gives its bytes back."""
    with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
        data = stream.read(LONGEST_SOURCE + 1)
    if len(data) > LONGEST_SOURCE:
        raise UnreadableFile(f"{name}: {TOO_LONG}")
    try:
        lines = iter(data.splitlines(keepends=True))
        encoding, _ = tokenize.detect_encoding(lambda: next(lines, b""))
        source = data.decode(encoding)
    except (SyntaxError, UnicodeError, LookupError) as error:
        raise UnreadableFile(f"{name}: Python cannot decode it: {error}") from None
    if source.encode(encoding) != data:
        raise UnreadableFile(f"{name}: its bytes would change in {encoding}; save it as UTF-8")
    return source, encoding


def _tour(stages: dict[str, Derived]) -> str:
    parts = [
        f"# {'=' * 20} {number}. {stage} {'=' * 20}\n# {_REMOVED[stage]}\n\n{text.strip()}\n"
        for number, (stage, text) in enumerate(stages.items(), 1)
    ]
    return "\n\n".join(parts)


def _report(name: str, derived: Derived) -> None:
    lines, followers = [], defaultdict[str, list[KeptCall]](list)
    for each in derived.kept:
        followers[each.message.partition(WAY_BACK)[2]].append(each)
    for cause, calls in sorted(followers.items()):
        if cause and len(calls) > _MOST_FOLLOWERS:
            places = ", ".join(map(str, sorted({each.line for each in calls})))
            lines.append(f"{name}: the calls on lines {places} stay too: {WAY_BACK}{cause}")
        else:
            lines += [f"{name}:{each.line}: {each.message}" for each in calls]
    if not derived.functions:
        lines.append(f"{name}: nothing was rewritten")
    else:
        rest = ", except for the calls above" * bool(derived.kept)
        lines.append(f"{name}: rewrote {', '.join(derived.functions)}{rest}, assuming that")
        lines += [f"  - {each}" for each in derived.assumptions]
    for line in lines:
        print(inert(line), file=sys.stderr)


def _check(versions: dict[str, str], path: str, expression: str, timeout: float) -> int | None:
    seen: list[Observation] = []
    for stage, source in versions.items():
        try:
            seen.append(observed := observe(source, path, expression, timeout))
        except Unloadable as error:
            return complain(f"{path} fails as it is loaded ({stage}): {error}")
        if len(seen) == 1:
            if why := refusal(observed):
                return complain(f"--check {why}")
            print(f"{'stage':<16}  {'deepest stack':>13}  result")
        depth = "?" if observed.depth is None else f"{observed.depth:,}"
        result = observed.result if len(observed.result) <= 60 else observed.result[:57] + "..."
        differs = "  (differs)" * (observed.ended and observed.behaviour != seen[0].behaviour)
        print(f"{stage:<16}  {depth:>13}  {inert(result)}{differs}", flush=True)
        if not seen[0].ended:
            break
    judged = verdict(seen)
    print(judged.message)
    return None if judged.kind == "agree" else FAILURE
