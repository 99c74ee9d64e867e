import ast
import inspect

import pytest
from click.testing import CliRunner

import iterative
from terzetto.cli.rule import command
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
    assert set(listed[:-5]) == {rule.__name__ for _, rule in iterative.RULES.entries()}
    assert listed[-5:] == [rule.name for rule in rules_called("functions")]


def test_side_by_side_or_on_a_narrow_screen_one_below_another():
    heading, _, first, *_ = terzetto_cli(
        "rule", "while", env={"COLUMNS": "300"}
    ).stdout.splitlines()
    assert all(f"{backend}/commands.py" in heading for backend in BACKENDS)
    assert first.count("def while_loop(") == 3
    narrow = terzetto_cli("rule", "while", env={"COLUMNS": "80"}).stdout
    assert narrow.count("\ndef while_loop(") == 3


def shown(name, columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    return CliRunner().invoke(command, [name]).output


@pytest.mark.parametrize("columns", [80, 160])
def test_every_rule_fits_with_no_line_broken(columns, monkeypatch):
    for rule in all_rules():
        output = shown(rule.name, columns, monkeypatch)
        assert max(map(len, output.splitlines())) <= columns
        for backend in BACKENDS:
            assert all(line in output for line in rule.untyped(backend).splitlines())
        assert columns == 80 or "operational/" in output.splitlines()[0]


def test_a_narrow_screen_loses_no_character(monkeypatch):
    output = shown("applyfun", 40, monkeypatch)
    assert max(map(len, output.splitlines())) <= 40
    [rule] = rules_called("apply_function")
    assert all("".join(rule.untyped(each).split()) in "".join(output.split()) for each in BACKENDS)


def test_only_the_types_in_signatures_are_left_out():
    for rule in all_rules():
        for backend in BACKENDS:
            tree = ast.parse(rule.text(backend))
            for node in ast.walk(tree):
                if type(node) is ast.FunctionDef:
                    node.returns = None
                elif type(node) is ast.arg:
                    node.annotation = None
            assert ast.dump(ast.parse(rule.untyped(backend))) == ast.dump(tree)


def test_an_unknown_rule():
    done = terzetto_cli("rule", "whlie")
    assert done.returncode == 2
    assert "did you mean `while`?" in done.stderr


def test_a_semantic_function_stands_for_its_rules():
    text = terzetto_cli("rule", "semden").stdout
    assert (text.count("def new("), text.count("def denoted_name(")) == (3, 3)
    assert "def skip(" not in text
