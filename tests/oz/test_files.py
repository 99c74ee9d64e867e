"""Functors, `\\insert`, and the files of other courses."""

import pytest

from tests.oz.running import lines, run
from tests.support import ROOT, terzetto_cli

COURSES = ROOT / "tests" / "faults" / "courses"


@pytest.mark.parametrize("expected", sorted(COURSES.glob("*.expected")), ids=lambda path: path.stem)
def test_a_course_file_gives_its_output(expected):
    (program,) = set(COURSES.glob(f"{expected.stem}.*")) - {expected}
    done = terzetto_cli("run", program)
    assert (done.stdout, done.returncode) == (expected.read_text(), 2 * ("slip" in program.stem))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("oz-hint-after-refused-section", "the section that declares it, at line 2"),
        ("oz-library-name-without-declare", "`Min` is the library's"),
    ],
)
def test_a_course_file_gives_the_true_cause(name, words):
    error = run((COURSES / f"{name}.oz").read_text()).errors[-1]
    assert words in f"{error.message} {error.hint}"


FUNCTORS = {
    "functor import System define X=1 {System.show X} end": "1",
    "functor import Application(exit:Exit) define {Show a} {Exit 0} {Show b} end": "a",
    "functor export Max define fun {Max} mine end in {Show {Max}} end": "mine",
    "functor define {Say 1} import System(show:Say showInfo) end": "1",
    "functor import S at 'x-oz://system/System.ozf' define {S.show 1} end": "1",
    "functor require OS prepare X=1 in {Show X} define {Show X+1} end": "1 2",
    "functor define X=f(at:1 'define':2) {Show X.at} end declare {Show define}": "1 'define'",
    "declare functor F export One 2:Two define One=1 Two=2 end {Show {Module.apply [F]}.1.one}": "1",
    "{Show {Module.apply [functor export k:X define X=1 end]}}": "['export'(k:1)]",
    "declare F=functor $ define {Show applied} end {Show made} {Module.apply [F] _}": "made applied",
}


@pytest.mark.parametrize("source", FUNCTORS)
def test_functor(source):
    assert lines(source) == FUNCTORS[source].split()


REFUSED = {
    "import System Open": ("Open", "files and windows"),
    "import Sistem": ("Sistem", "did you mean `System`"),
    "import Browse": ("Browse", "did you mean `Browser`"),
    "import QTk at 'x-oz://system/wp/QTk.ozf'": ("QTk", "files and windows"),
    "import Queue": ("Queue", "cannot be imported"),
    "import System(shout:S)": ("shout", "`System.shout` cannot be imported"),
    "import Application(getArgs)": ("getArgs", "the operating system"),
    "import Queue at 'queue.ozf'": ("'queue.ozf'", "\\insert"),
    "import Module define {Module.link nil _}": ("Module.link", "compiled functors"),
    "export a:X a:Y": ("a", "twice"),
    "define skip define skip": ("define", "only one"),
    "{Show 1}": ("{", "`import`, `export` or `define`"),
}


@pytest.mark.parametrize("parts", REFUSED)
def test_a_refused_functor_names_its_cause_and_place(parts):
    (error,), (marked, words) = run(f"functor {parts} end").errors, REFUSED[parts]
    assert (error.kind, error.span.text) == ("syntax", marked)
    assert words in f"{error.message} {error.hint}"


def test_exit_ends_every_thread_and_section_and_loses_no_output():
    source = """declare X {Browse f(X)} thread {Wait X} end thread {Delay 9} {Show late} end
        try {Application.exit %d} finally {Show cleanup} end
        declare {Show later}"""
    done, failed = run(source % 0), run(source % 3)
    assert (done.output, done.errors, failed.output) == ("f(_)\n", (), "f(_)\n")
    assert (failed.error.kind, failed.error.span.text) == ("exit", "{Application.exit 3}")


def terzetto_on(folder, files, command="run"):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return terzetto_cli(command, folder / "main.oz")


def test_insert_is_relative_to_its_file_and_stands_for_its_tokens(tmp_path):
    files = {
        "main.oz": "\\insert lib/a.oz % why\n{Show A+B}\n{Show [\\insert 'lib/c d'\n\\insert \"lib/c d\"]}",
        "lib/a.oz": "declare A=1\n\\insert b\n% \\insert nothing",
        "lib/b.oz": "B=A+1 in",
        "lib/c d.oz": "A#B",
    }
    done = terzetto_on(tmp_path, files)
    assert (done.stdout, done.returncode) == ("3\n[1#2 1#2]\n", 0), done.stderr


def test_errors_and_traces_treat_an_inserted_file_as_the_programs_own(tmp_path):
    files = {
        "main.oz": "functor define\n\\insert f.oz\n{Show {F}} end",
        "f.oz": "fun {F} 1 div 0 end",
    }
    done = terzetto_on(tmp_path, files)
    assert "f.oz:1:9: error[division-by-zero]" in done.stderr and "main.oz:3:7" in done.stderr
    assert "f=(proc {$ Result1}" in terzetto_on(tmp_path, files, "trace").stdout


@pytest.mark.parametrize(
    ("files", "place", "words"),
    [
        ({}, "main.oz:2:1", "a.oz: there is no such file"),
        ({"a.oz": "\n\n\\insert './main.oz'"}, "a.oz:3:1", "goes round in a cycle"),
        ({"a.oz": "\\insert\nb.oz"}, "a.oz:1:1", "needs a file's name"),
        ({"a.oz": "\0"}, "main.oz:2:1", "binary file"),
        ({"a.oz": "fun {F}"}, "main.oz:3:1", "but found `declare`"),
        (
            {"a.oz": "\\insert 0", "40.oz": ""}
            | {f"{n}.oz": f"\\insert {n + 1}\n" * 2 for n in range(40)},
            ".oz:",
            "2 MB of inserted text",
        ),
    ],
)
def test_a_bad_insert_costs_its_section(tmp_path, files, place, words):
    done = terzetto_on(tmp_path, {"main.oz": "{Show 1}\n\\insert a.oz\ndeclare {Show 2}", **files})
    assert (done.stdout, done.returncode) == ("2\n", 2)
    assert place in done.stderr and words in done.stderr
