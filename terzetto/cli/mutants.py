"""`terzetto mutants`"""

import statistics
from difflib import get_close_matches

import click

from terzetto.cli import FAILURE, complain, options
from terzetto.cli.outside import answer_lines, program_lines
from terzetto.differential.campaigns.campaign import DEFAULT_COUNT
from terzetto.differential.campaigns.report import REPORT_VERSION
from terzetto.differential.mutants import MUTANTS, PSEUDOCODE_MUTANTS
from terzetto.differential.mutants.hunt import Exposure, hunt


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@options.seed_option
@click.option(
    "--count",
    type=options.POSITIVE,
    metavar="N",
    default=DEFAULT_COUNT,
    show_default=True,
    help="Give up on a mutant after this many programs.",
)
@options.fuzzed_language_option
@options.json_option
def command(names: tuple[str, ...], seed: int, count: int, language: str, as_json: bool) -> int:
    """Plant wrong rules, one at a time, and show how the fuzzer finds each.

    A mutant is a back end with one wrong rule. With no NAME, all the mutants are tried.
    """
    known = {mutant.name: mutant for mutant in (*MUTANTS, *PSEUDOCODE_MUTANTS)}
    for name in names:
        if name not in known:
            close = "".join(f"; did you mean {each}?" for each in get_close_matches(name, known, 1))
            return complain(f"there is no mutant called {name}{close}")
    exposures = []
    names = names or tuple(name for name, each in known.items() if each.language == language)
    for exposure in hunt([known[name] for name in names], seed, count):
        exposures.append(exposure)
        if not as_json:
            print(*_lines(exposure), "", sep="\n", flush=True)
    sizes = [each.nodes for each in exposures if each.nodes is not None]
    if as_json:
        mutants = [each.as_dict() for each in exposures]
        options.print_json({"version": REPORT_VERSION, "seed": seed, "mutants": mutants})
    else:
        most = max(each.programs for each in exposures)
        median = (
            f"; the median shrunk program has {statistics.median(sizes):g} nodes" if sizes else ""
        )
        print(f"{len(sizes)} of {len(exposures)} exposed within {most:,} programs{median}.")
    return 0 if len(sizes) == len(exposures) else FAILURE


def _lines(exposure: Exposure) -> list[str]:
    mutant, found = exposure.mutant, exposure.witness
    slide = f", as on slide {mutant.slide}" if mutant.slide else ""
    lines = [
        f"{mutant.name} ({mutant.backend}, {mutant.replaces}{slide})",
        f"  Misconception: {mutant.misconception}",
    ]
    if found is None:
        return [*lines, f"  Not exposed within {exposure.programs:,} programs."]
    results = dict(found.results)
    if mutant.visible:
        results = {"expected": results["expected"], "mutant": results["outside"]}
    return [
        *lines,
        f"  Exposed by program {exposure.programs:,}, under {found.switches.in_words}. "
        f"Shrunk to {exposure.nodes} nodes:",
        *program_lines(found.case.source, found.case.input),
        *(answer_lines(results) if mutant.visible else [f"  {found.summary}"]),
    ]
