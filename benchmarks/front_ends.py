"""How much longer a ten times longer Varlang, block-language or Exp program takes. Linear is 10."""

from collections.abc import Callable

from benchmarks.growth import Family, ratio
from benchmarks.measuring import print_table
from terzetto.running.engine import BACKENDS

_SMALL = 1_000


def _block_commands(count: int) -> list[str]:
    """One in ten is a `var`, and the others read the newest variable and the oldest."""
    return [
        f"assign(v{at // 10},add(v0,v{at // 10}))" if at % 10 else f"var(v{at // 10})"
        for at in range(count)
    ]


def _infix_seq(count: int) -> str:
    return " seq ".join(_block_commands(count))


def _nested_seq(count: int) -> str:
    """Four chains, since brackets nest only 5,000 deep."""
    commands, length = _block_commands(count), count // 4
    chains = [commands[start : start + length] for start in range(0, count, length)]
    return " seq ".join("seq(" + ",seq(".join(chain) + ",skip" + ")" * length for chain in chains)


def _repeated(part: str, separator: str, around: str = "{}") -> Callable[[int], str]:
    return lambda count: around.format(separator.join(map(part.format, range(count))))


_SHAPES: dict[tuple[str, str], Callable[[int], str]] = {
    ("block", "commands, infix seq"): _infix_seq,
    ("block", "commands, nested seq"): _nested_seq,
    ("exp", "assignments"): _repeated("V{0} := V0 + {0}", "; "),
    ("exp", "assignments in one sum"): _repeated("(A := {})", " + "),
    ("varlang", "operands"): _repeated("{}", " ", "(+ {})"),
    ("varlang", "bindings"): _repeated("(v{0} {0})", " ", "(let ({}) v0)"),
    ("varlang", "programs"): _repeated("(+ {} 1)", "\n"),
}


def main() -> None:
    families = (
        Family(parts, _SMALL, program, language=language)
        for (language, parts), program in _SHAPES.items()
    )
    rows = (
        [family.language, family.name, *(ratio(family, backend) for backend in BACKENDS)]
        for family in families
    )
    title = f"Time for {10 * _SMALL:,} parts, as a multiple of that for {_SMALL:,}"
    print_table(title, ("language", "parts", *BACKENDS), rows)
