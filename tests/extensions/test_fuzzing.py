"""The harness reaches an extension, and finds a fault in any of its rules."""

import re

import pytest

import terzetto
from terzetto.differential.generate.combinations import combinations_of
from terzetto.languages import imp, language_named
from terzetto.languages.imp.printer import print_block
from tests.extensions.support import PAIRS, THREE, edited, text_of
from tests.support import terzetto_cli

FAULTS = {
    "repeat, denotational": ("type(truth) is not bool:\n                raise", "not isinstance(truth, int):\n                raise"),
    "repeat, operational": ("        if truth:\n", "        if truth or run.ticks > 2:\n"),
    "repeat, iterative": ("else (COM1, node, rest)", "else (EXPR1, node.guard, (COM2, node, rest))"),
    "repeat, translation": ("if guard { again := false; }", "again := not guard;"),
    "for_loop, denotational": ("store = body(env.bind(counter, number),", "store = body(env.bind(counter, low),"),
    "for_loop, operational": ("sem(node.last, env,", "sem(node.last, env.bind(node.counter, first),"),
    "for_loop, iterative": ("if low > high:", "if low >= high:"),
    "power, denotational": ("raised(base(env, store, run), exponent(env, store, run),", "raised(*[exponent(env, store, run), base(env, store, run)][::-1],"),
    "power, operational": ("    return raised(base, exponent, node.span, run)", "    return 0 if base == 0 else raised(base, exponent, node.span, run)"),
    "power, iterative": ("raised(base, exponent, node.span, machine.run)", "raised(exponent, base, node.span, machine.run)"),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_found_and_shrunk(fault, tmp_path):
    path, _ = edited(tmp_path, fault.partition(",")[0], *FAULTS[fault])
    (finding,) = terzetto.fuzz(extensions=path, stop_after=1, jobs=1).findings
    assert len(re.findall(r"\w+|\S", finding.source)) <= 20, finding.source
    assert not eval(finding.replay).agree


def test_each_combination_is_made_once():
    extensions = language_named("imp").extended(THREE).extensions
    combinations, grammar = combinations_of(extensions, 3), imp.grammar_of(extensions)
    texts = {print_block(combinations.at(at), grammar) for at in range(combinations.total)}
    assert len(texts) == combinations.total > 500
    assert combinations.at(combinations.total) is None


def test_a_rule_that_never_ran_is_named(tmp_path):
    path = tmp_path / "unread.py"
    path.write_text(text_of("power").replace('"base ^ exponent"', "None"), "utf-8")
    done = terzetto_cli("fuzz", "--with", path, "--count", 20, "--jobs", 1)
    assert done.returncode == 1
    assert "Not tested: the iterative rule of `power` never ran." in done.stdout


def test_workers_get_the_extension_and_a_finding_replays(tmp_path):
    path, _ = edited(tmp_path, "for_loop", *FAULTS["for_loop, iterative"])
    one, two = (
        terzetto.fuzz(60, extensions=path, jobs=jobs, stop_after=1, save=tmp_path)
        for jobs in (1, 2)
    )
    assert one.as_dict() == two.as_dict()
    assert f"--with {path}" in one.findings[0].replay


@pytest.mark.slow
@pytest.mark.parametrize("extensions", [THREE, [PAIRS, "loop_break"]], ids=["examples", "others"])
def test_right_extensions_agree_in_combinations_and_in_random_programs(extensions):
    report = terzetto.fuzz(1300, extensions=extensions, compiled=True)
    assert (report.agree, report.findings, report.untested) == (True, [], [])
    assert report.rules["while_loop"] and report.notes[-1].startswith("all ")
