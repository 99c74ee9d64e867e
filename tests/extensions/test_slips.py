"""A student's slip is explained at their own line."""

import pickle

import pytest

import terzetto
from terzetto.languages import language_named
from tests.extensions.support import edited
from tests.study.tracing import invoke

REPEAT = "var n = 0; repeat { n := !n + 1; } until !n > 1;"
FOR, POWER = "for i = 1 to 2 { skip; }", "print 2 ^ 3;"
FORM = '"repeat body until guard;"'


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("class Repeat(Command):", "class Repeat(Command)", "does not load: SyntaxError"),
        ("class Repeat(Command):", "class Repeat(Comand):", "does not load: NameError"),
        (FORM, '"while body until guard;"', "`while` already belongs to the language's `while"),
        (FORM, '"print body until guard;"', "`print` already has a meaning"),
        (FORM, '"repeat body until gard;"', "must name the field `guard` once"),
        (FORM, '"repeat { body } until guard;"', "brings its own braces"),
        (FORM, '"repeat body until guard"', "end the form with `;`"),
        (FORM, '"repeat body until guard + ;"', "would read it as an operator"),
        ("@operational(Repeat)", "@denotational(Repeat)", "must take (node)"),
        ("@translation(Repeat)", "@denotational(Repeat)", "is written already"),
        ("@operational(Repeat)", "@operational('repete')", "there is no rule `repete`"),
    ],
)
def test_a_file_that_cannot_be_used(old, new, said, tmp_path):
    path, line = edited(tmp_path, "repeat", old, new)
    done = invoke("run", "-", "--with", path)
    assert done.status == 2
    assert done.err.startswith(f"{path}:{line}:") and said in done.err
    with pytest.raises(ValueError, match=f"line {line}"):
        terzetto.run("", extensions=path)


def test_two_files_that_take_one_keyword(tmp_path):
    path, line = edited(tmp_path, "for_loop", '"for counter', '"repeat counter')
    done = invoke("diff", "-", "--with", "repeat", "--with", path)
    assert f"{path}:{line}:" in done.err and "an extension's `repeat { … } until …;`" in done.err


@pytest.mark.parametrize(
    ("given", "said"), [("nothing", "comes with Terzetto, only"), ("nothing.py", "No such file")]
)
def test_an_extension_that_is_not_there(given, said):
    with pytest.raises(ValueError, match=said):
        terzetto.run("", extensions=given)


@pytest.mark.parametrize(
    ("name", "source", "backend", "old", "new", "said", "is_at_the_line"),
    [
        ("power", POWER, "operational", "sem(node.exponent, env", "sem(node.exp, env", "raises AttributeError", True),
        ("repeat", REPEAT, "operational", "store = semcl(node.body, env", "store = semc(node.body, env", "raises KeyError", True),
        ("repeat", REPEAT, "denotational", "body(env, store, run)", "body(env, store)", "raises TypeError", True),
        ("power", POWER, "iterative", "base = machine.evaluated.pop()", "base = machine.denoted.pop()", "raises IndexError", True),
        ("power", POWER, "operational", "    return raised(base, exponent, node", "    raised(base, exponent, node", "must give a value, but gives None", False),
        ("power", POWER, "denotational", "    return meaning\n", "", "gives None, and no function", False),
        ("power", POWER, "iterative", "base = machine.evaluated.pop()", "base = machine.evaluated[-1]", "1 entry too many on `machine.evaluated`", False),
        ("power", POWER, "iterative", "machine.evaluated.append(raised", "(raised", "1 entry too few on `machine.evaluated`", False),
        ("repeat", REPEAT, "iterative", "machine.evaluated.pop()", "machine.evaluated[-1]", "1 entry too many", False),
        ("repeat", REPEAT, "iterative", "all_of(node.body)", "node.body", "no list of commands", False),
        ("repeat", REPEAT, "iterative", "(EXPR1, node.guard, (COM2, node, rest))", "EXPR1, node.guard, COM2", "where a continuation belongs", False),
        ("for_loop", FOR + "skip;", "iterative", "all_of(node.body), EMPTY", "all_of(node.body), rest", "puts `rest` into its new record", False),
        ("for_loop", FOR, "iterative", "return machine.close_record()", "return rest", "leaves its record open", False),
    ],
)  # fmt: skip
def test_a_rule_that_goes_wrong(name, source, backend, old, new, said, is_at_the_line, tmp_path):
    path, line = edited(tmp_path, name, old, new)
    error = terzetto.run(source, backend, extensions=path).error
    assert (error.kind, error.span.source.name) == ("extension", path)
    assert f"the {backend} rule of `{name}`" in error.message and said in error.message
    assert error.line == line if is_at_the_line else error.span.text.startswith(f"@{backend}(")
    done = invoke("diff", "-", "--with", path, input=source)
    assert (done.status, said in done.err) == (1, True)


@pytest.mark.parametrize(
    "tick",
    [
        "            run.tick(span)  # a round",
        "        run.tick(node.span)  # a round spends fuel\n        store",
        "        machine.run.tick(node.span)",
    ],
)
def test_a_loop_that_spends_no_fuel_does_not_hang_the_comparison(tick, tmp_path):
    path, _ = edited(tmp_path, "repeat", tick, tick.replace(".tick", ".ticks, "))
    (comparison,) = terzetto.diff(
        "repeat { } until false;", "static", fuel=50, extensions=path
    ).comparisons
    (slip,) = comparison.slips.values()
    assert "spends no fuel" in slip.message and "run.tick" in slip.hint


def test_nor_does_a_loop_in_plain_python(tmp_path):
    path, line = edited(
        tmp_path, "power", "    exponent = sem(", "    while base: pass\n    exponent = sem("
    )
    (comparison,) = terzetto.diff(POWER, "static", fuel=50, extensions=path).comparisons
    assert comparison.slips["operational"].line == line


def test_a_translation_that_is_no_program(tmp_path):
    path, _ = edited(tmp_path, "repeat", "var again = true;", "var again = true")
    error = terzetto.run(REPEAT, "compiled", extensions=path).error
    assert (error.kind, error.span.text) == ("extension", "@translation(Repeat)")


def test_extensions_travel_as_their_text(tmp_path):
    path, _ = edited(tmp_path, "power", "base ^ exponent", "base ** exponent")
    sent = pickle.dumps(language_named("imp").extended(path).extensions)
    assert b"base ** exponent" in sent
    assert pickle.loads(sent).names == (path,)
