"""The meaning of `return`. A command's result is now a store, or a jump: return(v, σ)."""

from common.syntax import Block
from common.values import Value
from denotational.dispatch import sem, semb
from terzetto.chapters.returning.results import Returned
from terzetto.chapters.returning.syntax import Return
from terzetto.extensions import Env, Meaning, Run, Store, denotational


@denotational(Return)
def return_(node: Return) -> Meaning[Store]:
    """C⟦return e⟧ρσ = return(v, σ′)  where (v, σ′) = E⟦e⟧ρσ
    Every other command hands a jump on.
    """
    result = None if node.value is None else sem(node.value)

    def meaning(env: Env, store: Store, run: Run) -> Store:
        raise Returned(None if result is None else result(env, store, run))

    return meaning


def function_body(block: Block) -> Meaning[Value | None]:
    """F⟦b⟧ρσ = (v, σ′) if B⟦b⟧ρσ = return(v, σ′), and otherwise (nothing, B⟦b⟧ρσ)"""
    body = semb(block)

    def meaning(env: Env, store: Store, run: Run) -> Value | None:
        try:
            body(env, store, run)
        except Returned as jump:
            result: Value | None = jump.args[0]
            return result
        return None

    return meaning
