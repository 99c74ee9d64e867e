"""Random drafts of a question, in a lecturer's style. Most are dull, and the search drops those.

The fuzzer's programs will not do here: they are made to reach every rule, and not to be read. Every
variable of a draft is also a global one, so that it runs under either scoping.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from common.switches import Switches

_VARIABLES = ("xyz", "xyz", "abc", "mnk")
_FUNCTIONS = (("f", "g", "h", "p"), ("p", "q", "r", "s"), ("foo", "bar", "baz", "qux"))

Choice = tuple[float, Callable[[], str]]


class _Function(NamedTuple):
    name: str
    takes: str  # `i` for each integer, and `f` for a function
    gives: bool


class _Drafter:
    def __init__(self, random: Random, stated: Switches) -> None:
        self.random, self.any, self.stated = random, random.choice, stated
        self.names = list(self.any(_VARIABLES))
        self.globals = self.names[: self.any((1, 2, 2))]
        self.unused = list(self.any(_FUNCTIONS))
        self._numbers = random.sample(range(1, 10), 9)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def one_of(self, *choices: Choice) -> str:
        weights, makers = zip(*choices, strict=True)
        made: str = self.random.choices(makers, weights)[0]()
        return made

    def some(self, least: int, most: int, *choices: Choice) -> list[str]:
        return [self.one_of(*choices) for _ in range(self.random.randint(least, most))]

    def number(self) -> str:
        """They come in turn, so that a value tells where it came from."""
        self._numbers.append(self._numbers.pop(0))
        return str(self._numbers[-1])

    def declared(self, names: Sequence[str]) -> list[str]:
        return [f"int {name} = {self.number()};" for name in names]

    def hiding(self, probability: float, but: Sequence[str] = ()) -> list[str]:
        return self.declared([n for n in self.globals if n not in but and self.chance(probability)])

    def value(self, names: Sequence[str]) -> str:
        first, *others = self.random.sample(names, len(names))
        return self.one_of(
            (3, lambda: first),
            (2, lambda: f"{first} + {self.number()}"),
            (3 * bool(others), lambda: f"{first} + {others[0]}"),
            (1, lambda: f"2 * {first}"),
        )

    def assignment(self, names: Sequence[str], target: str | None = None) -> str:
        target = target or self.any(names)
        others = [name for name in names if name != target]
        value = self.one_of(
            (3, lambda: f"{target} + {self.number()}"),
            (1, lambda: f"2 * {target}"),
            (1, self.number),
            (3 * bool(others), lambda: f"{target} + {self.any(others)}"),
            (2 * bool(others), lambda: self.value(others)),
        )
        return f"{target} = {value};"

    def write(self, names: Sequence[str]) -> str:
        return f"write({self.any(names)});"

    def use(self, function: _Function, names: Sequence[str]) -> str:
        """A command that calls it."""
        numbers = [self.number()] * (self.stated.passing == "value")
        arguments = [self.any((*names, *names, *numbers)) for _ in function.takes]
        call, name = f"{function.name}({', '.join(arguments)})", self.any(names)
        if not function.gives:
            return f"{call};"
        return self.any((f"write({call});", f"write({call});", f"{name} = {call};"))


def _braces(*items: str) -> str:
    return f"{{ {' '.join(items)} }}"


def _definition(function: _Function, parameters: Sequence[str], body: Sequence[str]) -> str:
    heading = f"{'int' if function.gives else 'void'} {function.name}({', '.join(parameters)})"
    return f"{heading} {_braces(*body)}"


class _Scope(_Drafter):
    def program(self) -> list[str]:
        items, known = self.declared(self.globals), list[_Function]()
        for _ in range(self.any((1, 2, 2, 2, 3))):
            items.append(self.function(known, self.globals, may_nest=True))
        body = [self.use(known[-1], self.globals), *self.commands(0, 2, known, self.globals)]
        if self.chance(0.6):
            body = [_braces(*self.hiding(0.8), *body)]
        return [*items, *body, self.write(self.globals)]

    def function(self, known: list[_Function], names: list[str], *, may_nest: bool) -> str:
        """It joins those that are known."""
        parameters = [self.any(self.names)] * self.chance(0.4)
        function = _Function(self.unused.pop(0), "i" * len(parameters), self.chance(0.3))
        names, inner = list(dict.fromkeys(names + parameters)), list(known)
        body = self.hiding(0.6 if known else 0.2, but=parameters)
        if may_nest and len(self.unused) > 2 and self.chance(0.3):
            body += [self.function(inner, names, may_nest=False)]
        commands = self.commands(0 if inner else 1, 2, inner, names)
        if inner:
            call = self.use(inner[-1], names)
            call = _braces(*self.hiding(0.8), call) if self.chance(0.2) else call
            commands.insert(self.random.randint(0, len(commands)), call)
        known.append(function)
        ending = [f"return {self.value(names)};"] * function.gives
        return _definition(function, [f"int {n}" for n in parameters], body + commands + ending)

    def commands(
        self, least: int, most: int, known: list[_Function], names: list[str]
    ) -> list[str]:
        return self.some(
            least,
            most,
            (4, lambda: self.assignment(names)),
            (2, lambda: self.write(names)),
            (bool(known), lambda: self.use(self.any(known), names)),
        )


class _Binding(_Drafter):
    def program(self) -> list[str]:
        self.passed = _Function("fn", "i" * self.chance(0.25), self.chance(0.6))
        items, leaves = self.declared(self.globals), list[str]()
        items.append(self.leaf(leaves))
        receivers: list[_Function] = []
        for _ in range(self.any((1, 1, 1, 2))):
            items.append(self.receiver(receivers, list(leaves)))
        body = self.hiding(0.85)
        if self.unused and self.chance(0.3):
            body += [self.leaf(leaves)]
        body += [self.call(receivers[-1], leaves[-1:])]
        body += self.some(
            0,
            1,
            (2, lambda: self.write(self.globals)),
            (1, lambda: self.call(self.any(receivers), leaves)),
        )
        if self.unused and self.chance(0.3):
            start = _Function(self.unused.pop(0), "", False)
            items += [_definition(start, [], body), f"{start.name}();"]
        else:
            items.append(_braces(*body))
        return items + [self.write(self.globals)] * self.chance(0.5)

    def leaf(self, leaves: list[str]) -> str:
        """A function to pass, which joins the leaves."""
        function = self.passed._replace(name=self.unused.pop(0))
        leaves.append(function.name)
        parameters = self.names[-1:] * len(function.takes)
        names = self.globals + parameters
        body = [self.assignment(names, self.any(self.globals))] * self.chance(0.4)
        if function.gives:
            body.append(f"return {self.value(names)};")
        elif not body or self.chance(0.5):
            body.append(f"write({self.value(names)});")
        return _definition(function, [f"int {name}" for name in parameters], body)

    def call(self, receiver: _Function, functions: Sequence[str]) -> str:
        count = f", {self.any('112')}" * (len(receiver.takes) - 1)
        return f"{receiver.name}({self.any(functions)}{count});"

    def receiver(self, receivers: list[_Function], leaves: list[str]) -> str:
        """A function that takes one, and calls it or hands it on, perhaps to itself."""
        recurs = not receivers and self.chance(0.8 if self.stated.scoping == "static" else 0.25)
        function = _Function(self.unused.pop(0), "fi" if recurs else "f", False)
        names, functions = self.globals, ["fn"]
        body = self.hiding(0.8)
        if recurs:
            body = [f"int {names[0]} = {self.any(('i + ', '2 * i + '))}{self.number()};"]
        if len(self.unused) > 1 and self.chance(0.9 if recurs else 0.25):
            body.append(self.leaf(functions))
        body += [self.assignment(names)] * self.chance(0.2)
        use = self.use(self.passed, names)
        if recurs:
            again = f"{function.name}({functions[-1]}, i - 1);"
            last = _braces(*self.hiding(0.3), use)
            body += self.any(
                (
                    [f"if (i > 0) {again} else {last}"],
                    [f"if (i == 0) {last} else {again}"],
                    [f"if (i > 0) {again}", use],
                )
            )
        else:
            body += [use] * (not receivers or self.chance(0.5))
            body += [self.call(receivers[-1], functions)] if receivers else []
        direct = self.passed._replace(name=self.any(functions[1:] or leaves))
        body += self.some(
            0, 1, (2, lambda: self.write(names)), (1, lambda: self.use(direct, names))
        )
        receivers.append(function)
        kind = "int" if self.passed.gives else "void"
        parameters = [f"{kind} fn({'int' * len(self.passed.takes)})", *["int i"] * recurs]
        return _definition(function, parameters, body)


class _Passing(_Drafter):
    def program(self) -> list[str]:
        items, places = self.declared(self.globals), list(self.globals)
        has_array = self.chance(0.4)
        if has_array:
            cells = ", ".join(self.number() for _ in range(3))
            items += [f"int i = {self.any('01')};", f"int A[3] = {{{cells}}};"]
        parameters = ["u", "v", "w"][: self.any((1, 2, 2, 2, 3))]
        names = parameters + self.globals[:1]
        function = _Function(self.unused.pop(0), "i" * len(parameters), self.chance(0.2))
        known: list[_Function] = []
        if self.chance(0.2):
            known.append(_Function(self.unused.pop(0), "i", False))
            items.append(_definition(known[0], ["int t"], [self.assignment(["t", *places], "t")]))

        # Only these modes are usually given an argument that is no variable, and then only read it.
        is_lazy = self.stated.passing in ("name", "need")
        read_only = parameters[-1:] * (is_lazy and self.chance(0.6))
        arguments = [self.any(places) for _ in parameters]
        if has_array:
            arguments = ["i", "A[i]", *arguments][: len(parameters)]
            arguments = arguments if len(parameters) > 1 else ["A[i]"]
        if read_only:
            name = self.any(places)
            arguments[-1] = self.any((f"{name}++", f"{name} + {self.number()}", f"2 * {name}"))
        index = parameters[0] if arguments[0] == "i" else "i"
        targets = [name for name in names if name not in (*read_only, index)]

        body = self.hiding(0.15) + self.some(
            2,
            4,
            (6, lambda: self.assignment(names, self.any(targets))),
            (1.5, lambda: f"write({self.value(names)});"),
            (3 * bool(known), lambda: f"{known[0].name}({self.any(targets)});"),
        )
        if has_array:
            body.insert(
                self.random.randint(len(body) - 2, len(body) - 1), f"{index} = {index} + 1;"
            )
        body += [f"return {self.value(names)};"] * function.gives
        items.append(_definition(function, [f"int {name}" for name in parameters], body))
        call = f"{function.name}({', '.join(arguments)})"
        items.append(f"write({call});" if function.gives else f"{call};")
        shown = ["A[0]", "A[1]", "A[2]"] if has_array else []
        return [*items, f"write({', '.join(shown + self.globals[: 1 if shown else 2])});"]


class _Exceptions(_Drafter):
    def program(self) -> list[str]:
        self.exceptions = "EF"[: self.any((1, 2, 2))]
        self.globals = self.globals[:1]
        items, known = self.declared(self.globals), list[_Function]()
        for _ in range(self.any((1, 2, 2))):
            parameters = self.names[1:2] * self.chance(0.6)
            names = self.globals + parameters
            body = self.plain(0, 1, names)
            if known:
                body += [
                    self.attempt(known, names) if self.chance(0.7) else self.use(known[0], names)
                ]
                body += self.plain(0, 1, names) + [self.throw(names)] * self.chance(0.3)
            else:
                body += [throw := self.throw(names)]
                body += self.plain(0, 1, names) * throw.startswith("if")
            known.append(_Function(self.unused.pop(0), "i" * len(parameters), False))
            items.append(_definition(known[-1], [f"int {name}" for name in parameters], body))
        return [*items, self.attempt(known, self.globals, is_last=True), self.write(self.globals)]

    def plain(self, least: int, most: int, names: list[str]) -> list[str]:
        choices = (3, lambda: self.assignment(names)), (2, lambda: self.write(names))
        return self.some(least, most, *choices)

    def throw(self, names: list[str]) -> str:
        guard = f"if ({self.any(names)} {self.any('<>')} {self.number()}) "
        return guard * self.chance(0.5) + f"throw {self.any(self.exceptions)};"

    def attempt(self, known: list[_Function], names: list[str], *, is_last: bool = False) -> str:
        nests = is_last and self.chance(0.7 if len(known) == 1 else 0.1)
        body = [self.attempt(known, names) if nests else self.use(known[-1], names)]
        body += self.some(
            1,
            2,
            (4, lambda: self.plain(1, 1, names)[0]),
            (1, lambda: self.use(self.any(known), names)),
            (1, lambda: self.throw(names)),
        )
        count = len(self.exceptions) if is_last else self.random.randint(1, len(self.exceptions))
        text = f"try {_braces(*body)}"
        for name in self.random.sample(self.exceptions, count):
            handler = self.any(([f"write({self.number()});"], self.plain(1, 1, names)))
            handler += [f"throw {self.any(self.exceptions)};"] * (not is_last and self.chance(0.3))
            text += f" catch {name} {_braces(*handler)}"
        return text


_DRAFTERS: dict[str, type[_Scope | _Binding | _Passing | _Exceptions]] = {
    "scope": _Scope,
    "binding": _Binding,
    "passing": _Passing,
    "exceptions": _Exceptions,
}


def draft(topic: str, stated: Switches, random: Random) -> str:
    return "\n".join(_DRAFTERS[topic](random, stated).program())
