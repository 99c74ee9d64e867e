"""Habits from C, Java, Python and Pascal, and the `.imp` way."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from itertools import takewhile

from common.source import Source, Span
from terzetto.languages.imp.grammar import Grammar
from terzetto.languages.imp.hints.wording import code, write
from terzetto.languages.scanning import END, Token, scan

_LOOK_AHEAD = 2_000  # characters
_ONE_EXPRESSION = "a function's body is one expression, with no braces and no `return`"
_PSEUDOCODE = "write the program as pseudocode, in a `.pseudo` file"
LASTING_STATE = f"for a function that changes variables or keeps its own, {_PSEUDOCODE}"
_NO_RETURN = (
    "there is no `return`: a function is one expression, `fun f(x) = …;`, "
    f"and a procedure gives its result by assigning to a parameter; or {_PSEUDOCODE}"
)
_ARRAYS = "`const a = array(3);` or `const a = [5, 3, 1];` makes one, and `!a[i]` reads a cell"
_NO_ARRAYS = (
    f"there are no arrays unless you add `--with arrays`, where {_ARRAYS}; or {_PSEUDOCODE}"
)
_NO_EXCEPTIONS = (
    "there are no exceptions unless you add `--with exceptions`, "
    f"for `throw E;` and `try {{ … }} catch E {{ … }}`; or {_PSEUDOCODE}"
)
_NO_MODES = (
    "a parameter has no mode: the argument `x` shares a variable, `!x` passes its content "
    f"and `new !x` a copy; for the textbook's modes, {_PSEUDOCODE}"
)
_ONLY_WHILE = "the only loop is `while … { … }`, unless you add "
_MODES = ("value", "val", "reference", "ref", "var", "const", "result", "name", "need", "out")
_TYPES = ("int", "integer", "long", "bool", "boolean", "float", "double", "auto", "let", "val")
_DECLARERS = ("def", "function", "procedure", "func", "fn", "void", "static", "public")

# These parse, as a name or a call, and then are not declared.
FOREIGN_NAMES = {
    **dict.fromkeys(
        ("printf", "println", "puts", "write", "writeln"), 'write with `print "x is", !x;`'
    ),
    **dict.fromkeys(("scanf", "input", "readln"), "read into a variable with `read x;`"),
    **dict.fromkeys(("array", "list", "len", "length"), _NO_ARRAYS),
    **dict.fromkeys(("null", "NULL", "None", "nil"), "a value is an integer or a boolean"),
    **dict.fromkeys(("throw", "raise"), _NO_EXCEPTIONS),
    "return": _NO_RETURN,
}
# Words that start a command in other languages.
_BY_FIRST_WORD = {
    **FOREIGN_NAMES,
    **dict.fromkeys(_DECLARERS, "declare it with `fun f(x) = …;` or `proc p(x) { … }`"),
    **dict.fromkeys(("elif", "elsif", "elseif"), "write `else if`"),
    **dict.fromkeys(("try", "catch", "except", "exception"), _NO_EXCEPTIONS),
    **dict.fromkeys(
        ("for", "foreach"), _ONLY_WHILE + "`--with for_loop`, for `for i = 1 to n { … }`"
    ),
    **dict.fromkeys(("do", "repeat"), _ONLY_WHILE + "`--with repeat`, for `repeat { … } until …;`"),
    **dict.fromkeys(("switch", "case", "match"), "choose with `if … { … } else if … { … }`"),
    **dict.fromkeys(("break", "continue"), "only its guard ends a loop: test a variable there"),
    **dict.fromkeys(("begin", "end"), "a block is written `{ … }`"),
    **dict.fromkeys(("System", "console", "cout", "std"), FOREIGN_NAMES["printf"]),
    **dict.fromkeys(("program", "import", "class"), "a program is its commands, with no heading"),
    "pass": "write `skip;`",
}
_OPERATORS = {"mod": "%", "div": "/", "&": "and", "|": "or"}


class Slip:
    """An unexpected token. `first` began the command or declaration that it is in."""

    def __init__(
        self,
        source: Source,
        grammar: Grammar,
        expected: str,
        first: Token,
        previous: Token,
        found: Token,
    ) -> None:
        self.source, self.grammar, self.expected = source, grammar, expected
        self.first, self.previous, self.found = first, previous, found

    def span(self, first: Token, last: Token | None = None) -> Span:
        return Span(self.source, first.start, (last or first).end)

    @cached_property
    def ahead(self) -> list[Token]:
        """The tokens from the unexpected one on. Here a keyword is a `name`."""
        start = self.found.start
        tokens = scan(Source(self.source.text[start : start + _LOOK_AHEAD]), self.grammar.pattern)
        return [
            token._replace(start=token.start + start, end=token.end + start)
            for token in takewhile(lambda token: token.kind != END, tokens)
        ]

    def text(self, index: int) -> str:
        return self.ahead[index].text if index < len(self.ahead) else ""

    def simple_run(self, start: int, *enders: str) -> list[Token]:
        """The tokens from there up to one of the enders. None at all if a brace comes first."""
        run = list(takewhile(lambda t: t.text not in ("{", "}", *enders), self.ahead[start:]))
        return run if self.text(start + len(run)) in enders else []

    def is_foreign(self, word: Token) -> bool:
        """Whether it is a word that the program does not use as a name of its own."""
        name = re.escape(word.text)
        own = rf"\b(?:var|const|fun|proc)\s+{name}\b|\b{name}\s*:="
        return word.kind in ("name", "let") and not re.search(own, self.source.text)


def habit_hint(slip: Slip) -> str | None:
    return next(filter(None, (habit(slip) for habit in _HABITS)), None)


def _arrays(slip: Slip) -> str | None:
    listed = slip.first.kind in ("var", "const") and slip.previous.kind == "="
    typed = (slip.found.text, slip.text(1)) == (":", "array")
    declared = typed or (slip.first.text in _TYPES and slip.text(1) == "[")
    if slip.found.text == "[" or declared or (listed and slip.found.kind == "{"):
        return f"an array is a value: {_ARRAYS}" if "[" in slip.grammar.infixes else _NO_ARRAYS
    return None


def _modes(slip: Slip) -> str | None:
    """`p(ref x)`, `p(var x)` and `p(value-result x)`, in a list of parameters."""
    found, previous = slip.found, slip.previous
    if slip.first.kind not in ("fun", "proc"):
        return None
    is_keyword = slip.expected == "a name" and previous.kind in ("(", ",") and found.text in _MODES
    is_followed = found.kind == "name" or (found.kind, slip.text(1)) == ("-", "result")
    is_name = slip.expected == "`,` or `)`" and previous.text in _MODES and is_followed
    return _NO_MODES if is_name or (is_keyword and slip.text(1).isidentifier()) else None


def _first_word(slip: Slip) -> str | None:
    first = slip.first
    if first.text not in (*_TYPES, *_BY_FIRST_WORD) or not slip.is_foreign(first):
        return None
    if first.text not in _TYPES:
        return _BY_FIRST_WORD[first.text]
    if slip.text(1) == "(":
        return _BY_FIRST_WORD["def"]
    return f"declare a name with `var` or `const`: {write(('var', slip.span(first)))}"


def _function_body(slip: Slip) -> str | None:
    found, previous = slip.found, slip.previous
    if previous.text == "return" and slip.is_foreign(previous):
        return f"{_ONE_EXPRESSION}: {_without(slip, previous, found)}"
    sign = slip.expected.strip("`") if previous.kind == ")" else ""
    if sign in ("=", "->") and found.kind in ("=", "->"):
        last = slip.ahead[1] if slip.text(1) == ">" else found
        return f"this function's body follows `{sign}`: {write((sign, slip.span(found, last)))}"
    if sign == "{" and slip.first.kind == "proc" and found.kind in ("=", "->"):
        return "a procedure's body is `{ … }`, with no sign before it; for a result, use `fun`"
    if sign == "=" and found.text == ":" and slip.text(1) in _TYPES:
        return f"results have no types: {write((')', slip.span(previous, slip.ahead[1])))}"
    after_sign = previous.kind in ("=", "->") and slip.expected == "an expression"
    if not ((sign in ("=", "->") or after_sign) and found.text in ("{", ":", "begin")):
        return None
    start = 1 + (slip.text(1) == "return")
    body = slip.simple_run(start, ";", "}")
    closer = start + len(body) + (slip.text(start + len(body)) == ";")
    commands = any(token.text in (":=", "print", "read", "return") for token in body)
    if not body or commands or (found.text, slip.text(closer)) != ("{", "}"):
        return (
            f"{_ONE_EXPRESSION}, as in `fun f(x) = let y = x + 1 in if y > 0 then y else 0;`. "
            "It changes no variable: for commands, declare a `proc`, "
            f"which can assign its result to a parameter; {LASTING_STATE}"
        )
    opening = "" if after_sign else f"{sign} "
    closing = ";" * ("=" in (sign, previous.kind) and slip.text(closer + 1) != ";")
    inside, last = code(slip.span(body[0], body[-1])), slip.ahead[closer]
    edits = [(opening + inside + closing, slip.span(found, last))]
    if "…" in inside:
        edits = [
            (opening + body[0].text, slip.span(found, body[0])),
            (body[-1].text + closing, slip.span(body[-1], last)),
        ]
    return f"{_ONE_EXPRESSION}: {write(*edits)}"


def _branches(slip: Slip) -> str | None:
    found = slip.found
    if slip.expected == "`then`" and found.kind == "{":
        return "as an expression, it is `if … then … else …`, with no braces"
    if slip.expected == "`else`" and found.kind in (";", ")", ","):
        return "as an expression, `if … then …` needs its `else`"
    opener = found.text in ("then", "do", ":", "begin")
    starts = found.kind in ("name", "print", "read", "skip", "while", "if", "var", "const")
    if slip.expected != "`{`" or not (opener or starts) or found.text in _OPERATORS:
        return None
    if found.text.lower() in ("and", "or", "if") and found.kind == "name":
        return None
    rule = "the body of a command goes in braces" + f", with no `{found.text}`" * opener
    if opener and slip.text(1) == "{":
        return f"{rule}: {_without(slip, found, slip.ahead[1])}"
    body = slip.simple_run(int(opener), ";", "else")
    if not body or found.text in (":", "begin") or body[0].text in ("begin", "if", "while"):
        return f"{rule}: `if … {{ … }} else {{ … }}`, `while … {{ … }}`, `proc p() {{ … }}`"
    after = slip.ahead[opener + len(body)]
    old = slip.span(found, after if after.kind == ";" else body[-1])
    return f"{rule}: {write((f'{{ {code(slip.span(body[0], body[-1]))}; }}', old))}"


def _updates(slip: Slip) -> str | None:
    first, sign = slip.first, slip.found.kind
    if sign not in ("+", "-", "*", "/", "%") or slip.previous.kind == "text":
        return None
    doubled = sign in "+-" and slip.text(1) == sign
    if slip.found is first and doubled and slip.text(2).isidentifier():
        name, amount, old = slip.text(2), "1", slip.span(first, slip.ahead[2])
    elif first.kind != "name" or slip.previous is not first:
        return None
    elif doubled:
        name, amount, old = first.text, "1", slip.span(first, slip.ahead[1])
    elif slip.text(1) != "=":
        return None
    elif value := slip.simple_run(2, ";"):
        name, old = first.text, slip.span(first, value[-1])
        amount = code(slip.span(value[0], value[-1]))
        amount = amount if re.fullmatch(r"!?\w+", amount) else f"({amount})"
    else:
        return f"there is no `{sign}=`: write `{first.text} := !{first.text} {sign} …;`"
    new = f"{name} := !{name} {sign} {amount}"
    return f"there is no `{sign}{slip.text(1)}`: {write((new, old))}"


def _declarations(slip: Slip) -> str | None:
    found, keyword = slip.found, slip.first.kind
    named = slip.previous.kind == "name"
    if named and slip.expected in ("`=`", "`,` or `)`"):
        if found.text == ":" and slip.text(1).isidentifier():
            typed = slip.span(slip.previous, slip.ahead[1])
            return f"names have no types: {write((slip.previous.text, typed))}"
        if found.kind == "name" and slip.previous.text in _TYPES:
            return f"names have no types: {_without(slip, slip.previous, found)}"
    if keyword not in ("var", "const"):
        return None
    if slip.expected == "`=`" and found.kind in (";", ",", END):
        name = slip.span(slip.previous)
        return f"a declaration gives a first value: {write((f'{name.text} = 0', name))}"
    if slip.expected == "`;`" and found.kind == "," and slip.text(1).isidentifier():
        both = slip.span(found, slip.ahead[1])
        return f"each name has its own declaration: {write((f'; {keyword} {slip.text(1)}', both))}"
    return None


def _joined_text(slip: Slip) -> str | None:
    found, previous = slip.found, slip.previous
    if slip.first.kind != "print" or "text" not in (found.kind, previous.kind):
        return None
    rule = "text cannot be joined; `print` takes several items, and puts a space between them"
    for sign in (found, previous):
        if sign.kind == "+":
            return f"{rule}: {write((',', slip.span(sign)))}"
    if found.kind == "%" or previous.text == "f":
        return f'{rule}, as in `print "x is", !x;`'
    if previous.kind == "text" and found.kind in ("!", "name", "integer", "text"):
        return (
            f"commas separate the items of `print`: {write((f', {found.text}', slip.span(found)))}"
        )
    return None


def _operators(slip: Slip) -> str | None:
    found, previous = slip.found, slip.previous
    if found.text in _OPERATORS and slip.expected != "an expression":
        return write((_OPERATORS[found.text], slip.span(found)))
    if found.kind in slip.grammar.infixes:  # an extension may have added it
        return None
    if found.text == "^" or found.kind == previous.kind == "*":
        return "there is no operator for powers, unless you add `--with power`, for `2 ^ n`"
    if found.kind == previous.kind == "+":
        return "there is no `++`, and an expression changes no variable: `x := !x + 1;` does"
    if found.text == "?":
        return "choose a value with `if … then … else …`"
    if found.kind == "=" and previous.kind in ("==", "!="):
        return write((previous.kind, slip.span(previous, found)))
    return None


def _without(slip: Slip, needless: Token, following: Token) -> str:
    return write((code(slip.span(following)), slip.span(needless, following)))


_HABITS: tuple[Callable[[Slip], str | None], ...] = (
    _arrays,
    _modes,
    _first_word,
    _function_body,
    _branches,
    _updates,
    _declarations,
    _joined_text,
    _operators,
)
