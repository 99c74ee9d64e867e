"""New questions, variants of a given one, and the formats that they are written in."""

import html
import json
import re
import subprocess
from functools import cache
from xml.etree import ElementTree as ET

import pytest

import terzetto
from common.source import Source
from common.switches import Switches
from terzetto.differential.mutants import PSEUDOCODE_MUTANTS
from terzetto.languages import pseudo
from terzetto.questions import sheets
from terzetto.questions.readings import Reading
from terzetto.questions.setting import TOPICS, shape_of
from terzetto.running.limits import Limits
from tests.support import BACKENDS, ROOT, required_tool, terzetto_cli

MISTAKES = {each.name: each for each in PSEUDOCODE_MUTANTS}
OWN = """int x = 1;  // the caller's
int a[3] = {4, 5, 6};
void f(int y) {
  y = y + 10;
  if (x < 5) write(x);
}
f(x);
write(x + a[2]);
"""
MARKUP = OWN + 'write("<b>&amp; ]]> \\\\end{document} $x_1^% `#~ é");  // \x1b[2J \\input{x}\n'

each_topic = pytest.mark.parametrize("topic", TOPICS)


@cache
def marked_up():
    return terzetto.quiz(like=MARKUP, count=2)


def outputs(source, question):
    """Under the stated semantics, and then as each wrong answer says that it comes about."""
    program = pseudo.parse(Source(source))
    readings = [Reading(question.semantics)] + [
        Reading(each.semantics or question.semantics, MISTAKES.get(each.mistake))
        for each in question.wrong
    ]
    outcomes = [reading.run(program, Limits(100)) for reading in readings]
    return [None if outcome.errors else outcome.output for outcome in outcomes]


def check(question):
    for backend in BACKENDS:
        switches = question.semantics._asdict()
        outcome = terzetto.run(question.source, backend, language="pseudo", **switches)
        assert (outcome.output, outcome.error) == (question.output, None)
    claimed = [question.output, *(each.output for each in question.wrong)]
    assert outputs(question.source, question) == claimed
    assert len(set(claimed)) == len(claimed) >= 3
    assert all(each.departure.sentence in each.why for each in question.wrong)
    return claimed


def check_a_new_one(question):
    claimed, lines = check(question), question.source.splitlines()
    assert len(lines) <= 22
    assert all(int(n) < 100 for n in re.findall(r"\d+", question.source + "".join(claimed)))
    for place, line in enumerate(lines):
        try:
            without = outputs("\n".join(lines[:place] + lines[place + 1 :]), question)
        except terzetto.ProgramError:
            continue
        assert without != claimed, f"`{line}` does not matter in\n{question.source}"


@each_topic
def test_a_question_is_short_and_true_and_every_line_matters(topic):
    check_a_new_one(*terzetto.quiz(topic))


@pytest.mark.slow
@each_topic
def test_twenty_of_a_topic_differ_in_shape(topic):
    questions = terzetto.quiz(topic, 20)
    assert len({re.sub(r"\w+", "", each.source) for each in questions}) >= 18
    for question in questions:
        check_a_new_one(question)


def test_a_shape_ignores_only_names_and_numbers():
    assert shape_of("int x = 1; write(x);") == shape_of("int ab = 22; write(ab);")
    assert shape_of("write(x);") != shape_of("f(x);")


def test_a_mistaken_declaration_is_shown_where_it_stands():
    source = "int x = 1;\n{ int x = 2; }\nwrite(x);"
    assert terzetto.answers(source, given="2").explanation.departure.sentence == (
        "At line 2, that run sets the `x` of line 1 to 2, but the right run declares a new `x`."
    )


def test_given_switches_are_the_stated_ones():
    (question,) = terzetto.quiz("passing", scoping="dynamic", passing="name")
    assert question.semantics == Switches("dynamic", "shallow", "name", "left")
    assert "dynamic scoping and passing by name?" in question.prompt


def test_variants_keep_the_text_and_keep_the_answers_apart():
    def classes(source):
        return {row.semantics for row in terzetto.answers(source).answers}

    questions = terzetto.quiz(like=OWN, count=3, passing="value-result")
    assert len({each.output for each in questions}) == 3
    for question in questions:
        check(question)
        assert re.sub(r"\d+", "", question.source) == re.sub(r"\d+", "", OWN)
        assert "a[3]" in question.source
        assert "x < 5" in question.source
        assert classes(question.source) == classes(OWN)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"like": "write(1);"}, "needs 2 wrong answers"),
        ({"like": "write(y);"}, "fails at line 1"),
        ({"like": "while (true) ;"}, "more than 1,000"),
        ({"like": "int x;"}, "prints nothing"),
        ({"like": "int x; void f(int y) { y++; write(x); } f(x); write(x);"}, "only 0 variants"),
        ({"topic": "loops"}, "scope, binding"),
        ({"topic": "scope", "like": OWN}, "either"),
        ({"topic": "scope", "count": 0}, "count must be"),
        ({"topic": "scope", "passing": "copy"}, "passing must be"),
    ],
)
def test_what_cannot_be_made_is_refused_with_the_cause(options, message):
    with pytest.raises(ValueError, match=message):
        terzetto.quiz(**options)


def test_moodle_has_what_its_importer_reads_and_text_stays_text():
    def shown(element):
        assert element.get("format") == "html"
        return html.unescape(re.sub(r"</?(p|pre|code)\b[^>]*>", "", element.findtext("text")))

    xml = sheets.moodle(marked_up(), "<own>")
    for element, question in zip(ET.fromstring(xml), marked_up(), strict=True):
        assert (element.get("type"), element.findtext("single")) == ("multichoice", "true")
        assert element.findtext("name/text").startswith("<own> ")
        assert MARKUP.splitlines()[-1].split("  //")[0] in shown(element.find("questiontext"))
        right, *wrong = element.findall("answer")
        assert (right.get("fraction"), shown(right).split()) == ("100", question.output.split())
        assert [(each.get("fraction"), shown(each.find("feedback"))) for each in wrong] == [
            ("0", each.why.replace("`", "")) for each in question.wrong
        ]
        assert not any("<b>" in text.text for text in element.iter("text"))


@pytest.mark.slow
def test_latex_compiles_and_text_stays_text(tmp_path):
    text = sheets.latex([*marked_up(), *terzetto.quiz("exceptions")], sheet=True, key=True)
    assert (text.count(r"\end{document}"), text.count(r"\input")) == (1, 0)
    (tmp_path / "quiz.tex").write_text(text, "ascii")
    command = [required_tool("pdflatex"), "-halt-on-error", "-interaction=batchmode", "quiz.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_a_terminal_obeys_nothing_in_a_sheet():
    assert "\x1b" not in sheets.text(marked_up(), sheet=True, key=True)


@pytest.mark.slow
def test_a_seed_gives_the_same_in_another_process_as_json():
    done = terzetto_cli("quiz", "--topic", "scope", "--seed", 1, "--json")
    (line,) = map(json.loads, done.stdout.splitlines())
    assert line == terzetto.quiz("scope", seed=1)[0].as_dict()
    assert {"version", "source", "semantics", "output", "wrong"} <= set(line)
    assert [each["semantics"] is None for each in line["wrong"]][:2] == [False, True]


def test_the_key_goes_to_a_file_of_its_own_as_the_manual_shows(tmp_path):
    done = terzetto_cli("quiz", "--topic", "binding", "--key", "key.txt", cwd=tmp_path)
    manual = (ROOT / "docs" / "quiz.md").read_text("utf-8")
    assert f"{done.stdout}$ cat key.txt\n{(tmp_path / 'key.txt').read_text('utf-8')}```" in manual


@pytest.mark.slow
def test_the_key_does_not_replace_the_lecturers_program(tmp_path):
    (tmp_path / "own.pseudo").write_text(OWN)
    done = terzetto_cli("quiz", "--like", "own.pseudo", "--key", "./own.pseudo", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "own.pseudo").read_text()) == (2, OWN)
