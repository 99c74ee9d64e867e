"""Wrong big-step rules. Most do one thing wrong and leave the rest to the right rule."""

from collections.abc import Sequence
from dataclasses import replace

from common import syntax
from common.closures import DynamicClosure, StaticClosure
from common.environment import Env
from common.errors import ProgramError
from common.nodes import Locals
from common.run import Run
from common.store import Store
from common.syntax import Block, Content, Declaration, Expression, Literal, Name, New
from common.values import Denotable, Function, Location, NoValue, Procedure, Value
from operational import commands, expressions
from operational import declarations as blocks
from operational.dispatch import sem, semcl, semden
from terzetto.differential.mutants.mutant import Within

mutant = Within("operational")


def _is_variable(node: Expression, env: Env) -> bool:
    return type(node) is Name and type(env.lookup(node.name)) is Location


@mutant.rule("name")
def variables_need_no_bang(node: Name, env: Env, store: Store, run: Run) -> Value:
    """A variable's name gives its content, as in most languages."""
    value = env.lookup(node.name)
    return store.read(value) if type(value) is Location else expressions.name(node, env, store, run)


@mutant.rule("denoted_name")
def unbound_names_fail_at_once(node: Name, env: Env, store: Store, run: Run) -> Denotable:
    """An unbound name is an error wherever it stands, though it may be bound and passed on."""
    value = env.lookup(node.name)
    if type(value) is NoValue:
        raise ProgramError("no-value", value.reason, node.span)
    return value


@mutant.rule("binary")
def and_short_circuits(node: syntax.Binary, env: Env, store: Store, run: Run) -> Value:
    """`and` skips its right operand when the left is false."""
    if node.operator == "and" and sem(node.left, env, store, run) is False:
        return False
    return expressions.binary(node, env, store, run)


@mutant.rule("content")
def constants_have_a_content(node: Content, env: Env, store: Store, run: Run) -> Value:
    """`!` does no harm before what is already a value."""
    value = env.lookup(node.variable.name) if type(node.variable) is Name else None
    return value if isinstance(value, int) else expressions.content(node, env, store, run)


@mutant.rule("conditional")
def both_branches_are_evaluated(node: syntax.If, env: Env, store: Store, run: Run) -> Value:
    """`if` is an operator like the others, with three operands to evaluate."""
    for branch in (node.then, node.otherwise):
        sem(branch, env, store, run)
    return expressions.conditional(node, env, store, run)


@mutant.rule("let")
def let_hides_its_name_too_soon(node: syntax.Let, env: Env, store: Store, run: Run) -> Value:
    """In `let x = a in b`, the new `x` is in scope in `a` too."""
    return expressions.let(node, env.bind(node.name, NoValue("it is not ready")), store, run)


@mutant.rule("function", scoping="static")
def functions_keep_no_environment(node: syntax.Fun, env: Env, store: Store, run: Run) -> Value:
    """A function is just its code, which makes the scoping dynamic."""
    return Function(len(node.parameters), DynamicClosure(node))


@mutant.rule("function", scoping="static")
def closures_start_empty(node: syntax.Fun, env: Env, store: Store, run: Run) -> Value:
    """A body needs only its parameters, so a closure can do without its environment."""
    return expressions.function(node, Env(), store, run)


@mutant.rule("recursive_function", scoping="static")
def rec_keeps_no_environment(node: syntax.Rec, env: Env, store: Store, run: Run) -> Value:
    """A recursive function runs in its caller's environment, since its name is found there."""
    return Function(len(node.function.parameters), DynamicClosure(node.function, node.name))


@mutant.rule("recursive_function", scoping="dynamic")
def rec_is_always_static(node: syntax.Rec, env: Env, store: Store, run: Run) -> Value:
    """`rec` needs a closure to find itself, so it keeps its environment under either scoping."""
    return Function(len(node.function.parameters), StaticClosure(node.function, env, node.name))


@mutant.rule("recursive_function")
def rec_does_not_see_itself(node: syntax.Rec, env: Env, store: Store, run: Run) -> Value:
    """`rec` is `fun` with a label."""
    return expressions.function(node.function, env, store, run)


@mutant.rule("application")
def extra_arguments_are_dropped(node: syntax.Apply, env: Env, store: Store, run: Run) -> Value:
    """Pairing parameters with arguments by `zip` checks their number."""
    callee = sem(node.function, env, store, run)
    if type(callee) is Function:
        node = replace(node, arguments=node.arguments[: callee.arity])
    return expressions.application(node, env, store, run)


@mutant.rule("procedure", scoping="dynamic")
def procedures_are_always_static(node: syntax.Proc, env: Env, store: Store, run: Run) -> Denotable:
    """Dynamic scoping changes functions, and procedures can stay as they were."""
    return Procedure(len(node.parameters), StaticClosure(node, env))


@mutant.rule("new")
def new_of_a_content_shares(node: New, env: Env, store: Store, run: Run) -> Denotable:
    """`new !x` is `x`, since `new` undoes `!`."""
    if type(node.initial) is Content and _is_variable(node.initial.variable, env):
        store.allocate(0)  # the node that denotes a `new` ends one location
        return semden(node.initial.variable, env, store, run)
    return expressions.new(node, env, store, run)


@mutant.rule("assignment")
def variables_keep_their_type(node: syntax.Assign, env: Env, store: Store, run: Run) -> Store:
    """A variable that began with an integer cannot be given a boolean, nor the reverse."""
    if _is_variable(node.target, env):
        old, new = (sem(each, env, store, run) for each in (Content(node.target), node.value))
        if type(old) is not type(new):
            raise ProgramError("type", "the variable has another type", node.span)
    return commands.assignment(node, env, store, run)


@mutant.rule("call")
def variables_are_passed_by_value(node: syntax.Call, env: Env, store: Store, run: Run) -> Store:
    """A procedure gets a copy of a variable that is passed to it."""
    copies = [New(Content(each)) if _is_variable(each, env) else each for each in node.arguments]
    return commands.call(replace(node, arguments=tuple(copies)), env, store, run)


@mutant.rule("call")
def variables_are_copied_in_and_out(node: syntax.Call, env: Env, store: Store, run: Run) -> Store:
    """Passing by value and result is the same as sharing, though aliases tell them apart."""
    shared = {f"#{n}": each for n, each in enumerate(node.arguments) if _is_variable(each, env)}
    copies = tuple(Declaration(name, New(Content(each))) for name, each in shared.items())
    given = [Name(f"#{n}") if f"#{n}" in shared else each for n, each in enumerate(node.arguments)]
    inner = blocks.declarations(copies, env.scope(), store, run)
    commands.call(replace(node, arguments=tuple(given)), inner, store, run)
    for name, each in shared.items():
        commands.assignment(syntax.Assign(each, Content(Name(name))), inner, store, run)
    store.end(Locals(len(copies), of_an_expression=False) if copies else None)
    return store


@mutant.rule("if_command")
def else_tests_the_guard_again(node: syntax.IfCommand, env: Env, store: Store, run: Run) -> Store:
    """`if g { a } else { b }` is `if g { a } if not g { b }`, though `a` may change `g`."""
    store = commands.if_command(replace(node, otherwise=()), env, store, run)
    return commands.if_command(replace(node, then=()), env, store, run)


@mutant.rule("while_loop")
def loops_run_at_least_once(node: syntax.While, env: Env, store: Store, run: Run) -> Store:
    """A loop tests its guard after its body."""
    return commands.while_loop(node, env, semcl(node.body, env, store, run), run)


@mutant.rule("print_line")
def print_writes_as_it_goes(node: syntax.Print, env: Env, store: Store, run: Run) -> Store:
    """Each item is written as soon as it is evaluated, so an error leaves half a line."""
    write = run.write
    for place, item in enumerate(node.items, 1):
        end = "\n" if place == len(node.items) else " "
        run.write = lambda line: write(line[:-1] + end)  # noqa: B023  # used at once
        commands.print_line(replace(node, items=(item,)), env, store, run)
    run.write = write
    return store


@mutant.rule("read")
def the_prompt_comes_first(node: syntax.Read, env: Env, store: Store, run: Run) -> Store:
    """`read` writes its prompt before it looks at its target."""
    run.write(node.prompt)
    return commands.read(replace(node, prompt=""), env, store, run)


@mutant.rule("read")
def bad_input_reads_as_zero(node: syntax.Read, env: Env, store: Store, run: Run) -> Store:
    """Input that is no number counts as zero, as it does for C's `atoi`."""
    try:
        return commands.read(node, env, store, run)
    except ProgramError as error:
        if error.kind != "input":
            raise
    return commands.assignment(syntax.Assign(node.target, Literal(0)), env, store, run)


@mutant.rule("declarations")
def declarations_are_parallel(
    plain: Sequence[Declaration], env: Env, store: Store, run: Run
) -> Env:
    """A block's declarations are all made at once, so none sees another."""
    values = [semden(each.bound, env, store, run) for each in plain]
    return env.fix([each.name for each in plain], lambda _: values)


@mutant.rule("recursive_group", scoping="static")
def groups_see_only_backwards(
    group: Sequence[Declaration], env: Env, store: Store, run: Run
) -> Env:
    """A function sees itself and those before it, as in C."""
    for member in group:
        env = blocks.recursive_group([member], env, store, run)
    return env


@mutant.rule("recursive_group")
def the_first_of_a_group_wins(
    group: Sequence[Declaration], env: Env, store: Store, run: Run
) -> Env:
    """Of two members with one name, the first that a search finds is the one."""
    return blocks.recursive_group(group[::-1], env, store, run)


@mutant.rule("block")
def blocks_restore_the_store(node: Block, env: Env, store: Store, run: Run) -> Store:
    """At the end of a block the store goes back to what it was, as the environment does."""
    before = dict(store.cells)
    blocks.block(node, env, store, run).cells.update(before)
    return store


@mutant.rule("program")
def late_declarations_are_local(node: Block, env: Env, store: Store, run: Run) -> Env:
    """What is declared after a command is in an inner block, and so is no final variable."""
    first, *late = node.sections
    env = blocks.program(Block((first,)), env, store, run)
    blocks.block(Block(tuple(late)), env, store, run)
    return env


@mutant.rule("program")
def variables_are_listed_by_name(node: Block, env: Env, store: Store, run: Run) -> Env:
    """The final variables come in any order, so they may as well be sorted."""
    own = blocks.program(node, env, store, run).own()
    return Env().bindlist(sorted(own), [own[name] for name in sorted(own)])
