"""How a function is entered when its callers may know it only as they run.

Its own body then just hands its name and its arguments to the loop. `_call` recognises such a
function, and takes those two from it without running the loop again.
"""

import ast

from terzetto.elimination.context import Context
from terzetto.elimination.reading.module import Function
from terzetto.elimination.trees import Block, code, tuple_of


def entry(context: Context, function: Function) -> Block:
    """The body that is left in the function's place."""
    captures, setters, accessors = context.captures[function], [], []
    for name in captures.shared:
        setter = "None"
        if name in captures.assigned:
            fresh = context.variables[function].fresh
            setter, value = fresh(f"set_{name}"), fresh("value")
            setters += code(f"def {setter}({value}):\n nonlocal {name}\n {name} = {value}")
        accessors.append(f"{name!r}: (lambda: {name}, {setter})")
    arguments = [*function.parameters, *captures.copied]
    arguments += [f"{{{', '.join(accessors)}}}"] * bool(accessors)
    label = context.entries[function]
    return setters + code(f"return {context.loop}({label!r}, {tuple_of(arguments)})")


def caller(context: Context) -> Block:
    """The definition of `_call`, for this loop."""
    return code(f"{context.call} = {context.module_names['_caller']}({context.loop!r})")


def install(function: Function, body: Block) -> None:
    """Give the function this body in the tree, where a function around it will find it."""
    if isinstance(function.node, ast.Lambda):
        [only] = body
        assert isinstance(only, ast.Return) and only.value
        function.node.body = only.value
    else:
        documented = ast.get_docstring(function.node) is not None
        function.node.body = function.node.body[:documented] + body
