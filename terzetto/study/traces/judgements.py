"""A run of a recursive back end as the derivation that one would write on paper.

That is more than the calls of `calls.py`. Each judgement has its stores, every name in it is
defined, and the rest of a loop is a premise, though the back ends spend no call on it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from common.binding import binders
from common.environment import Env
from common.host.overriding import override
from common.store import Store
from common.switches import Switches
from common.values import Denotable, Function, Procedure
from terzetto.study.traces.calls import GIVE_A_VALUE
from terzetto.study.traces.stores import StoreNames
from terzetto.study.traces.terms import INVENTED_NAME
from terzetto.study.traces.tracer import Listener, Subject, Tracer
from terzetto.study.traces.values import EMPTY_ENVIRONMENT, telling
from terzetto.watching.events import Applied, Stop


@dataclass(eq=False)
class Goal:
    """The left side of a judgement. `depth` counts it and the goals that it is a premise of."""

    function: str
    rule: str
    syntax: Any
    term: str
    env: str
    store: str
    depth: int
    ticks: int  # when it began
    memory: Store  # which its premises update
    next_round: bool = False
    premises: int = 0
    first_premise: Any = None
    last_env: str = ""  # that of its latest premise


class DerivationListener(Listener):
    def began(self, goal: Goal) -> None:
        """A rule is applied. If it refuses, `failed` follows, and no open goal is concluded."""

    def concluded(self, goal: Goal, result: str) -> None:
        """The right side of its judgement."""

    def defined(self, name: str, meaning: str) -> None:
        """A ρ or σ that the next event uses. Only a recursive group's ρ was used before."""


class Deriver(Tracer):
    listener: DerivationListener

    def __init__(
        self, subject: Subject, backend: str, switches: Switches, listener: DerivationListener
    ) -> None:
        self._stores = StoreNames(self._show, listener.defined)
        super().__init__(subject, backend, switches, listener, self._stores)
        self._goals: list[Goal] = []
        self._defined: set[str] = set()
        self._host_functions: dict[object, str] = {}

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        above = self._goals[-1] if self._goals else None
        in_group = any(goal.function == "semdr" for goal in self._goals[-2:])  # or its `fun`
        # A recursive group is never cut short: its environment is known only at its end.
        if self.steps >= self.subject.max_steps and not in_group:
            raise Stop
        self.steps += 1
        if in_group:
            env_name = self.names.environment(env)
        elif above and above.function == "semdv" and above.premises:
            env_name = self._declared(env, above)
        else:
            env_name = self._environment(env)
        # A command that takes its first premise again, in its own environment, has gone round.
        is_again = above and above.function == "semc" and above.first_premise is syntax
        if above and is_again and above.env == env_name and self.engine.run.ticks > above.ticks:
            self._open(above.function, above.rule, above.syntax, env_name, store)
            self._goals[-1].next_round = True
        self._open(rule.function, rule.name, syntax, env_name, store)

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        goal = self._goals[-1]
        if goal.function in GIVE_A_VALUE:
            parts = [self._show(result)]
        elif goal.function in ("semd", "semdv", "semdr"):
            parts = [self._declared(result, goal)]
        else:
            parts = [self._environment(result)] if isinstance(result, Env) else []
        # The lecture's expressions leave the store as it was. Another says if it has changed it.
        is_extended = self.subject.program.extensions
        if goal.function != "sem" or (is_extended and self._stores.of(store) != goal.store):
            parts.append(self._stores.of(store))
        self._conclude(", ".join(parts))

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        jump = self.names.jump(error)
        self._conclude(jump and f"{jump.text}, {self._stores.of(self._goals[-1].memory)}")

    def _open(self, function: str, rule: str, syntax: Any, env: str, store: Store) -> None:
        if self._goals:
            above = self._goals[-1]
            above.first_premise = above.first_premise if above.premises else syntax
            above.premises, above.last_env = above.premises + 1, env
        term = self.terms[self.terms.of(syntax)].text
        name, depth = self._stores.of(store), len(self._goals) + 1
        goal = Goal(function, rule, syntax, term, env, name, depth, self.engine.run.ticks, store)
        self._goals.append(goal)
        self.listener.began(goal)

    def _conclude(self, result: str | None) -> None:
        """All the rounds of a loop end alike. After a refusal there is no result."""
        while True:
            goal = self._goals.pop()
            if result is not None:
                self.listener.concluded(goal, result)
            if not goal.next_round:
                return

    def _environment(self, env: Env) -> str:
        """Its name, once it and its links are defined."""
        undefined = []
        link: Env | None = telling(env)
        while link is not None and (name := self.names.environment(link)) not in self._defined:
            undefined.append((name, link))
            link = link.link and telling(link.link)
        for name, each in reversed(undefined):
            outer = self.names.environment(each.link) if each.link else EMPTY_ENVIRONMENT
            self._define(name, outer, each.own())
        return self.names.environment(env)

    def _declared(self, env: Env, goal: Goal) -> str:
        """The name of the environment that the goal's group, or its latest declaration, made."""
        if goal.function != "semdv":
            outer, declarations = (
                goal.env,
                goal.syntax if goal.function == "semdr" else [goal.syntax],
            )
        else:
            outer, declarations = goal.last_env, [goal.syntax[goal.premises - 1]]
        name = self.names.environment(env)
        bound = [binder.name for each in declarations for binder in binders(each)]
        if not bound and goal.function == "semd" and name != outer:  # no variable, as an exception
            bound = list(env.own())[-1:]
        self._define(name, outer, {each: env.lookup(each) for each in bound})
        return name

    def _define(self, name: str, outer: str, bindings: dict[str, Denotable]) -> None:
        self._defined.add(name)
        pairs = [
            f"{self._show(value)}/{self.names.written(each) or INVENTED_NAME}"
            for each, value in bindings.items()
        ]
        meaning = f"{outer}[{', '.join(pairs)}]" if pairs else outer
        self.listener.defined(name, "{}" if name == EMPTY_ENVIRONMENT else meaning)

    def _show(self, value: Denotable) -> str:
        if self.backend == "denotational" and isinstance(value, (Function, Procedure)):
            # A host function has no parts to show. The judgement that first gives it defines it.
            known = self._host_functions
            return known.setdefault(value.definition, f"φ{len(known) + 1}")
        return self.names.value(value).text
