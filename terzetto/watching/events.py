"""What can be heard of a run. An observer overrides the events that it wants."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.source import Span
from common.store import Store
from common.syntax import Section
from common.values import Denotable, Location

if TYPE_CHECKING:
    from iterative.continuations import Continuation
    from iterative.machine import Machine


class Applied(NamedTuple):
    """A rule, and the semantic function that it belongs to.

    `frames` is 0 where a denotational rule only hands on its part's meaning, and otherwise 1.
    """

    function: str
    name: str
    frames: int = 1


class Stop(BaseException):
    """An observer raises this to end the run. No rule and no front end catches it."""


class Observer:
    hears_empty_lists = True  # whether `began` and `returned` come for a rule on an empty list

    # From every back end.

    def launched(self, function: str, syntax: Any, env: Env) -> None:
        """A semantic function is about to be called from outside. A script does so many times."""

    def bound(self, env: Env, name: str, value: Denotable) -> None:
        """`env` is new, and binds this name."""

    def looked_up(self, env: Env, name: str, span: Span, value: Denotable) -> None:
        """A rule has asked what a name stands for."""

    def allocated(self, store: Store, location: Location, value: Denotable) -> None:
        """A fresh location holds this value."""

    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        """A location holds this value from now on."""

    def ended(self, store: Store, locations: Sequence[Location]) -> None:
        """These locations have ended. The oldest comes first."""

    def forked(self, store: Store, fork: Store) -> None:
        """`fork` starts with the contents of `store`."""

    def called(self, span: Span) -> None:
        """A call or an application has begun."""

    def wrote(self, text: str) -> None:
        """The program wrote this."""

    # From the two recursive back ends.

    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        """A rule is applied. Its premises follow, and then `returned` or `escaped`."""

    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        """The rule gives its result."""

    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        """An exception leaves the rule: a ProgramError, or an extension's way of jumping."""

    # From the machine.

    def stepping(
        self, rule: Applied, label: str, construct: Any, rest: Continuation, machine: Machine
    ) -> None:
        """An item has been popped. `stepped` follows, or `escaped` if its rule refuses."""

    def stepped(self, todo: Continuation, machine: Machine) -> None:
        """The rule has changed the stacks, and left this continuation."""

    # From the front end.

    def began_phrase(self, span: Span, ticks: int) -> None:
        """One of a file's several phrases, queries or programs starts, after so many ticks."""

    def failed(self, error: ProgramError) -> None:
        """The run, or one phrase of a script, ends with this error."""

    def noted(self, text: str) -> None:
        """The front end has something to tell the user."""


class Output(Observer):
    """Keeps what the program writes."""

    def __init__(self) -> None:
        self.texts: list[str] = []

    @override
    def wrote(self, text: str) -> None:
        self.texts.append(text)


def is_empty(syntax: object) -> bool:
    """A call on no declarations or no commands does nothing, and no trace shows it."""
    if type(syntax) is Section:
        return not (syntax.declarations or syntax.recursive)
    return type(syntax) is tuple and not syntax
