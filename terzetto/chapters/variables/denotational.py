"""The meanings of pseudocode's variables. An expression now gives a store too: E⟦e⟧ρσ = (v, σ′)."""

from typing import Any

from common.source import Span
from common.syntax import Binary, Name
from common.values import Denotable, Value
from denotational.dispatch import binary_operator, sem, semc, semcl, semden
from terzetto.chapters.arrays.cells import checked_size, default_of, make_array
from terzetto.chapters.binding.denotational import as_value
from terzetto.chapters.passing.denotational import place_of, value_of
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
    Meaning,
    NoValue,
    Run,
    Store,
    denotational,
    fix,
    refusals,
)


@denotational("name")
def name(node: Name) -> Meaning[Value]:
    """E⟦x⟧ρσ = (σ(ℓ), σ) if ρ(x) = ℓ;  a function as a value;  or what the argument gives"""
    identifier, span = node.name, node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        denoted: Any = env.lookup(identifier, span)
        if type(denoted) is Location:
            content: Value = denoted.content  # σ(ℓ), which the heap keeps in ℓ
            return content
        if type(denoted) is Function:
            return as_value(denoted, env, run) if run.switches.binding == "deep" else denoted
        if type(denoted) is Delayed:
            return value_of(denoted, store, run)
        raise undeclared(denoted, span)

    return meaning


@denotational("denoted_name")
def denoted_name(node: Name) -> Meaning[Denotable]:
    """D⟦x⟧ρσ = (ρ(x), σ);  or the argument's place, if it has one"""
    identifier, span = node.name, node.span

    def meaning(env: Env, store: Store, run: Run) -> Denotable:
        denoted = env.lookup(identifier, span)
        if type(denoted) is Delayed and denoted.is_place:
            return place_of(denoted, store, run)
        if type(denoted) is NoValue:
            raise undeclared(denoted, span)
        return denoted

    return meaning


def _locator(target: Expression, operator: str, span: Span) -> Meaning[Location]:
    """D⟦t⟧ρσ, which must be a location."""
    denote = semden(target) if may_be_a_place(target) else None

    def meaning(env: Env, store: Store, run: Run) -> Location:
        location = None if denote is None else denote(env, store, run)
        if type(location) is not Location:
            raise not_a_place(operator, location, span)
        return location

    return meaning


@denotational("binary")
def binary(node: Binary) -> Meaning[Value]:
    """E⟦a op b⟧ρσ = (v op w, σ″)  where (v, σ′) = E⟦a⟧ρσ, and (w, σ″) = E⟦b⟧ρσ′
    From the right, b comes first.
    """
    left, right = sem(node.left), sem(node.right)
    operator, span = binary_operator(node.operator), node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        if run.switches.order == "right":
            b, a = right(env, store, run), left(env, store, run)
        else:
            a, b = left(env, store, run), right(env, store, run)
        return operator(a, b, span, run)

    return meaning


@denotational(ShortCircuit)
def short_circuit(node: ShortCircuit) -> Meaning[Value]:
    """E⟦a && b⟧ρσ = E⟦b⟧ρσ′ if E⟦a⟧ρσ = (true, σ′), and otherwise E⟦a⟧ρσ;  for ||, false"""
    left, right, operator, span = sem(node.left), sem(node.right), node.operator, node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        truth = truth_of(operator, left(env, store, run), span)
        if truth is (operator == "||"):
            return truth
        return truth_of(operator, right(env, store, run), span)

    return meaning


@denotational(Increment)
def increment(node: Increment) -> Meaning[Value]:
    """E⟦t++⟧ρσ = (n, σ′[n+1/ℓ])  where (ℓ, σ′) = D⟦t⟧ρσ, and n = σ′(ℓ);  ++t gives n+1"""
    operator, is_prefix, span = node.operator, node.is_prefix, node.span
    target = _locator(node.target, operator, span)

    def meaning(env: Env, store: Store, run: Run) -> Value:
        location = target(env, store, run)
        old = store.read(location)
        assign(location, new := stepped(operator, old, span), span, store)
        return new if is_prefix else old

    return meaning


@denotational(Update)
def update(node: Update) -> Meaning[Store]:
    """C⟦t = e⟧ρσ = σ″[v/ℓ]  where (ℓ, σ′) = D⟦t⟧ρσ, and (v, σ″) = E⟦e⟧ρσ′
    From the right, e comes first. t += e stores σ″(ℓ) + v.
    """
    target, expression = _locator(node.target, node.operator, node.span), sem(node.value)
    combine = None if node.operator == "=" else binary_operator(node.operator[0])
    span = node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        if run.switches.order == "right":
            value, location = expression(env, store, run), target(env, store, run)
        else:
            location, value = target(env, store, run), expression(env, store, run)
        if combine is not None:
            value = combine(store.read(location), value, span, run)
        assign(location, value, span, store)
        return store

    return meaning


@denotational(Discard)
def discard(node: Discard) -> Meaning[Store]:
    """C⟦e;⟧ρσ = σ′  where (v, σ′) = E⟦e⟧ρσ"""
    expression = sem(node.expression)

    def meaning(env: Env, store: Store, run: Run) -> Store:
        expression(env, store, run)
        return store

    return meaning


@denotational(For)
def for_(node: For) -> Meaning[Store]:
    """C⟦for (c; g; s) cs⟧ρσ = (fix F) ρ (C⟦c⟧ρσ)
    where F(w) = λρ.λσ. if E⟦g⟧ρσ = (true, σ′) then w ρ (C⟦cs s⟧ρσ′) else σ′
    If c is i = e and i is unbound, the loop has ρ[ℓ/i], where a fresh ℓ holds the value of e.
    """
    start = None if node.start is None else semc(node.start)
    counter = counter_of(node)
    declared = counter and (counter[0].name, counter[0].span, sem(counter[1]))
    guard, body, step, span = sem(node.guard), semcl(node.body), semc(node.step), node.span

    def functional(again: Meaning[Store]) -> Meaning[Store]:
        def one_round(env: Env, store: Store, run: Run) -> Store:
            truth = guard(env, store, run)
            if type(truth) is not bool:
                raise refusals.bad_guard(truth, span)
            if not truth:
                return store
            run.tick(span)  # a round spends fuel
            return again(env, step(env, body(env, store, run), run), run)

        return one_round

    loop = fix(functional)

    def meaning(env: Env, store: Store, run: Run) -> Store:
        if declared and type(env.lookup(declared[0])) is NoValue:
            identifier, place, first = declared
            env = env.bind(identifier, new_variable(first(env, store, run), place, store))
        elif start is not None:
            store = start(env, store, run)
        return loop(env, store, run)

    return meaning


@denotational(Write)
def write(node: Write) -> Meaning[Store]:
    """C⟦write(es)⟧ρσ = σ′, and vs is written  where (vs, σ′) = E⟦es⟧ρσ"""
    items, span = [e if isinstance(e, str) else sem(e) for e in node.items], node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        words = [e if isinstance(e, str) else written(e(env, store, run), span) for e in items]
        run.write(" ".join(words) + "\n")
        return store

    return meaning


@denotational(ReadInto)
def read_into(node: ReadInto) -> Meaning[Store]:
    """C⟦read(t)⟧ρσ = σ′[n/ℓ]  where (ℓ, σ′) = D⟦t⟧ρσ, and n is the next input"""
    target, span = _locator(node.target, "read", node.span), node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        assign(target(env, store, run), run.read_integer("", span), span, store)
        return store

    return meaning


@denotational(VariableDeclaration)
def variable_declaration(node: VariableDeclaration) -> Meaning[Env]:
    """V⟦int x = e⟧ρσ = (ρ[ℓ/x], σ′[v/ℓ])  where (v, σ′) = E⟦e⟧ρσ, and ℓ is fresh
    With no e, v is 0, or false for a `bool`.
    """
    initial = None if node.initial is None else sem(node.initial)
    identifier, default, span = node.name, default_of(node.type), node.span

    def meaning(env: Env, store: Store, run: Run) -> Env:
        value = default if initial is None else initial(env, store, run)
        return env.declare(identifier, new_variable(value, span, store))

    return meaning


@denotational(ArrayDeclaration)
def array_declaration(node: ArrayDeclaration) -> Meaning[Env]:
    """V⟦int a[e] = {es}⟧ρσ = (ρ[ℓ/a], σ″[vs 0 … 0/ℓs][⟨ℓs⟩/ℓ])
    where (n, σ′) = E⟦e⟧ρσ,  (vs, σ″) = E⟦es⟧ρσ′,  and ℓ and at least n cells ℓs are fresh
    """
    size, items = sem(node.size), [sem(item) for item in node.items]
    identifier, filler, span = node.name, default_of(node.type), node.span

    def meaning(env: Env, store: Store, run: Run) -> Env:
        length = checked_size(size(env, store, run), span)
        values = [item(env, store, run) for item in items]
        array = make_array(values, length, filler, span, store, run)
        return env.declare(identifier, new_variable(array, span, store))

    return meaning
