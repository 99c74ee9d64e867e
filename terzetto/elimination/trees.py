"""Building Python's syntax trees from templates, and finding one's way among their blocks."""

import ast
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

Block: TypeAlias = list[ast.stmt]
Node = TypeVar("Node", bound=ast.AST)

LOOPS = (ast.For, ast.While)
TRIES = (ast.Try, ast.TryStar)
EXITS = (ast.Return, ast.Break, ast.Continue)


class Transfer(ast.stmt):
    """A statement of our own, after which control never goes on to the next."""


def code(template: str, **parts: str | ast.expr | Block) -> Block:
    """The template's statements, with a name, an expression or a block for each hole."""

    def filled(node: Any) -> Any:
        if isinstance(node, ast.Name) and node.id in parts:
            part = parts[node.id]
            return ast.Name(part, node.ctx) if isinstance(part, str) else part
        replace_children(node, filled)
        if isinstance(node, ast.Expr) and isinstance(node.value, list):
            return node.value
        node.lineno = 0  # it stands on no line of the user's
        return node

    block: Block = filled(ast.parse(template)).body
    return block


def expression(template: str, **parts: str | ast.expr) -> ast.expr:
    [statement] = code(template, **parts)
    assert isinstance(statement, ast.Expr)
    return statement.value


def load(name: str) -> ast.expr:
    return ast.Name(name, ast.Load())


def assign(target: str | ast.expr, value: ast.expr) -> ast.stmt:
    stored = ast.Name(target, ast.Store()) if isinstance(target, str) else target
    return ast.Assign([stored], value, lineno=0)


def define(name: str, parameters: Sequence[str], body: Block) -> ast.FunctionDef:
    [function] = code(f"def {name}({', '.join(parameters)}): BODY", BODY=body)
    assert isinstance(function, ast.FunctionDef)
    return function


def case_of(pattern: str, body: Block) -> ast.match_case:
    [matching] = code(f"match _:\n case {pattern}: BODY", BODY=body)
    assert isinstance(matching, ast.Match)
    return matching.cases[0]


def negated(test: ast.expr) -> ast.expr:
    """As a test only: `not not x` becomes `x`."""
    opposites = {ast.Is: ast.IsNot, ast.IsNot: ast.Is, ast.In: ast.NotIn, ast.NotIn: ast.In}
    match test:
        case ast.UnaryOp(ast.Not(), operand):
            return operand
        case ast.Compare(left, [operator], right) if type(operator) in opposites:
            return ast.Compare(left, [opposites[type(operator)]()], right)
    return ast.UnaryOp(ast.Not(), test)


def placed(block: Block, origin: ast.stmt) -> Block:
    """The block, as what became of `origin`, whose comments it takes over."""
    line = getattr(origin, "lineno", 0)
    if block and line:
        block[0].lineno = line
    return block


def replace_children(node: ast.AST, change: Callable[[Any], Any]) -> None:
    """In place. Where a list holds the child, `change` may give a list for it."""
    for field, value in ast.iter_fields(node):
        if isinstance(value, ast.AST):
            setattr(node, field, change(value))
        elif isinstance(value, list):
            changed = [change(each) if isinstance(each, ast.AST) else each for each in value]
            flat = [x for each in changed for x in (each if isinstance(each, list) else [each])]
            setattr(node, field, flat)


def rebuilt(node: Node, **changes: Any) -> Node:
    return ast.copy_location(type(node)(**dict(ast.iter_fields(node)) | changes), node)


def blocks(statement: ast.stmt) -> Iterator[Block]:
    """The blocks that run as part of this statement; a definition's body does not."""
    if isinstance(statement, ast.If | ast.For | ast.While | ast.With | ast.Try | ast.TryStar):
        yield statement.body
    for clause in getattr(statement, "handlers", None) or getattr(statement, "cases", ()):
        yield clause.body
    for field in ("orelse", "finalbody"):
        if hasattr(statement, field):
            yield getattr(statement, field)


def with_blocks(statement: ast.stmt, change: Callable[[Block], Block]) -> ast.stmt:
    """A copy, with each of its `blocks` changed."""
    if next(blocks(statement), None) is None:
        return statement
    changes: dict[str, Any] = {}
    for field, value in ast.iter_fields(statement):
        if field in ("body", "orelse", "finalbody"):
            changes[field] = change(value)
        elif field in ("handlers", "cases"):
            changes[field] = [rebuilt(clause, body=change(clause.body)) for clause in value]
    return rebuilt(statement, **changes)


def statements(block: Block) -> Iterator[ast.stmt]:
    """Those of the block and of the blocks within, in the order of the text."""
    waiting = block[::-1]
    while waiting:
        statement = waiting.pop()
        yield statement
        waiting += reversed([each for inner in blocks(statement) for each in inner])


def exits(block: Block) -> set[type[ast.stmt]]:
    """Which of `return`, `break` and `continue` lead out of this block."""
    found: set[type[ast.stmt]] = set()
    for statement in block:
        if isinstance(statement, EXITS):
            found.add(type(statement))
        for inner in blocks(statement):
            repeats = isinstance(statement, LOOPS) and inner is statement.body
            found |= exits(inner) & {ast.Return} if repeats else exits(inner)
    return found


def always(test: ast.expr) -> bool:
    return isinstance(test, ast.Constant) and bool(test.value)


def exhaustive(statement: ast.Match) -> bool:
    last = statement.cases[-1]
    return isinstance(last.pattern, ast.MatchAs) and not last.pattern.pattern and not last.guard


def falls_through(block: Block) -> bool:
    """Whether control may run off the block's end."""
    match block[-1] if block else None:
        case ast.Return() | ast.Raise() | ast.Break() | ast.Continue() | Transfer():
            return False
        case ast.If(_, body, orelse):
            return falls_through(body) or falls_through(orelse)
        case ast.Match() as last if exhaustive(last):
            return any(map(falls_through, blocks(last)))
        case ast.While(test, body) if always(test):
            return ast.Break in exits(body)
        case ast.Try(body, handlers, orelse, final):
            caught = any(falls_through(handler.body) for handler in handlers)
            ends = caught or (falls_through(body) and falls_through(orelse))
            return ends and falls_through(final)
    return True


def tuple_of(parts: Sequence[str]) -> str:
    return f"({', '.join(parts)}{',' * (len(parts) == 1)})"
