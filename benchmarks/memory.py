"""Peak memory of `terzetto run`: in long loops, in deep recursion, and at each limit."""

from benchmarks.measuring import print_table, run_command
from terzetto.running.engine import BACKENDS

_LONG = {
    "2,000,000 rounds, each with a local variable and a call": """
        var i = 0;
        proc step(by) { i := !i + !by; }
        while !i < 2000000 { var one = 1; step(one); }
    """,
    "200,000 rounds, each declaring a procedure": """
        var i = 0;
        while !i < 200000 { var one = 1; proc step() { i := !i + !one; } step(); }
    """,
    "printing 1,000,000 lines": "var i = 0; while !i < 1000000 { print !i; i := !i + 1; }",
}

_DEEP = {
    "a function": "fun f(n) = if n == 0 then 0 else n + f(n - 1); print f(999999);",
    "a procedure": """
        var total = 0;
        proc p(n) { if n > 0 { p(n - 1); total := !total + n; } }
        p(999999);
    """,
    "a procedure with a local variable": """
        var total = 0;
        proc p(n) { var mine = n; if n > 0 { p(n - 1); total := !total + !mine; } }
        p(999999);
    """,
}

# Each with the words that its message must hold.
_RUNAWAY = {
    "endless recursion": ("proc p(n) { var v = n; p(n + 1); skip; } p(0);", "depth limit"),
    "endless squaring": ("var x = 2; while true { x := !x * !x; }", "size limit"),
    "1,000,000 open brackets": ("print " + "(" * 1_000_000, "nesting limit"),
    "a 3 MB file": ("skip;\n" * 500_000, "source limit"),
    "recursion inside 1,000 nested operators": (
        "fun f(n) = " + "1 + (" * 1000 + "f(n + 1)" + ")" * 1000 + "; print f(0);",
        "host's limit",
    ),
}


def main() -> None:
    empty = {backend: _peak("", backend) for backend in BACKENDS}
    print_table(
        "Peak memory above an empty program's, in MB",
        ("program", *BACKENDS),
        (
            [name, *(f"{_peak(source, backend) - empty[backend]:.1f}" for backend in BACKENDS)]
            for name, source in _LONG.items()
        ),
    )
    print_table(
        "Peak memory at a depth of 1,000,000, in MB (static / dynamic scoping)",
        ("recursion of", *BACKENDS),
        ([name, *(_deep(source, each) for each in BACKENDS)] for name, source in _DEEP.items()),
    )
    print_table(
        "Seconds and peak MB until a limit's own message, under a cap of 4 GB",
        ("program", *BACKENDS),
        ([name, *(_stop(*case, each) for each in BACKENDS)] for name, case in _RUNAWAY.items()),
    )


def _peak(source: str, backend: str, *options: str) -> float:
    process = run_command(source, "--backend", backend, *options)
    assert process.status == 0, process.errors
    return process.megabytes


def _deep(source: str, backend: str) -> str:
    options = [("--max-depth", "1000000", "--scoping", each) for each in ("static", "dynamic")]
    return " / ".join(f"{_peak(source, backend, *each):,.0f}" for each in options)


def _stop(source: str, message: str, backend: str) -> str:
    process = run_command(source, "--backend", backend, memory_cap=4 * 10**9)
    assert message in process.errors, process.errors
    return f"{process.seconds:.1f} s, {process.megabytes:,.0f}"
