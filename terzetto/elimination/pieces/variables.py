"""Variables that cannot simply be copied from piece to piece, and closures that capture them."""

import ast
from typing import Any

from terzetto.elimination.context import Context
from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.liveness import caught_names
from terzetto.elimination.reading.scopes import DEFINITIONS
from terzetto.elimination.trees import (
    Block,
    assign,
    code,
    define,
    expression,
    load,
    placed,
    replace_children,
)
from terzetto.elimination.writing.names import Names


def keep_together(
    context: Context, body: Block, local: str, names: set[str], unbound: set[str]
) -> Block:
    """In place: each `x` of these names becomes `local.x`, an attribute of one object a call."""
    given = context.module_names
    mentions = {node for name, node in scopes.mentions(body) if name in names}
    own = set(scopes.own_nodes(body))
    unbound = unbound | caught_names(body) & names
    late = {
        node
        for closure in own
        if isinstance(closure, (*DEFINITIONS, ast.Lambda))
        for name, node in scopes.captures(closure)
        if name in unbound
    }

    def stored(nodes: list[Any]) -> list[str]:
        return [name for name, node in scopes.bindings(nodes) if node in mentions]

    def visit(node: Any) -> Any:
        if isinstance(node, ast.NamedExpr) and node.target in mentions:
            return expression(
                f"{given['_assign']}({local}, {node.target.id!r}, IT)", IT=visit(node.value)
            )
        if isinstance(node, ast.Name) and node in mentions:
            if node in late and isinstance(node.ctx, ast.Load):
                return expression(f"{given['_free']}({local}, {node.id!r})")
            return ast.Attribute(load(local), node.id, node.ctx)
        if isinstance(node, ast.Nonlocal) and node in mentions:
            node.names = [each for each in node.names if each not in names]
            return node if node.names else []
        replace_children(node, visit)
        # These can only bind a plain name, which is then copied.
        if isinstance(node, (*DEFINITIONS, ast.ClassDef, ast.Import, ast.ImportFrom)):
            return [node, *code("\n".join(f"{local}.{name} = {name}" for name in stored([node])))]
        if isinstance(node, ast.match_case):
            captured = stored([node.pattern])
            if node.guard and captured:
                copies = ", ".join(f"{given['_assign']}({local}, {n!r}, {n})" for n in captured)
                node.guard = expression(f"[{copies}] and GUARD", GUARD=node.guard)
            else:
                node.body[:0] = code("\n".join(f"{local}.{name} = {name}" for name in captured))
        if isinstance(node, ast.ExceptHandler) and node in mentions:
            forgetting = f"""
{local}.{node.name} = {node.name}
try: BODY
finally: {local}.__dict__.pop({node.name!r}, None)
"""
            node.body = code(forgetting, BODY=node.body)
        return node

    holder = ast.Module(body, [])
    replace_children(holder, visit)
    return holder.body


def close_over_copies(body: Block, variables: set[str], context: Context, names: Names) -> Block:
    """In place. In one loop all calls share their variables, so each closure gets its own."""
    closures = set(scopes.closures(body, context.module.eager))

    def visit(node: Any) -> Any:
        if node not in closures:
            if not isinstance(node, scopes.SCOPES) or any(
                scopes.closures(scopes.outside(node), context.module.eager)
            ):
                replace_children(node, visit)
            return node
        defined = scopes.name_bound(node)
        if not any(name in variables for name, _ in scopes.mentions([node]) if _ is not node):
            return node
        used = {name for name, _ in scopes.mentions([node]) if name != defined}
        used |= {name for name, _ in scopes.mentions(scopes.outside(node))}
        copied = sorted(used & variables)
        listed = ", ".join(copied)
        if defined is None:
            return expression(f"(lambda {listed}: CLOSURE)({listed})", CLOSURE=node)
        maker = names.fresh(f"make_{defined.strip('_')}")
        making = define(maker, copied, [node, ast.Return(load(defined))])
        return placed([making, assign(defined, expression(f"{maker}({listed})"))], node)

    holder = ast.Module(body, [])
    replace_children(holder, visit)
    return holder.body
