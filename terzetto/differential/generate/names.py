"""The generator's types, and the few names that it gives to things of each type.

A name nearly always has the same type throughout a program. So whichever binding of it a body
finds, under either scoping, the run goes on, and the two scopings give different answers.
"""

from __future__ import annotations

from random import Random
from typing import NamedTuple


class Type(NamedTuple):
    """`result` is what a function gives, or what a variable holds."""

    kind: str
    parameters: tuple[Type, ...] = ()
    result: Type | None = None


INT, BOOL = Type("int"), Type("bool")
INT_VARIABLE, BOOL_VARIABLE = Type("variable", (), INT), Type("variable", (), BOOL)
# What makes programs end. Recursion counts down its first parameter, and a loop its own variable.
COUNT, POSITIVE_COUNT, LOOP_VARIABLE = Type("count"), Type("positive count"), Type("loop variable")

Scope = dict[str, Type]

COUNTER = "n"
TOTAL = "s"  # where a program with no `print` gathers its results
# Names that a careless scanner takes for a keyword, for another name, or for no name.
ODD_NAMES = ("A", "X", "iffy", "variable", "not_", "_", "x1", "True", "int", "città")


def usual_types(random: Random) -> Scope:
    """Each name's type in one program."""

    def parameters(*more: Type) -> tuple[Type, ...]:
        plain = (INT, INT, INT, INT_VARIABLE, INT_VARIABLE, BOOL, BOOL_VARIABLE)
        chosen = [*random.choices(plain, k=random.choice((0, 1, 1, 1, 2, 2, 3))), *more]
        random.shuffle(chosen)
        return (COUNT, *chosen[:2]) if random.random() < 0.3 else tuple(chosen)

    f = Type("function", parameters(), INT)
    g = Type("function", parameters(), random.choice((INT, INT, BOOL, f)))
    h = Type("function", parameters(f), random.choice((INT, INT, f)))
    p = Type("procedure", parameters())
    q = Type("procedure", parameters(*random.choice(((), (p,), (p,), (f,)))))
    variables = dict.fromkeys("abc", INT_VARIABLE) | {"d": BOOL_VARIABLE}
    return variables | {"x": INT, "y": INT, "t": BOOL, "f": f, "g": g, "h": h, "p": p, "q": q}
