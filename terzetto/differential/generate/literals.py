"""Numbers, texts and input: mostly plain, and often at an edge."""

from random import Random

from common.syntax import Expression, Literal, Unary

# Where machine integers wrap, and floating point starts to round.
_EDGES = (8, 15, 16, 31, 32, 53, 62, 63, 64, 100, 128)
_COURSE_EDGES = (8, 15, 16, 31, 32, 53)

_TEXTS = (
    *("a", "x =", "ok", "n:", "", "", " ", " a ", "a  b", "1", "true", "# no", "a, b;", "{", "è"),
    *("\n", "a\nb", "a\n", "\t", "a\tb", '"', 'a "b"', "\\", "\\n", "\\t", '\\"', "%d %s", "'"),
)
_SEPARATORS = (" ", " ", "\n", "\n", "  ", "\t", "\n\n", " \n ")


def number(value: int) -> Expression:
    """The syntax has no negative literal."""
    return Literal(value) if value >= 0 else Unary("-", Literal(-value))


def small(random: Random) -> int:
    return random.choice((0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 7, 9, 10, 12, -1, -2, -3, -7))


def big(random: Random, course: bool) -> int:
    edge: int = 2 ** random.choice(_COURSE_EDGES if course else _EDGES)
    value = random.choice((edge - 1, edge, edge + 1, edge + random.randrange(edge)))
    return -value if random.random() < 0.25 else value


def text(random: Random) -> str:
    return random.choice(_TEXTS)


def input_text(random: Random, words: int) -> str:
    """Integers in every form that `read` takes. A bad word at the end is seldom reached."""
    written = [random.choice(("", "", " ", "\n"))]
    for _ in range(words):
        magnitude = abs(big(random, course=False) if random.random() < 0.1 else small(random))
        sign, zeros = random.choice(("", "", "", "-", "+")), random.choice(("", "", "", "0", "00"))
        stop = random.choice(("", "", "", "."))
        written += [f"{sign}{zeros}{magnitude}{stop}", random.choice(_SEPARATORS)]
    written[-1] = random.choice(("\n", "\n", "", " end\n"))
    return "".join(written)
