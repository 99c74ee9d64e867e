"""The Oz kernel machine: its speed, a loop's stack and memory, deep recursion, and long lists."""

from collections.abc import Callable
from functools import cmp_to_key, partial, reduce

import terzetto
from benchmarks.measuring import Process, median_ratios, print_table, run_command
from common.errors import ProgramError
from common.host.overriding import override
from common.run import Run
from terzetto.oz import parse
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.output import Output
from terzetto.oz.machine.threads import Thread
from terzetto.text.reading import source_of

_UP_TO = "fun {UpTo I N} if I>N then nil else I|{UpTo I+1 N} end end"

# Each has a place for its size, and the larger of the two sizes at which it is run.
_PROGRAMS = {
    "a tail-recursive loop": (
        "fun {Loop N A} if N==0 then A else {Loop N-1 A+N} end end {Browse {Loop %d 0}}",
        1_000_000,
    ),
    "a lazy stream, consumed": (
        "fun lazy {From N} N|{From N+1} end {Browse {fun {$} {Nth {From 1} %d} end}}",
        100_000,
    ),
    "non-tail recursion": (
        "fun {Sum N} if N==0 then 0 else N+{Sum N-1} end end {Browse {Sum %d}}",
        100_000,
    ),
    "two lists built, compared, unified and printed": (
        _UP_TO + " N=%d Xs={UpTo 1 N} Ys={UpTo 1 N} in {Browse Xs==Ys} Xs=Ys {Browse Xs}",
        100_000,
    ),
}


def _fib(n: int) -> int:
    return n if n < 2 else _fib(n - 1) + _fib(n - 2)


def _lists() -> int:
    def scatter(n: int) -> int:
        return n * 7919 % 10007

    def compare(a: int, b: int) -> int:
        return a - b

    odd = filter(lambda n: n % 2 == 1, map(scatter, range(1, 5001)))
    ordered = sorted(odd, key=cmp_to_key(compare))
    return reduce(lambda total, n: (total * 31 + n) % 1000003, ordered, 0)


# Each with the same work in Python, which calls a function wherever Oz does.
_TIMED: dict[str, tuple[str, Callable[[], int]]] = {
    "`{Fib 22}`": (
        "fun {Fib N} if N<2 then N else {Fib N-1}+{Fib N-2} end end {Show {Fib 22}}",
        partial(_fib, 22),
    ),
    "5,000 numbers mapped, filtered, sorted and folded": (
        """Scattered={Map {List.number 1 5000 1} fun {$ N} N*7919 mod 10007 end}
        Odd={Sort {Filter Scattered fun {$ N} N mod 2==1 end} fun {$ A B} A<B end}
        {Show {FoldL Odd fun {$ Total N} (Total*31+N) mod 1000003 end 0}}""",
        _lists,
    ),
}
_REPEATS = 20  # of Python's, which is too short to time once


def _times_python(text: str, in_python: Callable[[], int]) -> str:
    run = partial(terzetto.run, f"declare {text}", language="oz")
    if (output := run().output) != f"{in_python()}\n":
        raise RuntimeError(f"Oz gives {output!r}, and Python {in_python()}")
    (ratio,) = median_ratios(lambda: [in_python() for _ in range(_REPEATS)], [run], rounds=9)
    return f"{ratio * _REPEATS:.0f}"


def main() -> None:
    print_table(
        "Oz's CPU time, as a multiple of CPython's",
        ("program", "times"),
        ((name, _times_python(*program)) for name, program in _TIMED.items()),
    )
    empty = _run("skip")
    print_table(
        "Oz at two sizes: the tallest stack, and peak MB above an empty program's",
        ("program", "sizes", "stack", "MB"),
        (_row(name, *program, empty) for name, program in _PROGRAMS.items()),
    )


def _row(name: str, template: str, size: int, empty: Process) -> list[str]:
    sources = [f"declare {template % each}" for each in (size // 10, size)]
    small, large = map(_run, sources)
    return [
        name,
        f"{size // 10:,} / {size:,}",
        " / ".join(f"{_tallest_stack(source):,}" for source in sources),
        " / ".join(f"{max(0, each.megabytes - empty.megabytes):.1f}" for each in (small, large)),
    ]


def _run(source: str) -> Process:
    process = run_command(source, "--language", "oz")
    if process.status:
        raise RuntimeError(process.errors)
    return process


class _Measured(Machine):
    tallest = 0

    @override
    def step(self, thread: Thread) -> bool:
        self.tallest = max(self.tallest, len(thread.stack))
        return super().step(thread)


def _tallest_stack(source: str) -> int:
    def fail(error: ProgramError) -> None:
        raise error

    machine = _Measured(Run(), Output(len), fail)
    parse(source_of(source)).run_on(machine, print)
    return machine.tallest
