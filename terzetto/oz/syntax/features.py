"""The features of a `for` loop. One that names a procedure becomes a parameter:

    for X in Xs collect:C break:B do S end

means

    {`For.list` proc {$ C _ _} {`For.exit` proc {$ B} for X in Xs do S end end} end}

The `For` procedures are in the prelude.
"""

from common.errors import ProgramError
from common.source import Span
from terzetto.oz.syntax.tree import (
    Block,
    Call,
    Case,
    Clause,
    Identifier,
    If,
    Literal,
    Loop,
    Marker,
    Phrase,
    Procedure,
    Raise,
    Skip,
    Wildcard,
    list_of,
    operation,
    tuple_of,
)
from terzetto.text.diagnostics import brief

# Each way to make a loop's value, with the features that it gives to the body.
_ACCUMULATORS = {
    "list": ("collect", "append", "prepend"),
    "stream": ("yield", "yieldAppend"),
    "best": ("maximize", "minimize"),
    "count": ("count",),
    "sum": ("sum",),
    "product": ("multiply",),
}
_ACCUMULATOR_OF = {feature: kind for kind, each in _ACCUMULATORS.items() for feature in each}
_EXPRESSIONS = ("while", "until", "default")
_FEATURES = (*_ACCUMULATOR_OF, "add", "return", "break", "continue", *_EXPRESSIONS)


class Features:
    def __init__(self) -> None:
        self.given: dict[str, Phrase] = {}
        self.lazy = False

    def add(self, written: Phrase, value: Phrase) -> None:
        """A feature may be cut short, as `max` for `maximize`."""
        word = str(written.value) if isinstance(written, Literal) else written.span.text
        fitting = [word] if word in _FEATURES else [f for f in _FEATURES if f.startswith(word)]
        if len(fitting) != 1:
            message = f"`{brief(word, 30)}` is not a feature of a loop"
            hint = f"write one of {', '.join(fitting or _FEATURES)}"
            raise ProgramError("syntax", message, written.span, hint)
        feature = "sum" if fitting == ["add"] else fitting[0]
        if feature in self.given:
            raise ProgramError("syntax", f"this loop has `{feature}` twice", written.span)
        is_variable = isinstance(value, Identifier) and not value.escaped
        if feature not in _EXPRESSIONS and not (is_variable or isinstance(value, Wildcard)):
            message = f"`{feature}:` needs a new variable, for the procedure that the body calls"
            raise ProgramError("syntax", message, value.span)
        self.given[feature] = value

    def one_round(self, body: Phrase, again: Phrase, span: Span) -> Phrase:
        """if While then Body if Until then skip else Again end end"""
        if until := self.given.get("until"):
            again = If(until.span, until, Skip(span), again)
        one_round = Block(span, (), [self._with_exit("continue", body, span), again])
        condition = self.given.get("while")
        return If(condition.span, condition, one_round, None) if condition else one_round

    def around(self, loop: Phrase, span: Span) -> Phrase:
        loop = self._with_exit("break", loop, span)
        kind = self._accumulator(span)
        if kind is None and not self.given.keys() & {"return", "default"}:
            return Loop(span, loop)

        no_default = Raise(span, tuple_of("for", [Literal(span, "noDefaultValue")], span))
        default = self.given.get("default", no_default)
        value: Phrase = Block(span, (), [loop, default])
        if kind:
            features = _ACCUMULATORS[kind][: 2 if self.lazy else None]
            body = Procedure(span, [self.given.get(f, Wildcard(span)) for f in features], loop)
            value = operation(f"`For.{'stream' if self.lazy else kind}`", [body], span)
        if kind == "best":  # [X], or nil if the body offered nothing
            best = Identifier(span, "Best")
            value = Case(span, value, [Clause(list_of([best], span), None, best)], default)
        if "return" in self.given:
            function = Procedure(span, [self.given["return"], Marker(span)], value)
            value = operation("`For.return`", [function], span)
        return value

    def _with_exit(self, feature: str, body: Phrase, span: Span) -> Phrase:
        if feature not in self.given:
            return body
        procedure = Procedure(span, [self.given[feature]], body)
        return Call(span, Identifier(span, "`For.exit`"), [procedure])

    def _accumulator(self, span: Span) -> str | None:
        """The one way in which this loop makes its value, if it has any."""
        used = {_ACCUMULATOR_OF[each]: each for each in self.given if each in _ACCUMULATOR_OF}
        kind = next(iter(used), None)
        self.lazy = kind == "stream" or (self.lazy and kind == "list")
        unfit = ["default", "return", "prepend"] if self.lazy else ["default"] * (kind == "list")
        clashing = [*used.values(), *(each for each in unfit if each in self.given)]
        if len(clashing) > 1:
            which = "lazy loop" if self.lazy else "loop"
            names = " and ".join(f"`{each}`" for each in dict.fromkeys(clashing))
            raise ProgramError("syntax", f"one {which} cannot have {names}", span)
        return kind
