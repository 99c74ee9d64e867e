"""A run of a recursive back end as the derivation that one would write on paper.

That is more than the calls of `calls.py`. Each judgement has its stores, every name in it is
defined, and the rest of a loop is a premise, though the back ends spend no call on it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from common.environment import Env
from common.host.overriding import override
from common.rules import Rule
from common.run import Run
from common.store import Store
from common.values import Denotable, Function, Procedure
from terzetto.study.traces.pending import is_empty
from terzetto.study.traces.stores import StoreNames
from terzetto.study.traces.terms import INVENTED_NAME
from terzetto.study.traces.values import EMPTY_ENVIRONMENT, telling
from terzetto.study.traces.watching import Listener, Stop, Subject, Watcher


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
    next_round: bool = False
    premises: int = 0
    last_env: str = ""  # that of its latest premise


class DerivationListener(Listener):
    def began(self, goal: Goal) -> None:
        """A rule is applied. If it refuses, `failed` follows, and no open goal is concluded."""

    def concluded(self, goal: Goal, result: str) -> None:
        """The right side of its judgement."""

    def defined(self, name: str, meaning: str) -> None:
        """A ρ or σ that the next event uses. Only a recursive group's ρ was used before."""


class Deriver(Watcher):
    listener: DerivationListener

    def __init__(
        self, subject: Subject, backend: str, scoping: str, listener: DerivationListener
    ) -> None:
        super().__init__(subject, backend, scoping, listener)
        self._goals: list[Goal] = []
        self._stores = StoreNames(self._show, listener.defined)
        self._defined: set[str] = set()
        self._host_functions: dict[object, str] = {}

    @override
    def empty_store(self, *, keeps: bool = False) -> Store:
        return self._stores.empty_store(keeps)

    @override
    def launching(self) -> None:
        self._goals.clear()

    @override
    def wrap(self, function: str, rule: Rule) -> Rule:
        def applied(syntax: Any, env: Env, store: Store, run: Run) -> Any:
            if is_empty(syntax):
                return rule(syntax, env, store, run)
            self._begin(function, rule.__name__, syntax, env, store)
            return self._conclude(rule(syntax, env, store, run), store)

        def built(syntax: Any) -> Any:
            meaning = rule(syntax)

            def meant(env: Env, store: Store) -> Any:
                self._begin(function, rule.__name__, syntax, env, store)
                return self._conclude(meaning(env, store), store)

            return meaning if is_empty(syntax) else meant

        return built if self.backend == "denotational" else applied

    def _begin(self, function: str, rule: str, syntax: Any, env: Env, store: Store) -> None:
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
        store_name = self._stores.of(store)
        if above and above.rule == "while_loop" and above.premises and function == "sem":
            self._open(above.function, above.rule, above.syntax, env_name, store_name)
            self._goals[-1].next_round = True
        self._open(function, rule, syntax, env_name, store_name)

    def _open(self, function: str, rule: str, syntax: Any, env: str, store: str) -> None:
        if self._goals:
            self._goals[-1].premises += 1
            self._goals[-1].last_env = env
        term = self.terms[self.terms.of(syntax)].text
        goal = Goal(function, rule, syntax, term, env, store, len(self._goals) + 1)
        self._goals.append(goal)
        self.listener.began(goal)

    def _conclude(self, value: Any, store: Store) -> Any:
        goal = self._goals.pop()
        if goal.function in ("sem", "semden"):
            parts = [self._show(value)]
        elif goal.function in ("semdv", "semdr"):
            parts = [self._declared(value, goal)]
        else:
            parts = [self._environment(value)] if isinstance(value, Env) else []
        if goal.function != "sem":
            parts.append(self._stores.of(store))
        result = ", ".join(parts)
        self.listener.concluded(goal, result)
        while goal.next_round:  # all the rounds of a loop end in the same store
            goal = self._goals.pop()
            self.listener.concluded(goal, result)
        return value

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
        if goal.function == "semdr":
            outer, declarations = goal.env, goal.syntax
        else:
            outer, declarations = goal.last_env, [goal.syntax[goal.premises - 1]]
        name = self.names.environment(env)
        self._define(name, outer, {each.name: env.lookup(each.name) for each in declarations})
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
