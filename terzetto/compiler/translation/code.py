"""Python expressions, as text that knows where it needs brackets."""

from typing import NamedTuple

# Python's precedences, loosest first.
CONDITIONAL, OR, AND, NOT, COMPARISON, BIT_OR, BIT_AND, SUM, PRODUCT, SIGN, PRIMARY = range(11)

# Python may be set to refuse a decimal literal of more than 640 digits.
_MOST_DECIMAL_BITS = 2000


class Code(NamedTuple):
    """A name or a literal has no `height`. What is `pure` cannot fail, call or allocate, so it may
    be evaluated late: an expression of the language never changes a variable.
    """

    text: str
    precedence: int = PRIMARY
    height: int = 0
    pure: bool = True

    def within(self, precedence: int) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"


def combine(text: str, precedence: int, *parts: Code, pure: bool = True) -> Code:
    height = 0
    for part in parts:
        height, pure = max(height, part.height), pure and part.pure
    return Code(text, precedence, height + 1, pure)


def infix(left: Code, symbol: str, right: Code, precedence: int) -> Code:
    first = left.within(precedence + (precedence == COMPARISON))  # Python would chain comparisons
    return combine(f"{first} {symbol} {right.within(precedence + 1)}", precedence, left, right)


def helper(name: str, *arguments: Code | str) -> Code:
    """A call of the runtime. An argument that is a `str` is Python already."""
    parts = [each if isinstance(each, Code) else Code(each) for each in arguments]
    return combine(f"{name}({', '.join(part.text for part in parts)})", PRIMARY, *parts, pure=False)


def integer(value: int) -> Code:
    text = str(value) if value.bit_length() <= _MOST_DECIMAL_BITS else hex(value)
    return Code(text, SIGN if value < 0 else PRIMARY)
