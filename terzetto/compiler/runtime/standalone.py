"""A module's own input, output and errors. `at` is `line:column`.

The messages are those of `common`, which a module cannot import. A test holds the two alike.
"""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from common.run import MAX_BITS as _MAX_BITS  # a module begins with the values of these two
from common.run import MAX_DEPTH as _MAX_DEPTH
from terzetto.compiler.runtime.checks import _is_procedure, _Missing, _Refusal, _refuse
from terzetto.text.reading import stream_words, words_of


def _words() -> Iterator[str]:
    stream: Any = sys.stdin or ()
    if hasattr(stream, "buffer"):
        yield from stream_words(stream.buffer)
    else:  # as in IDLE or a notebook
        for line in stream:
            yield from words_of(line)


_INPUT = _words()


def _show(value: Any) -> str:
    return str(value).lower() if type(value) is bool else str(value)


def _print(*items: Any, between: str = " ") -> None:
    print(between.join([_show(item) for item in items]), flush=True)


def _read(prompt: str, at: str) -> int:
    print(prompt, end="", flush=True)
    word = next(_INPUT, None)
    if word is None:
        _refuse("input", at, "has ended")
    if not re.fullmatch(r"[-+]?[0-9]+\.?", word):
        _refuse("input", at, f"is `{word if len(word) <= 40 else word[:40] + '…'}`")
    return int(word.removesuffix("."))


def _sized(product: int, at: str) -> int:
    if product.bit_length() > _MAX_BITS:
        _refuse("size", at)
    return product


def _describe(value: Any) -> str:
    if type(value) is bool:
        return f"the boolean {_show(value)}"
    if type(value) is int:
        return f"the integer {value}" if value.bit_length() <= 100 else "an integer"
    if type(value) is list:
        return "a variable"
    return "a procedure" if _is_procedure(value) else "a function"


def _demand(rule: str, values: Sequence[Any]) -> tuple[str, str]:
    """The kind of error, and what the rule needs."""
    match rule:
        case "guard":
            return "guard", "the guard must be a boolean"
        case "store":
            return "not-storable", "a variable holds an integer or a boolean"
        case "print":
            return "type", "`print` needs an integer or a boolean"
        case "!" | ":=" | "read":
            return "not-a-variable", f"`{rule}` needs a variable"
        case "function":
            return "not-callable", "an application needs a function"
        case "procedure":
            return "not-callable", "a call needs a procedure"
        case "==" | "!=" if list(map(type, values)) != [bool, bool]:
            return "type", f"`{rule}` needs two integers or two booleans"
        case "and" | "or":
            return "type", f"`{rule}` needs two booleans"
        case "not":
            return "type", "`not` needs a boolean"
    return "type", f"`{rule}` needs {'an integer' if len(values) == 1 else 'two integers'}"


def _explain(rule: str, values: Sequence[Any]) -> tuple[str, str]:
    """The kind of error, and its message."""
    inexpressible, raises = "cannot be the value of an expression", "in this file raises it"
    match rule, *values:
        case ["enter"]:
            limit = f"the depth limit of {_MAX_DEPTH:,} calls"
            return "depth", f"{limit} was reached; _MAX_DEPTH {raises}"
        case ["size"]:
            limit = f"the size limit of {_MAX_BITS:,} bits for a product"
            return "size", f"{limit} was reached; _MAX_BITS {raises}"
        case ["zero"]:
            return "division-by-zero", "the divisor is zero"
        case "input", what:
            return "input", f"an integer was expected, but the input {what}"
        case ["bound", _]:
            return "no-value", f"no binding found for `{values[0].name}`"
        case "name", value, name:
            return "not-expressible", f"`{name}` is {_describe(value)}, which {inexpressible}"
        case ["new" | "proc"]:
            return "not-expressible", f"what `{rule}` makes {inexpressible}"
        case "function" | "procedure", callee, given:
            kind, arity = getattr(callee, "shape", (None, 0))
            if kind == rule:
                takes = "1 argument" if arity == 1 else f"{arity} arguments"
                return "arity", f"this {kind} takes {takes}, but got {given}"
            values = [callee]
    kind, demand = _demand(rule, values)
    for value in values:
        if type(value) is _Missing:
            place = value.at.replace(":", ", column ")
            return "no-value", f"{demand}, but {value.reason} (line {place})"
    return kind, f"{demand}, but got {' and '.join(map(_describe, values))}"


def _complain(text: str) -> None:
    shown = [each if each.isprintable() else ascii(each)[1:-1] for each in text]
    print("".join(shown), file=sys.stderr)


def _launch(file: str, programs: Sequence[Callable[[], None]], failure: str = "") -> int:
    """Run each program in turn, and give the exit status. One that fails prints `failure`."""
    sys.setrecursionlimit(min(_MAX_DEPTH + 1000, 2**31 - 1))
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            unset = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968", "us-ascii")
            stream.reconfigure(encoding="utf-8" if unset else None, errors="backslashreplace")
    status = 0
    try:
        for program in programs:
            try:
                program()
            except _Refusal as refusal:
                rule, at, values = refusal.args
                kind, message = _explain(rule, values)
                print(failure, end="", flush=True)
                _complain(f"{file}:{at}: error[{kind}]: {message}")
                status = 1
    except (MemoryError, SystemError):  # the last: no memory for a frame
        _complain(f"{file}: error[host]: there is no memory left")
        return 1
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        if isinstance(error, BrokenPipeError):
            return 141
        _complain(f"{file}: {error.strerror}")
        return 1
    return status
