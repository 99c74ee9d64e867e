"""What stands around an extension's rules during one run, to explain a slip at its own line.

An exception is looked at only when it has left the whole run, so a rule may use one to jump.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import wraps
from traceback import walk_tb
from types import FrameType
from typing import Any

from common.environment import Env
from common.errors import ProgramError
from common.host.alarm import processor_alarm
from common.rules import Rule
from common.run import Run
from common.store import Store
from common.syntax import Node
from common.values import Location, Procedure
from terzetto.extensions.balance import ALLOCATE_FIRST, DECLARE, NEW_KIND, VALUES, Balance
from terzetto.extensions.declaring import Written
from terzetto.extensions.errors import ExtensionError, Jump, deepest_place, in_words, what_it_is
from terzetto.running.engine import AnyRules

_RESULTS: dict[str, tuple[tuple[type, ...], str]] = {
    "sem": (VALUES, "a value"),
    "semden": ((*VALUES, Location, Procedure), "a denotable value"),
    **dict.fromkeys(("semc", "semcl", "semb"), ((Store,), "the store")),
    **dict.fromkeys(("semd", "semdv", "semdr", "semdl", "semp"), ((Env,), "an environment")),
}
_ABOUT_RECORDS = {
    "open_record": ALLOCATE_FIRST,
    "close_record": "no record is open but the program's own, where `machine.depth` is 1",
}
_BY_MESSAGE = {
    "KeyError.*tuple": "Commands are run by `semcl`, and a list of expressions one by one",
    "TypeError.*positional argument": "a meaning, such as `sem(e)`, takes (env, store, run)",
    "'Function' object is not callable|name '(make|apply)_": "each style has its own functions "
    "for this, such as `operational.apply_function`; `terzetto rule functions` shows them",
    "object is not callable": "a field holds syntax; `sem` of it gives a meaning, to call",
    "object is not iterable": "`semcl` takes a field of Commands; an expression goes to `sem`",
}
_LEAST_WORK = 5_000  # rules that any run may apply between two ticks
_SECONDS_IN_ONE_RULE, _SECONDS_IN_A_SHORT_RUN = 5.0, 0.2
_SHORT_RUN = 1_000  # ticks


class _Endless(BaseException):
    """A rule goes round and round, and spends no fuel."""

    is_stuck = False  # in Python, with no premise either


class Checker:
    def __init__(
        self, backend: str, run: Run, size: int, paths: Collection[str], applied: set[str]
    ) -> None:
        """`size` is the length of the program, which bounds the work between two ticks.

        `paths` are the files to check. The chapters are ours, and are not among them.
        """
        self._backend, self._run, self._paths, self._applied = backend, run, paths, applied
        self._must_end = bool(paths) and (run.fuel is not None or run.guard is not None)
        self._work_for_a_call = 4 * size
        self._work = self._most_work = 0
        self._ticks = -1
        self._work_at_alarm = -1
        self._latest: tuple[Written, Any] | None = None  # the rule that ran last, and its syntax
        self._balance = Balance()

    def rule(self, written: Written) -> Rule:
        if written.is_a_chapters:
            return written.code
        checks = {"denotational": self._meaning, "operational": self._big_step}
        checked: Rule = wraps(written.code)(checks.get(self._backend, self._transition)(written))
        checked.__name__ = written.name
        return checked

    def primitive(self, written: Written) -> Rule:
        def checked(*arguments: Any) -> Any:
            self._applied.add(written.title)
            return self._result(written, "sem", None, written.code(*arguments))

        return written.code if written.is_a_chapters else checked

    def counting(self, rules: AnyRules) -> AnyRules:
        """In a run that must end, every rule counts as work. On the machine, the extension's do."""
        if not self._must_end or self._backend == "iterative":
            return rules

        def wrap(function: str, rule: Rule) -> Rule:
            def derived(syntax: Any, env: Env, store: Store, run: Run) -> Any:
                self._count()
                return rule(syntax, env, store, run)

            def built(syntax: Any) -> Any:
                meaning = rule(syntax)

                def counted(env: Env, store: Store, run: Run) -> Any:
                    self._count()
                    return meaning(env, store, run)

                return wraps(meaning)(counted)

            if function not in ("sem", "semcl", "semb"):  # any loop has one of these as a premise
                return rule
            return wraps(rule)(built if self._backend == "denotational" else derived)

        return rules.wrapped(wrap)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        is_short = self._run.fuel is not None and self._run.fuel <= _SHORT_RUN
        seconds = _SECONDS_IN_A_SHORT_RUN if is_short else _SECONDS_IN_ONE_RULE
        try:
            with processor_alarm(seconds if self._must_end else None, self._at_alarm):
                yield
        except Jump as jump:
            raise jump.error from None
        except (ProgramError, OSError):
            raise
        except (Exception, SystemExit, _Endless) as error:
            slip = self._explained(error)
            if slip is None:
                raise
            raise slip from None

    # The three styles

    def _meaning(self, written: Written) -> Rule:
        title = written.title

        def built(node: Any) -> Any:
            self._latest = written, node
            meaning = written.code(node)
            if not callable(meaning):
                hint = "end it with `return meaning`, where `meaning` takes (env, store, run)"
                raise self._at(
                    node,
                    written.error(f"{title} gives {what_it_is(meaning)}, and no function", hint),
                )

            def checked(env: Env, store: Store, run: Run) -> Any:
                self._applied.add(title)
                self._latest, work, live = (written, node), self._work, store.height  # noqa: F841
                return self._concluded(written, node, meaning(env, store, run), store.height - live)

            return wraps(meaning)(checked)

        return built

    def _big_step(self, written: Written) -> Rule:
        title, code = written.title, written.code

        def checked(node: Any, env: Env, store: Store, run: Run) -> Any:
            self._applied.add(title)
            self._latest, work, live = (written, node), self._work, store.height  # noqa: F841
            return self._concluded(written, node, code(node, env, store, run), store.height - live)

        return checked

    def _transition(self, written: Written) -> Rule:
        title, code, balance = written.title, written.code, self._balance

        def checked(node: Any, label: Any, rest: Any, machine: Any) -> Any:
            self._applied.add(title)
            self._latest = written, node
            if self._must_end:
                self._count()
            before = balance.before(written.function, node, label, rest, machine)
            todo = code(node, label, rest, machine)
            if slip := balance.after(before, todo, machine):
                raise self._at(node, written.error(f"at {label}, {title} {slip[0]}", slip[1]))
            return todo

        return checked

    def _concluded(self, written: Written, node: Any, result: Any, more_locations: int) -> Any:
        if written.kind is not None and written.function != "semden":
            own = node.locals.number if node.locals else 0
            if written.function == "semd" and isinstance(result, Env) and not result.is_body:
                raise self._at(
                    node, written.error(f"{written.title} does not declare its names", DECLARE)
                )
            if written.function == "semd" and more_locations != own:
                message = f"{written.title} leaves {more_locations} new locations, and not {own}"
                hint = "allocate one for each Variable field, and end none: the block does that"
                raise self._at(node, written.error(message, hint))
            if written.function != "semd" and (more_locations < 0 or 0 < own <= more_locations):
                what = (
                    "ends locations that it did not make"
                    if more_locations < 0
                    else "does not end its locations"
                )
                hint = "allocate one for each Variable field; `store.end(node.locals)` ends them"
                raise self._at(node, written.error(f"{written.title} {what}", hint))
        return self._result(written, written.function, node, result)

    def _result(self, written: Written, function: str, node: Any, result: Any) -> Any:
        kinds, wanted = _RESULTS[function]
        if isinstance(result, kinds):
            return result
        hint = NEW_KIND if "value" in wanted else None
        message = f"{written.title} must give {wanted}, but gives {what_it_is(result)}"
        raise self._at(
            node, written.error(message, "is a `return` missing?" if result is None else hint)
        )

    # A rule that does not end

    def _count(self) -> None:
        self._work += 1
        run = self._run
        if run.ticks != self._ticks:  # until the next, each call under way can only finish its text
            self._ticks = run.ticks
            self._most_work = (
                self._work + _LEAST_WORK + self._work_for_a_call * (1 + len(run.calls))
            )
        elif self._work > self._most_work:
            raise _Endless

    def _at_alarm(self, frame: FrameType | None) -> None:
        progress = self._work + self._run.ticks
        was_idle, self._work_at_alarm = progress == self._work_at_alarm, progress
        while was_idle and frame is not None:
            if frame.f_code.co_filename in self._paths:
                stuck = _Endless()
                stuck.is_stuck = True
                raise stuck
            frame = frame.f_back

    # Explaining

    def _explained(self, error: BaseException) -> ExtensionError | None:
        """None if no rule of an extension has run, so that the fault is ours."""
        frames = [frame for frame, _ in walk_tb(error.__traceback__)]
        rules = [f.f_locals for f in frames if f.f_globals is globals() and "node" in f.f_locals]
        place = deepest_place(error, self._paths)
        if isinstance(error, _Endless) and not error.is_stuck:
            rules = [each for each in rules if self._work - each.get("work", 0) > _LEAST_WORK / 2]
        written, node = (
            (rules[-1]["written"], rules[-1]["node"]) if rules else self._latest or (None, None)
        )
        title = written.title if written and rules else "this line"
        if isinstance(error, _Endless) and written is not None:
            hint = "a loop calls `run.tick(node.span)` in each round, so that the fuel can end it"
            where = place if place and error.is_stuck else written.place
            slip = where.error(f"{title} goes on without end, and spends no fuel", hint)
            slip.never_ends = error.is_stuck
        elif place is not None:
            slip = place.error(
                f"{title} raises {in_words(error)}",
                _hint_for(error, frames, rules[-1] if rules else {}),
            )
        elif written is not None:
            when = "raises" if rules else "has run, and then one of the lecture's rules raises"
            slip = written.error(
                f"{written.title} {when} {in_words(error)}",
                _hint_for(error, frames, rules[-1] if rules else {}),
            )
        else:
            return None
        return self._at(node, slip)

    @staticmethod
    def _at(node: object, error: ExtensionError) -> ExtensionError:
        if isinstance(node, Node) and node.span.source.text:
            error.notes = ((node.span, "it was running this"),)
        return error


def _hint_for(error: BaseException, frames: list[FrameType], rule: dict[str, Any]) -> str | None:
    """`rule` has the local variables of the wrapper around the rule that raised."""
    if isinstance(error, IndexError) and "machine" in rule:
        if frames[-1].f_code.co_name in _ABOUT_RECORDS:
            return _ABOUT_RECORDS[frames[-1].f_code.co_name]
        if rule["before"].closes and rule["machine"].label is rule["before"].record:
            return "the record is still open, and has stacks of its own: call `close_record` first"
        return "the stack is empty: `Expr1` leaves its value on `evaluated`, `Exprd1` on `denoted`"
    if type(error).__module__.startswith("terzetto_extension"):
        return "an exception that leaves constructs early must inherit Jump"
    return next(
        (hint for said, hint in _BY_MESSAGE.items() if re.search(said, in_words(error))), None
    )
