"""Big-step rules for commands (slide 21): ⟨c, ρ, σ⟩ ⇓ σ′. `expressions.py` has the notation."""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Assign, Call, Command, IfCommand, Print, Read, Skip, While
from common.values import STORABLE, Location, show
from operational.dispatch import sem, semc, semcl, semden, semlist
from operational.functions import apply_procedure

# semc


def assignment(node: Assign, env: Env, store: Store, run: Run) -> Store:
    """Assign:  ⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′   ⟨e, ρ, σ′⟩ ⇓ v   v is storable
    ⟹  ⟨t := e, ρ, σ⟩ ⇓ σ′[v/ℓ], less a location that t makes
    """
    location = semden(node.target, env, store, run)
    if type(location) is not Location:
        raise refusals.not_a_variable(":=", location, node.span)
    value = sem(node.value, env, store, run)
    if not isinstance(value, STORABLE):
        raise refusals.not_storable(value, node.span)
    store.update(location, value)
    store.end(node.locals)
    return store


def call(node: Call, env: Env, store: Store, run: Run) -> Store:
    """Call:  ⟨p, ρ, σ⟩ ⇓ᵈ π, σ′   ⟨as, ρ, σ′⟩ ⇓ᵈ ds, σ″
    π applied to ds in σ″ ⇓ σ‴
    ⟹  ⟨p(as), ρ, σ⟩ ⇓ σ‴, less the locations that as make
    """
    callee = semden(node.procedure, env, store, run)
    arguments = semlist(node.arguments, env, store, run)
    store = apply_procedure(callee, arguments, node.span, env, store, run)
    store.end(node.locals)
    return store


def if_command(node: IfCommand, env: Env, store: Store, run: Run) -> Store:
    """Cifthenelse:  ⟨g, ρ, σ⟩ ⇓ true   ⟨cs, ρ, σ⟩ ⇓ σ′
    ⟹  ⟨if g { cs } else { cs′ }, ρ, σ⟩ ⇓ σ′;  for false, cs′
    """
    guard = sem(node.guard, env, store, run)
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    branch = node.then if guard else node.otherwise
    return semcl(branch, env, store, run)


def while_loop(node: While, env: Env, store: Store, run: Run) -> Store:
    """While:  ⟨g, ρ, σ⟩ ⇓ false  ⟹  ⟨while g { cs }, ρ, σ⟩ ⇓ σ

    ⟨g, ρ, σ⟩ ⇓ true   ⟨cs, ρ, σ⟩ ⇓ σ′   ⟨while g { cs }, ρ, σ′⟩ ⇓ σ″
    ⟹  ⟨while g { cs }, ρ, σ⟩ ⇓ σ″
    """
    while True:  # the last premise is this rule again
        guard = sem(node.guard, env, store, run)
        if type(guard) is not bool:
            raise refusals.bad_guard(guard, node.span)
        if not guard:
            return store
        run.tick(node.span)  # a round spends fuel
        store = semcl(node.body, env, store, run)


def print_line(node: Print, env: Env, store: Store, run: Run) -> Store:
    """Not in the lecture:  ⟨es, ρ, σ⟩ ⇓ vs
    ⟹  ⟨print es, ρ, σ⟩ ⇓ σ, and vs is written
    """
    words = []
    for item in node.items:
        if isinstance(item, str):
            words.append(item)
        else:
            value = sem(item, env, store, run)
            words.append(show(refusals.printable(value, node.span)))
    run.write(" ".join(words) + "\n")
    return store


def read(node: Read, env: Env, store: Store, run: Run) -> Store:
    """Not in the lecture:  ⟨t, ρ, σ⟩ ⇓ᵈ ℓ, σ′   n is the next input
    ⟹  ⟨read t, ρ, σ⟩ ⇓ σ′[n/ℓ], less a location that t makes
    """
    location = semden(node.target, env, store, run)
    if type(location) is not Location:
        raise refusals.not_a_variable("read", location, node.span)
    store.update(location, run.read_integer(node.prompt, node.span))
    store.end(node.locals)
    return store


def skip(node: Skip, env: Env, store: Store, run: Run) -> Store:
    """Not in the lecture:  ⟨skip, ρ, σ⟩ ⇓ σ"""
    return store


def command_list(commands: Sequence[Command], env: Env, store: Store, run: Run) -> Store:
    """semcl:  ⟨c, ρ, σ⟩ ⇓ σ′   ⟨cs, ρ, σ′⟩ ⇓ σ″
    ⟹  ⟨c cs, ρ, σ⟩ ⇓ σ″;  for no commands, σ
    """
    for command in commands:
        store = semc(command, env, store, run)
    return store
