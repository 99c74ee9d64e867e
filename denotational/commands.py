"""The meanings of commands: C⟦c⟧ : Env → Store → Store."""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.store import Store
from common.syntax import Assign, Call, Command, IfCommand, Print, Read, Skip, While
from common.values import STORABLE, Location, Procedure, show
from denotational.dispatch import Abstraction, Meaning, Table, ending, sem, semden


def assignment(node: Assign, rules: Table) -> Meaning[Store]:
    """C⟦t := e⟧ρσ = σ′[E⟦e⟧ρσ′/ℓ]  where (ℓ, σ′) = D⟦t⟧ρσ"""
    target, expression, span = semden(node.target, rules), sem(node.value, rules), node.span

    def meaning(env: Env, store: Store) -> Store:
        location = target(env, store)
        if type(location) is not Location:
            raise refusals.not_a_variable(":=", location, span)
        value = expression(env, store)
        if not isinstance(value, STORABLE):
            raise refusals.not_storable(value, span)
        store.update(location, value)
        return store

    return ending(meaning, node.fresh, Store.end_command)


def call(node: Call, rules: Table) -> Meaning[Store]:
    """C⟦p(as)⟧ρσ = (D⟦p⟧ρσ) ds σ′  where (ds, σ′) = D⟦as⟧ρσ"""
    operator, arity, span = semden(node.procedure, rules), len(node.arguments), node.span
    operands = [semden(argument, rules) for argument in node.arguments]

    def meaning(env: Env, store: Store) -> Store:
        callee = operator(env, store)
        arguments = []
        for operand in operands:
            arguments.append(operand(env, store))
        if type(callee) is not Procedure or callee.arity != arity:
            raise refusals.bad_call(callee, arity, span)
        apply: Abstraction[Store] = callee.definition
        store.run.enter(span)
        store = apply(arguments, env, store)
        store.run.calls.pop()
        return store

    return ending(meaning, node.fresh, Store.end_command)


def if_command(node: IfCommand, rules: Table) -> Meaning[Store]:
    """C⟦if g { cs } else { ds }⟧ρσ = E⟦g⟧ρσ → C⟦cs⟧ρσ, C⟦ds⟧ρσ"""
    guard, span = sem(node.guard, rules), node.span
    then, otherwise = rules.semcl(node.then, rules), rules.semcl(node.otherwise, rules)

    def meaning(env: Env, store: Store) -> Store:
        truth = guard(env, store)
        if type(truth) is not bool:
            raise refusals.bad_guard(truth, span)
        return (then if truth else otherwise)(env, store)

    return meaning


def while_loop(node: While, rules: Table) -> Meaning[Store]:
    """C⟦while g { cs }⟧ρ = fix F  where F(w) = λσ. E⟦g⟧ρσ → w(C⟦cs⟧ρσ), σ"""
    guard, body, span = sem(node.guard, rules), rules.semcl(node.body, rules), node.span

    def fixed_point(env: Env, store: Store) -> Store:
        while True:  # fix F = F(fix F), and F calls w last, so each round unfolds F in place
            truth = guard(env, store)
            if type(truth) is not bool:
                raise refusals.bad_guard(truth, span)
            if not truth:
                return store
            store.run.tick(span)
            store = body(env, store)

    return fixed_point


def print_line(node: Print, rules: Table) -> Meaning[Store]:
    """C⟦print es⟧ρσ = σ, and E⟦es⟧ρσ is written"""
    items = [item if isinstance(item, str) else sem(item, rules) for item in node.items]
    span = node.span

    def meaning(env: Env, store: Store) -> Store:
        words = []
        for item in items:
            if isinstance(item, str):
                words.append(item)
            else:
                words.append(show(refusals.printable(item(env, store), span)))
        store.run.write(" ".join(words) + "\n")
        return store

    return meaning


def read(node: Read, rules: Table) -> Meaning[Store]:
    """C⟦read t⟧ρσ = σ′[n/ℓ]  where (ℓ, σ′) = D⟦t⟧ρσ, and n is the next input"""
    target, prompt, span = semden(node.target, rules), node.prompt, node.span

    def meaning(env: Env, store: Store) -> Store:
        location = target(env, store)
        if type(location) is not Location:
            raise refusals.not_a_variable("read", location, span)
        store.update(location, store.run.read_integer(prompt, span))
        return store

    return ending(meaning, node.fresh, Store.end_command)


def skip(node: Skip, rules: Table) -> Meaning[Store]:
    """C⟦skip⟧ρσ = σ"""
    return lambda env, store: store


def command_list(commands: Sequence[Command], rules: Table) -> Meaning[Store]:
    """C⟦c cs⟧ρ = C⟦cs⟧ρ ∘ C⟦c⟧ρ"""
    steps = [rules.semc[type(command)](command, rules) for command in commands]
    if len(steps) == 1:  # there is nothing to compose, and deep recursion is spared a frame
        return steps[0]

    def meaning(env: Env, store: Store) -> Store:
        for step in steps:
            store = step(env, store)
        return store

    return meaning
