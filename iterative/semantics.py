"""The semantic functions as callers see them: they leave the given environment and store alone.

Each starts a machine on one item, runs it to the end, and reads the result off the first record.
"""

from collections.abc import Sequence
from typing import Any

from common.environment import Env
from common.rules import Rules
from common.run import Run
from common.store import Store
from common.syntax import Block, Command, Declaration, Expression, Section
from common.values import Denotable, Value
from iterative import commands, declarations, expressions
from iterative.continuations import all_of
from iterative.labels import COM1, COML, DEC1, DECL, EXPR1, EXPRD1, PROGRAM, RDECL, Item, Label
from iterative.machine import Machine, Table

Declarations = Sequence[Declaration]

RULES: Table = Rules()
RULES.adopt(expressions, commands, declarations)


def sem(
    e: Expression, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> Value:
    return _finished((EXPR1, e), env, store, run, rules).evaluated[-1]


def semden(
    e: Expression, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Denotable, Store]:
    machine = _finished((EXPRD1, e), env, store, run, rules)
    return machine.denoted[-1], machine.memory


def semc(c: Command, env: Env, store: Store, run: Run | None = None, rules: Table = RULES) -> Store:
    return _finished((COM1, c), env, store, run, rules).memory


def semcl(
    cs: Sequence[Command], env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> Store:
    return _finished((COML, all_of(cs)), env, store, run, rules).memory


def semdv(
    ds: Declarations, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Env, Store]:
    return _state(_finished((DEC1, all_of(ds)), env, store, run, rules))


def semdr(
    rs: Declarations, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Env, Store]:
    return _state(_finished((RDECL, tuple(rs)), env, store, run, rules))


def semdl(
    both: tuple[Declarations, Declarations],
    env: Env,
    store: Store,
    run: Run | None = None,
    rules: Table = RULES,
) -> tuple[Env, Store]:
    section = Section(tuple(both[0]), tuple(both[1]))
    return _state(_finished((DECL, section), env, store, run, rules))


def semb(b: Block, env: Env, store: Store, run: Run | None = None, rules: Table = RULES) -> Store:
    return _finished((COM1, b), env, store, run, rules).memory


def semp(
    b: Block, env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> tuple[Env, Store]:
    return _state(_finished((PROGRAM, b), env, store, run, rules))


def start(
    item: tuple[str, Any], env: Env, store: Store, run: Run | None = None, rules: Table = RULES
) -> Machine:
    """A machine that has taken no step yet."""
    label, construct = item
    return Machine((Label(label), construct), env, store.fork(), run or Run(), rules)


def _finished(item: Item, env: Env, store: Store, run: Run | None, rules: Table) -> Machine:
    machine = start(item, env, store, run, rules)
    machine.finish()
    return machine


def _state(machine: Machine) -> tuple[Env, Store]:
    return machine.env, machine.memory
