"""Wrong meanings. Most do one thing wrong and leave the rest to the right rule."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from common import refusals, syntax
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Block, Declaration, Fun, New, Section
from common.values import Denotable, Function, Location, NoValue, Value
from denotational import commands, expressions
from denotational import declarations as blocks
from denotational.dispatch import sem, semb, semcl, semden, semdr, semdv
from denotational.domains import Meaning
from denotational.functions import make_function, make_procedure
from terzetto.differential.mutants.mutant import Within

mutant = Within("denotational")


@mutant.rule("recursive_function", slide=12)
def rec_hides_its_parameter(node: syntax.Rec) -> Meaning[Value]:
    """The name of a `rec` is bound after its parameters, and so hides one with that name."""
    code = node.function
    parameters = tuple("#" if name == node.name else name for name in code.parameters)
    return expressions.recursive_function(replace(node, function=Fun(parameters, code.body)))


@mutant.rule("function")
def the_first_equal_parameter_wins(node: Fun) -> Meaning[Value]:
    """Of two parameters with one name, the first is found first."""
    names = node.parameters
    parameters = tuple("#" if name in names[:place] else name for place, name in enumerate(names))
    return expressions.function(Fun(parameters, node.body))


@mutant.rule("function", scoping="static")
def functions_capture_the_store(node: Fun) -> Meaning[Value]:
    """A function keeps the store in which it was made, as it keeps the environment."""
    right = expressions.function(node)

    def meaning(env: Env, store: Store, run: Run) -> Value:
        made: Any = right(env, store, run)
        captured = dict(store.cells)

        def apply(arguments: Sequence[Denotable], caller: Env, store: Store, run: Run) -> object:
            present = store.cells
            store.cells = present | captured
            value = made.definition(arguments, caller, store, run)
            store.cells = present
            return value

        return Function(made.arity, apply)

    return meaning


@mutant.rule("function", scoping="dynamic")
def functions_are_always_static(node: Fun) -> Meaning[Value]:
    """A host closure keeps its environment, so the language's functions must too."""
    names, body = node.parameters, sem(node.body)
    return lambda env, store, run: make_function(names, body, env, Run("static"))


@mutant.rule("procedure", scoping="static")
def procedures_keep_no_environment(node: syntax.Proc) -> Meaning[Denotable]:
    """A procedure runs where it is called, as if its body were written there."""
    names, body = node.parameters, semb(node.body)
    return lambda env, store, run: make_procedure(names, body, env, Run("dynamic"))


@mutant.rule("binary")
def or_short_circuits(node: syntax.Binary) -> Meaning[Value]:
    """The host's `or` will do, though it skips its right operand."""
    if node.operator != "or":
        return expressions.binary(node)
    left, right = sem(node.left), expressions.binary(node)
    return lambda env, store, run: left(env, store, run) is True or right(env, store, run)


@mutant.rule("conditional")
def guards_are_truthy(node: syntax.If) -> Meaning[Value]:
    """Any value can be a guard, as it can in the host."""
    guard, then, otherwise = (sem(part) for part in (node.guard, node.then, node.otherwise))
    return lambda env, store, run: (then if guard(env, store, run) else otherwise)(env, store, run)


@mutant.rule("let")
def let_evaluates_what_it_binds(node: syntax.Let) -> Meaning[Value]:
    """`let` binds the value of an expression, so it cannot name a variable or a procedure."""
    bound, body = sem(node.bound), sem(node.body)
    return lambda env, store, run: body(env.bind(node.name, bound(env, store, run)), store, run)


@mutant.rule("content")
def ended_locations_hold_zero(node: syntax.Content) -> Meaning[Value]:
    """A location that has ended is cleared, and can still be read."""
    right = expressions.content(node)
    return lambda env, store, run: 0 if type(v := right(env, store, run)) is NoValue else v


@mutant.rule("new")
def variables_hold_functions(node: New) -> Meaning[Denotable]:
    """Whatever is expressible is storable."""
    initial: Meaning[Any] = sem(node.initial)
    right = expressions.new(node)
    if type(node.initial) is not Fun:
        return right
    return lambda env, store, run: store.allocate(initial(env, store, run))


@mutant.rule("new")
def each_new_has_one_location(node: New) -> Meaning[Denotable]:
    """A variable's location is fixed once for its declaration, as in Fortran, not for each call."""
    right = expressions.new(node)
    first: list[Location] = []

    def meaning(env: Env, store: Store, run: Run) -> Denotable:
        fresh: Any = right(env, store, run)
        if not first or first[0].number not in store.cells:
            first[:] = [fresh]
        store.update(first[0], store.read(fresh))
        return first[0]

    return meaning


@mutant.rule("not_expressible")
def procedures_are_expressible(node: New | syntax.Proc) -> Meaning[Any]:
    """`proc (…) { … }` is a value like `fun`, and can be an expression's result."""
    return expressions.not_expressible(node) if type(node) is New else semden(node)


@mutant.rule("assignment")
def assigning_to_a_constant_is_ignored(node: syntax.Assign) -> Meaning[Store]:
    """A constant cannot change, so assigning to it does nothing."""
    if type(node.target) is not syntax.Name:
        return commands.assignment(node)
    name, right = node.target.name, commands.assignment(node)
    return lambda env, store, run: (
        store if type(env.lookup(name)) is int else right(env, store, run)
    )


@mutant.rule("while_loop")
def the_guard_is_checked_once(node: syntax.While) -> Meaning[Store]:
    """A guard that was a boolean the first time will always be one."""
    guard, body = sem(node.guard), semcl(node.body)

    def meaning(env: Env, store: Store, run: Run) -> Store:
        if type(truth := guard(env, store, run)) is not bool:
            raise refusals.bad_guard(truth, node.span)
        while guard(env, store, run):
            run.tick(node.span)
            store = body(env, store, run)
        return store

    return meaning


@mutant.rule("while_loop")
def the_fixed_point_unfolds_once(node: syntax.While) -> Meaning[Store]:
    """A loop means its functional applied once, and not that functional's fixed point."""
    return commands.if_command(syntax.IfCommand(node.guard, node.body, ()))


@mutant.rule("command_list")
def commands_compose_backwards(body: Sequence[syntax.Command]) -> Meaning[Store]:
    """C⟦c d⟧ is C⟦c⟧ ∘ C⟦d⟧, in the order in which they are written."""
    return commands.command_list(body[::-1])


@mutant.rule("print_line")
def empty_texts_take_no_place(node: syntax.Print) -> Meaning[Store]:
    """An empty text is no item, so no space is written beside it."""
    return commands.print_line(replace(node, items=tuple(filter(None, node.items))))


@mutant.rule("declarations", scoping="static")
def constants_are_recursive(plain: Sequence[Declaration]) -> Meaning[Env]:
    """`const f = fun …` sees itself, as `fun f …` does."""
    steps = [
        (blocks.recursive_group if type(each.bound) is Fun else blocks.declarations)([each])
        for each in plain
    ]

    def meaning(env: Env, store: Store, run: Run) -> Env:
        for step in steps:
            env = step(env, store, run)
        return env

    return meaning


@mutant.rule("recursive_group", scoping="static")
def groups_need_no_fixed_point(group: Sequence[Declaration]) -> Meaning[Env]:
    """A recursive group is a list of declarations like any other."""
    return blocks.declarations(group)


@mutant.rule("all_declarations", scoping="static")
def the_group_comes_first(section: Section) -> Meaning[Env]:
    """Functions and procedures are declared first, and so do not see their block's variables."""
    plain, group = semdv(section.declarations), semdr(section.recursive)
    return lambda env, store, run: plain(group(env, store, run), store, run)


@mutant.rule("block")
def declarations_are_hoisted(node: Block) -> Meaning[Store]:
    """Inside braces, a late declaration holds from the start, as `var` does in JavaScript."""
    declared = [replace(section, commands=()) for section in node.sections]
    executed = [Section(commands=section.commands) for section in node.sections]
    return blocks.block(Block((*declared, *executed)))
