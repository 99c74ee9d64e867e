import json

import terzetto
from tests.support import SCOPINGS, each_backend, each_case

PROGRAMS = ("rules", "course", "dynamic")


@each_case(*PROGRAMS)
@each_backend
def test_outcome(case, backend):
    for scoping in (scoping for scoping in SCOPINGS if scoping in case):
        outcome = terzetto.run(case["source"], backend, scoping, **case["options"]).as_dict()
        if outcome["error"]:
            outcome["error"] = {key: outcome["error"][key] for key in ("kind", "line")}
        # As JSON text, so that the order of the variables counts, and true is not 1.
        assert json.dumps(outcome) == json.dumps(case[scoping])


@each_case(*PROGRAMS)
def test_back_ends_agree_on_spans_and_events(case):
    assert terzetto.diff(case["source"], **{"fuel": 3000, **case["options"]}).agree
