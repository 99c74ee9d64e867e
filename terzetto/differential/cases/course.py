"""The part of the course profile that only a run can tell: what its OCaml does in its own way."""

from collections.abc import Callable
from dataclasses import replace

import operational
from common.environment import Env
from common.primitives import PRIMITIVES, equal
from common.rules import Rule
from common.run import Run
from common.source import Span
from common.store import Store
from common.syntax import Content
from common.values import NoValue, Value
from terzetto.differential.cases.profiles import BOOLEAN_EQ, Profile
from terzetto.running.engine import AnyRules

_BITS = 61  # and a sign
_MOST_RECORDS = 60  # slide 24 has room for 100
_OPEN_A_RECORD = ("let", "application", "call", "block")


def watching(profile: Profile, object_to: Callable[[str], object]) -> AnyRules:
    """Operational rules that say why, whenever a run leaves the profile."""
    records = 0

    def watch(_: str, rule: Rule) -> Rule:
        opens = rule.__name__ in _OPEN_A_RECORD

        def watched(node: object, env: Env, store: Store, run: Run) -> object:
            nonlocal records
            records += opens
            if records > _MOST_RECORDS and profile.course:
                object_to("it goes deeper than the lecture's stacks")
            result = rule(node, env, store, run)
            records -= opens
            if type(result) is int and result.bit_length() > _BITS and profile.course:
                object_to("it needs more than 62 bits")
            if type(result) is NoValue and type(node) is Content and profile.course:
                object_to("it reads an ended location, which the lecture's machine keeps")
            return result

        watched.__name__ = rule.__name__
        return watched

    def equal_integers(a: Value, b: Value, span: Span, run: Run) -> Value:
        if type(a) is bool and type(b) is bool and not profile.has(BOOLEAN_EQ):
            object_to("it compares booleans, which the lecture's `Eq` does not")
        return equal(a, b, span, run)

    primitives = replace(PRIMITIVES, binary={**PRIMITIVES.binary, "==": equal_integers})
    return replace(operational.RULES.wrapped(watch), primitives=primitives)
