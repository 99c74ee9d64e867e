import pytest

import terzetto
from tests.grading.ocaml_students import write_interpreter
from tests.support import required_tool


@pytest.fixture(autouse=True)
def ocaml():
    required_tool("ocaml")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "notes"),
    [
        ({}, ["run as `semc (Block (ds, rs, cs)) r s`"]),
        ({"shape": "pair", "curried": False, "flat": True}, ["semc (Block ((ds, rs), cs), r, s)"]),
        (
            {"shape": "plain", "procedures": False, "opened": False},
            ["no procedures", "no recursive declarations"],
        ),
    ],
    ids=str,
)
def test_a_right_interpreter_of_any_shape_gives_no_finding(tmp_path, shape, notes):
    report = terzetto.fuzz(count=30, against_ocaml=write_interpreter(tmp_path, **shape))
    assert (report.agree, report.profile, report.scopings) == (True, "course", ("static",))
    assert all(note in " ".join(report.notes) for note in notes)


@pytest.mark.slow
def test_a_wrong_interpreter_is_exposed_and_diff_agrees(tmp_path):
    change = ("int (ev a) - int (ev b)", "int (ev b) - int (ev a)")
    path = write_interpreter(tmp_path, flat=True, change=change)
    (finding,) = terzetto.fuzz(count=20, against_ocaml=path, stop_after=1).findings
    assert finding.nodes <= 6
    assert not terzetto.diff(finding.source, against_ocaml=path).agree


@pytest.mark.slow
@pytest.mark.parametrize(
    ("loop", "fault"), [("<semc|c|r|s>", "hang"), ("List.hd [<semc|c|r|s>]", "crash")]
)
def test_a_loop_that_never_ends_is_a_hang_or_a_crash(tmp_path, loop, fault):
    path = write_interpreter(tmp_path, change=("<semc|c|r|all body s>", loop))
    source = "var a = true; while !a { a := false; }"
    report = terzetto.diff(source, against_ocaml=path, timeout=0.2 if fault == "hang" else 20)
    assert report.comparisons[0].outside.fault == fault


def test_an_interpreter_that_does_not_compile_is_refused_with_ocamls_reason(tmp_path):
    path = write_interpreter(tmp_path, change=("Int (- int", "Int (-. int"))
    with pytest.raises(ValueError, match=r'mine\.ml", line \d+.*type float'):
        terzetto.fuzz(against_ocaml=path)


def test_a_program_that_the_lecture_cannot_write_is_refused(tmp_path):
    with pytest.raises(ValueError, match="has no Div, no Print"):
        terzetto.diff("print 1 / 2;", against_ocaml=write_interpreter(tmp_path))
