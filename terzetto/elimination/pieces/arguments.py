"""Which parameter each argument of a recursive call is for."""

import ast

from terzetto.elimination.context import Context
from terzetto.elimination.pieces import Invoke, Piece
from terzetto.elimination.reading.lifting import mangled
from terzetto.elimination.reading.module import Function
from terzetto.elimination.trees import Block, assign, expression, load


def invocation(context: Context, call: ast.Call, then: Piece) -> tuple[Block, Invoke]:
    """The call, and the statements that go before it."""
    callee, guarded, _ = context.calls[call]
    receiver = [call.func.value] if isinstance(call.func, ast.Attribute) else []
    if callee is None:
        asking = ast.Call(load(context.call), [call.func, ast.Tuple(call.args, ast.Load())], [])
        if call.keywords:
            asking.args.append(ast.Call(load(context.module_names["dict"]), [], call.keywords))
        kept = not any(
            _rebinds(each, name) for each in context.functions for name in each.parameters
        )
        own = [e for e in receiver if getattr(e, "id", None) == then.function.receiver]
        passed = _names([*call.args, *own] if kept else [])
        return [], Invoke(None, [(0, asking)], then, passed=passed)

    function, arguments, override = context.reference(callee), call.args, None
    before: Block = []
    if context.receiver:
        arguments = [*receiver, *arguments]
        name = mangled(callee.name, context.owner(callee))
        override = expression(f"{name!r} in {context.overridden}"), call
    elif guarded:
        method = context.callee
        before = [assign(method, call.func)]
        if "staticmethod" in callee.decorators:
            test = f"{method} is not FUNCTION"
        else:
            given, unwrapped = context.module_names, ".__func__" * bool(callee.decorators)
            test = f"{given['type']}({method}) is not {given['_Method']}"
            test += f" or {method}.__func__ is not FUNCTION{unwrapped}"
            arguments = [expression(f"{method}.__self__"), *arguments]
        ordinary = ast.Call(load(method), call.args, call.keywords)
        override = expression(test, FUNCTION=function), ordinary
    elif "classmethod" in callee.decorators:
        arguments = [*receiver, *arguments]
    bound = _matched(callee, function, arguments, call.keywords)
    if bound is None:
        binder = ast.Call(load(context.module_names["_like"]), [function, _binder(callee)], [])
        bound = [(0, ast.Starred(ast.Call(binder, arguments, call.keywords), ast.Load()))]
    values = [value for index, value in bound if not _rebinds(callee, callee.parameters[index])]
    passed = _names(values + receiver * (guarded and callee.receiver is not None))
    return before, Invoke(callee, bound, then, override, passed)


def _rebinds(function: Function, parameter: str) -> bool:
    return len(function.scope.bindings[parameter]) > 1


def _names(values: list[ast.expr]) -> frozenset[str]:
    return frozenset(each.id for each in values if isinstance(each, ast.Name))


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
