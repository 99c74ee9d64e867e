"""Output, strings, virtual strings and characters."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from terzetto.oz.kernel.display import show, show_simple
from terzetto.oz.kernel.spelling import integer_of, is_character
from terzetto.oz.kernel.store import Suspension, deref, determined
from terzetto.oz.kernel.values import (
    FALSE,
    NIL,
    PAIR,
    TRUE,
    UNIT,
    Builtin,
    Closure,
    Record,
    Term,
    Variable,
    is_cons,
    is_tuple,
    make_list,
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
        with suppress(WrongType, faults.Raised):
            convert(term)
            return True
        return False

    return test


_INTEGER = "[~-]?(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]*)"
# What C's strtod reads, hexadecimals aside. To it, the empty text is 0.
_FLOAT = r"(\s*[~+-]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[~+-]?[0-9]+)?|inf(inity)?|nan))?"


def _numeral(term: Term, form: str, otherwise: str) -> str:
    text = virtual_string_of(term)
    if not re.fullmatch(form, text, re.ASCII | re.IGNORECASE):
        raise faults.kernel_error(otherwise, term)
    return text.lower().replace("~", "-")


@builtin("String.toInt StringToInt", VALUE)
def integer_in(term: Term) -> int:
    return integer_of(_numeral(term, _INTEGER, "stringNoInt"))


@builtin("String.toFloat StringToFloat", VALUE)
def float_in(term: Term) -> float:
    return float(_numeral(term, _FLOAT, "stringNoFloat") or 0)


builtin("String.isAtom", ANYTHING)(lambda term: True)  # any string can become one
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


@builtin("System.printName", VALUE)
def print_name(value: Term) -> str:
    if isinstance(value, (Closure, Builtin)):
        return value.name
    return value if isinstance(value, str) else show(value) if value in (TRUE, FALSE, UNIT) else ""


# Characters. Any code point is one, but only those of Latin-1 have a type.

builtin("Char.is IsChar", VALUE)(is_character)
builtin("Char.toAtom", INTEGER)(
    lambda code: string_of(make_list([code]), "a character").strip("\0")
)

_TYPES = {
    "upper": "[A-ZÀ-ÖØ-Þ]",
    "lower": "[a-zß-öø-ÿ]",
    "digit": "[0-9]",
    "space": r"[\t-\r \xa0]",
    "punct": r"[!-/:-@\[-`{-~\xa1-\xbf\xd7\xf7]",
}


@builtin("Char.type", INTEGER)
def character_type(code: int) -> str:
    character = chr(code) if 0 <= code <= 255 else ""
    return next((name for name, form in _TYPES.items() if re.match(form, character)), "other")


for _name, _types in {
    **{name.title(): name for name in _TYPES},
    "Alpha": "upper lower",
    "AlNum": "upper lower digit",
    "Graph": "upper lower digit punct",
}.items():
    builtin(f"Char.is{_name}", INTEGER)(lambda code, types=_types: character_type(code) in types)
builtin("Char.isPrint", INTEGER)(lambda code: code >= 32 and character_type(code) != "other")
builtin("Char.isCntrl", INTEGER)(lambda code: code < 32 or code == 127)
builtin("Char.isXDigit", INTEGER)(lambda code: code in map(ord, "0123456789abcdefABCDEF"))
builtin("Char.toLower", INTEGER)(lambda code: code + 32 * (character_type(code) == "upper"))
builtin("Char.toUpper", INTEGER)(  # ß and ÿ have no capital in Latin-1
    lambda code: code - 32 * (character_type(code) == "lower" and code not in (0xDF, 0xFF))
)
