"""What a lecturer would write, and how it stands on an exam paper."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise
from typing import Any

from common.syntax import Block, IfCommand, Name, Node
from common.traversal import walk
from terzetto.chapters.exceptions.syntax import Throw
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Return, Routine
from terzetto.chapters.variables.syntax import Discard, Update, VariableDeclaration, Write
from terzetto.differential.cases.trees import statements


def reads_well(program: Block) -> bool:
    """Chance and shrinking can leave what no one would write."""
    nodes: list[Any] = list(walk(program))
    giving = {node.name for node in nodes if type(node) is Routine and node.type == "int"}
    dropped: list[Any] = [node.expression for node in nodes if type(node) is Discard]
    uses = Counter(node.name for node in nodes if type(node) is Name)
    written = (item for node in nodes if type(node) is Write for item in node.items)
    uses.subtract(item.name for item in written if type(item) is Name)
    declared = Counter(node.name for node in nodes if type(node) is VariableDeclaration)
    return (
        all(map(_is_natural, nodes))
        and not repeats_itself(program)
        and all(type(each) is FunctionCall for each in dropped)
        and giving.isdisjoint(call.function.name for call in dropped)
        # A variable that is declared once and only written is a constant to copy out.
        and all(uses[name] or times > 1 for name, times in declared.items())
    )


def _is_natural(node: Node) -> bool:
    if type(node) is Block:
        body = statements(node)
        names = [each.name for each in body if type(each) is VariableDeclaration]
        return bool(body) and len(set(names)) == len(names) and Throw not in map(type, body[:-1])
    if type(node) is Routine:
        inside = list(walk(node.body))
        used = {each.name for each in inside if type(each) is Name}
        returns = Return in map(type, statements(node.body)[-1:])
        return returns == (node.type == "int") and used.issuperset(node.parameters)
    return type(node) is not IfCommand or bool(node.then)


def repeats_itself(program: Block) -> bool:
    """Whether two commands in a row are the same, or assign to the same variable."""

    def subject(statement: Any) -> object:
        return statement.target.span.text if type(statement) is Update else statement.span.text

    return any(
        subject(one) == subject(other)
        for node in walk(program)
        if type(node) is Block
        for section in node.sections
        for one, other in pairwise(section.commands)
    )


def laid_out(text: str) -> str:
    """A body of one command stands on the line of its heading, as on an exam paper."""
    text = re.sub(r"(?m)^( *if \(.*\)) \{\n *([^{}\n]*;)\n *\}$", r"\1 \2", text)
    text = re.sub(r"(?m)^( *)\} catch", r"\1}\n\1catch", text)
    return re.sub(r"(?m)^( *(?:int|void|catch|try) .*)\{\n *([^{}\n]*;)\n *\}$", r"\1{ \2 }", text)
