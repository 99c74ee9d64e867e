"""Big-step rules for commands: ⟨c, ρ, σ⟩ ⇓ σ′."""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Assign, Call, Command, IfCommand, Print, Proc, Read, Skip, While
from common.values import STORABLE, Closure, Location, Procedure, show


def assignment(node: Assign, env: Env, store: Store, run: Run) -> Store:
    """⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′   ⟨e, ρ, σ′⟩ ⇓ v  ⟹  ⟨t := e, ρ, σ⟩ ⇓ σ′[v/ℓ]"""
    location = run.rules.semden[type(node.target)](node.target, env, store, run)
    if type(location) is not Location:
        raise refusals.not_a_variable(":=", location, node.span)
    value = run.rules.sem[type(node.value)](node.value, env, store, run)
    if not isinstance(value, STORABLE):
        raise refusals.not_storable(value, node.span)
    store.update(location, value)
    if node.fresh:
        store.end_command(node.fresh)
    return store


def call(node: Call, env: Env, store: Store, run: Run) -> Store:
    """⟨p, ρ, σ⟩ ⇓ᵈ ⟪xs, b, ρ′⟫   ⟨as, ρ, σ⟩ ⇓ᵈ ds, σ′   ⟨b, ρ′[ds/xs], σ′⟩ ⇓ σ″
    ⟹  ⟨p(as), ρ, σ⟩ ⇓ σ″;  under dynamic scoping, ρ′ is ρ
    """
    callee = run.rules.semden[type(node.procedure)](node.procedure, env, store, run)
    arguments = []
    for argument in node.arguments:
        arguments.append(run.rules.semden[type(argument)](argument, env, store, run))
    if type(callee) is not Procedure or callee.arity != len(arguments):
        raise refusals.bad_call(callee, len(arguments), node.span)
    closure: Closure[Proc] = callee.definition
    outer = env if closure.env is None else closure.env
    inner = outer.bind(closure.code.parameters, arguments)
    del arguments  # or a deep recursion would keep a list for each call
    run.enter(node.span)
    store = run.rules.semb(closure.code.body, inner, store, run)
    run.calls.pop()
    if node.fresh:
        store.end_command(node.fresh)
    return store


def if_command(node: IfCommand, env: Env, store: Store, run: Run) -> Store:
    """⟨g, ρ, σ⟩ ⇓ true   ⟨cs, ρ, σ⟩ ⇓ σ′  ⟹  ⟨if g { cs } else { ds }, ρ, σ⟩ ⇓ σ′;
    for false, ds
    """
    guard = run.rules.sem[type(node.guard)](node.guard, env, store, run)
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    return run.rules.semcl(node.then if guard else node.otherwise, env, store, run)


def while_loop(node: While, env: Env, store: Store, run: Run) -> Store:
    """⟨g, ρ, σ⟩ ⇓ false  ⟹  ⟨while g { cs }, ρ, σ⟩ ⇓ σ
    ⟨g, ρ, σ⟩ ⇓ true   ⟨cs, ρ, σ⟩ ⇓ σ′   ⟨while g { cs }, ρ, σ′⟩ ⇓ σ″
    ⟹  ⟨while g { cs }, ρ, σ⟩ ⇓ σ″
    """
    while True:  # the last premise is this rule again, so applying it needs no new frame
        guard = run.rules.sem[type(node.guard)](node.guard, env, store, run)
        if type(guard) is not bool:
            raise refusals.bad_guard(guard, node.span)
        if not guard:
            return store
        run.tick(node.span)
        store = run.rules.semcl(node.body, env, store, run)


def print_line(node: Print, env: Env, store: Store, run: Run) -> Store:
    """⟨es, ρ, σ⟩ ⇓ vs  ⟹  ⟨print es, ρ, σ⟩ ⇓ σ, and vs is written"""
    words = []
    for item in node.items:
        if isinstance(item, str):
            words.append(item)
        else:
            words.append(
                show(
                    refusals.printable(run.rules.sem[type(item)](item, env, store, run), node.span)
                )
            )
    run.write(" ".join(words) + "\n")
    return store


def read(node: Read, env: Env, store: Store, run: Run) -> Store:
    """⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′   n is the next input  ⟹  ⟨read t, ρ, σ⟩ ⇓ σ′[n/ℓ]"""
    location = run.rules.semden[type(node.target)](node.target, env, store, run)
    if type(location) is not Location:
        raise refusals.not_a_variable("read", location, node.span)
    store.update(location, run.read_integer(node.prompt, node.span))
    if node.fresh:
        store.end_command(node.fresh)
    return store


def skip(node: Skip, env: Env, store: Store, run: Run) -> Store:
    """⟨skip, ρ, σ⟩ ⇓ σ"""
    return store


def command_list(commands: Sequence[Command], env: Env, store: Store, run: Run) -> Store:
    """⟨c, ρ, σ⟩ ⇓ σ′   ⟨cs, ρ, σ′⟩ ⇓ σ″  ⟹  ⟨c cs, ρ, σ⟩ ⇓ σ″"""
    for command in commands:
        store = run.rules.semc[type(command)](command, env, store, run)
    return store
