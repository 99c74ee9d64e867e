"""How much longer ten times the work takes, parsing included. Linear is 10."""

from collections.abc import Callable
from typing import NamedTuple

import terzetto
from benchmarks.measuring import median_ratios, print_table
from terzetto.running.engine import BACKENDS

_ROUNDS = 5


class Family(NamedTuple):
    name: str
    size: int
    program: Callable[[int], str]
    scoping: str = "static"
    language: str = "imp"


def _loop(rounds: int) -> str:
    return f"var i = 0; while !i < {rounds} {{ i := !i + 1; }}"


def _recursion(depth: int) -> str:
    """`step` is first read at the bottom, and then on the way back up."""
    return f"const step = 1; fun f(n) = if n == 0 then 0 else f(n - 1) + step; print f({depth});"


def _declarations(count: int) -> str:
    return "var v0 = 0;\n" + "".join(f"var v{n} = !v{n // 2} + 1;\n" for n in range(1, count))


def _calls(count: int) -> str:
    procedures = (f"var v{n} = 0;\nproc p{n}() {{ v{n} := !v0 + 1; }}\n" for n in range(count // 2))
    return "".join(procedures) + "".join(f"p{n // 2}();\n" for n in range(count))


def _chain(count: int) -> str:
    """Each procedure calls the one before, and then sets a global of its own."""
    links = (
        f"var v{n} = 0;\nproc p{n + 1}() {{ p{n}(); v{n} := 1; }}\n" for n in range(count // 2)
    )
    return "proc p0() { skip; }\n" + "".join(links) + f"p{count // 2}();"


def _lets(count: int) -> str:
    lets = "".join(f"let x{n + 1} = x{n // 2} in\n" for n in range(count))
    return f"const x0 = 1; print {lets} x0;"


def _waiting_calls(count: int) -> str:
    calls = ", ".join(["one()"] * count)
    return (
        f"fun one() = 1; proc p(n) {{ if n > 0 {{ p(n - 1); }} else {{ print {calls}; }} }} p(200);"
    )


def _lines(count: int) -> str:
    return "var x = 0;\n" + "if !x < 5 { x := !x + 1; } else { x := 0; }  # a line\n" * count


def _phrases(count: int) -> str:
    start = "let (r, s) = semdv [] (emptyenv Unbound) (emptystore Undefined);;\n"
    return start + "".join(
        f'let (r, s) = semdv ["v{n}", Newloc(Eint {n})] r s;;\nsem (Val(Den "v{n // 2}")) r s;;\n'
        for n in range(count // 2)
    )


FAMILIES = (
    Family("loop rounds", 20_000, _loop),
    Family("recursion depth, static", 10_000, _recursion),
    Family("recursion depth, dynamic", 10_000, _recursion, "dynamic"),
    Family("declarations", 1_000, _declarations),
    Family("calls, among as many declarations, static", 1_000, _calls),
    Family("calls, among as many declarations, dynamic", 1_000, _calls, "dynamic"),
    Family("declarations that call in a chain, static", 1_000, _chain),
    Family("declarations that call in a chain, dynamic", 1_000, _chain, "dynamic"),
    Family("nested `let`s", 400, _lets),
    Family("calls in one command, 200 calls deep", 1_000, _waiting_calls),
    Family("lines of source", 1_000, _lines),
    Family("phrases of a script", 500, _phrases, language="ocaml"),
)


def main() -> None:
    title = "Time for ten times the work, as a multiple"
    print_table(title, ("work", "from", *BACKENDS), map(_row, FAMILIES))


def _row(family: Family) -> list[str]:
    return [family.name, f"{family.size:,}", *(ratio(family, backend) for backend in BACKENDS)]


def ratio(family: Family, backend: str) -> str:
    """The time for ten times the family's size, as a multiple of that for its size."""
    small, large = family.program(family.size), family.program(10 * family.size)

    def run(source: str, times: int) -> None:
        for _ in range(times):
            assert terzetto.run(source, backend, family.scoping, family.language).status == "ok"

    # The small one runs ten times over, so that both are as open to the machine's noise.
    [large_to_ten_small] = median_ratios(lambda: run(small, 10), [lambda: run(large, 1)], _ROUNDS)
    return f"{10 * large_to_ten_small:.1f}"
