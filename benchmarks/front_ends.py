"""Reading and running Varlang, the block language and Exp take time linear in a program's length.

Each figure is the CPU time for 10,000 parts over that for 2,500: 4 is linear, and 16 quadratic.
"""

import time
from collections.abc import Callable

import terzetto
from terzetto.engine import BACKENDS

SMALL, LARGE = 2_500, 10_000
ROUNDS = 3


def block_commands(count: int) -> list[str]:
    """One in ten is a `var`, and the others read the newest variable and the oldest."""
    return [
        f"assign(v{at // 10},add(v0,v{at // 10}))" if at % 10 else f"var(v{at // 10})"
        for at in range(count)
    ]


def infix_seq(count: int) -> str:
    return " seq ".join(block_commands(count))


def nested_seq(count: int) -> str:
    """Four chains, since brackets nest only 5,000 deep."""
    commands, length = block_commands(count), count // 4
    chains = [commands[start : start + length] for start in range(0, count, length)]
    return " seq ".join("seq(" + ",seq(".join(chain) + ",skip" + ")" * length for chain in chains)


def repeated(part: str, separator: str, around: str = "{}") -> Callable[[int], str]:
    return lambda count: around.format(separator.join(map(part.format, range(count))))


SHAPES: dict[tuple[str, str], Callable[[int], str]] = {
    ("block", "commands, infix seq"): infix_seq,
    ("block", "commands, nested seq"): nested_seq,
    ("exp", "assignments"): repeated("V{0} := V0 + {0}", "; "),
    ("exp", "assignments in one sum"): repeated("(A := {})", " + "),
    ("varlang", "operands"): repeated("{}", " ", "(+ {})"),
    ("varlang", "bindings"): repeated("(v{0} {0})", " ", "(let ({}) v0)"),
    ("varlang", "programs"): repeated("(+ {} 1)", "\n"),
}


def seconds(source: str, language: str, backend: str) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        outcome = terzetto.run(source, backend, language=language)
        times.append(time.process_time() - start)
        if outcome.error:
            raise outcome.error
    return min(times)


def main() -> None:
    print(f"Time for {LARGE:,} parts over time for {SMALL:,}; linear is {LARGE // SMALL}")
    print(f"{'':32}", *(f"{backend:>16}" for backend in BACKENDS))
    for (language, parts), program in SHAPES.items():
        cells = []
        for backend in BACKENDS:
            small, large = (seconds(program(count), language, backend) for count in (SMALL, LARGE))
            cells.append(f"{large / small:.1f} ({large:.2f} s)".rjust(16))
        print(f"{language + ': ' + parts:32}", *cells)


if __name__ == "__main__":
    main()
