import inspect

import iterative
from terzetto.study.rule_source import all_rules, rules_called
from tests.support import BACKENDS, terzetto_cli


def test_the_text_is_that_of_the_code_that_runs():
    [rule] = rules_called("semcl")
    assert rule.text("iterative") == inspect.getsource(iterative.RULES.semcl)


def test_a_rule_goes_by_its_keyword_and_its_constructor():
    assert [rule.name for rule in rules_called("if")] == ["conditional", "if_command"]
    assert rules_called("Assign") == rules_called(":=") == rules_called("assignment") != []


def test_the_list_has_every_rule():
    listed = [line.split()[0] for line in terzetto_cli("rule").stdout.splitlines()]
    assert listed == [rule.name for rule in all_rules()]
    assert set(listed) == {rule.__name__ for _, rule in iterative.RULES.entries()}


def test_side_by_side_or_on_a_narrow_screen_one_below_another():
    heading, _, first, *_ = terzetto_cli(
        "rule", "while", env={"COLUMNS": "300"}
    ).stdout.splitlines()
    assert all(f"{backend}/commands.py" in heading for backend in BACKENDS)
    assert first.count("def while_loop(") == 3
    narrow = terzetto_cli("rule", "while", env={"COLUMNS": "80"}).stdout
    assert narrow.count("\ndef while_loop(") == 3


def test_an_unknown_rule():
    done = terzetto_cli("rule", "whlie")
    assert done.returncode == 2
    assert "did you mean `while`?" in done.stderr


def test_a_semantic_function_stands_for_its_rules():
    shown = terzetto_cli("rule", "semden").stdout
    assert (shown.count("def new("), shown.count("def denoted_name(")) == (3, 3)
    assert "def skip(" not in shown
