"""Each workload in `.imp`, and as the same algorithm in Python, whose `main` gives the result."""

from typing import NamedTuple


class Workload(NamedTuple):
    name: str
    imp: str
    python: str


WORKLOADS = (
    Workload(
        "fib(22)",
        "fun fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2); print fib(22);",
        """
def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)
def main():
    return fib(22)
""",
    ),
    Workload(
        "summing loop",
        """
        var i = 0;
        var total = 0;
        while !i < 200000 { total := !total + !i; i := !i + 1; }
        print !total;
        """,
        """
def main():
    i = 0
    total = 0
    while i < 200000:
        total = total + i
        i = i + 1
    return total
""",
    ),
    Workload(
        "procedures with locals",
        """
        var i = 0;
        var total = 0;
        proc add_square(n) { var square = n * n; var odd = !square % 2; total := !total + !odd; }
        while !i < 20000 { add_square(!i); i := !i + 1; }
        print !total;
        """,
        """
def add_square(n, total):
    square = n * n
    odd = square % 2
    total[0] = total[0] + odd
def main():
    i = 0
    total = [0]
    while i < 20000:
        add_square(i, total)
        i = i + 1
    return total[0]
""",
    ),
    Workload(
        "closures",
        """
        var i = 0;
        var total = 0;
        fun twice(f, x) = f(f(x));
        fun add_twice(k) = twice(fun (y) -> y + k, 1);
        while !i < 20000 { total := !total + add_twice(!i); i := !i + 1; }
        print !total;
        """,
        """
def twice(f, x):
    return f(f(x))
def add_twice(k):
    def add(y):
        return y + k
    return twice(add, 1)
def main():
    i = 0
    total = 0
    while i < 20000:
        total = total + add_twice(i)
        i = i + 1
    return total
""",
    ),
    Workload(
        "mutual recursion",
        """
        var i = 0;
        var evens = 0;
        fun even(n) = if n == 0 then true else odd(n - 1);
        fun odd(n) = if n == 0 then false else even(n - 1);
        while !i < 3000 { if even(!i % 40) { evens := !evens + 1; } i := !i + 1; }
        print !evens;
        """,
        """
def even(n):
    return True if n == 0 else odd(n - 1)
def odd(n):
    return False if n == 0 else even(n - 1)
def main():
    i = 0
    evens = 0
    while i < 3000:
        if even(i % 40):
            evens = evens + 1
        i = i + 1
    return evens
""",
    ),
    Workload(
        "nested blocks",
        """
        var i = 0;
        var total = 0;
        while !i < 20000 {
          var a = !i + 1;
          { var b = !a + 1; { const c = !a + !b; total := !total + c; } }
          i := !i + 1;
        }
        print !total;
        """,
        """
def main():
    i = 0
    total = 0
    while i < 20000:
        a = i + 1
        b = a + 1
        c = a + b
        total = total + c
        i = i + 1
    return total
""",
    ),
)
