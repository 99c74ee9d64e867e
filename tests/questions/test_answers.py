"""The table of answers, and the explanation of a given one."""

import json
import subprocess
import sys
from itertools import product
from random import Random

import pytest

import terzetto
from common.source import Source
from common.switches import SEMANTICS, Switches
from terzetto.languages import pseudo
from terzetto.questions.history import History
from terzetto.questions.readings import Reading
from terzetto.questions.wording import describe
from terzetto.running.limits import Limits
from tests.support import BACKENDS, EXAMPLES, ROOT, cases, terzetto_cli

TWICE = (EXAMPLES / "twice.pseudo").read_text("utf-8")
SCOPE = "int x = 1;\nvoid f() { write(x); }\nvoid g() {\n  int x = 2;\n  f();\n}\ng();\n"
BUMP = "int x = 1;\nvoid f(int y) {\n  y = y + 5;\n  write(x);\n}\nf(x);\nwrite(x);\n"
PASSED = """int x = 1;
int f() { return x; }
void g(int h()) { int x = 3; write(h()); }
{ int x = 2; g(f); }
"""
THROWN = """void f() { throw E; }
try {
  try { f(); } catch E { write(1); }
  throw E;
} catch E { write(2); }
"""
IMP = "const x = 1;\nfun f() = x;\nprint let x = 2 in f();\n"
SOURCES = list(dict.fromkeys(case["source"] for case in cases("pseudo")))


def table(source, **options):
    rows = terzetto.answers(source, **options).answers
    return [(" ".join(row.output.split()), row.error, *row.conditions) for row in rows]


def explained(source, given, **options):
    return terzetto.answers(source, given=given, **options).explanation


def test_the_error_of_the_first_row_is_shown_with_its_place():
    source = "int count = 3;\nwrite(cuont);\n"
    done = terzetto_cli("answers", "-", "--language", "pseudo", input=source)
    assert "all 48 semantics" in done.stdout
    assert ":2:7: error[no-value]" in done.stdout and "did you mean `count`?" in done.stdout


@pytest.mark.parametrize(
    ("commands", "is_noted"), [("x = 5;", True), ("", False), ("x = 5; main();", False)]
)
def test_a_main_that_is_never_called_is_noted(commands, is_noted):
    source = f"int x = 1;\nvoid main() {{ write(x); }}\n{commands}"
    note = "`main`, at line 2, is never called"
    assert (note in "".join(terzetto.answers(source).notes)) == is_noted
    done = terzetto_cli("run", "-", "--language", "pseudo", input=source)
    assert (note in done.stderr, done.stdout == "") == (is_noted, is_noted)


def test_the_table_names_only_the_switches_that_matter():
    assert table(SCOPE) == [("1", None, "static"), ("2", None, "dynamic")]
    assert table("write(1);") == [("1", None, "")]
    assert table(PASSED) == [
        ("1", None, "static"),
        ("2", None, "dynamic, deep binding"),
        ("3", None, "dynamic, shallow binding"),
    ]
    assert table(BUMP) == [
        ("1 1", None, "by value or need"),
        ("6 6", None, "by reference or name"),
        ("1 5", None, "by result"),
        ("1 6", None, "by value-result"),
    ]


@pytest.mark.parametrize(
    ("given", "scopings"),
    [
        ("9 -4", {"static"}),
        ("-4, -4", {"dynamic"}),
        ("x1 is 9 y = -4", {"static"}),
        ("1 9 -4", set()),
    ],
)
def test_an_answer_may_leave_out_the_programs_labels(given, scopings):
    source = 'int x = 9; void f() { write("x1 is", x); } { int x = -4; f(); write("y =", x); }'
    assert {each.scoping for each in explained(source, given).matches} == scopings


@pytest.mark.parametrize("filler", ["label", " "])
def test_an_answer_is_compared_with_all_of_a_long_output(filler):
    source = f'write("x", 1); for (int i = 0; i < 2000; i++) write("{filler}"); write(2);'
    assert explained(source, "1 2").is_right
    assert not explained(source, "1").is_right
    assert not explained(source, "x 1").is_right


def test_a_given_switch_is_held_fixed_and_the_stated_answer_comes_first():
    assert table(PASSED, scoping="dynamic") == [
        ("3", None, "shallow binding"),
        ("2", None, "deep binding"),
    ]
    (only,) = terzetto.answers(BUMP, passing="name").answers
    assert len(only.semantics) == 8


def test_the_phrases_cover_just_the_chosen_semantics():
    def covered(phrase):
        words = set(phrase.replace(",", "").split())
        ranges = [set(values) for values in zip(*SEMANTICS, strict=True)]
        return set(product(*(values & words or values for values in ranges)))

    random = Random(0)
    for size in range(1, 49):
        chosen = random.sample(SEMANTICS, size)
        assert set().union(*map(covered, describe(chosen, SEMANTICS))) == set(chosen)


def check_rows_and_departures(source):
    report = terzetto.answers(source, fuel=300)
    assert sorted(each for row in report.answers for each in row.semantics) == sorted(SEMANTICS)
    for row in report.answers:
        for each in row.semantics if row.error not in ("fuel", "depth") else ():
            alone = terzetto.run(source, language="pseudo", fuel=300, **each._asdict())
            assert (alone.output, alone.error and alone.error.kind) == (row.output, row.error)
    for row in report.answers[1:3]:
        found = explained(source, row.output, fuel=300)
        assert set(row.semantics) <= set(found.matches)
        assert found.is_right or found.departure.span.text


@pytest.mark.parametrize("source", SOURCES[:40:10], ids=range(len(SOURCES[:40:10])))
def test_each_row_is_what_run_gives_and_each_wrong_one_has_a_departure(source):
    check_rows_and_departures(source)


@pytest.mark.slow
def test_the_same_on_more_of_the_cases():
    for source in SOURCES[1::6]:
        check_rows_and_departures(source)


def test_a_history_is_the_same_on_every_back_end():
    def told(program, switches, backend):
        history = History(program)
        Reading(switches).run(program, Limits(50), (), history, backend=backend)
        values = [
            {span: [(each.value, each.origin) for each in its] for span, its in stretch.items()}
            for stretch in history.evaluations
        ]
        return [effect._replace(step=0) for effect in history.effects], values

    for number, source in enumerate([TWICE, BUMP, PASSED, THROWN, *SOURCES[::6]]):
        try:
            program = pseudo.parse(Source(source))
        except terzetto.ProgramError:
            continue
        meant, derived, stepped = (
            told(program, SEMANTICS[number * 7 % 48], each) for each in BACKENDS
        )
        assert derived == stepped, source
        assert meant[0] == stepped[0], source  # a meaning may read a cell without evaluating it


@pytest.mark.parametrize(
    ("source", "given", "options", "text", "sentence"),
    [
        (
            SCOPE,
            "2",
            {},
            "x",
            "At line 2, `x` in that run is the `x` of line 4, which holds 2; "
            "in the right run it is the `x` of line 1, which holds 1.",
        ),
        (
            BUMP,
            "6, 6",
            {},
            "y = y + 5;",
            "At line 3, that run sets the `x` of line 1 to 6, "
            "but the right run sets the parameter `y` of the call at line 6 to 6.",
        ),
        (
            BUMP,
            "1\n1",
            {"passing": "value-result"},
            "f(x)",
            "At line 6, the right run copies 6 back to the `x` of line 1, and that run does not.",
        ),
        (
            THROWN,
            "2",
            {},
            None,
            "At line 5, that run enters the `catch E` of line 5, "
            "but the right run enters the `catch E` of line 3.",
        ),
        (
            IMP,
            "2",
            {"language": "imp"},
            "x",
            "At line 2, `x` in that run is 2; in the right run it is 1.",
        ),
    ],
)
def test_the_departure(source, given, options, text, sentence):
    place = explained(source, given, **options).departure
    assert place.sentence == sentence
    assert text in (None, place.span.text)


def test_steps_are_those_of_the_traces():
    source = "const x = 1;\nfun f() = x;\nprint 7;\nprint let x = 2 in f();\n"
    place = explained(source, "7 2", language="imp").departure
    for scoping, step, value in (("static", place.step, 1), ("dynamic", place.other_step, 2)):
        state = terzetto.trace(source, scoping)[step]
        assert (state.rule, state.span.line, state.records[-1].values[0]) == ("name", 2, value)


def test_matches_come_nearest_first_and_ignore_what_is_held_fixed():
    found = explained(SCOPE, "2", scoping="static", passing="name", order="right")
    assert found.matches[0] == Switches("dynamic", "deep", "name", "right")
    assert (len(found.matches), found.conditions, found.mistakes) == (24, ("dynamic",), ())
    assert "dynamic scoping" in found.why
    assert "binding" not in found.why


def test_a_right_answer_a_mistake_and_neither():
    right = explained(TWICE, "3 3", passing="name")
    assert (right.is_right, right.departure) == (True, None)
    mistaken = explained(TWICE, "201 1", passing="name")
    assert [each.name for each in mistaken.mistakes] == ["name-argument-in-the-callee"]
    assert (mistaken.matches, mistaken.departure.other_step) == ((), None)
    assert not explained(TWICE, "33").is_explained
    assert not explained(IMP, "77", language="imp").is_explained


def test_every_run_reads_the_same_input():
    assert table("int x; read(x); write(x);", input="5") == [("5", None, "")]


def test_endless_programs_end_and_are_not_said_to_lack_an_explanation():
    source = "int f() { return f(); } void g(int y) { write(1); } g(f());"
    assert table(source, fuel=50) == [
        ("", "fuel", "by value, reference, result or value-result"),
        ("1", None, "by name or need"),
    ]
    assert explained(source, "5", fuel=50).unfinished == 32


@pytest.mark.slow
def test_the_default_limits_end_an_endless_program():
    source = "void f(int y, int g()) { while (true) write(y); } f(1, f);"
    assert [(row.output[:2], row.error) for row in terzetto.answers(source).answers] == [
        ("1\n", "fuel"),
        ("0\n", "fuel"),
    ]


@pytest.mark.parametrize(
    ("parameter", "options", "noted"),
    [
        ("int b[]", {}, True),
        ("int b", {}, True),
        ("value-result int b[]", {"passing": "name"}, True),
        ("int b[]", {"passing": "reference"}, False),
        ("value int b[]", {}, False),
    ],
)
def test_the_note_on_arrays(parameter, options, noted):
    source = f"int a[2]; void f({parameter}) {{ b[0] = 1; }} f(a); write(a[0]);"
    assert any("array" in note for note in terzetto.answers(source, **options).notes) is noted


def test_sebestas_terms_are_noted_where_a_function_is_passed():
    assert "Sebesta" in terzetto.answers(PASSED).notes[0]
    assert terzetto.answers(SCOPE).notes == ()


@pytest.mark.parametrize(
    "options",
    [
        {"scoping": "both"},
        {"passing": "x"},
        {"given": 4},
        {"language": "oz"},
        {"language": "imp", "order": "left"},
    ],
)
def test_a_bad_option_raises(options):
    with pytest.raises(ValueError, match=r"must be|does not apply"):
        terzetto.answers("", **options)


def test_the_command_prints_what_the_manual_shows():
    manual = (ROOT / "docs" / "answers.md").read_text("utf-8")
    done = terzetto_cli("answers", "examples/twice.pseudo", "--given", "3 3", cwd=ROOT)
    assert done.returncode == 0
    assert f'--given "3 3"\n{done.stdout}```' in manual


def test_json_and_exit_status():
    done = terzetto_cli("answers", "-", "--json", "--given", "9", input=IMP)
    report = json.loads(done.stdout)
    assert (done.returncode, report["version"], report["matches"]) == (1, 1, [])
    first = report["answers"][0]
    assert (first["output"], first["error"]) == ("1\n", None)
    assert first["semantics"] == [
        {"scoping": "static", "binding": None, "passing": None, "order": None}
    ]
    assert "matches" not in terzetto.answers(TWICE).as_dict()
    assert terzetto_cli("answers", "-", "--language", "pseudo", input="int (").returncode == 2


def test_the_library_needs_neither_click_nor_rich():
    script = (
        "import sys, terzetto; terzetto.answers('write(1);', given='2');"
        "sys.exit(bool({'click', 'rich'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_steps_are_those_of_pseudocodes_traces_too():
    place = explained(BUMP, "6 6").departure
    for passing, step in (("value", place.step), ("reference", place.other_step)):
        trace = terzetto.trace(BUMP, language="pseudo", passing=passing)
        assert (trace[step].span.text, trace[step].item.label) == ("y = y + 5;", "Com3")
