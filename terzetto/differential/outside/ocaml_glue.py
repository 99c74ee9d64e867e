"""The OCaml that joins `driver.ml` to an interpreter, whichever of the lecture's shapes it has.

Each part of the glue has several candidates, and OCaml's type checker says which of them fit.
Nothing is run to decide, so a wrong interpreter is joined just as a right one is.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.differential.profiles import GROUPS


class Candidate(NamedTuple):
    """`code` is a case of a `match` if the part is a constructor, and otherwise an expression."""

    part: str
    code: str
    probe: str  # a phrase that compiles only if the code fits
    shape: str | None = None
    style: str | None = None


# In the code, `e` turns an expression into the student's, `cs` commands and `ds` declarations.
_PLAIN = "pairs (declarations, commands)"
_SHAPES = {
    "triples (declarations, recursive, commands)": "ds d, ds g, cs c",
    "pairs ((declarations, recursive), commands)": "(ds d, ds g), cs c",
    _PLAIN: "ds d, cs c",
}
_EXPRESSIONS = {
    **dict.fromkeys(("Eint", "Ebool", "Den"), ("a", "a")),
    **dict.fromkeys(("Minus", "Iszero", "Not", "Val", "Newloc"), ("a", "e a")),
    **dict.fromkeys(("Sum", "Diff", "Prod", "Eq", "And", "Or"), ("a, b", "e a, e b")),
    "Ifthenelse": ("a, b, c", "e a, e b, e c"),
    "Let": ("x, a, b", "x, e a, e b"),
    "Fun": ("xs, a", "xs, e a"),
    "Rec": ("x, a", "x, e a"),
    "Appl": ("a, b", "e a, Terzetto.map e b"),
}
_COMMANDS = {
    "Assign": ("a, b", "e a, e b"),
    "Cifthenelse": ("a, b, c", "e a, cs b, cs c"),
    "While": ("a, b", "e a, cs b"),
    "Call": ("a, b", "e a, Terzetto.map e b"),
}
_EXPRESSION_PARTS, _COMMAND_PARTS = (*_EXPRESSIONS, "Proc"), (*_COMMANDS, "Block")

_NEEDED = {
    **{
        name: f"the constructor `{name}`"
        for name in ("Eint", "Den", "Sum", "Prod", "Val", "Newloc", "Assign")
    },
    "run": "`semb`, `semc`, or `semdv` with `semcl`",
    "env": "`emptyenv Unbound`",
    "store": "`emptystore Undefined`",
    "cell": "`allocate` with `bind`, or `semdv`",
    "read": "`applyenv` with `applystore`, or `sem`",
}

_AN_EXPRESSION, _A_COMMAND = "Eint 0", "Assign (Eint 0, Eint 0)"
_STATE = "let r = terzetto_env () and s = terzetto_store () in"
_STAND_INS = (
    f"let e (_ : Terzetto.exp) = {_AN_EXPRESSION} in let ds = Terzetto.map_bound e in "
    f"let cs (_ : Terzetto.com list) = [{_A_COMMAND}] in"
)


def candidates(modules: Iterable[str]) -> list[Candidate]:
    """In the order to probe them: of each part, the best comes last, and the state comes first.

    `modules` may hold the state's functions, unopened.
    """
    found = [*_constructors(), *_runners(), *_cells()]
    for prefix in ("", *(f"{module}." for module in dict.fromkeys(modules))):
        for part, code in (("env", "emptyenv Unbound"), ("store", "emptystore Undefined")):
            found.append(Candidate(part, prefix + code, f"let terzetto_{part} () = {prefix}{code}"))
    return found[::-1]


def _constructors() -> Iterator[Candidate]:
    def case(name: str, ours: str, theirs: str, shape: str | None = None) -> Candidate:
        code = f"Terzetto.{name} ({ours}) -> {name} ({theirs})"
        other = _AN_EXPRESSION if name in _EXPRESSION_PARTS else _A_COMMAND
        return Candidate(name, code, f"let _ = {_STAND_INS} function {code} | _ -> {other}", shape)

    for name, (ours, theirs) in (_EXPRESSIONS | _COMMANDS).items():
        yield case(name, ours, theirs)
    for shape, block in _SHAPES.items():
        yield case("Block", "d, g, c", block, shape)
        for body in (f"({block})", block, f"Block ({block})", f"[Block ({block})]"):
            yield case("Proc", "xs, (d, g, c)", f"xs, {body}", shape)


def _runners() -> Iterator[Candidate]:
    """Each runs the block `(d, g, c)` in `r` and `s`, and gives the store."""

    def runner(code: str, shape: str, style: str) -> Candidate:
        probe = f"let _ = {_STAND_INS} fun ((d, g, c) : Terzetto.block) -> {_STATE} [s; {code}]"
        return Candidate("run", code, probe, shape, style)

    for function, syntax in (("semb", "({})"), ("semc", "Block ({})"), ("semcl", "[Block ({})]")):
        for shape, block in _SHAPES.items():
            for style, call in _calls(function, syntax.format(block), "r", "s"):
                yield runner(call, shape, style)
    for shape, block in _SHAPES.items():
        yield runner(f"semb ({block}, r, s)", shape, "tupled")
    for style, declare in _calls("semdv", "ds d", "r", "s"):
        for _, execute in _calls("semcl", "cs c", "r", "s"):
            yield runner(f"(let (r, s) = {declare} in {execute})", _PLAIN, style)


def _cells() -> Iterator[Candidate]:
    """`cell` declares the variable `x`, and `read` gives its content as text."""

    def candidate(part: str, code: str, like: str) -> Candidate:
        return Candidate(part, code, f"let _ = fun (x : string) -> {_STATE} [{like}; ({code})]")

    for _, allocate in _calls("allocate", "s", "Mint 0"):
        for _, bind in _calls("bind", "r", "x", "Dloc l"):
            yield candidate("cell", f"let (l, s) = {allocate} in ({bind}, s)", "(r, s)")
    for _, declare in _calls("semdv", "[(x, Newloc (Eint 0))]", "r", "s"):
        yield candidate("cell", declare, "(r, s)")

    shown = 'match {} with {} n -> Terzetto.int n | {} b -> Terzetto.bool b | _ -> "?"'
    for _, look_up in _calls("applyenv", "r", "x"):
        for _, fetch in _calls("applystore", "s", "l"):
            content = shown.format(fetch, "Mint", "Mbool")
            yield candidate("read", f'match {look_up} with Dloc l -> ({content}) | _ -> "?"', '""')
    for _, evaluate in _calls("sem", "Val (Den x)", "r", "s"):
        yield candidate("read", shown.format(evaluate, "Int", "Bool"), '""')


def _calls(function: str, *arguments: str) -> list[tuple[str, str]]:
    curried = " ".join(f"({argument})" for argument in arguments)
    return [
        ("curried", f"{function} {curried}"),
        ("tupled", f"{function} ({', '.join(arguments)})"),
    ]


class Glue(NamedTuple):
    """`code` defines `terzetto_run`. `missing` are the constructs that the interpreter lacks."""

    code: str
    missing: frozenset[str]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, fitting: Sequence[Candidate]) -> Glue:
        best = {candidate.part: candidate for candidate in fitting}
        for part, description in _NEEDED.items():
            if part not in best:
                raise CannotTest(f"it does not define {description} as the lecture does")
        missing = [name for name in (*_EXPRESSION_PARTS, *_COMMAND_PARTS) if name not in best]
        if any(candidate.shape == _PLAIN for candidate in best.values()):
            missing.append(GROUPS)
        notes = [f"is {best['run'].style}, and its blocks are {best['run'].shape}"]
        if missing:
            notes.append(f"has no {_in_words(missing)}; the rest is tested")
        return cls(_code(best), frozenset(missing), tuple(notes))


def _code(best: dict[str, Candidate]) -> str:
    def cases(parts: Sequence[str]) -> str:
        known = [best[part].code for part in parts if part in best]
        return " | ".join([*known, "_ -> Terzetto.absent ()"])

    return f"""
let terzetto_run names ((d, g, c) : Terzetto.block) =
  let rec e x = (match x with {cases(_EXPRESSION_PARTS)})
  and command x = (match x with {cases(_COMMAND_PARTS)})
  and cs x = Terzetto.map command x
  and ds x = Terzetto.map_bound e x in
  let empty = ({best["env"].code}, {best["store"].code}) in
  let (r, s) = Terzetto.fold (fun (r, s) x -> {best["cell"].code}) empty names in
  let s = {best["run"].code} in
  Terzetto.map (fun x -> {best["read"].code}) names"""


def _in_words(missing: Sequence[str]) -> str:
    words = {"Proc": "procedures", "Call": "procedures", GROUPS: GROUPS}
    return ", no ".join(dict.fromkeys(words.get(name, f"`{name}`") for name in missing))
