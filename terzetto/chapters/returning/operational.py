"""The big-step rule for `return`. A command's result is now a store, or a jump: return(v, σ)."""

from common.syntax import Block
from common.values import Value
from operational.dispatch import sem, semb
from terzetto.chapters.returning.results import Returned
from terzetto.chapters.returning.syntax import Return
from terzetto.extensions import Env, Run, Store, operational


@operational(Return)
def return_(node: Return, env: Env, store: Store, run: Run) -> Store:
    """⟨e, ρ, σ⟩ ⇓ v, σ′  ⟹  ⟨return e, ρ, σ⟩ ⇓ return(v, σ′)
    Every other command hands a jump on.
    """
    raise Returned(None if node.value is None else sem(node.value, env, store, run))


def function_body(block: Block, env: Env, store: Store, run: Run) -> Value | None:
    """⟨b, ρ, σ⟩ ⇓ return(v, σ′)  ⟹  the body b gives v, σ′
    ⟨b, ρ, σ⟩ ⇓ σ′  ⟹  it gives nothing, σ′
    """
    try:
        semb(block, env, store, run)
    except Returned as jump:
        result: Value | None = jump.args[0]
        return result
    return None
