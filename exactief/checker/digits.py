"""These functions convert numbers to and from digits, whatever Python's limit on long integers."""

from fractions import Fraction

CHUNK = 600  # Python's limit cannot be set below 640 digits.


def parse(text: str) -> int:
    """Return the integer that these decimal digits spell, with an optional minus sign."""
    if len(text) <= CHUNK:
        return int(text)
    if text[0] == "-":
        return -parse(text[1:])
    half = len(text) // 2
    shift: int = 10**half
    return parse(text[:-half]) * shift + parse(text[-half:])


def write(number: Fraction | int) -> str:
    """Return the number in decimal digits, as "top/bottom" if it is not an integer."""
    if number.denominator != 1:
        return f"{write(number.numerator)}/{write(number.denominator)}"
    if number.numerator.bit_length() <= 3 * CHUNK:
        return str(number)
    half = number.numerator.bit_length() // 7
    high, low = divmod(abs(number.numerator), 10**half)
    sign = "-" if number < 0 else ""
    return sign + write(high) + write(low).zfill(half)
