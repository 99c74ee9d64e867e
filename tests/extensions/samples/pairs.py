"""A kind of value, a declaration that binds two names, and an operator that is changed."""

from __future__ import annotations

from terzetto.extensions import *


class Pair(Opaque):
    def __init__(self, left, right):
        self.left, self.right = left, right

    def __str__(self):
        return f"[{show(self.left)}, {show(self.right)}]"


@construct("[left, right]", gives=Pair)
class MakePair(Expression):
    left: Evaluated
    right: Evaluated


@construct("split fixed, changing = pair;")
class Split(Definition):
    fixed: Constant[int]
    changing: Variable[int]
    pair: Evaluated[Pair]


def parts(value, span):
    if type(value) is not Pair:
        raise refusals.refusal("type", "`split` needs a pair", value, span)
    if not isinstance(value.right, STORABLE):
        raise refusals.not_storable(value.right, span)
    return value.left, value.right


@denotational(MakePair)
def make_pair(node):
    left, right = sem(node.left), sem(node.right)
    return lambda env, store, run: Pair(left(env, store, run), right(env, store, run))


@operational(MakePair)
def make_pair(node, env, store, run):
    return Pair(sem(node.left, env, store, run), sem(node.right, env, store, run))


@iterative(MakePair)
def make_pair(node, label, rest, machine):
    if label is EXPR1:
        return EXPR1, node.left, (EXPR1, node.right, (EXPR2, node, rest))
    machine.evaluated[-2:] = [Pair(*machine.evaluated[-2:])]
    return rest


@denotational(Split)
def split(node):
    pair, fixed, changing, span = sem(node.pair), node.fixed, node.changing, node.span

    def meaning(env, store, run):
        left, right = parts(pair(env, store, run), span)
        return env.declare(fixed, left).declare(changing, store.allocate(right))

    return meaning


@operational(Split)
def split(node, env, store, run):
    left, right = parts(sem(node.pair, env, store, run), node.span)
    return env.declare(node.fixed, left).declare(node.changing, store.allocate(right))


@iterative(Split)
def split(node, label, rest, machine):
    if label is DEC1:
        return EXPR1, node.pair, (DEC2, node, rest)
    left, right = parts(machine.evaluated.pop(), node.span)
    env = machine.env.declare(node.fixed, left)
    machine.env = env.declare(node.changing, machine.allocate(right))
    return rest


@primitive("==")
def equal(a, b, span, run):
    if type(a) is Pair and type(b) is Pair:
        return equal(a.left, b.left, span, run) and equal(a.right, b.right, span, run)
    return PRIMITIVES.binary["=="](a, b, span, run)
