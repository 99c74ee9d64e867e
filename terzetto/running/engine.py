"""One face for the three back ends, on which any front end's program can run."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import Any, Protocol, cast

from common.environment import Env
from common.errors import ProgramError
from common.primitives import PRIMITIVES, Primitives
from common.rules import Rules
from common.run import Run
from common.source import Source, Span
from common.store import Store
from common.syntax import Block, Expression, Node, Section
from common.values import Location
from terzetto.running.outcome import Outcome, Variables

BACKENDS = ("denotational", "operational", "iterative")
# The compiler is no fourth set of rules. What it cannot take goes to the denotational back end.
COMPILED = "compiled"

AnyRules = Rules[Any, Any, Any, Any]


def rules_of(backend: str) -> AnyRules:
    if backend not in BACKENDS:
        names = ", ".join((*BACKENDS, COMPILED))
        raise ValueError(f"backend must be one of {names}, not {backend!r}")
    return cast(AnyRules, import_module(backend).RULES)


def as_tree(function: str, syntax: Any) -> Node:
    """What a semantic function is given, as one node."""
    match function:
        case "semcl":
            return Block((Section(commands=syntax),))
        case "semdv":
            return Block((Section(declarations=syntax),))
        case "semdr":
            return Block((Section(recursive=syntax),))
        case "semdl":
            return Block((Section(*syntax),))
    assert isinstance(syntax, Node)
    return syntax


class Runnable(Protocol):
    """As much of a front end's program as an engine needs."""

    primitives: Primitives
    source: Source

    def perform(self, engine: Engine) -> Variables: ...


class Engine:
    """A back end and a run. `rules` stands in for the back end's own table.

    To watch a run, override `empty_store`, `begin`, `fail` or `note`.
    """

    explains = True  # whether anyone reads hints and notes, which take time to work out

    def __init__(self, backend: str, run: Run, rules: AnyRules | None = None) -> None:
        self.compiles = backend == COMPILED
        self.fell_back = False  # whether it then left some of the work to the back end
        self.backend = "denotational" if self.compiles else backend
        self.run = run
        self.rules = rules or rules_of(self.backend)
        self.errors: list[ProgramError] = []
        self.variables: Variables | None = None

    def execute(self, program: Runnable) -> None:
        if program.primitives is not PRIMITIVES:
            self.rules = replace(self.rules, primitives=program.primitives)
        if self.run.guard is not None and not self.compiles:
            guarded = self.run.guard(self.rules.primitives, Span(program.source, 0, 0))
            self.rules = replace(self.rules, primitives=guarded)
        try:
            self.variables = program.perform(self)
        except ProgramError as error:
            self.fail(error)

    def outcome(self, output: str) -> Outcome:
        variables = None if self.errors else self.variables
        return Outcome(output, variables, tuple(self.errors), self.run.ticks)

    # What a program uses.

    def apply(self, function: str, syntax: object, env: Env, store: Store) -> Any:
        """Call a semantic function, such as `semc`, by name."""
        self.fell_back = self.compiles
        semantic = getattr(import_module(self.backend), function)
        if self.backend == "denotational":
            return semantic(syntax, self.rules)(env, store, self.run)
        return semantic(syntax, env, store, self.run, self.rules)

    def apply_afresh(self, function: str, syntax: Block | Expression) -> Any:
        """`sem` or `semp` from nothing, where only the storable values of the result are used."""
        if self.compiles:
            from terzetto.compiler.running import compiled

            if perform := compiled(syntax, self.run, self.rules.primitives):
                return perform()
        return self.apply(function, syntax, Env(), self.empty_store())

    def run_block(self, block: Block) -> Variables:
        """Run a whole program from nothing, and give its final variables."""
        env, store = self.apply_afresh("semp", block)
        bindings = env.own().items()
        return {name: store.read(value) for name, value in bindings if type(value) is Location}

    def empty_store(self, *, keeps: bool = False) -> Store:
        return Store(keeps=keeps)

    def begin(self, phrase: Span) -> None:
        """One of a file's several phrases, queries or programs starts."""

    def fail(self, error: ProgramError) -> None:
        """The run, or the phrase, ends with this error."""
        self.errors.append(error.with_traceback(None))

    def note(self, text: str) -> None:
        """Something that the user should know, which is neither output nor an error."""
