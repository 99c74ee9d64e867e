"""Trees as lines, with the user's comments and literals, and no line longer than it need be."""

import ast
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from terzetto.elimination.reading.cpython import ends_in_short_circuit
from terzetto.elimination.reading.scopes import DEFINITIONS
from terzetto.elimination.trees import Block, load, rebuilt, replace_children
from terzetto.elimination.writing.text import Text

WIDTH = 88

# While a line is laid out, a run of one private character stands for each literal in it.
_MASK = 0xF0000
_MASKS = re.compile("([\U000f0000-\U0010ffff])\\1*")
_BREAKS = (", ", " for ", " if ", " else ", " or ", " and ", " + ", " - ", " % ", " | ")


class Printer:
    def __init__(self, text: Text, step: str, comments: dict[int, list[str]]) -> None:
        self._text = text
        self._step = step
        self._comments = comments
        self._beside = ""  # a comment for the end of the next line
        self._literals: list[str] = []
        self._lines: list[str] = []
        self._tests: set[ast.AST] = (
            set()
        )  # the parts of the statement of which only the truth is used

    def lines(self, block: Block, margin: str) -> list[str]:
        self._lines = []
        self._block(block, margin)
        return self._lines

    def _block(self, block: Block, margin: str) -> None:
        for index, statement in enumerate(block):
            apart = (*DEFINITIONS, ast.ClassDef)
            if index and (isinstance(statement, apart) or isinstance(block[index - 1], apart)):
                self._lines += [""] if margin else ["", ""]
            self._statement(statement, margin)
        if not block:
            self._lines.append(margin + "pass")

    def _clause(self, header: str, body: Block, margin: str) -> None:
        self._line(header + ":", margin)
        self._block(body, margin + self._step)

    def _comment(self, node: ast.AST, margin: str) -> None:
        for comment in self._comments.pop(getattr(node, "lineno", 0), ()):
            if comment.startswith(" ") and not self._beside:
                self._beside = comment
            else:
                self._lines.append(margin + comment.lstrip())

    def _statement(self, node: ast.stmt, margin: str, keyword: str = "if") -> None:
        self._comment(node, margin)
        self._literals.clear()
        self._tests = set(ast.walk(node.test)) if hasattr(node, "test") else set()
        match node:
            case ast.If(test, body, orelse):
                self._clause(f"{keyword} {self._show(test, bare=True)}", body, margin)
                if len(orelse) == 1 and isinstance(orelse[0], ast.If):
                    return self._statement(orelse[0], margin, "elif")
            case ast.Match(subject, cases):
                self._line(f"match {self._show(subject, bare=True)}:", margin)
                for case in cases:
                    self._comment(case.pattern, margin + self._step)
                    guard = f" if {self._show(case.guard, bare=True)}" if case.guard else ""
                    header = f"case {self._pattern(case.pattern)}{guard}"
                    self._clause(header, case.body, margin + self._step)
            case ast.Try() | ast.TryStar():
                self._clause("try", node.body, margin)
                for handler in node.handlers:
                    self._comment(handler, margin)
                    header = "except*" if isinstance(node, ast.TryStar) else "except"
                    header += f" {self._show(handler.type)}" if handler.type else ""
                    header += f" as {handler.name}" if handler.name else ""
                    self._clause(header, handler.body, margin)
            case _ if hasattr(node, "body"):
                emptied: dict[str, Block] = {
                    field: [] for field in ("body", "orelse") if hasattr(node, field)
                }
                for line in self._show(rebuilt(node, **emptied)).strip().split("\n"):
                    self._line(line, margin)
                self._block(node.body, margin + self._step)
            case _:
                self._line(self._show(node), margin)
        for field, word in (("orelse", "else"), ("finalbody", "finally")):
            if getattr(node, field, None):
                self._clause(word, getattr(node, field), margin)

    def _show(self, node: ast.AST, bare: bool = False) -> str:
        """`bare` leaves out the parentheses that `ast.unparse` puts round a tuple or a `:=`."""
        shown = ast.unparse(self._respelt(node))
        several = isinstance(node, ast.Tuple) and len(node.elts) > 1
        return shown[1:-1] if bare and (several or isinstance(node, ast.NamedExpr)) else shown

    def _pattern(self, node: ast.pattern) -> str:
        """`ast.unparse` puts square brackets round any sequence."""
        shown = self._show(node)
        square = node.lineno and self._text.segment(node).startswith("[")
        if isinstance(node, ast.MatchSequence) and len(node.patterns) > 1 and not square:
            return f"({shown[1:-1]})"
        return shown

    def _respelt(self, node: Any) -> Any:
        """A copy in which a name holds the text of each part that we spell better."""
        if isinstance(node, ast.Constant | ast.JoinedStr):
            return self._literal(node)
        match node:
            case ast.BoolOp(_, [*tested, _]) if any(map(ends_in_short_circuit, tested)):
                if node not in self._tests:
                    return self._unbroken(node)
        copy = rebuilt(node)
        copy.lineno = 0
        match copy:
            case ast.Call(function, [ast.GeneratorExp() as generator], []):
                return ast.Call(self._respelt(function), [load(self._show(generator)[1:-1])], [])
            case ast.Return(ast.Tuple() as value) | ast.Assign(_, ast.Tuple() as value):
                copy.value = load(self._show(value, bare=True))
            case ast.Attribute(ast.Constant(int())):  # `1_000 .real` needs its space
                return copy
            case ast.BoolOp(operator, operands):
                looser = (ast.IfExp, ast.Lambda, type(copy))
                shown = [
                    f"({self._show(each)})" if isinstance(each, looser) else self._show(each)
                    for each in operands
                ]
                word = " and " if isinstance(operator, ast.And) else " or "
                return ast.BoolOp(operator, [load(word.join(shown))])
        replace_children(copy, self._respelt)
        return copy

    def _unbroken(self, node: ast.BoolOp) -> ast.expr:
        """In Python 3.11, the lines of `(a and b) or c` decide how often `a` is asked."""
        written = f"({self._text.segment(node)})" if getattr(node, "end_lineno", 0) else "("
        spelling = written if _means(written, node) else f"({ast.unparse(node)})"
        return self._masked(spelling)

    def _literal(self, node: ast.Constant | ast.JoinedStr) -> ast.expr:
        if isinstance(node, ast.Constant) and isinstance(node.value, int) and node.value >> 2000:
            return self._masked(hex(node.value))  # Python refuses so long a number in decimal
        spelling = ast.unparse(node)
        if getattr(node, "lineno", 0) and _means(written := self._text.segment(node), node):
            if isinstance(node, ast.Constant) and written == spelling and written.isalnum():
                return node
            spelling = written
        elif not isinstance(node, ast.Constant):
            pass
        elif not isinstance(node.value, str | bytes):
            return node
        elif '"' not in spelling and spelling.count("'") == 2:
            spelling = spelling.replace("'", '"')
        return self._masked(spelling)

    def _masked(self, spelling: str) -> ast.expr:
        self._literals.append(spelling)
        mask = chr(_MASK + len(self._literals) - 1) * len(spelling.partition("\n")[0])
        return load(mask)

    def _line(self, line: str, margin: str) -> None:
        beside, self._beside = self._beside, ""
        if beside and not _fits(line + beside, margin):
            self._lines.append(margin + beside.lstrip())
            beside = ""
        for each in _laid_out(_bracketed(line, margin), margin, self._step):
            self._lines.append(_MASKS.sub(lambda mask: self._literals[ord(mask[1]) - _MASK], each))
        self._lines[-1] += beside


def _means(text: str, node: ast.expr) -> bool:
    try:
        return ast.dump(ast.parse(text, mode="eval").body) == ast.dump(node)
    except SyntaxError:  # strings side by side, on several lines
        return False


def _fits(line: str, margin: str) -> bool:
    return len(margin.expandtabs(4)) + len(line) <= WIDTH


def _top_level(line: str) -> Iterator[int]:
    """The positions that no bracket encloses, those of the outermost brackets included."""
    depth = 0
    for position, character in enumerate(line):
        depth -= character in ")]}"
        if not depth:
            yield position
        depth += character in "([{"


def _split(line: str) -> list[str]:
    """At the loosest kind of operator that it has."""
    positions = list(_top_level(line))
    generator = any(line.startswith(" for ", at) for at in positions)
    for separator in _BREAKS[generator or line.startswith("lambda ") :]:
        if cuts := [at + (separator == ", ") for at in positions if line.startswith(separator, at)]:
            return [line[a:b].strip() for a, b in zip([0, *cuts], [*cuts, len(line)], strict=True)]
    return [line]


def _bracketed(line: str, margin: str) -> str:
    """With parentheses round a long expression, so that it can be broken."""
    found = re.fullmatch(r"((?:if|elif|while|case|return|[\w., ]+ [-+*|]?=) )(.*?)(:?)", line)
    if _fits(line, margin) or not found or len(_split(found[2])) == 1:
        return line
    beyond = " if " if found[1] == "case " else " = "  # a guard, or a second target
    if any(found[2].startswith(beyond, at) for at in _top_level(found[2])):
        return line
    return f"{found[1]}({found[2]}){found[3]}"


def _laid_out(line: str, margin: str, step: str, enclosed: bool = False) -> Iterator[str]:
    if _fits(line, margin):
        yield margin + line
    elif enclosed and len(parts := _split(line)) > 1:
        if all(re.fullmatch(r"[^ ()\[\]{}]+", part) for part in parts):  # names, several a line
            room = max(WIDTH - len(margin.expandtabs(4)), 1)
            parts = textwrap.wrap(line, room, break_long_words=False, break_on_hyphens=False)
        for part in parts:
            yield from _laid_out(part, margin, step, enclosed)
    else:
        brackets = [at for at in _top_level(line) if line[at] in "([{}])"]
        pairs = zip(brackets[::2], brackets[1::2], strict=True)
        start, end = max(pairs, key=lambda pair: pair[1] - pair[0], default=(0, 0))
        if end - start < 8 or len(margin) > WIDTH:
            yield margin + line
            return
        if list(_top_level(line[start + 1 : end])) == [0, end - start - 2]:  # as in `f((a, b))`
            start, end = start + 1, end - 1
        yield margin + line[: start + 1]
        yield from _laid_out(line[start + 1 : end], margin + step, step, enclosed=True)
        yield margin + line[end:]
