"""A `.ml` file as a program: a script of calls or, if it calls no semantic function, one block."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.run import Run
from common.source import NOWHERE, Source, Span
from common.store import Store
from common.syntax import MAX_NESTING, Block, Node
from terzetto.languages.nesting import check_nesting
from terzetto.languages.ocaml import terms
from terzetto.languages.ocaml.data import Datum, IllFormed
from terzetto.languages.ocaml.helpers import INVENTED
from terzetto.languages.ocaml.loader import Loaded
from terzetto.languages.ocaml.losses import Cause
from terzetto.languages.ocaml.toplevel import Toplevel
from terzetto.languages.ocaml.vocabulary import BINARY, UNARY
from terzetto.languages.program import Program, prints
from terzetto.running.engine import Engine, as_tree
from terzetto.running.outcome import Variables

_CHECK = "`terzetto check FILE-OR-FOLDER` tests a student's own interpreter, in OCaml"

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

    @override
    def perform(self, engine: Engine) -> Variables:
        if self.loaded.skipped:
            engine.note(_what_is_skipped(self.loaded))
        toplevel = Toplevel(engine, self.loaded)
        _enter_all(toplevel)
        if self.block is None and not (toplevel.library.evaluated or engine.errors):
            if toplevel.missed is not None:
                engine.fail(_nothing_evaluated(toplevel.missed))
            elif not toplevel.answered:
                engine.note("the file calls no semantic function, and holds no block to run")
        if not self.loaded.skipped and any(error.kind == "phrase" for error in engine.errors):
            engine.note(f"`run` reads only the course's notation; {_CHECK}")
        if self.block is None:
            return {}
        engine.begin(self.block.span)
        try:
            return engine.run_block(self.block)
        except ProgramError as error:
            raise _reworded(error) from None

    @override
    def trees(self) -> Sequence[Node]:
        return list(self._rehearsal.trees) if self.block is None else [self.block]

    @override
    def as_block(self) -> Block:
        block = self.block or self._rehearsal.last_block()
        if self._rehearsal.errors and (block is None or self.block is not None):
            raise self._rehearsal.errors[0]
        if block is None and self._rehearsal.toplevel.missed is not None:
            raise _nothing_evaluated(self._rehearsal.toplevel.missed)
        if block is None:
            message = "only a block can be converted, and this script holds none"
            raise ProgramError("convert", message, Span(Source("", self.source.name), 0, 0))
        return block

    @override
    def written_name(self, name: str) -> str | None:
        return None if name.startswith(INVENTED) else name

    @property
    @override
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
        self.toplevel = Toplevel(self, loaded)
        _enter_all(self.toplevel)

    @override
    def apply(self, function: str, syntax: object, env: Env, store: Store) -> Any:
        self.trees[as_tree(function, syntax)] = None
        if function == "semb":
            self.toplevel.last_block = Datum(syntax, NOWHERE)
        if function in ("semc", "semcl", "semb"):
            return store
        unknown = 0  # which every conversion takes
        return unknown if function == "sem" else (unknown if function == "semden" else env, store)

    def last_block(self) -> Block | None:
        """In a program, a term that is ill formed is a syntax error, and nothing runs."""
        datum = self.toplevel.last_block
        has_a_block = datum is not None or any(
            each.like_a_block for each in self.toplevel.loaded.phrases
        )
        try:
            for error in self.errors if self._is_program else ():
                if error.kind == "syntax" or (has_a_block and type(error) is IllFormed):
                    raise error
            block = None if datum is None else terms.block(datum)
        except IllFormed as error:
            raise ProgramError("syntax", error.message, error.span) from None
        if datum is not None and block is not None and datum.size > MAX_NESTING:
            check_nesting(block)
        return block


def _what_is_skipped(loaded: Loaded) -> str:
    first, total = loaded.skipped[0], len(loaded.skipped)
    count = "1 definition" if total == 1 else f"{total} definitions"
    parts = [
        f"skipped {count} of OCaml types, modules or functions, "
        f"from {first.source.name}:{first.line} on"
    ]
    if loaded.interpreter:
        parts.append(
            f"any answers are Terzetto's, not those of the script's `{loaded.interpreter}`"
        )
    return "; ".join([*parts, _CHECK])


def _nothing_evaluated(cause: Cause) -> ProgramError:
    return ProgramError(
        "phrase", f"nothing was evaluated, because of this phrase: {cause.reason}", cause.phrase
    )


def _enter_all(toplevel: Toplevel) -> None:
    for phrase in toplevel.loaded.phrases:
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
