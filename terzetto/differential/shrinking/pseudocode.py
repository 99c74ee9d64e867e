"""The shrinker's proposals for pseudocode, boldest first."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from common.errors import ProgramError
from common.nodes import COMMANDS
from common.syntax import Block, Command, Declaration, Expression, Literal, Node
from common.traversal import children, walk
from terzetto.chapters.exceptions.syntax import Catch, Try
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Routine
from terzetto.chapters.variables.syntax import Discard, Write
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.trees import Member, block_of, everywhere, mapped, statements
from terzetto.differential.shrinking.edits import Subject, shorter


def _programs(subject: Subject, blocks: Iterable[Block]) -> Iterator[Case]:
    """A tree may have no text, or have a `return` that is now outside its function."""
    for block in blocks:
        with suppress(ProgramError):
            case = subject.case.with_block(block)
            if not case.syntax_error:
                yield case


def _pass(local: Callable[[Any, Subject], Iterable[Any]]) -> Callable[[Subject], Iterator[Case]]:
    return lambda subject: _programs(
        subject, everywhere(subject.case.block, lambda node: local(node, subject))
    )


@_pass
def _deletions(node: Any, subject: Subject) -> Iterator[Node]:
    if isinstance(node, Block):
        yield from map(block_of, shorter(statements(node)))
    elif isinstance(node, Node):
        for part in node.form.parts.values():
            if part.kind == COMMANDS or part.name in ("items", "catches"):
                for rest in shorter(getattr(node, part.name)):
                    change: dict[str, Any] = {part.name: rest}
                    yield replace(node, **change)


@_pass
def _flatter_statements(node: Any, subject: Subject) -> Iterator[Node]:
    if isinstance(node, Block):
        body = statements(node)
        for place, statement in enumerate(body):
            whole = statement.declaration if isinstance(statement, Member) else statement
            for inner in _insides(whole):
                yield block_of([*body[:place], *inner, *body[place + 1 :]])
    elif isinstance(node, Command):
        yield from (
            inner[0]
            for inner in _insides(node)
            if len(inner) == 1 and isinstance(inner[0], Command)
        )


def _insides(node: Node) -> Iterator[list[Any]]:
    """What might do for a statement: one of its bodies, or a command with an expression of it."""
    if isinstance(node, Block):
        yield statements(node)
        return
    for part in children(node):
        if isinstance(part, (Block, Routine, Catch)):
            yield from _insides(part)
        elif isinstance(part, Command):
            yield [part]
        elif isinstance(part, Expression) and not isinstance(node, (Declaration, Try)):
            yield from ([Discard(part)], [Write((part,))])


@_pass
def _simpler_expressions(node: Any, subject: Subject) -> Iterator[Node]:
    if isinstance(node, Routine):
        for place, formal in enumerate(node.formals):
            plain = (*node.formals[:place], formal._replace(mode=None), *node.formals[place + 1 :])
            yield replace(node, formals=plain)
    elif isinstance(node, Expression):
        yield from map(Literal, (0, 1, *subject.values.get(node, ())))
        yield from (part for part in children(node) if isinstance(part, Expression))


def _fewer_parameters(subject: Subject) -> Iterator[Case]:
    """A parameter goes together with the arguments of the calls by its function's name."""

    def dropping(part: Any, name: str, place: int) -> Any:
        def less(items: tuple[Any, ...]) -> tuple[Any, ...]:
            return items[:place] + items[place + 1 :]

        if not hasattr(part, "__dataclass_fields__"):
            return part
        part = mapped(part, lambda inner: dropping(inner, name, place))
        if isinstance(part, Routine) and part.name == name:
            return replace(part, parameters=less(part.parameters), formals=less(part.formals))
        if isinstance(part, FunctionCall) and getattr(part.function, "name", None) == name:
            return replace(part, arguments=less(part.arguments))
        return part

    block = subject.case.block
    routines = [node for node in walk(block) if isinstance(node, Routine)]
    edits = [(each.name, place) for each in routines for place in range(len(each.parameters))]
    return _programs(subject, (dropping(block, *edit) for edit in edits))


def _no_input(subject: Subject) -> Iterator[Case]:
    yield replace(subject.case, input="")


# These only take parts away, and leave the expressions that remain as they are.
PRUNING = (_deletions, _flatter_statements, _fewer_parameters)
PASSES: tuple[Callable[[Subject], Iterator[Case]], ...] = (
    _deletions,
    _flatter_statements,
    _simpler_expressions,
    _fewer_parameters,
    _no_input,
)
