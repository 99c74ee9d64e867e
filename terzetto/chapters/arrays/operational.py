"""Big-step rules for arrays. ⟨ℓs⟩ is the array whose cells are ℓs."""

from common.values import Denotable, Value
from operational.dispatch import sem
from terzetto.chapters.arrays.cells import cell_of, checked_size, default_of, make_array
from terzetto.chapters.arrays.syntax import ArrayOf, Index, NewArray
from terzetto.extensions import Env, Run, Store, operational


@operational(NewArray)
def new_array(node: NewArray, env: Env, store: Store, run: Run) -> Value:
    """⟨e, ρ, σ⟩ ⇓ n, σ′   ℓs are fresh
    ⟹  ⟨new int[e], ρ, σ⟩ ⇓ ⟨ℓ₀ … ℓₙ₋₁⟩, σ′[0/ℓs]
    """
    size = checked_size(sem(node.size, env, store, run), node.span)
    return make_array((), size, default_of(node.type), node.span, store, run)


@operational(ArrayOf)
def array_of(node: ArrayOf, env: Env, store: Store, run: Run) -> Value:
    """⟨es, ρ, σ⟩ ⇓ vs, σ′   ℓs are fresh  ⟹  ⟨{es}, ρ, σ⟩ ⇓ ⟨ℓs⟩, σ′[vs/ℓs]"""
    values = [sem(item, env, store, run) for item in node.items]
    return make_array(values, 0, 0, node.span, store, run)


@operational(Index)
def index(node: Index, env: Env, store: Store, run: Run) -> Value:
    """⟨a, ρ, σ⟩ ⇓ ⟨ℓs⟩, σ′   ⟨i, ρ, σ′⟩ ⇓ n, σ″  ⟹  ⟨a[i], ρ, σ⟩ ⇓ σ″(ℓₙ), σ″"""
    array = sem(node.array, env, store, run)
    position = sem(node.index, env, store, run)
    return store.read(cell_of(array, position, node.span))


@operational(Index, denoted=True)
def denoted_index(node: Index, env: Env, store: Store, run: Run) -> Denotable:
    """⟨a, ρ, σ⟩ ⇓ ⟨ℓs⟩, σ′   ⟨i, ρ, σ′⟩ ⇓ n, σ″  ⟹  ⟨a[i], ρ, σ⟩ ⇓ᵈ ℓₙ, σ″"""
    array = sem(node.array, env, store, run)
    position = sem(node.index, env, store, run)
    return cell_of(array, position, node.span)
