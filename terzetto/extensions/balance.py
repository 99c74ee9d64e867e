"""Whether an extension's rule leaves the machine's stacks as its construct should.

An expression must leave one more value, and a command nothing. That is checked at the rule's last
step, counting what the premises that it has just pushed will leave.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from common.syntax import Command, Definition, Expression, Node
from common.values import Function, NoValue, Opaque
from iterative import labels
from iterative.continuations import EMPTY
from iterative.labels import STAGES, Label
from iterative.machine import Machine
from terzetto.extensions.errors import what_it_is

# What each semantic function leaves on the values and on the denotable values.
_LEAVES = {"sem": (1, 0), "semden": (0, 1), "semc": (0, 0), "semd": (0, 0)}
_FUNCTIONS = {label: function for function, stages in STAGES.items() for label in stages}
_TAKES = {"sem": Expression, "semden": Expression, "semc": Command, "semd": (Definition, tuple)}
_HOW = {
    "sem": "an expression must pop the values that its items pushed, and push exactly one",
    "semden": "a denoted expression leaves exactly one denotable value",
}

VALUES = (int, Opaque, Function, NoValue)
NEW_KIND = "a new kind of value is a class that inherits Opaque"
ALLOCATE_FIRST = "allocate a location for each Variable field first: the record takes it over"
DECLARE = (
    "a definition's result is `env.declare(name, value)`; `env.bind` is for a part's own names"
)

Slip = tuple[str, str]  # what the rule does wrong, and a hint


class _Start(NamedTuple):
    """The state in which a construct began."""

    rest: Any
    values: int
    denotables: int
    locations: int


class _Step(NamedTuple):
    function: str
    node: Any
    rest: Any
    record: object  # the label of the newest record
    depth: int
    closes: bool  # whether the item was that label


class Balance:
    def __init__(self) -> None:
        # By record, function and node. No construct is under way twice in one record.
        self._started: dict[tuple[int, str, Node], _Start] = {}

    def before(self, function: str, node: Any, label: Label, rest: Any, machine: Machine) -> _Step:
        if function in STAGES and label is STAGES[function][0]:
            start = _Start(
                rest, len(machine.evaluated), len(machine.denoted), len(machine.allocated)
            )
            self._started[machine.depth, function, node] = start
        closes = rest is EMPTY and machine.depth > 1 and machine.label == (label, node)
        return _Step(function, node, rest, machine.label, machine.depth, closes)

    def after(self, step: _Step, todo: Any, machine: Machine) -> Slip | None:
        key = machine.depth, step.function, step.node
        start = self._started.get(key)
        in_own_record = machine.label is not step.record and machine.label[1] is step.node
        base = start.rest if start else step.rest
        pushed = []
        while todo is not base and todo is not step.rest and todo is not EMPTY:
            if slip := _malformed(todo):
                return slip
            pushed.append(todo[:2])
            todo = todo[2]
        if step.closes and machine.label is step.record and not pushed:
            return "leaves its record open", "`return machine.close_record()` ends the record"
        if machine.depth > step.depth:
            return self._opened(step, todo, machine)
        if in_own_record and machine.depth == step.depth:
            return None
        # If the rule has more to do, or has jumped out of its construct, nothing is due yet.
        if start is None or todo is not start.rest:
            return None
        if any(node is step.node and not _begins(label) for label, node in pushed):
            return None
        del self._started[key]
        return _unbalanced(step, start, [label for label, _ in pushed], machine)

    def _opened(self, step: _Step, rest: Any, machine: Machine) -> Slip | None:
        start = self._started.get((step.depth, step.function, step.node))
        if rest is not EMPTY:
            return "puts `rest` into its new record too", "return the part's items over `EMPTY`"
        if start and len(machine.stores[step.depth - 1]) < start.locations:
            return "opens its record too soon", ALLOCATE_FIRST
        return None


def _begins(label: Label) -> bool:
    return label not in _FUNCTIONS or label is STAGES[_FUNCTIONS[label]][0]


def _malformed(item: Any) -> Slip | None:
    if type(item) is not tuple or len(item) != 3 or not isinstance(item[0], Label):
        hint = "return `rest`, or `LABEL, construct, rest`; each further item nests in brackets"
        return f"gives {what_it_is(item)} where a continuation belongs", hint
    label, construct, _ = item
    if label is labels.COML:
        if type(construct) is tuple and len(construct) == 2 and type(construct[1]) is int:
            return None
        return "pushes `Coml` with no list of commands", "write `COML, all_of(node.body), rest`"
    if label in _FUNCTIONS and not isinstance(construct, _TAKES[_FUNCTIONS[label]]):  # type: ignore[arg-type]
        hint = "an expression goes with `EXPR…`, a command with `COM…`, a definition with `DEC…`"
        return f"pushes `{label}` with {what_it_is(construct)}", hint
    return None


def _unbalanced(step: _Step, start: _Start, premises: list[Label], machine: Machine) -> Slip | None:
    values, denotables = _LEAVES[step.function]
    own = step.node.locals.number if step.function == "semd" and step.node.locals else 0
    surplus = {
        "evaluated": len(machine.evaluated) + premises.count(labels.EXPR1) - start.values - values,
        "denoted": len(machine.denoted)
        + premises.count(labels.EXPRD1)
        - start.denotables
        - denotables,
    }
    for stack, more in surplus.items():
        if more:
            count = f"{abs(more)} {'entry' if abs(more) == 1 else 'entries'}"
            hint = _HOW.get(
                step.function,
                "a command or a declaration must pop the values that its items pushed",
            )
            return (
                f"leaves {count} too {'many' if more > 0 else 'few'} on `machine.{stack}`",
                f"{hint}. The mistake may be at an earlier label",
            )
    if step.function == "semd" and not (premises or machine.env.is_body):
        return "does not declare its names", DECLARE
    if step.function == "sem" and not (premises or isinstance(machine.evaluated[-1], VALUES)):
        return f"gives {what_it_is(machine.evaluated[-1])}, which is not a value", NEW_KIND
    more = len(machine.allocated) - start.locations - own
    if more and step.function != "semden":
        hint = "allocate one for each Variable field, and end them with `machine.end(node.locals)`"
        return f"leaves too {'many' if more > 0 else 'few'} locations in the record", hint
    return None
