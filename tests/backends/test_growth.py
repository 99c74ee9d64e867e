"""Work grows in step with the program. It is counted in lines of Python, never timed."""

import random
import sys

import pytest

from common.environment import Env
from common.host import shortcuts
from common.run import Run
from common.source import Source
from common.values import NoValue
from terzetto.languages.imp.parser import parse_block
from terzetto.running.engine import Engine


def each(template, count, separator=""):
    return separator.join(template.format(n=n + 1, before=n, half=n // 2) for n in range(count))


def at_depth(depth, commands):
    return f"proc down(n) {{ if n > 0 {{ down(n - 1); }} else {{ {commands} }} }} down({depth});"


PROGRAMS = {
    "a chain of functions": lambda n: (
        "fun f0() = 0;" + each("fun f{n}() = f{before}();", n) + f"print f{n}();"
    ),
    "globals first read on the way back": lambda n: (
        "proc p0() { skip; }"
        + each("var v{n} = 0; proc p{n}() {{ p{before}(); v{n} := 1; }}", n)
        + f"p{n}();"
    ),
    "globals first read at the bottom": lambda n: (
        each("var v{n} = 0;", n) + at_depth(n, each("v{n} := 1;", n))
    ),
    "globals read past large bodies": lambda n: (
        each("var v{n} = 0;", n)
        + f"proc down(n) {{ {each('const c{n} = 0;', 40)} if n > 0 {{ down(n - 1); }} else {{"
        + each("v{n} := 1;", n)
        + f"}} }} down({n // 5});"
    ),
    "unbound names": lambda n: at_depth(n, each("const c = u{n};", n)),
    "nested lets": lambda n: "const x0 = 1; print " + each("let x{n} = x{half} in ", n) + "0;",
    "deep calls between declarations": lambda n: (
        "var v = 0; proc d(n) { if n > 0 { d(n - 1); } else { v := 1; } }"
        + each("var v{n} = 0; d(9);", n)
    ),
    "calls while many items wait": lambda n: (
        "fun f() = 0;" + at_depth(300, f"print {each('f()', n, ', ')};")
    ),
}


def lines_run(source, scoping):
    block, count = parse_block(Source(source)), 0

    def note(frame, event, argument):
        nonlocal count
        count += 1
        return note

    found = sys.gettrace()
    sys.settrace(note)
    try:
        Engine("iterative", Run(scoping, write=len)).run_block(block)
    finally:
        sys.settrace(found)
    return count


@pytest.mark.parametrize("name", PROGRAMS)
def test_four_times_the_program_is_about_four_times_the_work(name):
    small, large = (lines_run(PROGRAMS[name](size), "dynamic") for size in (250, 1000))
    assert small < large < 5.5 * small  # quadratic work would near 16


@pytest.mark.parametrize("seed", range(20))
def test_shortcuts_never_change_an_answer(seed, monkeypatch):
    monkeypatch.setattr(shortcuts, "_LARGE", 30)
    choice = random.Random(seed)
    names = [f"x{n}" for n in range(150)]
    history = [(Env(), {})]
    for value in range(600):
        env, model = history[-1] if choice.random() < 0.98 else choice.choice(history)
        bound = choice.sample(names[:120], 40 if choice.random() < 0.01 else choice.randrange(2))
        if choice.random() < 0.6:
            env = env.bindlist(bound, [value] * len(bound))
        else:
            env = env.scope() if choice.random() < 0.6 else env
            for name in bound:
                env = env.declare(name, value)
        history.append((env, model | dict.fromkeys(bound, value)))
        if choice.random() < 0.1:
            env, model = choice.choice(history[-50:])
            for name in choice.sample(names, 30):
                found = env.lookup(name)
                assert (None if type(found) is NoValue else found) == model.get(name)
    assert any(hasattr(env, "shortcut") and env.shortcut.binders for env, _ in history)
