"""The meanings of commands (slide 14): C⟦c⟧ρσ = σ′. `expressions.py` has the notation."""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Assign, Call, Command, IfCommand, Print, Read, Skip, While
from common.values import STORABLE, Location, show
from denotational.dispatch import sem, semc, semcl, semden, semlist
from denotational.domains import Meaning, fix
from denotational.functions import apply_procedure

# semc


def assignment(node: Assign) -> Meaning[Store]:
    """Assign:  C⟦t := e⟧ρσ = σ′[E⟦e⟧ρσ′/ℓ]
    where (ℓ, σ′) = D⟦t⟧ρσ, and the value is storable
    A location that t itself makes then ends.
    """
    target, expression = semden(node.target), sem(node.value)
    span, made = node.span, node.locals

    def meaning(env: Env, store: Store, run: Run) -> Store:
        location = target(env, store, run)
        if type(location) is not Location:
            raise refusals.not_a_variable(":=", location, span)
        value = expression(env, store, run)
        if not isinstance(value, STORABLE):
            raise refusals.not_storable(value, span)
        store.update(location, value)
        store.end(made)
        return store

    return meaning


def call(node: Call) -> Meaning[Store]:
    """Call:  C⟦p(as)⟧ρσ = applyproc(π, ds, σ″)
    where (π, σ′) = D⟦p⟧ρσ, and (ds, σ″) = D⟦as⟧ρσ′
    The locations that the arguments make then end.
    """
    operator, operands = semden(node.procedure), semlist(node.arguments)
    span, made = node.span, node.locals

    def meaning(env: Env, store: Store, run: Run) -> Store:
        callee = operator(env, store, run)
        arguments = operands(env, store, run)
        store = apply_procedure(callee, arguments, span, env, store, run)
        store.end(made)
        return store

    return meaning


def if_command(node: IfCommand) -> Meaning[Store]:
    """Cifthenelse:  C⟦if g { cs } else { cs′ }⟧ρσ
    = if E⟦g⟧ρσ then C⟦cs⟧ρσ else C⟦cs′⟧ρσ
    """
    guard, span = sem(node.guard), node.span
    then, otherwise = semcl(node.then), semcl(node.otherwise)

    def meaning(env: Env, store: Store, run: Run) -> Store:
        truth = guard(env, store, run)
        if type(truth) is not bool:
            raise refusals.bad_guard(truth, span)
        return then(env, store, run) if truth else otherwise(env, store, run)

    return meaning


def while_loop(node: While) -> Meaning[Store]:
    """While:  C⟦while g { cs }⟧ = fix F
    where F(w) = λρ.λσ. if E⟦g⟧ρσ then w ρ (C⟦cs⟧ρσ) else σ
    """
    guard, body, span = sem(node.guard), semcl(node.body), node.span

    def functional(loop: Meaning[Store]) -> Meaning[Store]:
        def meaning(env: Env, store: Store, run: Run) -> Store:
            truth = guard(env, store, run)
            if type(truth) is not bool:
                raise refusals.bad_guard(truth, span)
            if not truth:
                return store
            run.tick(span)  # a round spends fuel
            return loop(env, body(env, store, run), run)

        return meaning

    return fix(functional)


def print_line(node: Print) -> Meaning[Store]:
    """Not in the lecture:  C⟦print es⟧ρσ = σ, and E⟦es⟧ρσ is written"""
    items = [e if isinstance(e, str) else sem(e) for e in node.items]
    span = node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        words = []
        for item in items:
            if isinstance(item, str):
                words.append(item)
            else:
                value = item(env, store, run)
                words.append(show(refusals.printable(value, span)))
        run.write(" ".join(words) + "\n")
        return store

    return meaning


def read(node: Read) -> Meaning[Store]:
    """Not in the lecture:  C⟦read t⟧ρσ = σ′[n/ℓ]
    where (ℓ, σ′) = D⟦t⟧ρσ, and n is the next input
    A location that t itself makes then ends.
    """
    target, prompt = semden(node.target), node.prompt
    span, made = node.span, node.locals

    def meaning(env: Env, store: Store, run: Run) -> Store:
        location = target(env, store, run)
        if type(location) is not Location:
            raise refusals.not_a_variable("read", location, span)
        store.update(location, run.read_integer(prompt, span))
        store.end(made)
        return store

    return meaning


def skip(node: Skip) -> Meaning[Store]:
    """Not in the lecture:  C⟦skip⟧ρσ = σ"""
    return lambda env, store, run: store


def command_list(commands: Sequence[Command]) -> Meaning[Store]:
    """semcl:  C⟦c cs⟧ρσ = C⟦cs⟧ρ (C⟦c⟧ρσ);  for no commands, σ"""
    steps = [semc(command) for command in commands]

    def meaning(env: Env, store: Store, run: Run) -> Store:
        for step in steps:
            store = step(env, store, run)
        return store

    return meaning
