"""Wrong rules for pseudocode: the mistakes that students make about passing, binding and `throw`.

Most do one thing wrong, often to the syntax or the switches, and leave the rest to the right rule.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from common.closures import StaticClosure
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Binary, Block, Name
from common.traversal import walk
from common.values import Function, Location, Value
from iterative.continuations import EMPTY, Continuation
from iterative.labels import COM1, COM2, EXPR3, Label
from iterative.machine import Machine
from operational.dispatch import sem, semb
from terzetto.chapters.arrays.cells import Array, copy_of
from terzetto.chapters.binding import operational as binding
from terzetto.chapters.exceptions import iterative as throwing
from terzetto.chapters.exceptions import operational as exceptions
from terzetto.chapters.exceptions.syntax import ExceptionDeclaration, Throw, Try
from terzetto.chapters.exceptions.throwing import Thrown, abandon, exception_named, uncaught
from terzetto.chapters.passing import operational as passing
from terzetto.chapters.passing.places import Delayed, mode_of
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning import iterative as returning
from terzetto.chapters.returning.syntax import Formal, Return
from terzetto.chapters.variables import denotational as meanings
from terzetto.chapters.variables import operational as variables
from terzetto.chapters.variables.syntax import Increment, ShortCircuit, Update, VariableDeclaration
from terzetto.differential.cases.trees import block_of
from terzetto.differential.mutants.mutant import Within

denotational = Within("denotational", "pseudo")
operational = Within("operational", "pseudo")
iterative = Within("iterative", "pseudo")


# Passing


@operational.rule("name")
def name_argument_in_the_callee(node: Name, env: Env, store: Store, run: Run) -> Value:
    """An argument by name is evaluated in the callee's environment, as a macro's would be."""
    argument = env.lookup(node.name)
    if type(argument) is Delayed and argument.mode == "name":
        # The parameter itself is hidden, or the argument `x` of a parameter `x` would not end.
        inner = env.bind(node.name, argument.env.lookup(node.name))
        argument.count_use(run)
        return sem(argument.code, inner, store, run)
    return variables.name(node, env, store, run)


def _mode_as(name: str, wrong: str, right: str, misconception: str) -> Any:
    """A rule for a recursive group that gives the `wrong` mode to each formal with the `right`."""

    def group(functions: Sequence[Any], env: Env, store: Store, run: Run) -> Env:
        changed = []
        for each in functions:
            formals = tuple(
                Formal(wrong) if mode_of(one, run) == right else one for one in each.bound.formals
            )
            key = each.bound, formals  # shallow binding knows a function by its code
            if key not in run.kept:
                run.kept[key] = replace(each, bound=replace(each.bound, formals=formals))
            changed.append(run.kept[key])
        return binding.recursive_group(changed, env, store, run)

    group.__name__, group.__doc__ = name, misconception
    return operational.rule("recursive_group")(group)


name_is_need = _mode_as(
    "name_is_need", "need", "name", "An argument by name is evaluated only once."
)
need_is_name = _mode_as(
    "need_is_name", "name", "need", "An argument by need is evaluated again at each use."
)
need_is_value = _mode_as(
    "need_is_value", "value", "need", "An argument by need is evaluated at the call."
)
name_is_reference = _mode_as(
    "name_is_reference",
    "reference",
    "name",
    "The variable or cell that an argument by name stands for is fixed at the call.",
)
value_result_is_reference = _mode_as(
    "value_result_is_reference",
    "reference",
    "value-result",
    "Copying in and back is the same as sharing the variable.",
)
result_copies_in = _mode_as(
    "result_copies_in",
    "value-result",
    "result",
    "A result parameter starts with its argument's value.",
)
const_may_change = _mode_as(
    "const_may_change", "value", "const", "A `const` parameter is a variable like any other."
)


@operational.rule("function_call")
def arguments_ignore_the_order(node: FunctionCall, env: Env, store: Store, run: Run) -> Value:
    """Arguments are always passed and copied back from the left, whatever the order."""
    switches = run.switches
    if len(node.arguments) > 1:
        run.switches = switches._replace(order="left")
    try:
        return passing.function_call(node, env, store, run)
    finally:
        run.switches = switches


@iterative.rule("throw")
def copy_back_after_a_throw(
    node: Throw, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A call that an exception leaves still copies its results back."""
    if label is COM2 and machine.label[0] is EXPR3:
        call: Any = machine.denotables[-1][-1]
        for copy in call.copies:
            copy.perform(machine.memory)
    return throwing.throw(node, label, rest, machine)


# Scope and binding


@operational.rule("variable_declaration")
def declaration_assigns_the_outer_variable(
    node: VariableDeclaration, env: Env, store: Store, run: Run
) -> Env:
    """Declaring a name again just assigns to the variable that already has that name."""
    if type(env.lookup(node.name)) is not Location or node.initial is None:
        return variables.variable_declaration(node, env, store, run)
    target = Name(node.name, span=node.span)
    variables.update(Update("=", target, node.initial, span=node.span), env, store, run)
    return env


@operational.rule("name")
def deep_binding_is_shallow(node: Name, env: Env, store: Store, run: Run) -> Value:
    """Under dynamic scoping, a function that is passed takes no environment with it."""
    denoted = env.lookup(node.name)
    return denoted if type(denoted) is Function else variables.name(node, env, store, run)


@operational.rule("name")
def binding_at_the_last_use(node: Name, env: Env, store: Store, run: Run) -> Value:
    """A function that is stored or passed takes the environment in which its variable is read."""
    value = variables.name(node, env, store, run)
    if type(value) is Function and type(env.lookup(node.name)) is Location:
        return Function(value.arity, StaticClosure(value.definition.code, env))
    return value


@operational.rule("block")
def declarations_never_stop_running(node: Block, env: Env, store: Store, run: Run) -> Store:
    """Static, shallow binding takes the newest execution of a declaration, even if it has ended."""
    return binding.lectures_block(node, env, store, run)


# Exceptions


@iterative.rule("throw")
def handler_returns_to_the_throw(
    node: Throw, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """After the handler, the run goes on just after the `throw`."""
    thrown = exception_named(node.name, machine.env)
    records = zip(
        [*machine.labels, machine.label], [*machine.environments, machine.env], strict=True
    )
    handling = None  # a handler that is running, whose own `try` must be passed first
    for (_, owner), env in reversed(list(records)):
        if type(owner) is not Try:
            continue
        if handling is not None:
            handling = None if any(c.handler is handling for c in owner.catches) else handling
        elif not owner.catches:
            handling = owner.body
        else:
            for catch in owner.catches:
                if exception_named(catch.name, env) == thrown:
                    machine.open_record((COM2, Try(catch.handler, ())), env, rest)
                    return COM1, catch.handler, EMPTY
    raise uncaught(node.name, thrown, node.span)


@operational.rule("try")
def first_catch_takes_everything(node: Try, env: Env, store: Store, run: Run) -> Store:
    """The nearest `catch` takes an exception, whatever its name."""
    calls, locations = len(run.calls), store.height
    try:
        return semb(node.body, env, store, run)
    except Thrown:
        abandon(calls, locations, store, run)
    return semb(node.catches[0].handler, env, store, run)


@operational.rule("try")
def handler_chosen_statically(node: Try, env: Env, store: Store, run: Run) -> Store:
    """A `try` catches only what is thrown in its own text."""
    if any(type(each) is Throw for each in walk(node.body)):
        return exceptions.try_(node, env, store, run)
    return semb(node.body, env, store, run)


@operational.rule("try")
def handler_runs_inside_its_try(node: Try, env: Env, store: Store, run: Run) -> Store:
    """An exception thrown in one `catch` can be caught by a later `catch` of the same `try`."""
    *earlier, last = node.catches
    if earlier:
        node = Try(block_of([Try(node.body, tuple(earlier))]), (last,))
    return exceptions.try_(node, env, store, run)


@operational.rule("exception_declaration")
def exceptions_go_by_their_spelling(
    node: ExceptionDeclaration, env: Env, store: Store, run: Run
) -> Env:
    """Two exceptions with one name are the same exception."""
    return env


# Returning, arrays and expressions


@iterative.rule("return")
def return_leaves_only_its_block(
    node: Return, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A `return` in an inner block ends that block, and the function goes on."""
    if label is not COM1 and machine.label[0] is not EXPR3:
        return machine.close_record()
    return returning.return_(node, label, rest, machine)


@operational.rule("variable_declaration")
def initialising_copies_an_array(
    node: VariableDeclaration, env: Env, store: Store, run: Run
) -> Env:
    """A variable that is given an array gets a copy of its cells."""
    env = variables.variable_declaration(node, env, store, run)
    location: Any = env.lookup(node.name)
    if type(array := store.read(location)) is Array:
        store.update(location, copy_of(array, node.span, store, run))
    return env


@operational.rule("update")
def compound_assignment_locates_twice(node: Update, env: Env, store: Store, run: Run) -> Store:
    """`t += e` is short for `t = t + e`."""
    if node.operator != "=":
        node = Update("=", node.target, Binary(node.operator[0], node.target, node.value))
    return variables.update(node, env, store, run)


@denotational.rule("increment")
def postfix_gives_the_new_value(node: Increment) -> Any:
    """`x++` gives what `++x` does."""
    return meanings.increment(replace(node, is_prefix=True))


@denotational.rule("short_circuit")
def both_operands_are_evaluated(node: ShortCircuit) -> Any:
    """`&&` and `||` evaluate both operands, as the lecture's `and` and `or` do."""
    return meanings.binary(Binary("and" if node.operator == "&&" else "or", node.left, node.right))
