"""The part of the course profile that only a run can tell: what its OCaml does in its own way."""

from typing import Any

from common.environment import Env
from common.host.overriding import override
from common.store import Store
from common.syntax import Apply, Binary, Block, Call, Content, Let
from common.values import NoValue
from terzetto.differential.cases.profiles import BOOLEAN_EQ, Profile
from terzetto.watching.events import Applied, Observer

_BITS = 61  # and a sign
_MOST_RECORDS = 60  # slide 24 has room for 100
_OPEN_A_RECORD = (Let, Apply, Call, Block)


class Objections(Observer):
    """`found` says why, whenever a run leaves the profile."""

    def __init__(self, profile: Profile) -> None:
        self.found: list[str] = []
        self._profile = profile
        self._records = 0
        self._values: dict[object, object] = {}  # the latest of each expression

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        self._records += _opens_a_record(rule, syntax)
        if self._records > _MOST_RECORDS and self._profile.course:
            self.found.append("it goes deeper than the lecture's stacks")

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        self._records -= _opens_a_record(rule, syntax)
        if rule.function != "sem":
            return
        self._values[syntax] = result
        if type(result) is int and result.bit_length() > _BITS and self._profile.course:
            self.found.append("it needs more than 62 bits")
        if type(result) is NoValue and type(syntax) is Content and self._profile.course:
            self.found.append("it reads an ended location, which the lecture's machine keeps")
        is_equality = type(syntax) is Binary and syntax.operator == "=="
        of_booleans = is_equality and type(self._values.get(syntax.right)) is bool
        if of_booleans and not self._profile.has(BOOLEAN_EQ):
            self.found.append("it compares booleans, which the lecture's `Eq` does not")


def _opens_a_record(rule: Applied, syntax: object) -> bool:
    return isinstance(syntax, _OPEN_A_RECORD) and rule.function in ("sem", "semc", "semb")
