"""What holds for Varlang, the block language and Exp alike."""

import json
import random
import re

import pytest

import terzetto
from common.binding import bound_names
from common.traversal import walk
from terzetto.languages import language_named
from terzetto.text.diagnostics import render
from tests.languages.support import converted, parse
from tests.study.tracing import invoke
from tests.support import assert_case_holds, cases, each_backend, each_scoping

# Each has a name `a`, and those of Varlang and Exp make the translation invent one.
SAMPLES = {
    "varlang": f"(let ((a 3) (b -4)) (let ((c a)) (+ b{' c' * 40}))) // sum",
    "block": "?- ((var(a) seq assign(a,-4) seq if(le(a,1),block(var(b) seq put(b)),skip)),s) --> V.",
    "exp": "a := 3; b := a * (a := -4) + a; % product",
}
INVENTED = r"so far|operand \d"
each_language = pytest.mark.parametrize("language", SAMPLES)


@pytest.mark.parametrize(
    ("language", "case"),
    [pytest.param(name, case, id=case["name"]) for name in SAMPLES for case in cases(name)],
)
@each_backend
@each_scoping
def test_conformance(language, case, backend, scoping):
    outcome = terzetto.run(case["source"], backend, scoping, language, case.get("input", ""))
    status = 0 if outcome.error is None else 2 if outcome.error.kind == "syntax" else 1
    assert (outcome.output, status) == (case["output"], case["exit"])


@each_language
def test_the_command_knows_the_extension(language, tmp_path):
    first_for_each_status = {case["exit"]: case for case in reversed(cases(language))}
    for case in first_for_each_status.values():
        assert_case_holds(case, "iterative", tmp_path, language_named(language).extension.upper())


@each_language
def test_every_node_and_binder_is_in_the_users_text(language):
    program = parse(language, SAMPLES[language])
    for node in (node for tree in program.trees() for node in walk(tree)):
        assert node.span.source is program.source
        for name, span in bound_names(node):
            assert span.source is program.source
            assert span.text == ("" if name == "RESULT" else program.written_name(name) or "")


@each_language
def test_scope_shows_only_the_users_names(language):
    done = invoke("scope", "-", "--language", language, "--json", input=SAMPLES[language])
    report = json.loads(done.out)
    names = {each["name"] for each in report["definitions"] + report["uses"]}
    assert {"a", "b"} <= names <= {"a", "b", "c", "RESULT"}
    assert (report["free"], report["parting"]) == ([], None)


@each_language
@each_backend
def test_a_trace_points_into_the_users_text_and_hides_invented_names(language, backend):
    source = SAMPLES[language]
    options = "--language", language, "--backend", backend
    lines = invoke("trace", "-", "--json", *options, input=source).out
    events = [json.loads(line) for line in lines.splitlines()]
    written = "".join(event["text"] for event in events if event["event"] == "output")
    assert written == terzetto.run(source, language=language).output
    assert events[-1]["status"] == "ok"
    spans = [event["span"] for event in events if event.get("span")]
    assert "-4" in {source[span["column"] - 1 : span["end_column"] - 1] for span in spans}
    assert not re.search(INVENTED, lines + invoke("trace", "-", *options, input=source).out)


@each_language
def test_view_writes_a_page(language):
    """It does so only if the recursive back ends' calls match the machine's steps."""
    done = invoke("view", "-", "--language", language, "-o", "-", input=SAMPLES[language])
    assert (done.status, done.out.rstrip()[-7:]) == (0, "</html>")


@each_language
def test_convert_writes_the_other_notations_too(language):
    source = SAMPLES[language]
    assert converted(language, source, "ocaml").output == converted(language, source).output != ""
    assert json.loads(terzetto.convert(source, language, "json"))["program"]["type"] == "Block"


@each_language
def test_any_text_is_a_program_or_a_syntax_error_with_a_position(language):
    rng = random.Random(6)
    sources = [SAMPLES[language], *(case["source"] for case in cases(language))]
    tokens = r"\w+|:=|\?-|-->>?|\s+|."
    pieces = [*re.findall(tokens, " ".join(sources)), *"$[]'|\\\x1b€−“\u0301", "/*", "\nV = "]
    kinds = set()
    for _ in range(1500):
        words = re.findall(tokens, rng.choice(sources))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(words) + 1)
            words[at : at + rng.choice([0, 1, 1, 50])] = rng.sample(pieces, rng.randint(0, 2))
        source = "".join(words)
        outcome = terzetto.run(source, language=language, input="1 2", fuel=20)
        kinds.add(outcome.error and outcome.error.kind)
        for error in outcome.errors:
            assert error.span.source.text == source
            assert 0 <= error.span.start <= error.span.end <= len(source)
            assert "\x1b" not in render(error)
    assert {None, "syntax"} <= kinds
