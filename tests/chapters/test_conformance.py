import pytest

import terzetto
from tests.support import each_backend, each_case


@each_case("pseudo")
@each_backend
def test_outcome(case, backend):
    outcome = terzetto.run(case["source"], backend, language="pseudo", **case["options"])
    assert (outcome.output, outcome.error and outcome.error.kind) == (case["output"], case["error"])


@pytest.mark.slow
@each_case("pseudo")
def test_back_ends_agree_on_spans_and_events(case):
    options = {"scoping": "static", "fuel": 3000, **case["options"]}
    assert terzetto.diff(case["source"], language="pseudo", **options).agree
