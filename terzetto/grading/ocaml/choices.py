"""Where a student may differ from the language with no fault, and what programs that rules out."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from common import syntax
from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.store import Store
from common.switches import SCOPINGS, STATIC, Switches
from common.syntax import Binary, Node
from common.traversal import children, walk
from common.values import NoValue
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.reference import outcome_of
from terzetto.differential.cases.trees import mapped
from terzetto.grading.ocaml.dialect import Dialect, Foreign
from terzetto.grading.ocaml.discovery.evaluator import Evaluator, Result
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.simple_types import signatures
from terzetto.watching.events import Applied, Observer

_NOTES = {
    "lazy_logic": "`and` or `or` does not check its right side when the left decides",
    "typed_branches": "the branches of `if` must have one type",
    "unbound_raises": "an unbound name raises an exception",
    "integer_equality": "`==` takes integers only",
    "mixed_equality": "comparing an integer with a boolean gives false, not an error",
    "named_calls": "only a name can be applied",
}


class Overload(NamedTuple):
    """An operator on `operands` that the language refuses: all "booleans", or all "integers"."""

    role: str
    operands: str


@dataclass(frozen=True)
class Choices:
    lazy_logic: bool
    typed_branches: bool
    unbound_raises: bool
    integer_equality: bool
    mixed_equality: bool
    named_calls: bool
    unbound: str | None  # what an unbound name gives, if that is a value of its own
    substitutes: bool  # whether a function's value has values in place of its free names
    dynamic: bool = False  # whether it is judged under dynamic scoping
    overloads: frozenset[Overload] = frozenset()  # that the student's own tests show to be meant

    @classmethod
    def of(cls, evaluator: Evaluator, dialect: Dialect) -> Choices:
        def tried(text: str) -> Result:
            with suppress(Foreign):
                return evaluator(dialect.write(expression(text)))
            return Result("absent", "")

        def gives(text: str, value: int | bool) -> bool:
            return repr(evaluator.plain(tried(text).value)) == repr(value)

        def refuses(text: str) -> bool:
            result = tried(text)
            return result.status in ("ok", "error") and evaluator.plain(result.value) is None

        anonymous, unbound = "(fun (x) -> x)(1)", tried("u")
        return cls(
            lazy_logic=gives("false and 1", False) or gives("true or 1", True),
            typed_branches=gives("if true then 1 else 2", 1)
            and refuses("if true then 1 else true"),
            unbound_raises=unbound.status == "error",
            integer_equality=gives("1 == 1", True) and refuses("true == true"),
            mixed_equality=gives("1 == true", False) and gives("0 == false", False),
            # A missing case is no choice; a refusal in the student's own words is.
            named_calls=gives("let f = fun (x) -> x in f(1)", 1)
            and refuses(anonymous)
            and "Match_failure" not in tried(anonymous).text,
            unbound=unbound.text if unbound.status == "ok" and refuses("u") else None,
            substitutes="4177" in (made := tried("let k = 4177 in fun (x) -> k").text)
            and '"k"' not in made,
        )

    @property
    def notes(self) -> list[str]:
        made = [note for choice, note in _NOTES.items() if getattr(self, choice)]
        made += [
            f"`{role}` takes {operands} too, as one of the student's tests shows"
            for role, operands in sorted(self.overloads)
        ]
        return made + ([f"an unbound name gives `{self.unbound}`"] if self.unbound else [])


@lru_cache(maxsize=256)  # a campaign asks about each program several times
def objection(choices: Choices, case: Case, *, typed: bool) -> str | None:
    """Why the answer depends on a choice. With `typed`, what succeeds must be well typed."""
    for node in walk(case.block):
        if (
            choices.named_calls
            and type(node) is syntax.Apply
            and type(node.function) is not syntax.Name
        ):
            return _NOTES["named_calls"]
        if typed and type(node) is syntax.Fun and len({*node.parameters}) < len(node.parameters):
            return "it has two equal parameters"
    if choices.dynamic and _result(case, "dynamic") != _result(_without_rec(case), "dynamic"):
        return "under dynamic scoping, `let rec` may be a plain `let`"
    if choices.substitutes and _result(case, "static") is None and _result(case, "dynamic"):
        return "substitution may assume that no name is free"
    branches = "plain" if choices.typed_branches else "live"
    well_typed = signatures(case.block, branches=branches) is not None
    for scoping in SCOPINGS[:1] if well_typed else SCOPINGS:
        watcher = _Watcher(choices, typed)
        outcome = outcome_of(case, "operational", Switches(scoping), watcher)
        if watcher.objection:
            return watcher.objection
        if outcome.error is None and watcher.met_no_value and choices.unbound_raises:
            return _NOTES["unbound_raises"]
        if outcome.error is None and not well_typed and (typed or choices.typed_branches):
            return "it succeeds, but is not well typed"
        if outcome.error is not None and scoping == "static" and typed:
            break
    return None


def overload_in(choices: Choices, case: Case) -> Overload | None:
    """The one at which the program fails, if it fails at one."""
    watcher = _Watcher(choices, typed=False)
    outcome_of(case, "operational", STATIC, watcher)
    return watcher.overload


def _result(case: Case, scoping: str) -> str | None:
    outcome = outcome_of(case, "operational", Switches(scoping))
    return None if outcome.error else f"{outcome.output} {outcome.variables}"


def _without_rec(case: Case) -> Case:
    def plain(part: Any) -> Any:
        match part:
            case syntax.Let(name, syntax.Rec(own, code), body) if name == own:
                return syntax.Let(name, plain(code), plain(body))
            case syntax.Rec(name, code):
                return syntax.Let(name, plain(code), syntax.Name(name))
        return mapped(part, plain) if isinstance(part, (syntax.Node, syntax.Section)) else part

    return Case.of(plain(case.block), case.input)


class _Watcher(Observer):
    def __init__(self, choices: Choices, typed: bool) -> None:
        self.choices, self.typed = choices, typed
        self.objection: str | None = None
        self.met_no_value = False
        self.has_failed = False
        self.overload: Overload | None = None
        self.values: dict[object, object] = {}  # the latest of each expression

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        if type(syntax) is Binary:
            self.values.pop(syntax.left, None)

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        if isinstance(syntax, Node):
            self.values[syntax] = result
        self.met_no_value |= type(result) is NoValue

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        if isinstance(error, ProgramError):
            self.objection = self.objection or self._to_failure(syntax, error)
            self.has_failed = True

    def _to_failure(self, node: object, error: ProgramError) -> str | None:
        """The error passes through this node, or if nothing has failed yet, starts there."""
        if self.typed and not self.has_failed and isinstance(node, (syntax.Print, syntax.New)):
            return "its value is a function, or comes from an unbound name"
        if isinstance(node, (syntax.Unary, syntax.Binary)) and not self.has_failed:
            kinds = {type(self.values.get(each)) for each in children(node)}
            role = (
                "negate" if type(node) is syntax.Unary and node.operator == "-" else node.operator
            )
            if kinds in ({bool}, {int}) and error.kind != "division-by-zero":
                self.overload = Overload(role, "booleans" if bool in kinds else "integers")
            if self.overload in self.choices.overloads:
                return f"its `{role}` is meant to take these operands"
        if type(node) is not syntax.Binary:
            return None
        left, right = self.values.get(node.left), self.values.get(node.right)
        if node.operator in ("and", "or"):
            decided = left is (node.operator == "or") or (
                type(left) is bool and not self.has_failed
            )
            return _NOTES["lazy_logic"] if decided and self.choices.lazy_logic else None
        if self.has_failed or error.kind == "division-by-zero" or node.operator in "+-*/%":
            return None
        if type(left) is type(right) or self.choices.mixed_equality:
            return "it compares values other than two integers"
        return None
