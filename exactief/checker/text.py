"""This module shows numbers, names and places as a person reads them. No verdict depends on it."""

import re
from collections.abc import Callable
from fractions import Fraction

from .digits import write

_SPACES = "\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_BRIEF_BITS = 48  # A sentence rounds a rational of more bits, which is about 15 digits.
_JOINERS = "\u180e\u200b\u200c\u200d\u2060"


def rounded(number: Fraction, places: int = 12, whole: Callable[[Fraction], int] = round) -> str:
    """Return a non-zero rational to that many significant digits, marked as approximate.

    `whole` rounds its absolute value.
    """
    size = abs(number)
    exponent = (size.numerator.bit_length() - size.denominator.bit_length()) * 30103 // 100000 - 2
    size *= Fraction(10) ** (places - 1 - exponent)
    while whole(size) >= 10**places:
        size, exponent = size * Fraction(1, 10), exponent + 1
    digits = str(whole(size))
    if -4 <= exponent < 11:
        digits, point, suffix = "0" * -exponent + digits, max(exponent, 0) + 1, ""
    else:
        point, suffix = 1, f"e{exponent}"
    decimal = f"{digits[:point]}.{digits[point:]}".rstrip("0").rstrip(".")
    sign = "-" if number < 0 else ""
    return f"≈{sign}{decimal}{suffix}"


def _bits(number: Fraction) -> int:
    """Return the number of bits in the rational's numerator and denominator together."""
    return number.numerator.bit_length() + number.denominator.bit_length()


def show(number: Fraction | int, most_bits: int = 160) -> str:
    """Return the rational in full if it has at most so many bits, and otherwise rounded."""
    number = Fraction(number)
    return write(number) if _bits(number) <= most_bits else rounded(number)


def show_figure(number: Fraction) -> str:
    """Return the rational for a sentence on what is proved: in full if brief, else rounded."""
    return show(number, _BRIEF_BITS)


def _ceiling(number: Fraction) -> int:
    """Return the least integer that is not below the number."""
    return -(-number // 1)


def show_bound(bound: Fraction, is_upper: bool) -> str:
    """Return a bound in full if it is brief, and otherwise as a decimal that is a bound too."""
    if _bits(bound) <= _BRIEF_BITS:
        return write(bound)
    decimal = rounded(bound, whole=_ceiling if is_upper == (bound > 0) else int)
    return f"{decimal.removeprefix('≈')} (rounded {'up' if is_upper else 'down'})"


def show_real(expression: str, low: Fraction) -> str:
    """Return a real number as a decimal, which follows its expression if that is short.

    `low` estimates the number from below, with an error of at most a share 2^-50.
    """
    if not low:
        return "0"
    if len(expression) <= 60:
        return f"{expression} {rounded(low, 6)}"
    # Halfway between two roundings, show a digit more.
    clear = rounded(low) == rounded(low + Fraction(abs(low), 2**50))
    return rounded(low, 12 if clear else 13)


def differs(found: Fraction, wanted: Fraction) -> str:
    """Return a phrase with the number found, the number wanted, and their difference."""
    return f"{show(found)}, not {show(wanted)} (off by {show(found - wanted)})"


def place(path: tuple[str | int, ...]) -> str:
    """Return a path in a certificate as text, such as "claim.lottery[0]"."""
    text = ""
    for key in path:
        if isinstance(key, int):
            text += f"[{key}]"
        else:
            text += f".{key}" if re.fullmatch(r"[a-z_-]{1,30}", key) else f"[{quote(key)}]"
    return text.removeprefix(".") or "the certificate"


def quote(name: str) -> str:
    """Return the start of a name in quotes, as `repr` does, but spelled as `printable` does."""
    start = name[:60]
    mark = '"' if "'" in start and '"' not in start else "'"
    quoted = mark + printable(start.replace("\\", "\\\\").replace(mark, "\\" + mark)) + mark
    return quoted if start == name else quoted + "…"


def printable(text: str) -> str:
    """Return the text with control characters, line breaks and marks of direction spelled out.

    The spaces of every script stay, and so does a joiner beside a character beyond ASCII.
    """

    def spelled(position: int, character: str) -> str:
        """Return the character at this position, or its escape if it cannot be shown."""
        if character in _JOINERS:
            around = text[max(position - 1, 0) : position + 2]
            shown = any(other.isprintable() and not other.isascii() for other in around)
        else:
            shown = character.isprintable() or character in _SPACES
        return character if shown else repr(character)[1:-1]

    if text.isprintable():
        return text
    return "".join(spelled(position, character) for position, character in enumerate(text))


def count(number: int, noun: str) -> str:
    """Return the number with the noun, which is in the plural unless the number is 1."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def show_names(names: list[str]) -> str:
    """Return the first twenty names, quoted and in braces."""
    shown = [quote(name) for name in names[:20]]
    if len(names) > 20:
        shown.append("…")
    return "{" + ", ".join(shown) + "}"
