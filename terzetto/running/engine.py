"""One face for the three back ends, on which any front end's program can run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from importlib import import_module
from typing import Any, Protocol, cast

from common.environment import Env
from common.errors import ProgramError
from common.operators import PRIMITIVES, Primitives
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


class Extending(Protocol):
    """As much of the loaded extensions as an engine needs."""

    replaces_rules: bool

    def lacking(self, backend: str, trees: Sequence[Node]) -> ProgramError | None: ...

    def applied_to(
        self, rules: AnyRules, backend: str, run: Run, trees: Sequence[Node]
    ) -> AbstractContextManager[AnyRules]: ...


class Runnable(Protocol):
    """As much of a front end's program as an engine needs."""

    primitives: Primitives
    source: Source

    @property
    def extensions(self) -> Extending | None: ...

    def trees(self) -> Sequence[Node]: ...

    def perform(self, engine: Engine) -> Variables: ...


class Engine:
    """A back end and a run. `rules` stands in for the back end's own table."""

    explains = True  # whether anyone reads hints and notes, which take time to work out

    def __init__(self, backend: str, run: Run, rules: AnyRules | None = None) -> None:
        self.compiles = backend == COMPILED
        self.fell_back = False  # whether it then left some of the work to the back end
        self.backend = "denotational" if self.compiles else backend
        self.run = run
        self.rules = rules or rules_of(self.backend)
        self.errors: list[ProgramError] = []
        self.variables: Variables | None = None
        self._may_compile = self.compiles
        self._lacking: ProgramError | None = None

    def execute(self, program: Runnable) -> None:
        if program.primitives is not PRIMITIVES:
            self.rules = replace(self.rules, primitives=program.primitives)
        if self.run.guard is not None and not self.compiles:
            guarded = self.run.guard(self.rules.primitives, Span(program.source, 0, 0))
            self.rules = replace(self.rules, primitives=guarded)
        try:
            with self.extended(program.extensions, program.trees() if program.extensions else ()):
                self.variables = program.perform(self)
        except ProgramError as error:
            self.fail(error)

    @contextmanager
    def extended(self, extensions: Extending | None, trees: Sequence[Node]) -> Iterator[None]:
        """While these trees run, the extensions' rules are in the table."""
        if extensions is None:
            yield
            return
        self._may_compile = self.compiles and not extensions.replaces_rules
        self._lacking = extensions.lacking(self.backend, trees)
        with extensions.applied_to(self.rules, self.backend, self.run, trees) as self.rules:
            yield

    def outcome(self, output: str) -> Outcome:
        variables = None if self.errors else self.variables
        return Outcome(output, variables, tuple(self.errors), self.run.ticks)

    # What a program uses.

    def apply(self, function: str, syntax: object, env: Env, store: Store) -> Any:
        """Call a semantic function, such as `semc`, by name."""
        self.fell_back = self.compiles
        if self._lacking is not None:
            raise self._lacking
        semantic = getattr(import_module(self.backend), function)
        if self.backend == "denotational":
            return semantic(syntax, self.table())(env, store, self.run)
        return semantic(syntax, env, store, self.run, self.table())

    def apply_afresh(
        self, function: str, syntax: Block | Expression, translation: Block | None = None
    ) -> Any:
        """`sem` or `semp` from nothing, where only the storable values of the result are used.

        The compiler is given the `translation`, if there is one.
        """
        if self._may_compile:
            from terzetto.compiler.running import compiled

            if perform := compiled(translation or syntax, self.run, self.rules.primitives):
                return perform()
        return self.apply(function, syntax, Env(), self.empty_store())

    def run_block(self, block: Block, translation: Block | None = None) -> Variables:
        """Run a whole program from nothing, and give its final variables."""
        env, store = self.apply_afresh("semp", block, translation)
        bindings = env.own().items()
        return {name: store.read(value) for name, value in bindings if type(value) is Location}

    def table(self) -> AnyRules:
        """The rules that a semantic function is called with."""
        return self.rules

    def empty_store(self, *, keeps: bool = False) -> Store:
        return Store(keeps=keeps)

    def begin(self, phrase: Span) -> None:
        """One of a file's several phrases, queries or programs starts."""

    def fail(self, error: ProgramError) -> None:
        """The run, or the phrase, ends with this error."""
        self.errors.append(error.with_traceback(None))

    def note(self, text: str) -> None:
        """Something that the user should know, which is neither output nor an error."""
