"""Pseudocode's declarations, assignments, loops, input and output. A `type` is as written."""

from common.host.overriding import override
from terzetto.extensions import (
    Command,
    Commands,
    Definition,
    Evaluated,
    Expression,
    Operands,
    Target,
    Variable,
    construct,
)


@construct(None)
class VariableDeclaration(Definition):
    """`int x` and `int x = e`. Each name of `int x, y` is one of these, in a section of its own.

    So are `int a[]`, `int a[] = e`, and `int a[n] = e` where e is no list: the size is left out.
    """

    name: Variable
    initial: Expression | None = None
    type: str = "int"

    @override
    def _count_locals(self) -> int:
        return 0  # its location does not end with its block


@construct(None)
class ArrayDeclaration(Definition):
    """`int a[n]`, which has no items, and `int a[n] = {e, …}`."""

    name: Variable
    size: Evaluated[int]
    items: Operands = ()
    type: str = "int"

    @override
    def _count_locals(self) -> int:
        return 0


@construct(None)
class Update(Command):
    """`t = e`, and the same with `+=`, `-=` or `*=`. Any expression may stand as the target."""

    operator: str
    target: Target
    value: Evaluated


@construct(None)
class Increment(Expression):
    """`t++`, `t--`, `++t` and `--t`. The operator is `++` or `--`."""

    operator: str
    target: Target[int]
    is_prefix: bool = False


@construct(None)
class ShortCircuit(Expression):
    """`a && b` and `a || b`. The operator is `&&` or `||`."""

    operator: str
    left: Evaluated[bool]
    right: Evaluated[bool]


@construct(None)
class Discard(Command):
    """A call, an increment or a decrement that stands as a command."""

    expression: Evaluated


@construct(None)
class For(Command):
    """`for (start; guard; step) body`, whose body is formed as that of a `while` is.

    `for (int i = e; …)` is a Block with the loop's span and one section: the declaration, and then
    this loop with no `start`.
    """

    start: Command | None
    guard: Evaluated[bool]
    step: Command
    body: Commands


@construct(None)
class Write(Command):
    """`write("text", e)`"""

    items: tuple[Expression | str, ...]


@construct(None)
class ReadInto(Command):
    """`read(t)`"""

    target: Target[int]
