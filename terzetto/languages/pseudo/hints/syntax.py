"""The error for a token that the parser did not expect. Each has a hint."""

from collections.abc import Callable

from common.errors import ProgramError
from common.syntax import Binary, Expression
from terzetto.languages.imp.hints.wording import code, write
from terzetto.languages.pseudo.cursor import Cursor
from terzetto.languages.pseudo.hints.brackets import brackets
from terzetto.languages.pseudo.hints.left_out import left_out
from terzetto.languages.pseudo.hints.slip import Diagnosis, Slip
from terzetto.languages.pseudo.tokens import KEYWORDS, LEVELS, MODES, TYPES, WRITING
from terzetto.languages.scanning import CURLED_DOUBLE, CURLED_SINGLE, END
from terzetto.text.diagnostics import spelling_hint

_COMMENTS = "a comment is written `// …` or `/* … */`"
_BLANK = "if the paper leaves a blank here for you to fill, write your answer in its place"
_BY_TOKEN = {
    **dict.fromkeys('"' + CURLED_DOUBLE, "text must end with a quote on the line where it starts"),
    **dict.fromkeys("'" + CURLED_SINGLE, "text goes in double quotes"),
    **dict.fromkeys("$£@", _BLANK),
    "#": _COMMENTS,
    "\x1b": "the text holds a terminal's colour codes: copy it again without them",
    "^": "there is no operator for powers: multiply, or write a function",
    "|": "write `||`",
    "≤": "write `<=`",
    "≥": "write `>=`",
    "≠": "write `!=`",
    "←": "assign with `=`",
    **dict.fromkeys("×·∗", "write `*`"),
    "mod": "write `%`",
    "div": "write `/`",
}
# What to say when nothing more is known, by what the parser expected.
_FORMS = {
    "for": "it is written `for (int i = 0; i < n; i++) …`, with all three parts",
    "try": "it is written `try { … } catch E { … }`",
    "catch": "it is written `try { … } catch E { … }`, with no `;` before `catch`",
    "throw": "it is written `throw E;`: an exception is a name, and carries no value",
    "exception": "it is written `exception E;`, with one name",
    "read": "it is written `read(x);`, with one variable",
    "do": "there is no `do … while`: write the body once, and then `while (…) …`",
    "else": "this `else` follows no `if`: put braces round a branch of several commands",
    "then": "`then` can only follow the guard of an `if`",
}


def syntax_error(cursor: Cursor, plain: ProgramError, expected: str) -> ProgramError:
    """`plain` says only what was expected and what was found."""
    slip = Slip(cursor, expected)
    found = next(filter(None, (diagnose(slip) for diagnose in _DIAGNOSES)), None) or _plain(slip)
    span = slip.span(found.place) if found.place else plain.span
    return ProgramError("syntax", found.message or plain.message, span, found.hint)


def no_command(expression: Expression) -> ProgramError:
    """For an expression that stands as a command and is no call and no increment."""
    text = code(expression.span)
    hint = f"to show its value, write `write({text})`; to keep it, assign it"
    if isinstance(expression, Binary) and expression.operator == "==":
        hint = f"to assign, write `{code(expression.left.span)} = {code(expression.right.span)}`"
    message = f"`{text}` is an expression, not a command"
    return ProgramError("syntax", message, expression.span, hint)


def _characters(slip: Slip) -> Diagnosis | None:
    found, previous, following = slip.found, slip.previous, slip.next
    if found.kind == "open_comment":
        opener = found._replace(end=found.start + len("/*"))
        return Diagnosis("end it with `*/`", "this comment is never closed", opener)
    if found.kind == "ellipsis":
        return Diagnosis(f"`{found.text}` is skipped only when it is alone on its line; {_BLANK}")
    if found.text == "." and previous.kind == "number":
        return Diagnosis("numbers are whole")
    is_pascal_comment = previous.end == found.start and following.start > found.end
    if (previous.kind, found.kind) == ("(", "*") and is_pascal_comment and following.kind == "name":
        return Diagnosis(_COMMENTS)
    is_bare = found.text in ("*", "&", "?") and following.text in (found.text, ",", ")", ";")
    if is_bare and previous.kind in ("(", ",", "=", ";", "{", "}", "*", END):
        return Diagnosis(_BLANK)
    if slip.first is previous and previous.kind == "number" and slip.cursor.starts_line(-1):
        return Diagnosis("if the line numbers of a listing were copied too, remove them")
    if found.text == "?":
        return Diagnosis("there is no `? :`; choose with `if (…) … else …`")
    if found.text in _BY_TOKEN and found.kind != "text":
        return Diagnosis(_BY_TOKEN[found.text])
    return None


def _operators(slip: Slip) -> Diagnosis | None:
    found, previous = slip.found, slip.previous
    pair = previous.text + found.text
    if pair in ("<>", "=<", "=>", "===", "!=="):
        right = {"<>": "!=", "=<": "<=", "=>": ">="}.get(pair, previous.text)
        return Diagnosis(write((right, slip.span(previous, found))))
    if pair in ("/=", "%="):
        return Diagnosis(f"there is no `{pair}`: write `x = x {previous.text} …`")
    if pair == "**":
        return Diagnosis(_BY_TOKEN["^"])
    if pair in ("++", "+=", "-=", "*=") and previous.kind in LEVELS:
        return Diagnosis(f"write `{pair}` with no space in it")
    if found.text == "&":
        return Diagnosis("write `&&`")
    if found.text == ":=" and slip.first.kind in ("if", "while"):
        return Diagnosis("a guard assigns nothing: compare with `==`")
    if found.kind in ("=", "+=", "-=", "*=") and slip.expected not in ("a name", "an expression"):
        if slip.first is found:
            return None
        return Diagnosis(
            "an assignment is a command, and gives no value: "
            "write each on its own, as in `y = 0; x = y;`, or compare with `==`"
        )
    if "text" in (found.kind, previous.kind):
        return Diagnosis('text can only be an item of `write`, as in `write("x is", x);`')
    return None


def _declarations(slip: Slip) -> Diagnosis | None:
    found, previous, first = slip.found, slip.previous, slip.first
    if found.kind in KEYWORDS | {"&&", "||", "!"} and found.text.isalpha():
        is_declared = slip.next.kind in ("=", ";", ",", ")", "(")
        if slip.expected == "a name" and first.kind != "throw" and is_declared:
            return Diagnosis(f"`{found.text}` is a reserved word: choose another name")
    if found.kind == "/" and previous.text in MODES and slip.next.text in MODES:
        return Diagnosis("a parameter has one mode: keep one, or state none and use `--passing`")
    if found.kind in TYPES and slip.expected == "a command":
        return Diagnosis("a declaration cannot be a whole branch or body: put it in braces")
    if found.kind == ":" and previous is first and slip.next.kind in TYPES:
        declared = f"{slip.next.text} {first.text}"
        return Diagnosis(f"the type comes first: {write((declared, slip.span(first, slip.next)))}")
    if found.kind == "[" and previous.kind == "]":
        return Diagnosis(
            "an array has one dimension; for a table, give each cell a row: `A[i] = new int[n];`"
        )
    if slip.expected == "a name" and found.kind == "[":
        return Diagnosis("the size follows the name, as in `int A[10];`")
    if slip.expected == "`{`" and first.kind != "try" and previous.kind == ")":
        if found.kind == ";":
            return Diagnosis(
                "a function needs its body here, in braces. Adjacent functions see each other, "
                "so none is declared in advance"
            )
        if found.kind == ":":
            return Diagnosis("the result's type comes first, as in `int f(int x) { … }`")
        if first.kind != "catch":
            return Diagnosis("a function's body goes in braces, and so needs a `{` here")
    return None


def _misspelt_word(slip: Slip) -> Diagnosis | None:
    """A name that stands where only a keyword could, as in `inx y = 2` and `whlie (x > 0) {`."""
    first = slip.first
    if not slip.is_foreign(first) or first.text in (*WRITING, "read") or first is slip.found:
        return None
    is_alone = slip.previous is first and slip.found.kind in ("name", "number", "{")
    if first.text.lower() in KEYWORDS:
        hint: str | None = f"keywords are in lower case: write `{first.text.lower()}`"
    elif is_alone or slip.line[-1].kind == "{":
        hint = spelling_hint(first.text, (*sorted(KEYWORDS), *WRITING))
    else:
        return None
    if (
        is_alone
        and slip.found.kind == "name"
        and first.text.lower() not in KEYWORDS
        and first.text[0].isupper()
    ):
        hint = "classes and records are left out: the types are `int`, `bool` and `function`"
    if is_alone and len(slip.line) > 4 and all(each.kind == "name" for each in slip.line[:4]):
        hint = "this line looks like a sentence: delete it, or start it with `//`"
    if is_alone and slip.found.kind == "name":
        hint = hint or (
            f"a declaration begins with `int`, `bool`, `void` or `function`, "
            f"and a call is written `{first.text}(…)`"
        )
    message = f"`{first.text}` is not a type or a keyword"
    return Diagnosis(hint, message, first) if hint else None


def _lists(slip: Slip) -> Diagnosis | None:
    found, previous, first, opener = slip.found, slip.previous, slip.first, slip.bracket
    if first.text in WRITING and opener not in slip.taken and found.kind in (*LEVELS, ",", "{"):
        return Diagnosis(f"put all that is written in one pair of brackets: `{first.text}(…)`")
    if found.kind == "[" and slip.expected == "an expression":
        return Diagnosis("a cell is written `A[i]`, and a new array `{1, 2, 3}`")
    if found.kind == "}" and previous.kind == "{":
        return Diagnosis("a list has at least one item; `new int[0]` is an array with none")
    if slip.expected.startswith("`,` or") and opener is not None:
        closer = slip.expected[-2]
        if found.kind == ";" and not slip.cursor.starts_line(1) and slip.line[-1] is found:
            rest = slip.cursor.after_brackets(slip.cursor.tokens.index(opener) - slip.cursor.index)
            if slip.peek(rest).kind != END or slip.peek(rest - 1).kind == ")":
                return Diagnosis(f"commas separate the arguments: {write((',', slip.span(found)))}")
        if found.kind in TYPES:
            return Diagnosis(f"if `{found.text}` begins a parameter, a `,` is missing before it")
        if found.kind in ("name", "number") and not slip.cursor.starts_line():
            return Diagnosis(f"a `,` or an operator is missing before `{found.text}`")
        place = slip.span(opener).place
        return Diagnosis(f"the `{opener.text}` at {place} is still open: close it with `{closer}`")
    return None


def _plain(slip: Slip) -> Diagnosis:
    found, first, expected = slip.found, slip.first, slip.expected
    starts = expected in ("a command", "a declaration or a command")
    word = found.text if starts else "catch" if expected == "`catch`" else first.text
    if found.kind == "stray":
        return Diagnosis("this character means nothing here: remove it")
    if word in _FORMS:
        return Diagnosis(_FORMS[word])
    if word == "or" and slip.next.kind == "(":
        return Diagnosis("did you mean `for`?")
    if expected == "`;`":
        return Diagnosis(f"a `;` or an operator is missing before `{found.text}`")
    if expected == "a parameter":
        modes = ", ".join(f"`{mode}`" for mode in dict.fromkeys(MODES.values()))
        return Diagnosis(f"a parameter is written `int x`, perhaps after one of {modes}")
    if expected == "a name":
        return Diagnosis(f"a name, which begins with a letter, must follow `{slip.previous.text}`")
    if expected == "an expression":
        return Diagnosis(f"a value is missing after `{slip.previous.text}`")
    if expected == "a command":
        return Diagnosis("a guard needs a command after it; one that does nothing is written `;`")
    if starts:
        return Diagnosis(f"nothing begins with `{found.text}`: remove it, or complete the line")
    return Diagnosis(f"write {expected} after `{slip.previous.text}`")


_DIAGNOSES: tuple[Callable[[Slip], Diagnosis | None], ...] = (
    _characters,
    left_out,
    _misspelt_word,
    brackets,
    _declarations,
    _operators,
    _lists,
)
