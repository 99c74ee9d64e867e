"""Random pseudocode, which is meant to tell its 48 semantics apart.

A name has one type wherever it is declared, so a program is well typed under any scoping, and the
names are few, so they hide one another often. A function calls only those that come before it,
except under a guard that counts down. So most programs end, and few with an error.
"""

from collections.abc import Callable
from random import Random

_INTEGERS, _ARRAYS, _EXCEPTIONS = "xyz", "ab", "EF"
_MODES = ("value", "reference", "result", "value-result", "name", "need", "const")
# Each function's parameters: `i` is an integer, `a` an array, and `u` a function like `k`.
_FUNCTIONS = {"k": "", "f": "i", "g": "ii", "h": "ai", "m": "ui", "maker": "i"}
_ALL = len(_FUNCTIONS)
_LARGEST_EFFORT = 7
_SLIP_EVERY = 6
_PRELUDE = "int x = 1, y = 2, z; int a[3] = {2, 0, 1}; int b[3]; bool p; int left = 3;"

# In these, INT and COMMAND stand for any integer and any command.
_IDIOMS = (
    """void again(value int n, function u) {
      int x = n; int k() { return x + INT; }
      if (n > 0) again(n - 1, k); else write(u(), k());
    }
    again(2, k);""",
    """function counter() { int x = INT; int k() { return x++; } return k; }
    u = counter(); write(u(), u());""",
    """int jensen(int x, int y) { int z = 0; for (x = 0; x < 3; x++) z += y; return z; }
    write(jensen(x, a[x] + INT));""",
    """void swap(int x, int y) { int z = x; x = y; y = z; }
    x = 0; swap(x, a[x]); write(a[0], a[2]);""",
    """void risky(int x) { x = INT; COMMAND throw E; }
    try { risky(y); } catch E { write(y); }""",
    """void local(function u, value int n) {
      exception E;
      int k() { throw E; }
      try { if (n > 0) local(k, n - 1); else u(); } catch E { write(n); }
    }
    local(k, 1);""",
    """try { try { COMMAND throw E; } catch E { throw F; } catch F { write(1); } }
    catch F { write(2); }""",
    """try { int k() { throw E; } try { k(); } catch E { write(1); } } catch E { write(2); }""",
    """function make(value int x) { int k() { return x; } return k; }
    u = make(INT); make(10); write(u());""",
    "int early() { { int z = 1; return INT; } return 10; } write(early());",
    "int c[] = a; read(c[0]);",
    "void pair(int x, int y) { write(x, y); } pair(z++, z++);",
    "void both(int x, int y) { x += INT; y += 10; } both(z, z);",
    "void copied(value int a[]) { a[0] = 9; } copied(a);",
)
_SLIPS = (
    *("write(w);", "w = 1;", "f(w);", "k = 1;", "x + INT = INT;", "(INT + 1)++;", "read(f);"),
    *("write(a[3]);", "a[-1] = INT;", "f(a[5]);", "write(x[0]);", "write(a[p]);", "write(a);"),
    *("int c[-1];", "int c[p] = {INT};", "b = new int[2000001];", "write(f == f);"),
    *("f();", "x(INT);", "if (x) ;", "for (x = 0; x; x++) ;", "write(p && 1);", "p++;"),
    *("write(INT / 0);", "throw G;", "while (true) ;", "int loop() { return loop(); } loop();"),
    *("void no() { } x = no();", "void no() { return; } f(no());", "void no() { } b = {no()};"),
    *("void c(const int x) { f(x); x++; } c(INT);", "void c(value int a[]) { } c(INT);"),
)


def program(random: Random, index: int) -> tuple[str, str]:
    """Its text and its input. The first programs are the smallest."""
    effort = random.randint(0, min(_LARGEST_EFFORT, index // 10))
    writer = _Writer(random)
    lines = [_PRELUDE]
    for name in _FUNCTIONS:
        lines.append(writer.function(name, min(2, effort // 2) if random.random() < 0.6 else 0))
    lines.append("function u = k;")
    body = [writer.item(2) for _ in range(1 + effort)]
    if random.random() < 0.5:
        body.append(f"{{ {writer.filled(random.choice(_IDIOMS))} }}")
    if index % _SLIP_EVERY == _SLIP_EVERY - 1:
        body.append(writer.filled(random.choice(_SLIPS)))
    if random.random() < 0.8:
        body = ["try {", *body, "} catch E { write(-1); } catch F { write(-2); }"]
    text = "\n".join([*lines, *body, "write(x, y, z, a[0], a[1], a[2]);\n"])
    return text, "4 -1 0 7 2 5" if "read(" in text else ""


class _Writer:
    def __init__(self, random: Random) -> None:
        self._random, self._any = random, random.choice
        self._callable = _ALL  # how many of the functions may be called here
        self._inside: str | None = None

    def _one_of(self, *choices: tuple[int, Callable[[], str]]) -> str:
        weights, makers = zip(*choices, strict=True)
        made: str = self._random.choices(makers, weights)[0]()
        return made

    def filled(self, template: str) -> str:
        return template.replace("INT", self.integer(1)).replace("COMMAND", self.command(0))

    # Expressions

    def place(self, depth: int) -> str:
        if self._random.random() < 0.75:
            return self._any(_INTEGERS)
        index = f"({self.integer(depth - 1)} % 3 + 3) % 3" if depth > 0 else self._any("012")
        return f"{self._any(_ARRAYS)}[{index}]"

    def integer(self, depth: int) -> str:
        deeper = int(depth > 0)
        return self._one_of(
            (2, lambda: str(self._random.randint(0, 9))),
            (5, lambda: self.place(depth)),
            (1, lambda: self._any(("{}++", "{}--", "++{}", "--{}")).format(self.place(depth))),
            (4 * deeper, lambda: self._operation(depth - 1)),
            (3 * deeper, lambda: self.call(depth - 1)),
        )

    def _operation(self, depth: int) -> str:
        form = self._any(("({} + {})", "({} + {})", "({} - {})", "({} * {})", "(-({}) + {} / 2)"))
        return form.format(self.integer(depth), self.integer(depth))

    def boolean(self, depth: int) -> str:
        sign = self._any(("==", "!=", "<", "<=", ">", ">="))
        joined = self._any(("({} && {})", "({} || {})", "(!{} == {})"))
        return self._one_of(
            (6, lambda: f"({self.integer(depth)} {sign} {self.integer(depth)})"),
            (1, lambda: self._any(("p", "true", "false", "(a == b)", "(x != p)"))),
            (3 * (depth > 0), lambda: joined.format(*(self.boolean(depth - 1) for _ in "lr"))),
        )

    def array(self) -> str:
        return self._one_of(
            (4, lambda: self._any(_ARRAYS)),
            (1, lambda: "new int[3]"),
            (1, lambda: f"{{{self.integer(0)}, {self.integer(0)}, 3}}"),
        )

    def call(self, depth: int) -> str:
        """One that gives an integer."""
        names = [name for name in list(_FUNCTIONS)[: self._callable] if name != "maker"]
        if self._callable == _ALL or self._inside == "m":
            names += ["u", "u"]
        if not names:
            return self.place(0)
        name = self._any(names)
        makers = {"i": lambda: self.integer(depth), "a": self.array, "u": self._function_value}
        return f"{name}({', '.join(makers[kind]() for kind in _FUNCTIONS.get(name, ''))})"

    def _function_value(self) -> str:
        return self._any(("k", "k", "u", "maker(x)")) if self._callable == _ALL else "k"

    # Declarations

    def function(self, name: str, depth: int) -> str:
        before = self._callable, self._inside
        self._callable, self._inside = min(list(_FUNCTIONS).index(name), self._callable), name
        integers = self._random.sample(_INTEGERS, 2)
        parameters = [self._parameter(kind, integers.pop()) for kind in _FUNCTIONS[name]]
        body = [self.item(depth - 1) for _ in range(self._random.randint(0, depth + 1))]
        if name == "maker":
            body += [self.function("k", 0), "return k;"]
        else:
            body.append(f"return {self.integer(1)};")
        self._callable, self._inside = before
        return f"int {name}({', '.join(parameters)}) {{ {' '.join(body)} }}"

    def _parameter(self, kind: str, integer: str) -> str:
        if kind == "u":
            return self._any(("function u", "int u()", "name function u", "need function u"))
        if kind == "a":
            return (
                f"{self._any(('value', 'reference', 'name', 'const'))} int {self._any(_ARRAYS)}[]"
            )
        return f"{self._any(_MODES) if self._random.random() < 0.2 else ''} int {integer}"

    def item(self, depth: int) -> str:
        return self._one_of(
            (12, lambda: self.command(depth)),
            (4, lambda: f"int {self._any(_INTEGERS)} = {self.integer(1)};"),
            (1, lambda: self._other_declaration()),
            (2 * (depth > 0), lambda: self.function(self._any("kkfg"), depth - 1)),
        )

    def _other_declaration(self) -> str:
        array = self._any(_ARRAYS)
        return self._one_of(
            (1, lambda: f"int {array}[3] = {{{self.integer(1)}}};"),
            (1, lambda: f"int {array}[] = {self.array()};"),
            (1, lambda: self._any((f"int {array}[4];", "bool p;", "int z;"))),
            (1, lambda: f"exception {self._any(_EXCEPTIONS)};"),
        )

    # Commands

    def block(self, depth: int) -> str:
        return f"{{ {' '.join(self.item(depth - 1) for _ in range(self._random.randint(1, 3)))} }}"

    def command(self, depth: int) -> str:
        deeper, sign = int(depth > 0), self._any(("=", "=", "+=", "-=", "*="))
        may_return = self._inside not in (None, "maker")
        return self._one_of(
            (8, lambda: f"{self.place(1)} {sign} {self.integer(2)};"),
            (6, lambda: f"write({self.integer(2)});"),
            (4 * (self._callable > 0), lambda: f"{self.call(1)};"),
            (3, self._other_command),
            (1, lambda: f"if {self._guard()} throw {self._any(_EXCEPTIONS)};"),
            (may_return, lambda: f"if {self._guard()} {{ int z = 5; return {self.integer(1)}; }}"),
            (3 * deeper, lambda: self.block(depth)),
            (2 * deeper, lambda: f"if {self._guard()} {self.block(depth)} else {self.block(0)}"),
            (2 * deeper, lambda: f"{self._loop()} {self.block(depth)}"),
            (3 * deeper, lambda: self._try(depth)),
            (1, self._counted_call),
        )

    def _guard(self) -> str:
        return f"({self.boolean(1)})"

    def _other_command(self) -> str:
        return self._one_of(
            (2, lambda: f"{self.place(1)}++;"),
            (2, lambda: f'write("p is", {self.boolean(1)});'),
            (1, lambda: f"p = {self.boolean(1)};"),
            (1, lambda: f"{self._any(_ARRAYS)} = {self.array()};"),
            (1, lambda: f"read({self.place(1)});"),
            (1, lambda: ";"),
            (3 * (self._inside is None), lambda: f"u = {self._function_value()};"),
        )

    def _loop(self) -> str:
        start = self._any(("int i = 0", "i = 0"))
        return self._any((f"for ({start}; i < 2; i++)", "while (left-- > 0)"))

    def _try(self, depth: int) -> str:
        names = self._random.sample(_EXCEPTIONS, self._random.randint(1, 2))
        return f"try {self.block(depth)}" + "".join(f" catch {n} {self.block(0)}" for n in names)

    def _counted_call(self) -> str:
        """It may be recursive."""
        name = self._any("fg")
        arguments = ", ".join(self.integer(0) for _ in _FUNCTIONS[name])
        return f"if (left-- > 0) {name}({arguments});"
