"""A function, cut wherever it waits for a recursive call.

A piece is ordinary Python that makes no such call. It ends in a `return`, a `raise`, a `Jump` to
another piece or an `Invoke`. The last three stages are three ways to string pieces together.
"""

from __future__ import annotations

import ast
from dataclasses import dataclass, field
from itertools import count
from typing import Literal

from terzetto.elimination.reading.module import Function
from terzetto.elimination.trees import Block, Transfer

RANKS = count()


@dataclass(eq=False)
class Piece:
    # A function's start; the rest after a call; where paths meet; where an exception lands.
    kind: Literal["entry", "await", "join", "catch"]
    topic: str  # the function, what is awaited, or what happens here
    function: Function
    body: Block = field(default_factory=list)
    receives: str | None = None  # the variable for the call's result, or for the exception
    needs: list[str] = field(default_factory=list)  # the other variables that it must be given
    rank: int = field(default_factory=RANKS.__next__)  # its place in the order of the text
    reads: frozenset[str] = frozenset()  # those of its needs that it does more than keep alive
    holds: frozenset[str] = frozenset()  # what it keeps alive while it waits
    branch: str | None = None  # a word for the branch in which it waits
    guards: Block = field(default_factory=list)  # the statements whose exceptions it catches


@dataclass(eq=False)
class Jump(Transfer):
    piece: Piece
    afresh: bool = False  # the exception that is being handled has just changed
    holds: frozenset[str] = frozenset()  # those of the piece's that have a value here


@dataclass(eq=False)
class Invoke(Transfer):
    callee: Function | None  # if None, the one argument gives the task and its arguments
    # In the order of evaluation. A starred argument stands for all the parameters that are left.
    arguments: list[tuple[int, ast.expr]]
    then: Piece | None  # None for a tail call
    override: tuple[ast.expr, ast.expr] | None = None  # if this test holds, make this call instead
    passed: frozenset[str] = frozenset()  # the variables whose values the callee keeps alive
    loops: frozenset[str] = frozenset()  # the variables of the loops around it
    holds: frozenset[str] = frozenset()  # the variables whose values must outlive it


@dataclass(eq=False)
class Reraise(Transfer):
    call: ast.expr


@dataclass(eq=False)
class Protect(ast.stmt):
    """From here, until the matching `Unprotect`, an exception goes to this piece."""

    handler: Piece


class Unprotect(ast.stmt):
    pass


def target(statement: ast.stmt) -> Piece | None:
    match statement:
        case Jump(piece=piece) | Invoke(then=piece) | Protect(handler=piece):
            return piece
    return None
