"""The user's file as text: where its nodes and comments stand, and how to change a part of it."""

import ast
import io
import re
import tokenize
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from terzetto.elimination.reading.module import Function


class Text:
    def __init__(self, source: str) -> None:
        self.source = source
        self.lines = io.StringIO(source, newline="").readlines()
        self._starts = [0, *accumulate(map(len, self.lines))]
        self._edits: list[tuple[int, int, str]] = []
        first_end = re.search(r"\r\n?|\n", source)
        self.newline = first_end[0] if first_end else "\n"

    def segment(self, node: ast.expr | ast.pattern) -> str:
        return self.source[self._offset(node.lineno, node.col_offset) : self._end(node)]

    def indentation(self, statement: ast.stmt | ast.expr) -> str:
        return re.split(r"[^ \t]", self.lines[statement.lineno - 1].lstrip("\f"), maxsplit=1)[0]

    def step(self, function: Function) -> str:
        """One level of indentation, as this function has it."""
        if isinstance(function.node, ast.Lambda):
            return "    "
        outer, inner = self.indentation(function.node), self.indentation(function.node.body[0])
        return inner.removeprefix(outer) or ("\t" if "\t" in outer else "    ")

    def comments(self, function: Function) -> dict[int, list[str]]:
        """Those in its body, by the line of their statement or clause.

        One that stands beside code keeps two spaces before it.
        """
        found: dict[int, list[str]] = defaultdict(list)
        if function.is_lambda:
            return found
        start, end = self.body_span(function)
        nodes = [node for each in function.body for node in ast.walk(each)]
        heads = (ast.stmt, ast.ExceptHandler)
        lines = {node.lineno for node in nodes if isinstance(node, heads)}
        lines |= {node.pattern.lineno for node in nodes if isinstance(node, ast.match_case)}
        starts = sorted(lines - {0})
        for line, offset, token in self._tokens(function):
            if token.type == tokenize.COMMENT and start <= offset < end:
                # A comment on an `else` is about the statement below it.
                leads = bool(re.match(r"\s*(#|(else|finally)\s*:\s*#)", token.line))
                index = bisect_right(starts, line) - 1 + leads
                found[starts[min(max(index, 0), len(starts) - 1)]].append(
                    "  " * (not leads) + token.string
                )
        return found

    def body_span(self, function: Function) -> tuple[int, int]:
        """From the end of the signature or the docstring to the end of the last line."""
        if isinstance(function.node, ast.Lambda):
            body = function.node.body
            return self._offset(body.lineno, body.col_offset), self._end(body)
        first, last = function.node.body[0], function.node.body[-1]
        start = self._signature_end(function) if first is function.body[0] else self._end(first)
        for tail in (r"(\s*\))+", r"[ \t]*#[^\r\n]*"):  # a docstring's parentheses; a comment
            if found := re.compile(tail).match(self.source, start):
                start = found.end()
        rest = re.compile(r"[^\r\n]*").match(self.source, self._end(last))
        assert rest
        return start, rest.end()

    def replace_body(self, function: Function, span: tuple[int, int], lines: list[str]) -> None:
        if isinstance(function.node, ast.Lambda):
            self._edits.append((*span, "\n".join(lines).strip()))
            return
        first = function.node.body[0]
        if ast.get_docstring(function.node, clean=False) is not None:
            start = self._offset(first.lineno, first.col_offset)
            if self.source[self._starts[first.lineno - 1] : start].strip(" \t\f("):
                # The docstring shares the signature's line, which a block cannot.
                margin = self.indentation(function.node) + self.step(function)
                self._edits.append((start - (self.source[start - 1] == " "), start, "\n" + margin))
        self._edits.append((*span, "".join("\n" + line for line in lines)))

    def insert_before(self, statement: ast.stmt, text: str) -> None:
        """Above the statement, its decorators, and the comments that lead up to it."""
        line = min(each.lineno for each in [statement, *getattr(statement, "decorator_list", ())])
        if hasattr(statement, "decorator_list") and line < statement.lineno:
            while not self.lines[line - 1].lstrip().startswith("@"):
                line -= 1
        top = line
        while top > 1 and self._is_comment(top - 1):
            top -= 1
        # Comments that open the file belong to the file; others may be the tail of a string.
        if top > 3 and not self.lines[top - 2].strip():
            line = top
        self._edits.append((self._starts[line - 1], self._starts[line - 1], text))

    def edited(self) -> str:
        parts: list[str] = []
        done = 0
        for start, end, text in sorted(self._edits, key=lambda edit: edit[0]):
            parts += self.source[done:start], re.sub(r"\r\n?|\n", self.newline, text)
            done = end
        return "".join([*parts, self.source[done:]])

    def _is_comment(self, line: int) -> bool:
        text = self.lines[line - 1].strip()
        return text.startswith("#") and '"""' not in text and "'''" not in text

    def _offset(self, line: int, column_in_bytes: int) -> int:
        text = self.lines[line - 1]
        column = (
            column_in_bytes if text.isascii() else len(text.encode()[:column_in_bytes].decode())
        )
        return self._starts[line - 1] + column

    def _end(self, node: ast.stmt | ast.expr | ast.pattern) -> int:
        return self._offset(node.end_lineno or 0, node.end_col_offset or 0)

    def _tokens(self, function: Function) -> Iterator[tuple[int, int, tokenize.TokenInfo]]:
        """With the line and the offset of each."""
        node = function.node
        lines = (
            each.rstrip("\r\n") + "\n" for each in self.lines[node.lineno - 1 : node.end_lineno]
        )
        for token in tokenize.generate_tokens(lambda: next(lines, "")):
            if token.string.strip():
                line = node.lineno + token.start[0] - 1
                yield line, self._starts[line - 1] + token.start[1], token

    def _signature_end(self, function: Function) -> int:
        first = function.body[0]
        body = self._offset(first.lineno, first.col_offset)
        depth = end = 0
        for _, offset, token in self._tokens(function):
            if offset >= body or (end and token.string == "@"):
                break
            if token.type == tokenize.OP:
                depth += (token.string in "([{") - (token.string in ")]}")
                end = offset + 1 if token.string == ":" and not depth else end
        return end
