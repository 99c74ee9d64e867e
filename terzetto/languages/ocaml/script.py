"""A `.ml` file as a program: a script of calls or, if it calls no semantic function, one block."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from common.environment import Env
from common.errors import ProgramError
from common.run import Run
from common.source import NOWHERE, Source, Span
from common.store import Store
from common.syntax import MAX_NESTING, Block, Node
from common.values import NoValue
from terzetto.engine import Engine, as_tree
from terzetto.languages.nesting import check_nesting
from terzetto.languages.ocaml import terms
from terzetto.languages.ocaml.data import Datum, IllFormed
from terzetto.languages.ocaml.loader import Loaded
from terzetto.languages.ocaml.toplevel import Toplevel
from terzetto.languages.ocaml.vocabulary import BINARY, UNARY
from terzetto.languages.program import Program, prints
from terzetto.outcome import Variables

# The back ends' errors speak `.imp`.
_REWORDINGS = (
    (r"`!(.+)` for its content", r'`Val(Den "\1")` for its content'),
    (r"as a command: .*", "with `Call`"),
    (r"compare it, as .*", "test it with `Iszero` or `Eq`"),
    (r"`var` and `new` make", "`Newloc` makes"),
    (r"with `fun` or `const`", "with no `Newloc`"),
    (r"`print` it or assign it", "apply it with `Appl`"),
    (r"`!`", "`Val`"),
    (r"`:=`", "`Assign`"),
    (r"(what|with) `(new|var)`", r"\1 `Newloc`"),
    (r"what `proc`", "what `Proc`"),
    (r"write `not`", "write `Not`"),
    (r"^`read`", "`Read`"),
    (r"^`print`", "`Print`"),
    *(
        (f"^`{re.escape(symbol)}` needs two", f"`{name}` needs two")
        for name, symbol in BINARY.items()
    ),
    *((f"^`{symbol}` needs a", f"`{name}` needs a") for name, symbol in UNARY.items()),
)


class Script(Program):
    def __init__(self, source: Source, loaded: Loaded) -> None:
        super().__init__(source)
        self.loaded = loaded
        self.block = None if loaded.calls_semantics else self._rehearsal.last_block()

    def perform(self, engine: Engine) -> Variables:
        if skipped := self.loaded.skipped:
            count = "1 definition" if len(skipped) == 1 else f"{len(skipped)} definitions"
            engine.note(
                f"skipped {count} of OCaml types, modules or functions, "
                f"from {skipped[0].source.name}:{skipped[0].line} on"
            )
        _enter_all(Toplevel(engine), self.loaded)
        if self.block is None:
            if not (self.loaded.calls_semantics or engine.errors):
                engine.note("the file calls no semantic function, and holds no block to run")
            return {}
        engine.begin(self.block.span)
        try:
            return engine.run_block(self.block)
        except ProgramError as error:
            raise _reworded(error) from None

    def trees(self) -> Sequence[Node]:
        return list(self._rehearsal.trees) if self.block is None else [self.block]

    def as_block(self) -> Block:
        block = self.block or self._rehearsal.last_block()
        if self._rehearsal.errors and (block is None or self.block is not None):
            raise self._rehearsal.errors[0]
        if block is None:
            message = "only a block can be converted, and this script holds none"
            raise ProgramError("convert", message, Span(Source("", self.source.name), 0, 0))
        return block

    @property
    def silent(self) -> bool:
        return self.block is not None and not prints(self.block)

    @cached_property
    def _rehearsal(self) -> _Rehearsal:
        return _Rehearsal(self.loaded)


class _Rehearsal(Engine):
    """Goes through a script without running any term, to learn which terms it builds."""

    def __init__(self, loaded: Loaded) -> None:
        super().__init__("iterative", Run(write=lambda text: None))
        self.trees: dict[Node, None] = {}
        self._is_program = not loaded.calls_semantics
        self._toplevel = Toplevel(self)
        _enter_all(self._toplevel, loaded)

    def apply(self, function: str, syntax: object, env: Env, store: Store) -> Any:
        self.trees[as_tree(function, syntax)] = None
        if function == "semb":
            self._toplevel.last_block = Datum(syntax, NOWHERE)
        if function in ("semc", "semcl", "semb"):
            return store
        unknown = NoValue("nothing was run")
        return unknown if function == "sem" else (unknown if function == "semden" else env, store)

    def last_block(self) -> Block | None:
        """In a program, a term that is ill formed is a syntax error, and nothing runs."""
        datum = self._toplevel.last_block
        try:
            for error in self.errors if self._is_program else ():
                if error.kind == "syntax" or type(error) is IllFormed:
                    raise error
            block = None if datum is None else terms.block(datum)
        except IllFormed as error:
            raise ProgramError("syntax", error.message, error.span) from None
        if datum is not None and block is not None and datum.size > MAX_NESTING:
            check_nesting(block)
        return block


def _enter_all(toplevel: Toplevel, loaded: Loaded) -> None:
    for phrase in loaded.phrases:
        toplevel.engine.begin(phrase.span)
        try:
            toplevel.enter(phrase)
        except ProgramError as error:
            toplevel.engine.fail(_reworded(error))


def _reworded(error: ProgramError) -> ProgramError:
    if error.kind not in ("phrase", "syntax"):
        for pattern, replacement in _REWORDINGS:
            error.message = re.sub(pattern, replacement, error.message)
            error.hint = error.hint and re.sub(pattern, replacement, error.hint)
    return error
