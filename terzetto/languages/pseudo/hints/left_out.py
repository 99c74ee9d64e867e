"""What C, Java and Pascal have and this pseudocode leaves out, and what to write instead."""

from itertools import pairwise

from terzetto.languages.pseudo.hints.slip import Diagnosis, Slip
from terzetto.languages.pseudo.tokens import TYPES
from terzetto.languages.scanning import Token

_CLASSES = Diagnosis(
    "declare the functions and variables with no class round them; "
    "a function that returns one of its inner functions can stand in for an object",
    "classes and objects are left out of this pseudocode",
)
_RECORDS = Diagnosis(
    "keep the fields in an array: `p = {1, 2}` has the parts `p[0]` and `p[1]`",
    "records, classes and their fields are left out of this pseudocode",
)
_POINTERS = Diagnosis(
    "to let a function change a variable, declare its parameter as `reference int p`, "
    "and write no `*` and no `&`",
    "pointers are left out of this pseudocode",
)
_WRITE = 'to print, use `write` with no format, as in `write("x is", x);`'
_NO_NULL = "there is no null: use 0, which differs from every array"

# These parse, as a name or a call, and then are not declared.
FOREIGN_NAMES = {
    **dict.fromkeys(("printf", "println", "puts", "writeln", "cout"), _WRITE),
    **dict.fromkeys(("scanf", "input", "readln", "cin"), "read into a variable with `read(x);`"),
    **dict.fromkeys(("len", "length", "sizeof"), "keep an array's size in a variable of its own"),
    **dict.fromkeys(("null", "NULL", "None", "nil"), _NO_NULL),
    **dict.fromkeys(("break", "continue"), "only its guard, `return` or `throw` ends a loop"),
    **dict.fromkeys(("begin", "end"), "a block is written `{ … }`"),
    **dict.fromkeys(("skip", "pass"), "a command that does nothing is written `;`"),
    **dict.fromkeys(("malloc", "free"), "`new int[n]` makes an array, which needs no freeing"),
}
_BY_FIRST_WORD = {
    **dict.fromkeys(("class", "interface", "private", "protected", "abstract"), _CLASSES),
    **dict.fromkeys(("struct", "record", "typedef", "union"), _RECORDS),
    **{word: Diagnosis(hint) for word, hint in FOREIGN_NAMES.items()},
    **dict.fromkeys(("System", "console", "std"), Diagnosis(_WRITE, _CLASSES.message)),
    **dict.fromkeys(("elif", "elsif", "elseif"), Diagnosis("write `else if`")),
    **dict.fromkeys(
        ("switch", "case", "default"), Diagnosis("choose with `if (…) … else if (…) …`")
    ),
    **dict.fromkeys(
        ("repeat", "until", "foreach"), Diagnosis("the loops are `while (…) …` and `for (…;…;…) …`")
    ),
    **dict.fromkeys(
        ("def", "fun", "func", "fn", "proc"), Diagnosis("declare it as `int f(int x) { … }`")
    ),
    **dict.fromkeys(
        ("var", "let", "val", "const", "final", "auto"),
        Diagnosis("a declaration begins with its type, as in `int x = 1;`"),
    ),
    **dict.fromkeys(
        ("import", "package", "program", "using"),
        Diagnosis("a program is its declarations and commands, with no heading"),
    ),
    "finally": Diagnosis("there is no `finally`: write its commands after the last `catch`"),
    "raise": Diagnosis("write `throw E;`"),
    "except": Diagnosis("write `catch E { … }`"),
}
_FOREIGN_TYPES = (
    "float",
    "double",
    "real",
    "long",
    "short",
    "unsigned",
    "char",
    "String",
    "string",
)


def left_out(slip: Slip) -> Diagnosis | None:
    return _by_first_word(slip) or _objects(slip) or _pointers(slip) or _types(slip)


def _by_first_word(slip: Slip) -> Diagnosis | None:
    first = slip.first
    if first.text not in _BY_FIRST_WORD or not slip.is_foreign(first):
        return None
    diagnosis = _BY_FIRST_WORD[first.text]
    message = diagnosis.message or f"this pseudocode has no `{first.text}`"
    return Diagnosis(diagnosis.hint, message, first)


def _objects(slip: Slip) -> Diagnosis | None:
    found = slip.found
    if found.text == "." and slip.previous.kind != "number" and slip.next.kind in ("name", "new"):
        if slip.next.text == "length":
            return Diagnosis(FOREIGN_NAMES["length"], _RECORDS.message)
        return _RECORDS
    for token, following in pairwise(slip.line):
        if token.kind == "new" and following.kind == "name" and slip.first.kind != "throw":
            is_array = following.text in _FOREIGN_TYPES
            return None if is_array else _CLASSES._replace(place=following)
        if token.text == "." and following.kind == "new":
            return _CLASSES._replace(place=following)
    return None


def _pointers(slip: Slip) -> Diagnosis | None:
    found, previous = slip.found, slip.previous
    starts = slip.expected.startswith(("an expression", "a declaration", "a command"))
    declares = previous.kind in (*TYPES, "]") or slip.expected == "a name"
    if found.text in ("*", "&") and (starts or declares) and slip.next.kind in ("name", "("):
        return None if previous.kind == "*" else _POINTERS
    if found.kind == ">" and previous.kind == "-" and previous.end == found.start:
        return _POINTERS
    # `*p = 1` at the start of a line multiplies the line before it.
    if found.kind == "=" and slip.peek(-2).kind == "*" and slip.cursor.starts_line(-2):
        return _POINTERS._replace(place=slip.peek(-2))
    return None


def _types(slip: Slip) -> Diagnosis | None:
    words = (slip.first, slip.peek(-2), slip.previous, slip.found)
    return next(filter(None, (foreign_type(word) for word in words if slip.is_foreign(word))), None)


def foreign_type(word: Token) -> Diagnosis | None:
    if word.text not in _FOREIGN_TYPES:
        return None
    hint = "the types are `int`, `bool`, `void` and `function`: write `int`"
    if word.text.lower() in ("string", "char"):
        hint = "text is not a value, and can only be written; `main` takes no parameters"
    return Diagnosis(hint, f"the type `{word.text}` is left out of this pseudocode", word)
