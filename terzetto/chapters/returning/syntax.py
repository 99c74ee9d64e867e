"""A function's code, and `return`."""

from typing import NamedTuple

from common import nodes
from terzetto.extensions import Body, Command, Expression, Function, Parameters, bound_in, construct


class Formal(NamedTuple):
    """How a parameter is written.

    `mode` is `value`, `reference`, `result`, `value-result`, `name`, `need` or `const`, or None if
    it states none and inherits none. `is_function` is for `int f()` and `function f`, and
    `is_array` for one with `[…]`.
    """

    mode: str | None = None
    is_function: bool = False
    is_array: bool = False
    type: str = "int"


@nodes.construct(gives=Function)  # it has no rule of its own: its recursive group makes the closure
class Routine(Expression):
    """`int f(int x) { … }` is `Declaration("f", Routine("f", …))`, in a section's `recursive`.

    Both have the whole text as their span. The declaration's `binders` hold the place of the name,
    and the routine's those of the parameters. There is a formal for each parameter.
    """

    name: str
    parameters: Parameters = bound_in("body")
    formals: tuple[Formal, ...]
    body: Body
    type: str = "void"


@construct(None)
class Return(Command):
    """`return` and `return e`. The parser refuses one that is outside a function."""

    value: Expression | None = None
