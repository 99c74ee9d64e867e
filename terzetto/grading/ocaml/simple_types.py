"""Simple types by unification. The language has none, but a student's may refuse what has none."""

from __future__ import annotations

from collections.abc import Sequence

from common import syntax
from common.syntax import Block, Fun, Literal, Name, Node, Proc, operator_of

Scope = dict[str, "Simple"]


class Simple:
    """`int`, `bool`, `->` of parameters and a result, `proc`, `var`; or, as yet, `?`."""

    def __init__(self, name: str = "?", parts: Sequence[Simple] = ()) -> None:
        self.name, self.parts = name, tuple(parts)
        self.link: Simple | None = None

    def known(self) -> Simple:
        return self if self.link is None else self.link.known()

    def settled(self) -> Simple:
        """What nothing constrains may as well be an integer."""
        known = self.known()
        name = "int" if known.name == "?" else known.name
        return Simple(name, [part.settled() for part in known.parts])

    def holds(self, other: Simple) -> bool:
        return self.known() is other or any(part.holds(other) for part in self.known().parts)


_INT, _BOOL = Simple("int"), Simple("bool")
_SIMPLE: dict[type | None, Simple] = {int: _INT, bool: _BOOL}


class _IllTyped(Exception):
    pass


def signatures(tree: Node, *, branches: str = "alike") -> dict[Fun, Simple] | None:
    """Each function's type, or None if the tree is ill typed or has a free name.

    The `branches` of an `if` must be `alike`; or also `plain`, no functions; or if only the `live`
    one counts, that which a literal guard rules out may be anything.
    """
    inference = _Inference(branches == "live")
    try:
        inference.type(tree, {})
    except _IllTyped:
        return None
    if branches == "plain" and any(each.known().parts for each in inference.conditionals):
        return None
    return {code: type.settled() for code, type in inference.functions.items()}


def _unified(one: Simple, other: Simple) -> Simple:
    one, other = sorted((one.known(), other.known()), key=lambda each: each.name != "?")
    if one.name == "?" and not other.holds(one):
        one.link = other
    elif one is not other:
        if (one.name, len(one.parts)) != (other.name, len(other.parts)):
            raise _IllTyped
        for pair in zip(one.parts, other.parts, strict=True):
            _unified(*pair)
    return other


class _Inference:
    def __init__(self, dead_branches: bool) -> None:
        self.dead_branches = dead_branches
        self.functions: dict[Fun, Simple] = {}
        self.conditionals: list[Simple] = []

    def type(self, node: Node, scope: Scope) -> Simple:
        """A command's is of no interest."""

        def of(part: Node, wanted: Simple | None = None) -> Simple:
            return _unified(self.type(part, scope), wanted or Simple())

        result = Simple()
        match node:
            case Literal(value):
                return _BOOL if type(value) is bool else _INT
            case Name(name):
                if name not in scope:
                    raise _IllTyped
                return scope[name]
            case syntax.Unary(_, operand):
                of(operand, _SIMPLE[operator_of(node).takes])
                return _SIMPLE[operator_of(node).gives]
            case syntax.Binary(_, left, right):
                of(right, of(left, _SIMPLE.get(operator_of(node).takes)))
                return _SIMPLE[operator_of(node).gives]
            case syntax.If(Literal(bool() as truth), then, otherwise) if self.dead_branches:
                return of(then if truth else otherwise)
            case syntax.If(guard, then, otherwise):
                of(guard, _BOOL)
                result = of(otherwise, of(then))
                self.conditionals.append(result)
            case syntax.Let(name, bound, body):
                return self.type(body, scope | {name: of(bound)})
            case Fun(names, body) | Proc(names, body):
                parameters = [Simple() for _ in names]
                gives = self.type(body, scope | dict(zip(names, parameters, strict=True)))
                if isinstance(node, Proc):
                    return Simple("proc", parameters)
                return self.functions.setdefault(node, Simple("->", (*parameters, gives)))
            case syntax.Rec(name, code):
                return _unified(result, self.type(code, scope | {name: result}))
            case syntax.Apply(callee, arguments):
                of(callee, Simple("->", (*map(of, arguments), result)))
            case syntax.Call(callee, arguments):
                of(callee, Simple("proc", [*map(of, arguments)]))
            case syntax.New(initial):
                return Simple("var", [of(initial)])
            case syntax.Content(variable):
                of(variable, Simple("var", [result]))
            case syntax.Assign(target, value):
                of(target, Simple("var", [of(value)]))
            case syntax.IfCommand(guard, then, otherwise):
                of(guard, _BOOL)
                self.commands((*then, *otherwise), scope)
            case syntax.While(guard, body):
                of(guard, _BOOL)
                self.commands(body, scope)
            case syntax.Print(items):
                self.commands([item for item in items if not isinstance(item, str)], scope)
            case Block(sections):
                for section in sections:
                    for each in section.declarations:
                        scope = scope | {each.name: self.type(each.bound, scope)}
                    scope = scope | {each.name: Simple() for each in section.recursive}
                    for each in section.recursive:
                        _unified(scope[each.name], self.type(each.bound, scope))
                    self.commands(section.commands, scope)
        return result

    def commands(self, commands: Sequence[Node], scope: Scope) -> None:
        for command in commands:
            self.type(command, scope)
