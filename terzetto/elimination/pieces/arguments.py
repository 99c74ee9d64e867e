"""Which parameter each argument of a recursive call is for."""

import ast

from terzetto.elimination.context import Context
from terzetto.elimination.pieces import Invoke, Piece
from terzetto.elimination.reading.references import Function
from terzetto.elimination.trees import expression, load


def invocation(context: Context, call: ast.Call, then: Piece | None) -> Invoke:
    reference = context.calls[call]
    callee, arguments, override = reference.callee, call.args, None
    function = context.sibling(callee.name)
    if isinstance(call.func, ast.Attribute):
        receiver = call.func.value
        if "classmethod" in callee.decorators:
            through_self = reference.dynamic and not reference.caller.decorators
            owner = expression(f"{context.module_names['type']}(SELF)", SELF=receiver)
            arguments = [owner if through_self else receiver, *arguments]
        elif reference.dynamic and not callee.decorators:
            arguments = [receiver, *arguments]
        if reference.dynamic:
            overridden = load(context.module_names["_overridden"])
            override = ast.Call(overridden, [receiver, call.func, function], []), call
    bound = _matched(callee, function, arguments, call.keywords)
    if bound is None:
        binder = ast.Call(load(context.module_names["_like"]), [function, _binder(callee)], [])
        bound = [(0, ast.Starred(ast.Call(binder, arguments, call.keywords), ast.Load()))]
    return Invoke(callee, bound, then, override)


def _matched(
    callee: Function, function: ast.expr, arguments: list[ast.expr], keywords: list[ast.keyword]
) -> list[tuple[int, ast.expr]] | None:
    """None if only Python can tell, as it runs: for a `*` or `**`, or a call that is wrong."""
    signature, index = callee.node.args, callee.parameters.index
    positional = [*signature.posonlyargs, *signature.args]
    nameable = {each.arg for each in (*signature.args, *signature.kwonlyargs)}
    plain, surplus = arguments[: len(positional)], arguments[len(positional) :]
    if any(isinstance(each, ast.Starred) for each in plain) or (surplus and not signature.vararg):
        return None
    bound = dict(enumerate(plain))
    if signature.vararg:
        bound[len(positional)] = ast.Tuple(surplus, ast.Load())
    extra = ast.Dict([], [])
    for each in keywords:
        if each.arg in nameable and index(each.arg) not in bound and not extra.keys:
            bound[index(each.arg)] = each.value
        elif each.arg and each.arg not in nameable and signature.kwarg:
            extra.keys.append(ast.Constant(each.arg))
            extra.values.append(each.value)
        else:
            return None
    if signature.kwarg:
        bound[index(signature.kwarg.arg)] = extra

    in_order = list(bound) == sorted(bound)

    # A default was evaluated once, at the definition, and the function keeps it.
    defaulted = positional[len(positional) - len(signature.defaults) :]
    places = [f"__defaults__[{number}]" for number in range(len(defaulted))]
    places += [f"__kwdefaults__[{each.arg!r}]" for each in signature.kwonlyargs]
    defaults = [*signature.defaults, *signature.kw_defaults]
    for parameter, default, place in zip(
        defaulted + signature.kwonlyargs, defaults, places, strict=True
    ):
        if default and index(parameter.arg) not in bound:
            kept = expression(f"FUNCTION.{place}", FUNCTION=function)
            bound[index(parameter.arg)] = default if isinstance(default, ast.Constant) else kept
    if len(bound) < len(callee.parameters):
        return None
    return [(each, bound[each]) for each in (sorted(bound) if in_order else bound)]


def _binder(callee: Function) -> ast.expr:
    """A lambda that takes what the function takes, and gives its parameters in order."""
    signature = callee.node.args
    words = [each.arg for each in signature.posonlyargs] + ["/"] * bool(signature.posonlyargs)
    words += [each.arg for each in signature.args]
    if signature.vararg or signature.kwonlyargs:
        words.append("*" + (signature.vararg.arg if signature.vararg else ""))
    words += [each.arg for each in signature.kwonlyargs]
    words += [f"**{signature.kwarg.arg}"] if signature.kwarg else []
    return expression(f"lambda {', '.join(words)}: [{', '.join(callee.parameters)}]")
