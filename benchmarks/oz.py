"""The Oz kernel machine: a loop's stack and memory, deep recursion, and long lists."""

from benchmarks.measuring import Process, print_table, run_command
from common.errors import ProgramError
from common.overriding import override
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


def main() -> None:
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
