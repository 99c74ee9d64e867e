import json

import terzetto
from tests.support import assert_case_holds, each_backend, each_case


@each_case("ocaml")
@each_backend
def test_script(case, backend, tmp_path):
    assert_case_holds(case, backend, tmp_path, ".ml")


@each_case("course")
@each_backend
def test_term_gives_the_result_of_its_program(case, backend):
    outcome, expected = terzetto.run(case["ocaml"], backend, language="ocaml"), case["static"]
    assert (outcome.status, outcome.ticks) == (expected["status"], expected["ticks"])
    assert json.dumps(outcome.variables) == json.dumps(expected["variables"])
    assert (outcome.error and outcome.error.kind) == (expected["error"] or {}).get("kind")
