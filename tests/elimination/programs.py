"""Random recursive modules, whose every step is written to a log."""

import random
import re
from textwrap import indent

# The functions use these, and nothing here is derived.
WORLD_SOURCE = """
import sys
log, kept, counter = [], [], 0

def chain(error):
    if error is None:
        return None
    if isinstance(error, NameError):  # which kind it is, in a comprehension, depends on the version
        return "unbound", str(error).split("'")[1].partition("_")[0], chain(error.__context__)
    return type(error).__name__, str(error), error.__cause__ is not None, chain(error.__context__)

def note(tag, value=0):
    if len(log) > 400:
        raise SystemExit
    log.append((tag, value if isinstance(value, int) else type(value).__name__, chain(sys.exception())))
    return value

def risky(tag, value):
    if note(tag, value) == tag % 4:
        raise (KeyError, ValueError)[tag % 2](tag)
    return value

class Truth:
    def __init__(self, tag, value):
        self.tag, self.value = tag, value
    def __bool__(self):
        return bool(note(self.tag, self.value))

class Manager:
    def __init__(self, tag):
        self.tag = tag
    def __enter__(self):
        return note(self.tag, 1)
    def __exit__(self, kind, error, trace):
        note(self.tag, kind is None)
        log.append(chain(error))
        if self.tag % 5 == 0:
            raise ValueError(self.tag)
        return self.tag % 2

class Cell:
    x = 1
    def __repr__(self):
        return str(note(0, self.x))

alive = []

class Guard:
    def __init__(self, depth):
        self.depth = depth
        alive.append(depth)
    def __del__(self):
        alive.remove(self.depth)

cell, table = Cell(), [0, 1, 2]
"""
WORLD = compile(WORLD_SOURCE, "world", "exec")

# A generator that cleans up makes `derive` free each object as promptly as Python does.
ROWS = """
def rows(tag):
    try:
        yield from (0, 1)
    finally:
        log.append(("closed", tag))
"""

WRAPPING = """
def wrap(function):
    def wrapper(*xs, **ks):
        note(0)
        return function(*xs, **ks)
    return wrapper

def wrap_all(kind):
    for name, member in list(vars(kind).items()):
        if callable(member):
            setattr(kind, name, wrap(member))
    return kind

class Wrapping(type):
    def __init__(kind, *rest):
        wrap_all(kind)
"""

# Where the functions `f` and `g` stand, and how each is called: for each shape, the module with
# holes for them, and the spellings of a callee, with @ for its name.
SHAPES = {
    "top": ("counter = 0\n<f>\n<g>\nmain = f", ["@"]),
    "nested": ("def main(d, a):\n    counter = 0\n    <f>\n    <g>\n    return f(d, a), counter", ["@"]),
    "within": (
        "def main(d, a):\n    counter = 0\n    def g(*xs, **ks):\n        <g>\n        return g(*xs, **ks)\n"
        "    <f>\n    return f(d, a), counter",
        ["@"],
    ),
    "methods": ("class Base:\n    <f>\n    <g>\nmain = Base().f", ["self.@"]),
    "overriding": (
        "f_name, g_name = 'fg'\nclass Base:\n    <f>\n    <g>\nclass Sub(Base):\n    def f(self, *xs, **ks):\n        note(0)\n"
        "        return super().f(*xs, **ks)\ndef main(d, a):\n    return (Sub if d % 2 else Base)().f(d, a)",
        ["self.@", "getattr(self, @_name)"],
    ),
    "objects": (
        "class F:\n    <f>\n    __call__ = f\nclass G:\n    <g>\n    def __call__(self, *xs, **ks):\n"
        "        return self.g(*xs, **ks)\nthe_f, the_g = F(), G()\nmain = the_f",
        ["the_@.@", "the_@"],
    ),
    "table": (
        "<f>\n<g>\nkey_f, key_g = 'fg'\nrules = {'f': f, 'g': lambda *xs, **ks: g(*xs, **ks)}\nmain = f",
        ["@", "rules[key_@]", "note(0, rules)[key_@]"],
    ),
    "constructors": (
        "<f>\n<g>\nclass Made:\n    def __init__(self, function, /, *xs, **ks):\n"
        "        self.value = function(*xs, **ks)\nmain = f",
        ["@", "Made(@, "],
    ),
    "decorated": (WRAPPING + "<f>\n@wrap\n<g>\nf = wrap(f)\nmain = f", ["@"]),
    "rebound": (WRAPPING + "class Base:\n    <f>\n    <g>\nBase.f = wrap(Base.f)\nmain = Base().f", ["self.@"]),
    "class decorator": (WRAPPING + "@wrap_all\nclass Base:\n    <f>\n    <g>\nmain = Base().f", ["self.@"]),
    "metaclass": (WRAPPING + "class Base(metaclass=Wrapping):\n    <f>\n    <g>\nmain = Base().f", ["self.@"]),
}  # fmt: skip

VARIABLES = ["a", "b", "result", "value", "stack", "then", "left", "item"]


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.tags = 0
        self.shape = list(SHAPES)[seed % len(SHAPES)]
        self.layout, self.callees = SHAPES[self.shape]
        self.functions = ["f", "g"][: self.random.choice([1, 2, 2])]
        self.has_rows = self.random.random() < 0.3
        self.in_comprehension = False

    def module(self):
        def place(hole):
            return indent(self.function(hole[2]), hole[1])

        return ROWS * self.has_rows + re.sub(r"( *)<([fg])>", place, self.layout) + "\n"

    def function(self, name):
        self.variables = ["a", "b", *self.random.sample(VARIABLES[2:], 2)]
        start = "".join(
            f"{each} = 1\n" for each in self.variables[2:] if self.random.random() < 0.95
        )
        declaration = "nonlocal" if self.shape in ("nested", "within") else "global"
        body = f"{declaration} counter\nnote(0, d + 1 in alive or d >= top)\n"
        body += f"if d <= 0:\n    return risky({self.tag()}, a)\nguard = Guard(d)\n{start}"
        body += (
            self.block(self.random.choice([1, 2, 2, 3]), False)
            + f"return {self.call(1)}{self.random.choice(['', ' + ' + self.variable()])}\n"
        )
        receiver = "self, " * ("class Base" in self.layout or self.shape == "objects")
        return f"def {name}({receiver}d, a, b=note(0, 2), *, c=3):\n{indent(body, '    ')}"

    def tag(self):
        self.tags += 1
        return self.tags

    def variable(self):
        return self.random.choice([*self.variables, "counter"])

    def call(self, depth):
        callee = self.callee()
        arguments = ["E", "E", "E, E", "b=E, a=E", "E, c=E", "*[E, E]", "**dict(a=E)", "b, a"]
        arguments = self.fill(f"d - 1, {self.random.choice(arguments)}", depth - 1)
        return f"{callee}{arguments}).value" if "Made" in callee else f"{callee}({arguments})"

    def callee(self):
        return self.random.choice(self.callees).replace("@", self.random.choice(self.functions))

    def truth(self, depth):
        """A value that tells each time that it is asked for its truth."""
        forms = ["Truth(#, E)", "(T and T)", "(T or T)", "(T or T or T)", "(T if Q else T)"]
        return self.fill(
            self.random.choice(forms if depth > 0 else forms[:1]),
            depth - (depth < 1 or self.random.random() < 0.7),
        )

    def fill(self, template, depth, in_loop=False):
        """E is an expression, Q a test, T a `truth`, I one within a comprehension, B a block, L a loop's."""
        out = []
        for index, letter in enumerate(template):
            around = template[index - 1 : index] + template[index + 1 : index + 2]
            if any(each.isalpha() for each in around) or letter not in "EQIBLVT#":
                out.append(letter)
            elif letter in "BL":
                out.append("\n" + indent(self.block(depth, in_loop or letter == "L"), "    "))
            elif letter == "I":
                before, self.in_comprehension = self.in_comprehension, True
                out.append(self.expression(depth))
                self.in_comprehension = before
            else:
                size = (
                    min(depth, 2)
                    if "B" not in template and "L" not in template
                    else self.random.choice([0, 0, 1])
                )
                makers = {"E": self.expression, "Q": self.test, "T": self.truth}
                out.append(
                    makers[letter](size)
                    if letter in makers
                    else self.variable()
                    if letter == "V"
                    else str(self.tag())
                )
        return "".join(out)

    def test(self, depth):
        tests = ["E", "E % 2", "Truth(#, E)", "Q and Q", "(Q or Q)", "not Q", "E < E <= E"]
        return self.fill(
            self.random.choice(tests if depth > 0 else tests[:3]),
            depth - 1 + (self.random.random() < 0.4),
        )

    def expression(self, depth):
        if depth <= 0:
            return self.fill(
                self.random.choice(["V", "V", "1", "note(#, V)", "cell.x", "risky(#, V)"]), 0
            )
        if self.random.random() < 0.5:
            return self.call(depth)
        forms = [
            "(E + E)", "(E - E) % 3", "(E and E)", "(E or E or E)", "(E if Q else E)", "(E < E < E)",
            "note(#, E)", "risky(#, E)", "table[E % 3]", "len(table[E:E])", "[E, *[E], E][2]",
            "len({E: E, **{0: E}})", "len(f'{V}{(E)!r:>3}{V}')", "sum(I for a in range(2))",
            "sum((I for k in (1, I) if I), E)", "any(I for b in range(2) for k in range(2))",
            "all(I for a in (a, 2))", "max(I for k in range(2))", "[I for a in range(2)][1]",
            "min((I for k in range(I % 3)), default=E, key=lambda z: note(#, -z))",
            "len({I: I for b in range(2)})", "len({I for k in range(2)})", "tuple(I for k in (0, 1))[0]",
            "sorted((I for k in (0, 1)), reverse=bool(E))[0]", "(lambda: V)()", "(lambda: I)()",
            "len('%s %3r %%%s' % (cell, cell, E))", "len('%r%d' % (cell, E))", "((T and T) or T).value",
            "((T or T) and T).value", "((T if Q else T or T) or T).value", "int((not T) or T.value)",
            "any(Truth(#, I) and Truth(#, I) for k in (0, 1))", "sum(map(lambda k: I, (0, 1)))",
        ]  # fmt: skip
        forms += (
            [] if self.in_comprehension else [f"({self.random.choice(self.variables)} := E)"] * 2
        )
        return self.fill(self.random.choice(forms), depth - 1)

    def block(self, depth, in_loop):
        return "".join(self.statement(depth, in_loop) for _ in range(self.random.choice([1, 1, 2])))

    def statement(self, depth, in_loop):
        simple = [
            "V = E", "V = E", "V += E", "V, V = E, E", "E", "note(#, V)", "cell.x += E", "cell.x = E",
            "table[E % 3] = E", "table[E % 3] -= E", "V, table[E % 3] = E, E", "return E",
            "if Q: return E", "if Q: raise ValueError(E)", "if Q: raise", "assert Q, E",
            "kept.append(lambda: a + b)", "kept.append(lambda: d)", "kept.append((d + k for k in range(9)).__next__)",
            "def inner():\n    nonlocal a\n    a += 1\n    return a\nkept.append(inner)\nV = E + inner()",
            "def peek(k=V):\n    return k + d\nkept.append(peek)", "if V == 2: del b",
            "V, V = map(lambda k: I, range(2 + I % 2))", "lazy = (I for k in range(I % 3))\nnote(#)\nV = sum(lazy)",
        ]  # fmt: skip
        simple += ["if Q: break", "if Q: continue", "break", "continue"] * 2 * in_loop
        counted = f"n{self.tag()}"
        compound = [
            "if Q:B", "if Q:B else:B", "if Q:B elif Q:B else:B", "for V in range(2):L",
            "for k in [E, E]:L else:B", f"{counted} = 0\nwhile ({counted} := {counted} + 1) < 3 and (Q):L else:B",
            "try:B except ValueError:B", "try:B except KeyError as error:\n    note(#, error.args[0])B else:B",
            "try:B finally:B", "try:B except Exception as b:\n    b = (1)B finally:B",
            "try:\n    raise KeyError(#)\nexcept KeyError:B", "with Manager(#):B",
            "with Manager(#) as V, Manager(# + E % 2):B",
            "match E % 3, E:\n case 0, a:B  case 1, b if Q:B  case _, 1:B",
        ]  # fmt: skip
        compound += ["for V in map(lambda k: I, (0, 1)):L"] + [
            "for V in rows(#):L"
        ] * 6 * self.has_rows
        if depth <= 0 or self.random.random() < 0.3:
            return self.fill(self.random.choice(simple), self.random.choice([0, 1, 1, 1, 2])) + "\n"
        text = self.fill(self.random.choice(compound), depth - 1, in_loop)
        return text.replace("\n e", "\ne").replace("\n f", "\nf").replace("\n  case", "\n case")


def behaviours(source):
    """All that can be seen of the module's `main`, on a dozen inputs."""
    compiled = compile(source, "generated", "exec")
    return [behaviour(compiled, depth, a) for depth in (1, 2, 3) for a in range(4)]


def behaviour(compiled, *arguments):
    world = {"__name__": "generated", "top": arguments[0]}
    exec(WORLD, world)
    exec(compiled, world)

    def outcome(action):
        try:
            return action()
        except (Exception, SystemExit) as error:
            return world["chain"](error)

    seen = [outcome(lambda: world["main"](*arguments)), *map(outcome, world["kept"][:20])]
    return seen, world["log"], world["counter"], world["table"], world["cell"].x
