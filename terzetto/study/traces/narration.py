"""The chapters' steps in words: passing, arguments by name, copies back, and a handler's search.

What such a step means cannot be told from the stacks alone, so it is put in words as it happens.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from common.syntax import Call, Name, Node
from common.values import Denotable, Location
from iterative import Machine
from iterative.labels import COM1, COM3, EXPR1, EXPR2, EXPR3, EXPR4, EXPR5, EXPRD1, EXPRD2
from terzetto.chapters.exceptions.syntax import Throw, Try, TryCatch
from terzetto.chapters.passing.places import Delayed, mode_of
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Return
from terzetto.chapters.variables.syntax import For, Increment, Update
from terzetto.study.traces.recording import Copy, Recording, Write
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.values import Names

# What can be said once the step is over.
_Afterwards = Callable[[], str | None]

_PASSED = {
    "reference": "`{name}` is another name for `{argument}`: both are `{place}`.",
    "value-result": "`{name}` is a new variable with {value}, to be copied back to `{argument}`.",
    "result": "`{name}` is a new variable with 0, to be copied back to `{argument}`.",
}


class Narrator:
    def __init__(
        self, recording: Recording, names: Names, number_of: Callable[[Denotable], int]
    ) -> None:
        self._recording = recording
        self._names = names
        self._number_of = number_of
        self._afterwards: _Afterwards | None = None
        self._step = 0

    def before(self, step: int, label: str, node: Any, machine: Machine) -> None:
        self._step = step
        narrate = _NARRATED.get(type(node))
        self._afterwards = narrate and narrate(self, label, node, machine)

    def after(self) -> None:
        if self._afterwards and (sentence := self._afterwards()):
            self._recording.narrated[self._step] = sentence

    def _name(self, label: str, node: Name, machine: Machine) -> _Afterwards | None:
        name, depth, env = self._quoted(node), machine.depth, self._env(machine)
        stack = "evaluated" if label in (EXPR1, EXPR2) else "denoted"

        def found() -> str:
            if machine.depth == depth:
                value = self._shown(getattr(machine, stack)[-1])
                return f"Looks up {name} in {env}, and finds {value}."
            argument: Any = machine.denotables[-1][-1]
            verb = "located" if label is EXPRD1 and argument.mode == "name" else "evaluated"
            when = "again at each use" if argument.mode == "name" else "at this first use only"
            return (
                f"{name} is passed by {argument.mode}, so {self._quoted(argument.code)} is {verb} "
                f"{when}, in the caller's environment {self._env(machine)}."
            )

        if label in (EXPR1, EXPRD1):
            return found
        argument = machine.denotables[-1][-1] if machine.denotables else None
        if label not in (EXPR2, EXPRD2) or not isinstance(argument, Delayed):
            return None

        def given() -> str:
            said = f"{self._quoted(argument.code)} gives {self._shown(getattr(machine, stack)[-1])}"
            if argument.location is None:
                return f"{said} for {name}."
            row, place = self._number_of(argument), self._number_of(argument.location)
            self._recording.writes[row] = [Write(self._step, row, place)]
            return f"{said}. From now on {name} is the variable {self._shown(argument.location)}."

        return given

    def _call(self, label: str, node: FunctionCall, machine: Machine) -> _Afterwards | None:
        if label is EXPR3:
            return self._returning(node, machine)
        if label is EXPR5:
            return self._copying(machine)
        if label is EXPR1:
            return None
        depth = machine.depth
        passed = self._passing(node, machine) if label is EXPR4 else lambda: None

        def called() -> str | None:
            if machine.depth == depth:
                return passed()
            call: Any = machine.denotables[-1][-1]
            env = self._recording.environment_named[self._names.environment(machine.env)]
            for copy in call.copies:
                parameter, place = map(self._number_of, (copy.parameter, copy.place))
                self._recording.copies[parameter] = Copy(parameter, place, env, NONE, NONE)
            delayed = [
                f"`{name}` is {self._shown(each)}, by {each.mode}."
                for name, each in zip(call.closure.code.parameters[:4], call.passed, strict=False)
                if isinstance(each, Delayed)
            ]
            runs = f"Calls {self._quoted(node)}, in the new environment {self._env(machine)}."
            return " ".join(filter(None, [passed(), *delayed, runs]))

        return called

    def _passing(self, node: FunctionCall, machine: Machine) -> _Afterwards:
        place = machine.denoted[-1] if type(machine.denoted[-1]) is Location else None
        call: Any = machine.denoted[-2 if place else -1]
        at, code = call.waiting[-1], call.closure.code
        name, mode = code.parameters[at], mode_of(code.formals[at], machine.run)
        argument = self._text(node.arguments[at])

        def passed() -> str:
            value = self._shown(machine.memory.read(call.passed[at]))
            if place is not None:
                where = self._names.value(place).text
                said = _PASSED[mode].format(name=name, argument=argument, place=where, value=value)
                return f"By {mode}, {said}"
            how = f"`{argument}` is not a variable, so" if mode in _PASSED else f"By {mode},"
            return f"{how} `{name}` is a new variable with {value}."

        return passed

    def _returning(self, node: FunctionCall, machine: Machine) -> _Afterwards:
        call: Any = machine.denotables[-1][-1]
        copies = self._recording.copies
        for row in [self._number_of(copy.parameter) for copy in call.copies]:
            copies[row] = copies[row]._replace(returned=self._step)
        result = self._result(machine)
        return lambda: f"{self._quoted(node)} returns {result}."

    def _copying(self, machine: Machine) -> _Afterwards:
        call: Any = machine.denoted[-1]
        copy, copies = call.copies[0], self._recording.copies
        at = next(at for at, each in enumerate(call.passed) if each is copy.parameter)

        def copied() -> str:
            row = self._number_of(copy.parameter)
            copies[row] = copies[row]._replace(copied=self._step)
            return (
                f"Copies `{call.closure.code.parameters[at]}` back: {self._shown(copy.place)}, "
                f"which the call located, now holds {self._shown(machine.memory.read(copy.place))}."
            )

        return copied

    def _return(self, label: str, node: Return, machine: Machine) -> _Afterwards | None:
        if label is COM1 and node.value is not None:
            return None
        left = "what is left of the body" if machine.label[0] is EXPR3 else self._record(machine)
        result = self._result(machine)
        return lambda: f"To return {result}, drops {left}."

    def _throw(self, label: str, node: Throw, machine: Machine) -> _Afterwards:
        if label is COM1:
            return lambda: f"Throws `{node.name}`, which now looks for a handler."
        said = "T" + self._record(machine)[1:]
        is_a_try = isinstance(machine.label[1], (Try, TryCatch))
        thrown = machine.denoted[-1]

        def searched() -> str:
            if thrown not in machine.denoted[-1:]:
                return f"{said} catches `{node.name}`. Its handler runs."
            why = "has no `catch` for this" if is_a_try else "cannot catch"
            return f"{said} {why} `{node.name}`, so its record is dropped."

        return searched

    def _update(self, label: str, node: Update | Increment, machine: Machine) -> _Afterwards | None:
        if label is not (COM3 if type(node) is Update else EXPR2):
            return None
        place: Any = machine.denoted[-1]
        return lambda: (
            f"Has run {self._quoted(node)}: {self._shown(place)} now holds "
            f"{self._shown(machine.memory.read(place))}."
        )

    def _record(self, machine: Machine) -> str:
        owner = machine.label[1]
        if isinstance(owner, (Try, TryCatch)):
            return f"the `try` of line {owner.span.line}"
        if type(owner) is Name:
            return f"the argument for {self._quoted(owner)}"
        if type(owner) in (FunctionCall, Call):
            return f"the call {self._quoted(owner)}"
        return f"the {'loop' if type(owner) is For else 'block'} of line {owner.span.line}"

    def _result(self, machine: Machine) -> str:
        return self._shown(machine.evaluated[-1]) if machine.evaluated else "nothing"

    def _text(self, node: Node) -> str:
        return self._recording.terms[self._recording.terms.of(node)].text.removesuffix(";")

    def _quoted(self, node: Node) -> str:
        return f"`{self._text(node)}`"

    def _shown(self, value: Denotable) -> str:
        return f"`{self._names.value(value).text}`"

    def _env(self, machine: Machine) -> str:
        return f"`{self._names.environment(machine.env)}`"


_NARRATED: dict[type, Callable[[Narrator, str, Any, Machine], _Afterwards | None]] = {
    Name: Narrator._name,
    FunctionCall: Narrator._call,
    Return: Narrator._return,
    Throw: Narrator._throw,
    Update: Narrator._update,
    Increment: Narrator._update,
}
