"""Output, strings, virtual strings and characters."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from common.integers import parse_integer
from terzetto.oz.kernel.display import show, show_simple
from terzetto.oz.kernel.spelling import is_character
from terzetto.oz.kernel.store import Suspension, deref, determined
from terzetto.oz.kernel.values import (
    NIL,
    PAIR,
    Record,
    Term,
    Variable,
    is_cons,
    is_tuple,
    make_string,
    make_tuple,
)
from terzetto.oz.library.builtin import (
    ANYTHING,
    ATOM,
    FLOAT,
    INTEGER,
    VALUE,
    WrongType,
    builtin,
    elements,
)
from terzetto.oz.machine import faults
from terzetto.oz.machine.threads import Thread

_VIRTUAL = "a virtual string: an atom, a number, a string, or several joined by #"


def string_of(term: Term, expected: str = "a string") -> str:
    characters = []
    for element in elements(term, expected):
        code = determined(element)
        if not (isinstance(code, int) and is_character(code)):
            raise WrongType(expected)
        characters.append(chr(code))
    return "".join(characters)


def virtual_string_of(term: Term) -> str:
    pieces, size = [], 0
    pending = [term]
    while pending:
        value, piece = deref(pending.pop()), ""
        if isinstance(value, Variable):
            remaining = make_tuple(PAIR, [value, *reversed(pending)])
            raise Suspension(value, rest=partial(virtual_string_of, remaining))
        if isinstance(value, (int, float)):
            piece = show_simple(value).replace("~", "-")
        elif isinstance(value, str):
            piece = "" if value in (NIL, PAIR) else value
        elif is_cons(value):
            piece = string_of(value, _VIRTUAL)
        elif isinstance(value, Record) and value.label == PAIR and is_tuple(value.arity):
            pending += reversed(value.fields)
            size += len(value.fields)  # so that a cycle ends too
        else:
            raise WrongType(_VIRTUAL)
        pieces.append(piece)
        size += len(piece)
        if size > faults.MOST_ELEMENTS:
            raise faults.too_large("characters in a virtual string")
    return "".join(pieces)


def _writer(text_of: Callable[[Term], str], end: str) -> Callable[[Thread, Term], None]:
    return lambda thread, term: thread.machine.output.write(text_of(term) + end)


for _names, _write in {
    "Show System.show": _writer(show, "\n"),
    "Print System.print": _writer(show, ""),
    "System.showInfo System.showError": _writer(virtual_string_of, "\n"),
    "System.printInfo System.printError": _writer(virtual_string_of, ""),
    "Browse Browser.browse": lambda thread, term: thread.machine.output.browse(term),
    "Inspect Inspector.inspect": lambda thread, term: thread.machine.output.browse(term),
}.items():
    builtin(_names, ANYTHING, returns=False, with_thread=True)(_write)


def _succeeds(convert: Callable[[Term], object]) -> Callable[[Term], bool]:
    def test(term: Term) -> bool:
        with suppress(WrongType):
            convert(term)
            return True
        return False

    return test


@builtin("String.toInt StringToInt", VALUE)
def integer_in(term: Term) -> int:
    if not re.fullmatch("[~-]?[0-9]+", text := string_of(term)):
        raise WrongType("the text of an integer")
    return parse_integer(text.replace("~", "-"))


@builtin("String.toFloat StringToFloat", VALUE)
def float_in(term: Term) -> float:
    if not re.fullmatch(r"[~-]?[0-9]+(\.[0-9]*)?([eE][~-]?[0-9]+)?", text := string_of(term)):
        raise WrongType("the text of a float")
    return float(text.replace("~", "-"))


builtin("String.isInt", VALUE)(_succeeds(integer_in))
builtin("String.isFloat", VALUE)(_succeeds(float_in))
builtin("String.toAtom StringToAtom", VALUE)(string_of)
builtin("Atom.toString AtomToString", ATOM)(make_string)
builtin("Int.toString IntToString", INTEGER)(lambda number: make_string(show(number)))
builtin("Float.toString FloatToString", FLOAT)(lambda number: make_string(show(number)))
builtin("VirtualString.is IsVirtualString", VALUE)(_succeeds(virtual_string_of))
builtin("VirtualString.toAtom", VALUE)(virtual_string_of)
builtin("VirtualString.toString", VALUE)(lambda term: make_string(virtual_string_of(term)))
builtin("VirtualString.length", VALUE)(lambda term: len(virtual_string_of(term)))
builtin("Value.toVirtualString", ANYTHING, INTEGER, INTEGER)(
    lambda term, depth, width: make_string(show(term))
)

# Characters.

builtin("Char.is IsChar", VALUE)(lambda value: type(value) is int and 0 <= value <= 255)


def _on_character(action: Callable[[str], object]) -> Callable[[int], object]:
    def checked(code: int) -> object:
        if not is_character(code):
            raise WrongType("a character")
        return action(chr(code))

    return checked


def _recased(character: str, recased: str) -> int:
    return ord(recased if len(recased) == 1 else character)


_ON_CHARACTERS: dict[str, Callable[[str], object]] = {
    "isAlpha": str.isalpha,
    "isAlNum": lambda character: character.isalpha() or character.isdecimal(),
    "isDigit": str.isdecimal,
    "isLower": str.islower,
    "isUpper": str.isupper,
    "isSpace": str.isspace,
    "isPunct": lambda c: c.isprintable() and not (c.isalnum() or c.isspace()),
    "toLower": lambda character: _recased(character, character.lower()),
    "toUpper": lambda character: _recased(character, character.upper()),
    "toAtom": str,
}
for _name, _action in _ON_CHARACTERS.items():
    builtin(f"Char.{_name}", INTEGER)(_on_character(_action))
