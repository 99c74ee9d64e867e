"""The machine's environments as rows of a recording, and which binding each look-up finds."""

from collections.abc import Callable, Sequence

from common.environment import Env
from common.values import Denotable
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.values import Names, telling


class EnvironmentRows:
    def __init__(
        self, recording: Recording, names: Names, number_of: Callable[[Denotable], int]
    ) -> None:
        self._recording = recording
        self._names = names
        self._number_of = number_of
        # For each row, an environment of the same shape in which a name stands for its binding's
        # row. A look-up in it is the language's own, and as quick.
        self._shadows: list[Env] = []

    def of(self, newest: Env, record: int) -> int:
        """The row of an environment. It and its links get rows if they have none yet."""
        named, link, unseen = self._recording.environment_named, NONE, []
        env: Env | None = newest
        while env is not None:
            name = self._names.environment(env)
            if name in named:
                link = named[name]
                break
            env = telling(env) if env.is_body else env
            unseen.append((name, env))
            env = env.link
        for name, env in reversed(unseen):
            outer = self._shadows[link] if link != NONE else Env()
            bound = list(env.own() if env.is_body else dict.fromkeys(env.names))
            link = self._add(name, env, bound, NONE, link, record, outer)
        return link

    def after(self, before: int, env: Env, declared: Sequence[str], record: int) -> int:
        """The row of a body after one more declaration. Listing a long body anew would be slow."""
        _, top, link, _, _ = self._recording.environments[before]
        name = self._names.environment(env)
        declared = list(dict.fromkeys(declared))
        return self._add(name, env, declared, top, link, record, self._shadows[before])

    def binding(self, environment: int, name: str) -> int:
        found = self._shadows[environment].lookup(name)
        return found if type(found) is int else NONE

    def _add(
        self, name: str, env: Env, bound: list[str], top: int, link: int, record: int, outer: Env
    ) -> int:
        recording, number, rows = self._recording, len(self._shadows), []
        for each in bound:
            if (written := self._names.written(each)) is None:
                rows.append(NONE)
            else:
                top = recording.bindings.add(
                    written, self._number_of(env.lookup(each)), number, top
                )
                rows.append(top)
        self._shadows.append(outer.bindlist(bound, rows))
        recording.environments.flat += (name, top, link, record, len(recording.steps))
        recording.environment_named[name] = number
        return number
