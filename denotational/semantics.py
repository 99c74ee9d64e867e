"""The semantic functions as callers see them. Each is curried: `sem(e)(env, store)`.

A meaning can be used any number of times, and leaves the given environment and store alone.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol, TypeVar

from common.environment import Env
from common.host.recursion import recurse
from common.run import Run
from common.store import Store
from common.syntax import MAX_NESTING, Block, Command, Declaration, Expression, Section
from common.values import Denotable, Value
from denotational import commands, declarations, expressions
from denotational.dispatch import CURRENT, RULES, Table
from denotational.domains import Meaning, Result

Answer = TypeVar("Answer", covariant=True)
Declarations = Sequence[Declaration]

RULES.adopt(expressions, commands, declarations)

_FRAMES_TO_BUILD = 40 * MAX_NESTING


class Denotation(Protocol[Answer]):
    def __call__(self, env: Env, store: Store, run: Run | None = None) -> Answer: ...


def sem(e: Expression, rules: Table = RULES) -> Denotation[Value]:
    return _result_only(_build(rules.sem[type(e)], e, rules))


def semden(e: Expression, rules: Table = RULES) -> Denotation[tuple[Denotable, Store]]:
    return _build(rules.semden[type(e)], e, rules)


def semc(c: Command, rules: Table = RULES) -> Denotation[Store]:
    return _result_only(_build(rules.semc[type(c)], c, rules))


def semcl(cs: Sequence[Command], rules: Table = RULES) -> Denotation[Store]:
    return _result_only(_build(rules.semcl, cs, rules))


def semdv(ds: Declarations, rules: Table = RULES) -> Denotation[tuple[Env, Store]]:
    return _build(rules.semdv, ds, rules)


def semdr(rs: Declarations, rules: Table = RULES) -> Denotation[tuple[Env, Store]]:
    return _build(rules.semdr, rs, rules)


def semdl(
    both: tuple[Declarations, Declarations], rules: Table = RULES
) -> Denotation[tuple[Env, Store]]:
    return _build(rules.semdl, Section(tuple(both[0]), tuple(both[1])), rules)


def semb(b: Block, rules: Table = RULES) -> Denotation[Store]:
    return _result_only(_build(rules.semb, b, rules))


def semp(b: Block, rules: Table = RULES) -> Denotation[tuple[Env, Store]]:
    return _build(rules.semp, b, rules)


def _build(
    rule: Callable[..., Meaning[Result]], syntax: object, rules: Table
) -> Denotation[tuple[Result, Store]]:
    meaning = rules.in_force(CURRENT, lambda: recurse(lambda: rule(syntax), _FRAMES_TO_BUILD))

    def denotation(env: Env, store: Store, run: Run | None = None) -> tuple[Result, Store]:
        run = run or Run()
        store = store.fork()
        perform = partial(run.perform, lambda: meaning(env, store, run))
        return recurse(perform, run.host_frames), store

    return denotation


def _result_only(paired: Denotation[tuple[Result, Store]]) -> Denotation[Result]:
    return lambda env, store, run=None: paired(env, store, run)[0]
