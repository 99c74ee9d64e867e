"""Which executions of a function's declaration are still running, for static, shallow binding."""

from terzetto.extensions import Env, Function, Machine, Run


class Running:
    """For each function, the environments that its declaration has made, oldest first.

    The recursive styles tell it when a block ends. The machine has `Records` instead.
    """

    def __init__(self) -> None:
        self._made: dict[object, list[Env]] = {}
        self._in_order: list[list[Env]] = []

    @staticmethod
    def of(run: Run) -> "Running":
        running: Running = run.kept.get(Running) or run.kept.setdefault(Running, Running())
        return running

    @property
    def height(self) -> int:
        return len(self._in_order)

    def declared(self, function: object, env: Env) -> None:
        made = self._made.setdefault(function, [])
        made.append(env)
        self._in_order.append(made)

    def end_above(self, height: int) -> None:
        while len(self._in_order) > height:
            self._in_order.pop().pop()

    def newest(self, function: object, otherwise: Env) -> Env:
        made = self._made.get(function)
        return made[-1] if made else otherwise


class Records:
    """The same on the machine: a declaration is running while the record that made it is there."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._made: dict[object, list[tuple[Env, int, object]]] = machine.run.kept.setdefault(
            Records, {}
        )

    def declared(self, function: object, env: Env) -> None:
        self._running(function).append((env, len(self._machine.labels), self._machine.label))

    def newest(self, function: object, otherwise: Env) -> Env:
        made = self._running(function)
        return made[-1][0] if made else otherwise

    def _running(self, function: object) -> list[tuple[Env, int, object]]:
        """A record is known by its place on the stacks and by its label, which no other shares."""
        made, machine = self._made.setdefault(function, []), self._machine
        while made:
            _, place, label = made[-1]
            if label is (machine.labels[place] if place < len(machine.labels) else machine.label):
                break
            made.pop()
        return made


def needs_running(run: Run) -> bool:
    return run.switches.binding == "shallow" and run.switches.scoping == "static"


def is_declared_name(name: str | None, caller: Env) -> bool:
    """Whether a callee that is written as this name is called by its declared name."""
    return name is not None and type(caller.lookup(name)) is Function
