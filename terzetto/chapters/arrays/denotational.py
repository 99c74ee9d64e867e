"""The meanings of arrays. ⟨ℓs⟩ is the array whose cells are ℓs."""

from common.values import Denotable, Value
from denotational.dispatch import sem
from terzetto.chapters.arrays.cells import cell_of, checked_size, default_of, make_array
from terzetto.chapters.arrays.syntax import ArrayOf, Index, NewArray
from terzetto.extensions import Env, Meaning, Run, Store, denotational


@denotational(NewArray)
def new_array(node: NewArray) -> Meaning[Value]:
    """E⟦new int[e]⟧ρσ = (⟨ℓ₀ … ℓₙ₋₁⟩, σ′[0/ℓs])
    where (n, σ′) = E⟦e⟧ρσ, and ℓs are fresh
    """
    size, filler, span = sem(node.size), default_of(node.type), node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        length = checked_size(size(env, store, run), span)
        return make_array((), length, filler, span, store, run)

    return meaning


@denotational(ArrayOf)
def array_of(node: ArrayOf) -> Meaning[Value]:
    """E⟦{es}⟧ρσ = (⟨ℓs⟩, σ′[vs/ℓs])  where (vs, σ′) = E⟦es⟧ρσ, and ℓs are fresh"""
    items, span = [sem(item) for item in node.items], node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        values = [item(env, store, run) for item in items]
        return make_array(values, 0, 0, span, store, run)

    return meaning


@denotational(Index)
def index(node: Index) -> Meaning[Value]:
    """E⟦a[i]⟧ρσ = (σ″(ℓₙ), σ″)  where (⟨ℓs⟩, σ′) = E⟦a⟧ρσ, and (n, σ″) = E⟦i⟧ρσ′"""
    array, position, span = sem(node.array), sem(node.index), node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        return store.read(cell_of(array(env, store, run), position(env, store, run), span))

    return meaning


@denotational(Index, denoted=True)
def denoted_index(node: Index) -> Meaning[Denotable]:
    """D⟦a[i]⟧ρσ = (ℓₙ, σ″)  where (⟨ℓs⟩, σ′) = E⟦a⟧ρσ, and (n, σ″) = E⟦i⟧ρσ′"""
    array, position, span = sem(node.array), sem(node.index), node.span

    def meaning(env: Env, store: Store, run: Run) -> Denotable:
        return cell_of(array(env, store, run), position(env, store, run), span)

    return meaning
