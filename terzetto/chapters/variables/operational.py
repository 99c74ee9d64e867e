"""Big-step rules for pseudocode's variables. An expression gives a store too: ⟨e, ρ, σ⟩ ⇓ v, σ′."""

from typing import Any

from common.source import Span
from common.syntax import Binary, Name
from common.values import Denotable, Value
from operational.dispatch import binary_operator, sem, semc, semcl, semden
from terzetto.chapters.arrays.cells import checked_size, default_of, make_array
from terzetto.chapters.binding.closures import as_value
from terzetto.chapters.passing.operational import place_of, value_of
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
    Env,
    Expression,
    Function,
    Location,
    NoValue,
    Run,
    Store,
    operational,
    refusals,
)


@operational("name")
def name(node: Name, env: Env, store: Store, run: Run) -> Value:
    """ρ(x) = ℓ  ⟹  ⟨x, ρ, σ⟩ ⇓ σ(ℓ), σ;  a function as a value;  or what the argument gives"""
    denoted: Any = env.lookup(node.name, node.span)
    if type(denoted) is Location:
        content: Value = denoted.content  # σ(ℓ), which the heap keeps in ℓ
        return content
    if type(denoted) is Function:
        return as_value(denoted, env, run) if run.switches.binding == "deep" else denoted
    if type(denoted) is Delayed:
        return value_of(denoted, store, run)
    raise undeclared(denoted, node.span)


@operational("denoted_name")
def denoted_name(node: Name, env: Env, store: Store, run: Run) -> Denotable:
    """⟨x, ρ, σ⟩ ⇓ᵈ ρ(x), σ;  or the argument's place, if it has one"""
    denoted = env.lookup(node.name, node.span)
    if type(denoted) is Delayed and denoted.is_place:
        return place_of(denoted, store, run)
    if type(denoted) is NoValue:
        raise undeclared(denoted, node.span)
    return denoted


def _locate(
    target: Expression, operator: str, span: Span, env: Env, store: Store, run: Run
) -> Location:
    """⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′, where it must be a location."""
    location = semden(target, env, store, run) if may_be_a_place(target) else None
    if type(location) is not Location:
        raise not_a_place(operator, location, span)
    return location


@operational("binary")
def binary(node: Binary, env: Env, store: Store, run: Run) -> Value:
    """⟨a, ρ, σ⟩ ⇓ v, σ′   ⟨b, ρ, σ′⟩ ⇓ w, σ″  ⟹  ⟨a op b, ρ, σ⟩ ⇓ v op w, σ″
    From the right, b comes first.
    """
    if run.switches.order == "right":
        right, left = sem(node.right, env, store, run), sem(node.left, env, store, run)
    else:
        left, right = sem(node.left, env, store, run), sem(node.right, env, store, run)
    return binary_operator(node.operator)(left, right, node.span, run)


@operational(ShortCircuit)
def short_circuit(node: ShortCircuit, env: Env, store: Store, run: Run) -> Value:
    """⟨a, ρ, σ⟩ ⇓ false, σ′  ⟹  ⟨a && b, ρ, σ⟩ ⇓ false, σ′
    ⟨a, ρ, σ⟩ ⇓ true, σ′   ⟨b, ρ, σ′⟩ ⇓ t, σ″  ⟹  ⟨a && b, ρ, σ⟩ ⇓ t, σ″
    For ||, true and false change places.
    """
    truth = truth_of(node.operator, sem(node.left, env, store, run), node.span)
    if truth is (node.operator == "||"):
        return truth
    return truth_of(node.operator, sem(node.right, env, store, run), node.span)


@operational(Increment)
def increment(node: Increment, env: Env, store: Store, run: Run) -> Value:
    """⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′   n = σ′(ℓ)  ⟹  ⟨t++, ρ, σ⟩ ⇓ n, σ′[n+1/ℓ];  ++t gives n+1"""
    location = _locate(node.target, node.operator, node.span, env, store, run)
    old = store.read(location)
    assign(location, new := stepped(node.operator, old, node.span), node.span, store)
    return new if node.is_prefix else old


@operational(Update)
def update(node: Update, env: Env, store: Store, run: Run) -> Store:
    """⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′   ⟨e, ρ, σ′⟩ ⇓ v, σ″  ⟹  ⟨t = e, ρ, σ⟩ ⇓ σ″[v/ℓ]
    From the right, e comes first. t += e stores σ″(ℓ) + v.
    """
    if run.switches.order == "right":
        value = sem(node.value, env, store, run)
        location = _locate(node.target, node.operator, node.span, env, store, run)
    else:
        location = _locate(node.target, node.operator, node.span, env, store, run)
        value = sem(node.value, env, store, run)
    if node.operator != "=":
        value = binary_operator(node.operator[0])(store.read(location), value, node.span, run)
    assign(location, value, node.span, store)
    return store


@operational(Discard)
def discard(node: Discard, env: Env, store: Store, run: Run) -> Store:
    """⟨e, ρ, σ⟩ ⇓ v, σ′  ⟹  ⟨e;, ρ, σ⟩ ⇓ σ′"""
    sem(node.expression, env, store, run)
    return store


@operational(For)
def for_(node: For, env: Env, store: Store, run: Run) -> Store:
    """⟨c, ρ, σ⟩ ⇓ σ′   ⟨while g { cs s }, ρ, σ′⟩ ⇓ σ″  ⟹  ⟨for (c; g; s) cs, ρ, σ⟩ ⇓ σ″
    If c is i = e and i is unbound, the loop has ρ[ℓ/i], where a fresh ℓ holds the value of e.
    """
    counter = counter_of(node)
    if counter and type(env.lookup(counter[0].name)) is NoValue:
        first = sem(counter[1], env, store, run)
        env = env.bind(counter[0].name, new_variable(first, counter[0].span, store))
    elif node.start is not None:
        store = semc(node.start, env, store, run)
    while True:  # the last premise of `while` is that rule again
        guard = sem(node.guard, env, store, run)
        if type(guard) is not bool:
            raise refusals.bad_guard(guard, node.span)
        if not guard:
            return store
        run.tick(node.span)  # a round spends fuel
        store = semc(node.step, env, semcl(node.body, env, store, run), run)


@operational(Write)
def write(node: Write, env: Env, store: Store, run: Run) -> Store:
    """⟨es, ρ, σ⟩ ⇓ vs, σ′  ⟹  ⟨write(es), ρ, σ⟩ ⇓ σ′, and vs is written"""
    words = [
        item if isinstance(item, str) else written(sem(item, env, store, run), node.span)
        for item in node.items
    ]
    run.write(" ".join(words) + "\n")
    return store


@operational(ReadInto)
def read_into(node: ReadInto, env: Env, store: Store, run: Run) -> Store:
    """⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′   n is the next input  ⟹  ⟨read(t), ρ, σ⟩ ⇓ σ′[n/ℓ]"""
    location = _locate(node.target, "read", node.span, env, store, run)
    assign(location, run.read_integer("", node.span), node.span, store)
    return store


@operational(VariableDeclaration)
def variable_declaration(node: VariableDeclaration, env: Env, store: Store, run: Run) -> Env:
    """⟨e, ρ, σ⟩ ⇓ v, σ′   ℓ is fresh  ⟹  ⟨int x = e, ρ, σ⟩ ⇓ ρ[ℓ/x], σ′[v/ℓ]
    With no e, v is 0, or false for a `bool`.
    """
    value = default_of(node.type) if node.initial is None else sem(node.initial, env, store, run)
    return env.declare(node.name, new_variable(value, node.span, store))


@operational(ArrayDeclaration)
def array_declaration(node: ArrayDeclaration, env: Env, store: Store, run: Run) -> Env:
    """⟨e, ρ, σ⟩ ⇓ n, σ′   ⟨es, ρ, σ′⟩ ⇓ vs, σ″   ℓ and at least n cells ℓs are fresh
    ⟹  ⟨int a[e] = {es}, ρ, σ⟩ ⇓ ρ[ℓ/a], σ″[vs 0 … 0/ℓs][⟨ℓs⟩/ℓ]
    """
    size = checked_size(sem(node.size, env, store, run), node.span)
    values = [sem(item, env, store, run) for item in node.items]
    array = make_array(values, size, default_of(node.type), node.span, store, run)
    return env.declare(node.name, new_variable(array, node.span, store))
