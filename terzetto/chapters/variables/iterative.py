"""The machine's rules for pseudocode's variables. Any step may now change σ."""

from typing import Any

from common.source import Span
from common.syntax import Binary, Name
from terzetto.chapters.arrays.cells import checked_size, default_of, make_array
from terzetto.chapters.arrays.iterative import pop_items, push_items
from terzetto.chapters.binding.closures import as_value
from terzetto.chapters.passing.places import Delayed, assign, new_variable
from terzetto.chapters.variables.operators import (
    counter_of,
    may_be_a_place,
    not_a_place,
    stepped,
    truth_of,
    undeclared,
    written,
)
from terzetto.chapters.variables.syntax import (
    ArrayDeclaration,
    Discard,
    For,
    Increment,
    ReadInto,
    ShortCircuit,
    Update,
    VariableDeclaration,
    Write,
)
from terzetto.extensions import (
    COM1,
    COM2,
    COM3,
    COM4,
    COML,
    DEC1,
    DEC2,
    DEC3,
    EMPTY,
    EXPR1,
    EXPR2,
    EXPR4,
    EXPRD1,
    EXPRD2,
    Continuation,
    Expression,
    Function,
    Label,
    Location,
    Machine,
    NoValue,
    all_of,
    iterative,
    refusals,
)


@iterative("name")
def name(node: Name, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 x, ρ(x) = ℓ  →  σ(ℓ) on T;  a function goes on T as a value
    Expr1 x, ρ(x) = ⟪a, ρ′⟫  →  ⟪a, ρ′⟫ on D, and a record [Expr2 x | Expr1 a] with ρ′
    [Expr2 x | ], v on T  →  the record ends; v on the T below
    By need, x is from then on a variable with v.
    """
    denoted: Any
    if label is EXPR2:
        value = machine.evaluated.pop()
        rest = machine.close_record()
        denoted = machine.denoted.pop()
        if denoted.mode == "need":
            denoted.settle(value, machine.memory)
        machine.evaluated.append(value)
        return rest

    denoted = machine.env.lookup(node.name, node.span)
    if type(denoted) is Location:
        machine.evaluated.append(denoted.content)  # σ(ℓ), which the heap keeps in ℓ
    elif type(denoted) is Function:
        is_deep = machine.run.switches.binding == "deep"
        machine.evaluated.append(
            as_value(denoted, machine.env, machine.run) if is_deep else denoted
        )
    elif type(denoted) is not Delayed:
        raise undeclared(denoted, node.span)
    elif denoted.location is not None:
        machine.evaluated.append(machine.memory.read(denoted.location))
    else:
        _enter(denoted, (EXPR2, node), rest, machine)
        return EXPR1, denoted.code, EMPTY
    return rest


@iterative("denoted_name")
def denoted_name(node: Name, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Exprd1 x  →  ρ(x) on D, unless it is an argument ⟪a, ρ′⟫ that has a place. Then
    ⟪a, ρ′⟫ on D, and a record [Exprd2 x | Exprd1 a] with ρ′;  by need, [Exprd2 x | Expr1 a]
    [Exprd2 x | ], ℓ on D  →  the record ends; ℓ on the D below
    [Exprd2 x | ], v on T  →  the same, with a fresh ℓ that holds v, which x is from then on
    """
    denoted: Any
    if label is EXPRD2:
        got: Any = (machine.denoted or machine.evaluated).pop()
        rest = machine.close_record()
        denoted = machine.denoted.pop()
        is_by_need = denoted.mode == "need"
        machine.denoted.append(denoted.settle(got, machine.memory) if is_by_need else got)
        return rest

    denoted = machine.env.lookup(node.name, node.span)
    if type(denoted) is NoValue:
        raise undeclared(denoted, node.span)
    if type(denoted) is Delayed and denoted.is_place:
        if denoted.location is None:
            _enter(denoted, (EXPRD2, node), rest, machine)
            return EXPR1 if denoted.mode == "need" else EXPRD1, denoted.code, EMPTY
        denoted = denoted.location
    machine.denoted.append(denoted)
    return rest


def _enter(
    argument: Delayed, label: tuple[Label, Name], rest: Continuation, machine: Machine
) -> None:
    """The argument waits on D, under a record of its own that has the caller's environment."""
    if argument.mode == "name":
        argument.count_use(machine.run)
    machine.denoted.append(argument)
    machine.open_record(label, argument.env, rest)


def _push_target(target: Expression, operator: str, span: Span, rest: Continuation) -> Continuation:
    if not may_be_a_place(target):
        raise not_a_place(operator, None, span)
    return EXPRD1, target, rest


def _location_on_top(operator: str, span: Span, machine: Machine) -> Location:
    if type(location := machine.denoted[-1]) is not Location:
        raise not_a_place(operator, location, span)
    return location


@iterative("binary")
def binary(node: Binary, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (a op b)  →  Expr1 a · Expr1 b · Expr2 (a op b)
    Expr2 (a op b), w · v on T  →  v op w on T
    From the right, b comes first, and T has v · w.
    """
    is_from_the_right = machine.run.switches.order == "right"
    if label is EXPR1:
        if is_from_the_right:
            return EXPR1, node.right, (EXPR1, node.left, (EXPR2, node, rest))
        return EXPR1, node.left, (EXPR1, node.right, (EXPR2, node, rest))

    right, left = machine.evaluated.pop(), machine.evaluated.pop()
    if is_from_the_right:
        left, right = right, left
    operator = machine.binary_operator(node.operator)
    machine.evaluated.append(operator(left, right, node.span, machine.run))
    return rest


@iterative(ShortCircuit)
def short_circuit(
    node: ShortCircuit, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Expr1 (a && b)  →  Expr1 a · Expr2 (a && b)
    Expr2 (a && b), false on T  →  it stays;  true on T  →  Expr1 b · Expr4 (a && b)
    Expr4 (a && b), a boolean on T  →  it stays
    For ||, true and false change places.
    """
    if label is EXPR1:
        return EXPR1, node.left, (EXPR2, node, rest)

    truth = truth_of(node.operator, machine.evaluated[-1], node.span)
    if label is EXPR4 or truth is (node.operator == "||"):
        return rest
    machine.evaluated.pop()
    return EXPR1, node.right, (EXPR4, node, rest)


@iterative(Increment)
def increment(node: Increment, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (t++)  →  Exprd1 t · Expr2 (t++)
    Expr2 (t++), ℓ on D, n = σ(ℓ)  →  n on T, σ[n+1/ℓ];  ++t leaves n+1
    """
    if label is EXPR1:
        return _push_target(node.target, node.operator, node.span, (EXPR2, node, rest))

    location = _location_on_top(node.operator, node.span, machine)
    old = machine.memory.read(location)
    assign(location, new := stepped(node.operator, old, node.span), node.span, machine.memory)
    machine.denoted.pop()
    machine.evaluated.append(new if node.is_prefix else old)
    return rest


@iterative(Update)
def update(node: Update, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (t = e)  →  Exprd1 t · Com2 (t = e)
    Com2 (t = e), ℓ on D  →  Expr1 e · Com3 (t = e), and ℓ stays on D
    Com3 (t = e), ℓ on D, v on T  →  σ[v/ℓ];  t += e stores σ(ℓ) + v
    From the right, Com1 pushes e and Com2 pushes t.
    """
    if label is COM3:
        location = _location_on_top(node.operator, node.span, machine)
        value, store = machine.evaluated.pop(), machine.memory
        if node.operator != "=":
            combine = machine.binary_operator(node.operator[0])
            value = combine(store.read(location), value, node.span, machine.run)
        assign(location, value, node.span, store)
        machine.denoted.pop()
        return rest

    rest = COM2 if label is COM1 else COM3, node, rest
    if (label is COM2) is (machine.run.switches.order == "right"):
        return _push_target(node.target, node.operator, node.span, rest)
    if label is COM2:
        _location_on_top(node.operator, node.span, machine)
    return EXPR1, node.value, rest


@iterative(Discard)
def discard(node: Discard, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (e;)  →  Expr1 e · Com2 (e;)
    Com2 (e;), v on T  →  nothing
    """
    if label is COM1:
        return EXPR1, node.expression, (COM2, node, rest)

    machine.evaluated.pop()
    return rest


@iterative(For)
def for_(node: For, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (for (c; g; s) cs)  →  Com1 c · Expr1 g · Com2 (for …)
    Com2 (for …), false on T  →  nothing
    Com2 (for …), true on T  →  Coml cs · Com1 s · Expr1 g · Com2 (for …)
    If c is i = e and i is unbound, Com1 (for …)  →  Expr1 e · Com4 (for …)
    Com4 (for …), v on T  →  a record [Com3 (for …) | Expr1 g · Com2 (for …)] with ρ[ℓ/i], σ[v/ℓ]
    [Com3 (for …) | ]  →  the record ends
    """
    if label is COM2:
        guard = machine.evaluated.pop()
        if type(guard) is not bool:
            raise refusals.bad_guard(guard, node.span)
        if not guard:
            return rest
        machine.run.tick(node.span)  # a round spends fuel
        return COML, all_of(node.body), (COM1, node.step, (EXPR1, node.guard, (COM2, node, rest)))

    if label is COM3:
        return machine.close_record()

    counter = counter_of(node)
    if counter and label is COM4:
        location = new_variable(machine.evaluated.pop(), counter[0].span, machine.memory)
        machine.open_record((COM3, node), machine.env.bind(counter[0].name, location), rest)
        return EXPR1, node.guard, (COM2, node, EMPTY)
    if counter and type(machine.env.lookup(counter[0].name)) is NoValue:
        return EXPR1, counter[1], (COM4, node, rest)
    rest = EXPR1, node.guard, (COM2, node, rest)
    return rest if node.start is None else (COM1, node.start, rest)


@iterative(Write)
def write(node: Write, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 write(e, …)  →  Expr1 e · Com2 write(…) · … · Com3 write(…)
    Com2 write(…), v on T  →  v is checked, and stays on T
    Com3 write(…), vs on T  →  vs is written
    """
    if label is COM1:
        rest = COM3, node, rest
        for item in reversed(node.items):
            if not isinstance(item, str):
                rest = EXPR1, item, (COM2, node, rest)
    elif label is COM2:
        if not isinstance(machine.evaluated[-1], int):
            written(machine.evaluated[-1], node.span)  # which refuses it
    else:
        words = [
            item if isinstance(item, str) else written(machine.evaluated.pop(), node.span)
            for item in reversed(node.items)
        ]
        machine.run.write(" ".join(reversed(words)) + "\n")
    return rest


@iterative(ReadInto)
def read_into(node: ReadInto, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 read(t)  →  Exprd1 t · Com2 read(t)
    Com2 read(t), ℓ on D  →  σ[n/ℓ], where n is the next input
    """
    if label is COM1:
        return _push_target(node.target, "read", node.span, (COM2, node, rest))

    location = _location_on_top("read", node.span, machine)
    assign(location, machine.run.read_integer("", node.span), node.span, machine.memory)
    machine.denoted.pop()
    return rest


@iterative(VariableDeclaration)
def variable_declaration(
    node: VariableDeclaration, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Dec1 (int x = e)  →  Expr1 e · Dec2 (int x = e)
    Dec2 (int x = e), v on T  →  ρ becomes ρ[ℓ/x], σ[v/ℓ], where ℓ is fresh
    With no e, Dec1 does that with 0, or with false for a `bool`.
    """
    if label is DEC1 and node.initial is not None:
        return EXPR1, node.initial, (DEC2, node, rest)

    value = default_of(node.type) if label is DEC1 else machine.evaluated.pop()
    machine.env = machine.env.declare(node.name, new_variable(value, node.span, machine.memory))
    return rest


@iterative(ArrayDeclaration)
def array_declaration(
    node: ArrayDeclaration, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Dec1 (int a[e] = {es})  →  Expr1 e · Dec2 (int a …)
    Dec2 (int a …), n on T  →  Expr1 es · Dec3 (int a …), and n stays on T
    Dec3 (int a …), vs · n on T  →  ρ becomes ρ[ℓ/a], σ[vs 0 … 0/ℓs][⟨ℓs⟩/ℓ]
    """
    if label is DEC1:
        return EXPR1, node.size, (DEC2, node, rest)

    if label is DEC2:
        checked_size(machine.evaluated[-1], node.span)
        return push_items(node.items, (DEC3, node, rest))

    values, store = pop_items(node.items, machine), machine.memory
    size = checked_size(machine.evaluated.pop(), node.span)
    array = make_array(values, size, default_of(node.type), node.span, store, machine.run)
    machine.env = machine.env.declare(node.name, new_variable(array, node.span, store))
    return rest
