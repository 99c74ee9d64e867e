"""Integers to and from decimal text, whatever limit the host sets on such conversions."""

# Python lets a process limit conversions to 640 digits, but no fewer.
_SAFE_DIGITS = 600
_SAFE_BITS = 3 * _SAFE_DIGITS


def format_integer(number: int) -> str:
    if number.bit_length() <= _SAFE_BITS:
        return str(number)
    if number < 0:
        return "-" + format_integer(-number)
    low_digits = number.bit_length() * 3 // 20  # about half of them
    high, low = divmod(number, 10**low_digits)
    return format_integer(high) + format_integer(low).zfill(low_digits)


def parse_integer(text: str) -> int:
    """The value of an optional sign and decimal digits."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    if text[0] == "-":
        return -parse_integer(text[1:])
    low_digits = len(text) // 2
    shift: int = 10**low_digits
    return parse_integer(text[:-low_digits]) * shift + parse_integer(text[-low_digits:])
