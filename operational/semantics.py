"""The semantic functions as callers see them: they leave the given environment and store alone."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from common.environment import Env
from common.host.recursion import recurse
from common.run import Run
from common.store import Store
from common.syntax import Block, Command, Declaration, Expression, Section
from common.values import Denotable, Value
from operational import commands, declarations, expressions
from operational.dispatch import CURRENT, RULES, Table

Result = TypeVar("Result")
Declarations = Sequence[Declaration]

RULES.adopt(expressions, commands, declarations)


def sem(
    e: Expression, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> Value:
    return _derive(rules.sem[type(e)], e, env, store, run, rules)[0]


def semden(
    e: Expression, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Denotable, Store]:
    return _derive(rules.semden[type(e)], e, env, store, run, rules)


def semc(c: Command, env: Env, store: Store, run: Run | None = None, rules: Table = RULES) -> Store:
    return _derive(rules.semc[type(c)], c, env, store, run, rules)[0]


def semcl(
    cs: Sequence[Command], env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> Store:
    return _derive(rules.semcl, cs, env, store, run, rules)[0]


def semdv(
    ds: Declarations, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Env, Store]:
    return _derive(rules.semdv, ds, env, store, run, rules)


def semdr(
    rs: Declarations, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Env, Store]:
    return _derive(rules.semdr, rs, env, store, run, rules)


def semdl(
    both: tuple[Declarations, Declarations],
    env: Env,
    store: Store,
    run: Run | None = None,
    rules: Table = RULES,
) -> tuple[Env, Store]:
    return _derive(rules.semdl, Section(tuple(both[0]), tuple(both[1])), env, store, run, rules)


def semb(b: Block, env: Env, store: Store, run: Run | None = None, rules: Table = RULES) -> Store:
    return _derive(rules.semb, b, env, store, run, rules)[0]


def semp(
    b: Block, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Env, Store]:
    return _derive(rules.semp, b, env, store, run, rules)


def _derive(
    rule: Callable[..., Result],
    syntax: object,
    env: Env,
    store: Store,
    run: Run | None,
    rules: Table,
) -> tuple[Result, Store]:
    run = run or Run()
    store = store.fork()

    def derive() -> Result:
        return run.perform(lambda: rule(syntax, env, store, run))

    return rules.in_force(CURRENT, lambda: recurse(derive, run.host_frames)), store
