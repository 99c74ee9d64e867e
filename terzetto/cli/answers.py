"""`terzetto answers`"""

import shutil
import textwrap
from itertools import zip_longest
from typing import Any

import click

from common.switches import SCOPINGS, Switches
from terzetto.cli import FAILURE, options
from terzetto.questions.answers import Answers, Explanation, answers, require_semantics
from terzetto.questions.wording import differing, stated_in_words
from terzetto.running.limits import DIFF_FUEL, Limits
from terzetto.text.diagnostics import excerpt, inert, location, render
from terzetto.text.reading import Replay

_OUTPUT_WIDTH, _OUTPUT_SHOWN = 36, 300  # characters


@click.command()
@click.argument("file")
@click.option(
    "--given",
    metavar="OUTPUT",
    help='Say which semantics or mistake leads to this output, such as "3 3".',
)
@click.option(
    "--scoping",
    type=click.Choice(SCOPINGS),
    help=f"{options.SCOPING_HELP}  [default: both are shown; the right answer uses static]",
)
@options.pseudocode_options("all are shown; the right answer uses {}")
@options.with_option
@options.json_option
@options.limit_options(DIFF_FUEL)
@options.language_option
def command(
    file: str,
    given: str | None,
    scoping: str | None,
    binding: str | None,
    passing: str | None,
    order: str | None,
    extensions: tuple[str, ...],
    as_json: bool,
    language: str | None,
    **limits: Any,
) -> int:
    """Say what a program prints under every semantics, or explain a given answer.

    Give --scoping, --binding, --passing or --order to keep the table to that choice. The first row
    is the right answer under your choices, and --given is compared with it.
    """
    others = Switches(binding=binding, passing=passing, order=order)
    source, front_end = options.open_source(file, language, extensions, others)
    require_semantics(front_end)
    program, words = front_end.parse(source), Replay(options.input_words())
    report = answers(program, front_end, Limits(**limits), words, scoping, others, given)
    if as_json:
        options.print_json(report.as_dict())
    else:
        _print_table(report)
        if report.failure:
            _say("The run of the first row ends with this error:")
            print(render(report.failure, program))
        if report.explanation:
            _print_explanation(report.explanation, given or "")
        for note in report.notes:
            _say(f"Note: {note}")
    return FAILURE if report.explanation and not report.explanation.is_explained else 0


def _on_one_line(output: str, error: str | None = None) -> str:
    text = inert(" ".join(output[:_OUTPUT_SHOWN].split())) + " …" * (len(output) > _OUTPUT_SHOWN)
    if error is None:
        return text or "nothing"
    return f"{text}, then error[{error}]" if text else f"error[{error}]"


def _say(paragraph: str) -> None:
    width = min(100, max(40, shutil.get_terminal_size().columns - 1))
    print(f"\n{textwrap.fill(paragraph, width, break_on_hyphens=False)}")


def _all_of(count: int) -> str:
    if count == 1:
        return "the semantics that you chose"
    return f"{'both' if count == 2 else f'all {count}'} semantics that were tried"


def _print_table(report: Answers) -> None:
    rows = [(["prints"], ["under"])]
    for answer in report.answers:
        first, *others = answer.conditions
        lines = textwrap.wrap(_on_one_line(answer.output, answer.error), _OUTPUT_WIDTH)
        rows.append(
            (lines, [first or _all_of(len(answer.semantics)), *(f"or {each}" for each in others)])
        )
    width = max(len(line) for lines, _ in rows for line in lines)
    rows.insert(1, (["-" * width], ["-" * max(len(each) for _, its in rows for each in its)]))
    for row in rows:
        for output, condition in zip_longest(*row, fillvalue=""):
            print(f"{output:{width}}   {condition}".rstrip())


def _print_explanation(found: Explanation, given: str) -> None:
    answer, stated = _on_one_line(given), stated_in_words(found.stated)
    then = f" That run then ends with error[{found.error}]." if found.error else ""
    if found.is_right:
        _say(f"{answer} is right, with {stated}.{then}")
        return
    kind = found.expected.error.kind if found.expected.error else None
    _say(f"With {stated}, the right answer is {_on_one_line(found.expected.output, kind)}.")
    if found.matches:
        nearest = found.matches[0]
        changed = differing(nearest, found.stated)
        _say(f"It prints {answer} with {stated_in_words(nearest, changed)} instead.{then}")
        if any({*differing(each, nearest)} & {*changed} for each in found.matches):
            print("These semantics all give it:", *found.conditions, sep="\n  ")
    elif found.mistakes:
        _say(f"No semantics gives {answer}, but a known mistake does.{then}")
        print(*(f"  {each.name}: {each.misconception}" for each in found.mistakes), sep="\n")
    elif found.unfinished:
        _say(
            f"No run gave {answer}, but {found.unfinished} of them reached a limit and might have "
            "given it later. --fuel raises the limit."
        )
    else:
        _say(f"No semantics gives {answer}, and no known mistake does.")
    if place := found.departure:
        where = f"{location(place.span)}, step {place.step}"
        print(f"\n{where}: here the run that prints {answer} first differs from the right run")
        print(*excerpt(place.span), sep="\n")
        _say(f"{place.sentence} {found.why}" if found.matches else place.sentence)
    elif found.is_explained:
        _say(f"The two runs do not differ within the steps that a trace can hold. {found.why}")
