"""The single-assignment store σ: reading it, adding to it by unification, and asking it.

The store is no table. Each variable holds its own binding, so what no stack can reach is freed.
Nothing here recurses, and records may be cyclic.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from terzetto.oz.kernel.values import PAIR, Record, Term, Value, Variable, Waiter, make_tuple


class Suspension(Exception):
    """A statement's activation condition is false until one of these variables is bound.

    `rest` suspends for as long as the statement would, but skips what has been looked at. Without
    it, a built-in procedure would go over a stream from the start for each new element.
    """

    def __init__(self, *variables: Variable, rest: Callable[[], object] | None = None) -> None:
        self.variables = variables
        self.rest = rest


class UntilNeeded(Suspension):
    """The same, but only until the variable is needed."""


class Clash(Exception):
    """Unification met two values that differ."""

    def __init__(self, left: Term, right: Term) -> None:
        self.left, self.right = left, right


def deref(term: Term) -> Term:
    """The value that a term stands for, or else the unbound variable."""
    if type(term) is not Variable or term.value is None:
        return term
    end = term.value
    if type(end) is not Variable:
        return end
    while type(end) is Variable and end.value is not None:
        end = end.value
    while type(term) is Variable and term.value is not None:  # shorten the way for next time
        term.value, term = end, term.value
    return end


def determined(term: Term) -> Value:
    """The activation condition bound(x): the term's value, or a suspension."""
    if isinstance(term, Variable):
        term = term.value if term.value is not None else term
        if isinstance(term, Variable):
            term = deref(term)
            if isinstance(term, Variable):
                raise Suspension(term)
    return term


def unify(left: Term, right: Term) -> None:
    """Make two terms equal. After a Clash the store is as it was."""
    left, right = deref(left), deref(right)
    if left is right:
        return
    if type(left) is Variable and left.future is None:
        _bind(left, right)
    elif type(right) is Variable and right.future is None:
        _bind(right, left)
    else:
        bindings = _unifier(left, right)
        if read_only := [variable for variable, _ in bindings if variable.future]:
            raise Suspension(*read_only)
        for variable, term in bindings:
            _bind(variable, term)


def equal(left: Term, right: Term) -> bool:
    """Entailment: true if unifying would add nothing, false if it would fail, else wait."""
    left, right = deref(left), deref(right)
    if isinstance(left, (int, str)) and not isinstance(right, Variable):
        return type(left) is type(right) and left == right
    try:
        bindings = _unifier(left, right)
    except Clash:
        return False
    if bindings:
        unbound = [end for pair in bindings for end in pair if type(end) is Variable]
        lefts, rights = (make_tuple(PAIR, side) for side in zip(*bindings, strict=True))
        raise Suspension(*unbound, rest=partial(equal, lefts, rights))
    return True


def failure_of(term: Term) -> Term | None:
    """The exception of a failed value."""
    term = deref(term)
    return term.future.exception if type(term) is Variable and term.future else None


def need(variable: Variable) -> dict[Waiter, None]:
    """Start what lazily computes an unbound variable. Gives the threads that wait for it."""
    if variable.waiting is None:
        variable.waiting = {}
        for thread in variable.triggers or ():
            thread.wake()
        variable.triggers = None
    return variable.waiting


def trigger(variable: Variable, thread: Waiter) -> None:
    """Have a thread woken when a variable, which nothing needs yet, is needed."""
    if variable.triggers is None:
        variable.triggers = []
    variable.triggers.append(thread)


def _bind(variable: Variable, term: Term) -> None:
    variable.value = term
    if variable.waiting is None and variable.triggers is None:
        return
    if type(term) is Variable:
        if variable.waiting is None and term.waiting is None:  # neither is needed yet
            term.triggers = (term.triggers or []) + (variable.triggers or [])
            variable.triggers = None
            return
        need(term)
    for thread in need(variable):
        thread.wake()
    variable.waiting = None


def _unifier(left: Term, right: Term) -> list[tuple[Variable, Term]]:
    """The bindings that would make two terms equal.

    Two records are taken as equal before their fields are compared. So a pair that is met again
    is skipped, which ends every cycle.
    """
    merged: dict[Term, Term] = {}
    bindings = []
    pending = [(left, right)]
    while pending:
        left, right = pending.pop()
        left, right = _representative(left, merged), _representative(right, merged)
        if left is right:
            continue
        if type(right) is Variable and (type(left) is not Variable or left.future):
            left, right = right, left
        if type(left) is Variable:
            merged[left] = right
            bindings.append((left, right))
        elif type(left) is Record and type(right) is Record:
            if left.label != right.label or left.arity != right.arity:
                raise Clash(left, right)
            merged[left] = right
            pending += zip(reversed(left.fields), reversed(right.fields), strict=True)
        elif type(left) is not type(right) or left != right:
            raise Clash(left, right)
    return bindings


def _representative(term: Term, merged: dict[Term, Term]) -> Term:
    term = end = deref(term)
    while end in merged:
        end = merged[end]
    while term is not end:
        merged[term], term = end, merged[term]
    return end
