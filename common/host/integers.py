"""Integers to and from decimal text, whatever limit the host sets on such conversions.

Python 3.11's own take quadratic time, so long ones are split in halves.
"""

from collections.abc import Callable
from functools import cache

# Python lets a process limit conversions to 640 digits, but no fewer.
_SAFE_DIGITS = 600
_SAFE_BITS = 3 * _SAFE_DIGITS


def format_integer(number: int) -> str:
    if number.bit_length() <= _SAFE_BITS:
        return str(number)
    from decimal import MAX_EMAX, MAX_PREC, Decimal, localcontext

    power: Callable[[int], Decimal] = cache(lambda bits: Decimal(2) ** bits)

    def decimal(number: int, bits: int) -> Decimal:
        """Decimals multiply quickly, and are printed in linear time."""
        if bits <= _SAFE_BITS:
            return Decimal(number)
        low = bits // 2
        high = number >> low
        return decimal(high, bits - low) * power(low) + decimal(number - (high << low), low)

    with localcontext(prec=MAX_PREC, Emax=MAX_EMAX):
        return str(decimal(number, number.bit_length()))


def parse_integer(text: str) -> int:
    """The value of an optional sign and decimal digits."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)

    @cache
    def power(digits: int) -> int:
        """Of five: the twos of a power of ten are only a shift."""
        half = digits // 2
        return int(5**digits) if digits <= _SAFE_DIGITS else power(half) ** 2 * 5 ** (digits % 2)

    def value(digits: str) -> int:
        if len(digits) <= _SAFE_DIGITS:
            return int(digits)
        low = len(digits) // 2
        return (value(digits[:-low]) * power(low) << low) + value(digits[-low:])

    return -value(text[1:]) if text[0] == "-" else value(text)
