import pytest

import terzetto
from tests.support import each_backend

VALUES = {
    "set(2, 1, 2), empty, singleton(true), set()": "{1, 2} {} {true} {}",
    "insert(set(1), 1), insert(set(1), 0), remove(set(1, 2), 1), remove(set(1), true)": "{1} {0, 1} {2} {1}",
    "union(set(1, 2), set(2, 3)), intersection(set(1, 2), set(2, 3))": "{1, 2, 3} {2}",
    "difference(set(1, 2), set(2, 3)), subset(empty, empty), subset(set(1, 2), set(1))": "{1} true false",
    "isempty(empty), contains(set(1), 1), contains(set(1), true)": "true true false",
    "min(set(3, -1)), max(set(3, -1))": "-1 3",
    "forall(fun (x) -> false, empty), exists(fun (x) -> x > 1, set(1, 2))": "true true",
    "filter(fun (x) -> x > 1, set(1, 2)), map(fun (x) -> x * x, set(-1, 1, 2))": "{2} {1, 4}",
    "let k = 2 in let f = fun (x) -> x + k in let k = 9 in map(f, set(1))": "{3}",
    "map(rec f(n) -> if n == 0 then 0 else max(map(f, set(n - 1))) + 2, set(1, 3))": "{2, 6}",
}  # fmt: skip
ERRORS = {
    "min(empty)": "empty-set",
    "insert(set(1), true)": "mixed-set",
    "map(fun (x) -> if x == 1 then true else x, set(1, 2))": "mixed-set",
    "union(1, empty)": "type",
    "singleton(empty)": "type",
    "exists(fun (x) -> 0, set(1))": "type",
    "filter(1, empty)": "type",
    "map(fun () -> 1, set(1))": "arity",
}


@each_backend
def test_each_operator(backend):
    for text, shown in VALUES.items():
        assert terzetto.run(f"print {text};", backend, extensions="sets").output == shown + "\n"
    for text, kind in ERRORS.items():
        assert terzetto.run(f"print {text};", backend, extensions="sets").error.kind == kind


@pytest.mark.slow
def test_the_three_styles_agree():
    assert terzetto.fuzz(count=400, extensions="sets", jobs=1).agree
