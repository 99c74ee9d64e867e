"""Which variables are still needed: those that may be read before they are next assigned."""

import ast
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

from terzetto.elimination.reading.scopes import (
    DEFINITIONS,
    bindings,
    bound_names,
    captures,
    closures,
    mentions,
    name_bound,
    outside,
    walrus_targets,
)
from terzetto.elimination.trees import LOOPS, Block, always, blocks, exhaustive

Live: TypeAlias = frozenset[str]
NOTHING: Live = frozenset()


def reads(*nodes: ast.AST | None) -> Live:
    """Making a closure counts as reading all that it captures."""
    present = [node for node in nodes if node]
    stores = {node for _, node in bindings(present)}
    return frozenset(name for name, node in mentions(present) if node not in stores)


def _certain_walruses(node: ast.AST) -> Iterable[str]:
    """The targets of those `:=` that no short-circuit can skip."""
    if isinstance(node, ast.NamedExpr):
        yield node.target.id
    children = outside(node)
    if isinstance(node, ast.BoolOp | ast.IfExp | ast.Compare):
        children = [each for each in children if isinstance(each, ast.expr)]
        children = children[: 2 if isinstance(node, ast.Compare) else 1]
    for child in children:
        yield from _certain_walruses(child)


def _evaluating(node: ast.expr | None, after: Live) -> Live:
    if node is None:
        return after
    if not any(walrus_targets([node])):
        return after | reads(node)
    if isinstance(node, ast.BoolOp):
        return _testing(node, after, after)
    return after.difference(_certain_walruses(node)) | reads(node)


def _testing(test: ast.expr, if_true: Live, if_false: Live) -> Live:
    if not isinstance(test, ast.BoolOp):
        return _evaluating(test, if_true if always(test) else if_true | if_false)
    for operand in reversed(test.values):
        live = _testing(operand, if_true, if_false)
        if_true, if_false = (live, if_false) if isinstance(test.op, ast.And) else (if_true, live)
    return live


def _assigning(target: ast.AST | None, after: Live) -> Live:
    if target is None:
        return after
    uncertain = {each.id for each in walrus_targets([target])}
    return after - (bound_names([target]) - uncertain) | reads(target)


@dataclass(frozen=True)
class Liveness:
    """`special` answers for statements that are not Python's, and gives None for the others."""

    special: Callable[[ast.stmt, Live], Live | None] = lambda statement, after: None
    at_break: Live = NOTHING

    def before(self, block: Block, live: Live = NOTHING) -> Live:
        for statement in reversed(block):
            answer = self.special(statement, live)
            live = self._statement(statement, live) if answer is None else answer
        return live

    def _statement(self, statement: ast.stmt, after: Live) -> Live:
        # A second round of a loop needs nothing, at the loop's start, that the first does not.
        match statement:
            case ast.Return() | ast.Raise():
                return reads(statement)
            case ast.Break():
                return self.at_break
            case ast.Continue():
                return NOTHING
            case ast.If(test, body, orelse):
                return _testing(test, self.before(body, after), self.before(orelse, after))
            case ast.While(test, body, orelse):
                looping = replace(self, at_break=after).before(body)
                return _testing(test, looping, self.before(orelse, after))
            case ast.For(target, items, body, orelse):
                looping = _assigning(target, replace(self, at_break=after).before(body))
                return _evaluating(items, looping | self.before(orelse, after))
            case ast.With(items, body):
                live = self.before(body, after)
                for item in reversed(items):  # each may swallow an exception, and go on after
                    named = isinstance(item.optional_vars, ast.Name)
                    live = _assigning(item.optional_vars, live | after)
                    live = _evaluating(item.context_expr, live if named else live | after)
                return live
            case ast.Try() | ast.TryStar():
                after = self.before(statement.finalbody, after)
                live = self.before(statement.body, self.before(statement.orelse, after))
                for handler in statement.handlers:
                    live |= self.before(handler.body, after) - {handler.name} | reads(handler.type)
                return live | self.before(statement.finalbody)
            case ast.Match(subject, cases):
                live = NOTHING if exhaustive(statement) else after
                for case in cases:
                    chosen = _evaluating(case.guard, self.before(case.body, after))
                    live |= _assigning(case.pattern, chosen)
                return _evaluating(subject, live)
            case ast.Assign(targets, value):
                for target in reversed(targets):
                    after = _assigning(target, after)
                return _evaluating(value, after)
            case ast.AnnAssign(target, _, value):
                return _evaluating(value, _assigning(target, after)) if value else after
            case ast.Expr(value):
                return _evaluating(value, after)
            case ast.AugAssign() | ast.Delete():
                return after.union(name for name, _ in mentions([statement]))
            case ast.Assert() | ast.Nonlocal():
                return after | reads(statement)
        if isinstance(statement, (*DEFINITIONS, ast.ClassDef)):
            captured = after.union(name for name, _ in captures(statement))
            return captured - {name_bound(statement)} | reads(*outside(statement))
        return _assigning(statement, after)


def maybe_unbound(body: Block, parameters: Iterable[str]) -> set[str]:
    """Names that may have no value of this function's when it reads them, globals included."""
    unbound = set(Liveness().before(body)).difference(parameters)
    caught: dict[str, list[ast.ExceptHandler]] = {}
    for name, node in bindings(body):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Del):
            unbound.add(name)
        elif isinstance(node, ast.ExceptHandler):
            caught.setdefault(name, []).append(node)
    # A handler deletes its name as it ends.
    safe: set[ast.AST] = set()
    for name, handlers in caught.items():
        for handler in handlers:
            within = [node for each, node in mentions(handler.body) if each == name]
            safe.update(within, [handler])
            if any(isinstance(node, ast.ExceptHandler) for node in within):
                unbound.add(name)
    return unbound | {name for name, node in mentions(body) if name in caught and node not in safe}


def _heads(statement: ast.stmt) -> list[ast.AST]:
    """The statement's own parts, without the blocks within it."""
    within = {each for block in blocks(statement) for each in block}
    if not within:
        return [statement]
    heads: list[ast.AST] = []
    for child in ast.iter_child_nodes(statement):
        if isinstance(child, ast.ExceptHandler):
            heads += [ast.Name(child.name, ast.Store())] if child.name else []
        parts = (
            ast.iter_child_nodes(child)
            if isinstance(child, ast.ExceptHandler | ast.match_case)
            else [child]
        )
        heads += [each for each in parts if each not in within]
    return heads


def changed_after_capture(body: Block, eager: Container[ast.AST]) -> set[str]:
    """A closure sees a variable, not its value, so a copy would go stale."""
    changed: set[str] = set()
    captured: set[str] = set()

    def visit(statement: ast.stmt, looping: bool) -> None:
        if isinstance(statement, LOOPS) and not looping:
            within = closures([statement], eager)
            captured.update(name for each in within for name, _ in captures(each))
        heads = _heads(statement)
        defined = name_bound(statement)
        for closure in closures(heads, eager):
            uses = list(captures(closure))
            captured.update(name for name, _ in uses if name != defined)
            changed.update(name for name, node in uses if isinstance(node, ast.Nonlocal))
            changed.update(each.id for each in walrus_targets([closure]))
        changed.update(bound_names(heads) & captured)
        if defined and any(name == defined for name, _ in captures(statement)):
            captured.add(defined)
        for each in (each for block in blocks(statement) for each in block):
            visit(each, looping or isinstance(statement, LOOPS))

    for statement in body:
        visit(statement, looping=False)
    return changed | (caught_names(body) & captured)


def caught_names(body: Block) -> set[str]:
    """The names of `except … as`, which the end of the clause deletes."""
    return {name for name, node in bindings(body) if isinstance(node, ast.ExceptHandler)}
