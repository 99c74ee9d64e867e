"""Hints for a run's error. They come from the error and the syntax tree, and from no back end."""

from common.binding import Binder
from common.errors import ProgramError
from common.source import Span
from common.syntax import Block, Declaration, Name, Node
from common.traversal import walk
from terzetto.chapters.arrays.syntax import Index, NewArray
from terzetto.chapters.exceptions.syntax import Catch, ExceptionDeclaration, Throw
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Routine
from terzetto.chapters.variables.syntax import (
    ArrayDeclaration,
    Increment,
    ReadInto,
    Update,
    VariableDeclaration,
)
from terzetto.languages.imp.hints.outline import Outline
from terzetto.languages.imp.hints.wording import code, write
from terzetto.languages.pseudo.hints.names import unbound
from terzetto.running.limits import LIMIT_KINDS
from terzetto.text.diagnostics import spelling_hint


def explain(error: ProgramError, root: Block, *, static: bool) -> None:
    """Give it a better hint, and notes. Its kind, message and span stay."""
    if error.kind in LIMIT_KINDS:
        return
    outline = Outline(root)
    if error.missing is None:
        hint = _refusal(error, outline)
    elif error.missing.name is None:
        hint = _nothing_returned(_call_at(error.missing.span, outline), outline)
    elif isinstance(use := outline.at.get(error.missing.span), Name):
        callers = [outline.at[span] for span in dict.fromkeys(error.calls) if span in outline.at]
        hint = unbound(use, outline, callers, static=static)
    else:
        hint = None
    error.hint = hint or error.hint


def _refusal(error: ProgramError, outline: Outline) -> str | None:
    node = _call_at(error.span, outline) or outline.at.get(error.span)
    match error.kind, node:
        case "not-callable", FunctionCall():
            return _no_function(node, outline)
        case "arity", FunctionCall(function):
            if (binding := outline.binding_of(function)) and isinstance(binding.bound, Routine):
                error.notes += ((binding.span, f"`{binding.name}` is declared here"),)
            return "give one argument for each parameter"
        case "not-a-variable", Update(_, target) | Increment(_, target) | ReadInto(target):
            return _no_variable(outline.binding_of(target), "`const`" in error.message)
        case "uncaught", Throw(name):
            return _uncaught(name, outline.root)
        case "type" | "index", Index(NewArray()):
            return "an array has one dimension; give each cell a row, as in `A[i] = new int[n];`"
        case "type", Index(Name(name)):
            return f"to make `{name}` an array, declare it with a size, as in `int {name}[10];`"
    if error.kind == "type" and "a function" in error.message.partition(", but got")[2]:
        return "a function's name alone is the function; to call it, add brackets, as in `f()`"
    return None


def _call_at(span: Span, outline: Outline) -> FunctionCall | None:
    """The call `f;` has the same span as its name."""
    node = outline.at.get(span)
    call = outline.parent[node] if isinstance(node, Name) else node
    return call if isinstance(call, FunctionCall) and call.span == span else None


def _nothing_returned(call: FunctionCall | None, outline: Outline) -> str | None:
    if call is None:
        return None
    name = code(call.function.span)
    hint = f"`{name}` ended with no `return` of a value: add one on that path"
    if isinstance(outline.parent[call], FunctionCall):
        return f"{hint}, or, to pass the function itself, {write((name, call.span))}"
    binding = outline.binding_of(call.function)
    if binding and isinstance(routine := binding.bound, Routine) and routine.type != "void":
        return f"{hint}, in the function at {binding.span.place}"
    return f"{hint}, or call it as a command of its own"


def _no_function(call: FunctionCall, outline: Outline) -> str | None:
    binding = outline.binding_of(call.function)
    if binding is None:
        return None
    name, declared = binding.name, binding.node
    if isinstance(declared, ArrayDeclaration) and len(call.arguments) == 1:
        cell = f"{name}[{code(call.arguments[0].span)}]"
        return f"a cell takes square brackets: {write((cell, call.span))}"
    if isinstance(declared, VariableDeclaration) and declared.type == "void":
        return f"`{name}` has no body at {binding.span.place}: a function's body goes in braces"
    if call.span == call.function.span:
        return f"a name alone is a call; to show its value, write `write({name})`"
    if isinstance(declared, Routine):
        return f"`{name}` is a parameter: pass it a function, by its name and with no brackets"
    return None


def _no_variable(binding: Binder | None, is_constant: bool) -> str:
    if is_constant:
        return "copy the `const` parameter to a variable, or pass it by `value`"
    if binding and isinstance(binding.node, Declaration):
        return f"`{binding.name}` is a function; it gives its result with `return`"
    if binding and isinstance(binding.node, Routine):
        return (
            f"passed by name, `{binding.name}` stands for its argument, "
            "and can be changed only if that is a variable or a cell"
        )
    return "only a variable, a parameter or a cell `A[i]` can be changed"


def _uncaught(name: str, root: Node) -> str:
    nodes = list(walk(root))
    caught = [node.name for node in nodes if isinstance(node, Catch)]
    if name not in caught:
        add = f"put the call in `try {{ … }} catch {name} {{ … }}`"
        close = spelling_hint(name, caught)
        return f"no `catch` names `{name}`: {close} If not, {add}" if close else add
    if any(isinstance(node, ExceptionDeclaration) and node.name == name for node in nodes):
        return (
            f"`catch {name}` catches it only while its `try` runs, and only if its `{name}` is the "
            f"same: each `exception {name};` makes a new one, and the scoping says which is meant"
        )
    return f"`catch {name}` catches it only while the block after its `try` runs"
