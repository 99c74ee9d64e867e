"""A Python function as an interpreter: `mine(source, scoping, input)` gives a dictionary."""

from __future__ import annotations

import ctypes
import inspect
import reprlib
import threading
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from common.host.overriding import override
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import FULL, Profile
from terzetto.differential.outside.interpreter import Answer, Interpreter
from terzetto.platforms import with_line_feeds
from terzetto.running.outcome import Outcome


class _Abandoned(BaseException):
    """Raised inside a call that is out of time. An `except Exception` lets it pass."""


@dataclass(frozen=True)
class FunctionInterpreter(Interpreter):
    function: Callable[[str, str, str], object]

    in_process = True  # it may be a closure, whose owner expects to see what it records

    @classmethod
    def checked(
        cls, function: Callable[..., object], timeout: float, subset: Profile = FULL
    ) -> FunctionInterpreter:
        try:
            inspect.signature(function).bind("source", "scoping", "input")
        except ValueError:
            pass  # a built-in that does not say what it takes
        except TypeError as error:
            demand = "against must be a command, or a function of source, scoping and input"
            raise TypeError(f"{demand}: {error}") from None
        return cls(function, timeout=timeout, subset=subset)

    @property
    @override
    def takes_text(self) -> bool:
        return True

    @property
    @override
    def options(self) -> dict[str, object]:
        return {"against": self.function}

    @override
    def answers(self, cases: Sequence[Case], scoping: str) -> list[Answer]:
        return [self._answer(case, scoping) for case in cases]

    def _answer(self, case: Case, scoping: str) -> Answer:
        """A thread can be left behind if it hangs, and starts with a whole recursion limit."""
        results: SimpleQueue[Answer | KeyboardInterrupt] = SimpleQueue()

        def call() -> None:
            try:
                results.put(_understood(self.function(case.source, scoping, case.input)))
            except KeyboardInterrupt as interrupt:
                results.put(interrupt)
            except BaseException as error:
                results.put(crash(error))

        thread = threading.Thread(target=copy_context().run, args=(call,), daemon=True)
        thread.start()
        try:
            result = results.get(timeout=self.timeout)
        except Empty:
            _abandon(thread)
            return self.no_answer_in_time()
        except KeyboardInterrupt:
            _abandon(thread)
            raise
        if isinstance(result, KeyboardInterrupt):
            raise result
        return result


def crash(error: BaseException) -> Answer:
    """The exception, and where it was raised."""
    what = traceback.format_exception_only(error)[-1].strip()[:300]
    *_, (frame, line) = traceback.walk_tb(error.__traceback__)
    return Answer("crash", detail=f"{what} ({frame.f_code.co_filename}, line {line})")


def _abandon(thread: threading.Thread) -> None:
    """Or a busy loop would share the processor with us for ever."""
    if thread.is_alive() and thread.ident is not None:
        raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
        raise_in_thread(ctypes.c_ulong(thread.ident), ctypes.py_object(_Abandoned))
        thread.join(0.05)


def _understood(result: object) -> Answer:
    if isinstance(result, Outcome):
        return Answer.of(result)
    if not isinstance(result, Mapping):
        return _junk("the result must be a dictionary", result)
    status, output, variables = (result.get(key) for key in ("status", "output", "variables"))
    if status not in ("ok", "error"):
        return _junk('"status" must be "ok" or "error"', status)
    if not isinstance(output, str):
        return _junk('"output" must be text', output)
    output = with_line_feeds(output)
    if status == "error" or variables is None:
        error = result.get("error")
        said = error.get("message") if isinstance(error, Mapping) else error
        return Answer(str(status), output, detail=said[:300] if isinstance(said, str) else "")
    if not isinstance(variables, Mapping) or not all(
        isinstance(name, str) and isinstance(value, int) for name, value in variables.items()
    ):
        return _junk('"variables" must give an integer or a boolean for each name', variables)
    return Answer("ok", output, dict(variables))


def _junk(demand: str, value: object) -> Answer:
    return Answer("crash", detail=f"{demand}, not {reprlib.repr(value)}")
