"""The meanings of commands: C⟦c⟧ : Env → Store → Store."""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Assign, Call, Command, IfCommand, Print, Read, Skip, While
from common.values import STORABLE, Location, Procedure, show
from denotational.dispatch import Abstraction, Meaning, Table, sem, semden


def assignment(node: Assign, rules: Table) -> Meaning[Store]:
    """C⟦t := e⟧ρσ = σ′[E⟦e⟧ρσ′/ℓ]  where (ℓ, σ′) = D⟦t⟧ρσ"""
    target, expression = semden(node.target, rules), sem(node.value, rules)
    fresh, span = node.fresh, node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        location = target(env, store, run)
        if type(location) is not Location:
            raise refusals.not_a_variable(":=", location, span)
        value = expression(env, store, run)
        if not isinstance(value, STORABLE):
            raise refusals.not_storable(value, span)
        store.update(location, value)
        if fresh:
            store.end_command(fresh)
        return store

    return meaning


def call(node: Call, rules: Table) -> Meaning[Store]:
    """C⟦p(as)⟧ρσ = (D⟦p⟧ρσ) ds σ′  where (ds, σ′) = D⟦as⟧ρσ"""
    operator, fresh, span = semden(node.procedure, rules), node.fresh, node.span
    operands = [semden(argument, rules) for argument in node.arguments]

    def meaning(env: Env, store: Store, run: Run) -> Store:
        callee = operator(env, store, run)
        arguments = []
        for operand in operands:
            arguments.append(operand(env, store, run))
        if type(callee) is not Procedure or callee.arity != len(arguments):
            raise refusals.bad_call(callee, len(arguments), span)
        apply: Abstraction[Store] = callee.definition
        run.enter(span)
        store = apply(arguments, env, store, run)
        run.leave()
        if fresh:
            store.end_command(fresh)
        return store

    return meaning


def if_command(node: IfCommand, rules: Table) -> Meaning[Store]:
    """C⟦if g { cs } else { ds }⟧ρσ = E⟦g⟧ρσ → C⟦cs⟧ρσ, C⟦ds⟧ρσ"""
    guard, span = sem(node.guard, rules), node.span
    then, otherwise = rules.semcl(node.then, rules), rules.semcl(node.otherwise, rules)

    def meaning(env: Env, store: Store, run: Run) -> Store:
        truth = guard(env, store, run)
        if type(truth) is not bool:
            raise refusals.bad_guard(truth, span)
        return (then if truth else otherwise)(env, store, run)

    return meaning


def while_loop(node: While, rules: Table) -> Meaning[Store]:
    """C⟦while g { cs }⟧ρ = fix F  where F(w) = λσ. E⟦g⟧ρσ → w(C⟦cs⟧ρσ), σ"""
    guard, body, span = sem(node.guard, rules), rules.semcl(node.body, rules), node.span

    def fixed_point(env: Env, store: Store, run: Run) -> Store:
        while True:  # fix F = F(fix F), and F calls w last, so each round unfolds F in place
            truth = guard(env, store, run)
            if type(truth) is not bool:
                raise refusals.bad_guard(truth, span)
            if not truth:
                return store
            run.tick(span)
            store = body(env, store, run)

    return fixed_point


def print_line(node: Print, rules: Table) -> Meaning[Store]:
    """C⟦print es⟧ρσ = σ, and E⟦es⟧ρσ is written"""
    items = [item if isinstance(item, str) else sem(item, rules) for item in node.items]
    span = node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        words = []
        for item in items:
            if isinstance(item, str):
                words.append(item)
            else:
                words.append(show(refusals.printable(item(env, store, run), span)))
        run.write(" ".join(words) + "\n")
        return store

    return meaning


def read(node: Read, rules: Table) -> Meaning[Store]:
    """C⟦read t⟧ρσ = σ′[n/ℓ]  where (ℓ, σ′) = D⟦t⟧ρσ, and n is the next input"""
    target, prompt, fresh, span = semden(node.target, rules), node.prompt, node.fresh, node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        location = target(env, store, run)
        if type(location) is not Location:
            raise refusals.not_a_variable("read", location, span)
        store.update(location, run.read_integer(prompt, span))
        if fresh:
            store.end_command(fresh)
        return store

    return meaning


def skip(node: Skip, rules: Table) -> Meaning[Store]:
    """C⟦skip⟧ρσ = σ"""
    return lambda env, store, run: store


def command_list(commands: Sequence[Command], rules: Table) -> Meaning[Store]:
    """C⟦c cs⟧ρ = C⟦cs⟧ρ ∘ C⟦c⟧ρ"""
    steps = [rules.semc[type(command)](command, rules) for command in commands]
    if len(steps) == 1:  # there is nothing to compose, and deep recursion is spared a frame
        return steps[0]

    def meaning(env: Env, store: Store, run: Run) -> Store:
        for step in steps:
            store = step(env, store, run)
        return store

    return meaning
