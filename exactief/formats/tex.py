"""Text as TeX reads it: how to spell each letter, and how wide it is."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from ..model.names import JOINERS, SPACES, printable

# \Umathchar exists in just those engines that read Unicode.
MACROS = {
    r"\exactiefletter": r"[2]{\ifdefined\Umathchar#1\else{#2}\fi}",
    r"\exactiefstack": r"[2]{{\leavevmode\sbox0{#2}\vrule width0pt height\dimexpr\ht0+.55ex\relax"
    r"\ooalign{\copy0\crcr\hidewidth\raise\dimexpr\ht0-1ex\relax\hbox{#1}\hidewidth\crcr}}}",
}

_ESCAPES = (
    {character: f"\\{character}" for character in "#$%&_{}"}
    # After a row's `\\`, these would be read as its arguments.
    | {character: f"{{{character}}}" for character in "[]*"}
    # TeX makes its own spaces, so these need no font.
    | dict.fromkeys(SPACES, r"\space{}")
    | {"\xa0": "~", "\u2009": r"\,", "\u200a": r"\,", "\u202f": r"\,", "\u3000": r"\quad{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "≈": r"$\approx$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
        "ε": r"$\varepsilon$",
        "×": r"$\times$",
        "±": r"$\pm$",
        "−": "$-$",
    }
)

# pdfLaTeX knows these letters only in the T1 encoding.
_IN_T1 = set("ĄąĘęĮįŲųǪǫÐðÞþĐđŊŋ«»‹›‚„")
# pdfLaTeX knows these characters without any package.
_KNOWN = set(map(chr, range(0x17F))) - set("ĦħĸĿŀŉŦŧ") | set("ȘșȚț–—‘’“”†‡•…‰€™")

# Each of these accents is stacked above its letter.
_ABOVE = {
    "\N{COMBINING GRAVE ACCENT}": r"\`{}",
    "\N{COMBINING ACUTE ACCENT}": r"\'{}",
    "\N{COMBINING CIRCUMFLEX ACCENT}": r"\^{}",
    "\N{COMBINING TILDE}": r"\~{}",
    "\N{COMBINING MACRON}": r"\={}",
    "\N{COMBINING BREVE}": r"\u{}",
    "\N{COMBINING DOT ABOVE}": r"\.{}",
    "\N{COMBINING DIAERESIS}": r"\"{}",
    "\N{COMBINING RING ABOVE}": r"\r{}",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": r"\H{}",
    "\N{COMBINING CARON}": r"\v{}",
    # The standard fonts have no hook and no horn, so an apostrophe stands for each.
    "\N{COMBINING HOOK ABOVE}": r"\raise.4ex\hbox{\footnotesize'}",
}
# Each of these marks is set below or beside its letter, which takes the place of `%s`.
_ATTACHED = {
    "\N{COMBINING HORN}": r"%s\kern-.2em\smash{\lower.3ex\hbox{'}}\kern-.08em",
    "\N{COMBINING DOT BELOW}": r"\d{%s}",
    "\N{COMBINING CEDILLA}": r"\c{%s}",
    "\N{COMBINING MACRON BELOW}": r"\b{%s}",
}

# These widths are upper bounds for Computer Modern, in hundredths of an em.
_WIDTHS = {
    character: width
    for characters, width in [
        (" il.,:;!'|[]", 34),
        ("fjrstI()-", 40),
        ("0123456789/acegz$*?", 51),
        ("dhknoquvxy", 56),
        ("bp", 59),
        ("ABCDEFGHJKLNOPQRSTUVXYZw+=", 79),
        ("©®…‰", 134),
    ]
    for character in characters
}
_OTHER_WIDTH = 105

_CACHED_TEXTS = 4096
"""The spellings and the widths of this many texts are remembered."""


def letters(text: str) -> list[str]:
    """Return the text split into letters, each a character with the marks and joiners after it."""
    found: list[str] = []
    for character in unicodedata.normalize("NFC", printable(text)):
        if found and (character in JOINERS or unicodedata.category(character).startswith("M")):
            found[-1] += character
        else:
            found.append(character)
    return found


@lru_cache(_CACHED_TEXTS)
def escape(text: str) -> str:
    """Return TeX source that prints the text literally.

    Doubled characters such as `--` are kept apart, or TeX would set them as a single character.
    """
    spelled = "".join(_spell(letter) or _escape_characters(letter) for letter in letters(text))
    return re.sub(r"([-',])(?=\1)", r"\1\\kern0pt", spelled)


def beyond_pdflatex(text: str) -> list[str]:
    """Return the letters of the text that pdfLaTeX cannot print without a further package."""
    return [letter for letter in letters(text) if _spell(letter) is None]


@lru_cache(_CACHED_TEXTS)
def width_of(text: str) -> int:
    """Return an upper bound on the width of the typeset text, in hundredths of an em."""
    return sum(_WIDTHS.get(unicodedata.normalize("NFD", c)[0], _OTHER_WIDTH) for c in letters(text))


def _escape_characters(letter: str) -> str:
    """Return the letter with TeX's special characters escaped, and other characters unchanged."""
    return "".join(_ESCAPES.get(character, character) for character in letter)


def _spell(letter: str) -> str | None:
    """Return TeX source with which pdfLaTeX can print the letter, or None if none is known."""
    if letter in _IN_T1:
        return rf"\exactiefletter{{{letter}}}{{\fontencoding{{T1}}\selectfont {letter}}}"
    if letter in _KNOWN or letter in _ESCAPES:
        return _escape_characters(letter)
    built, *marks = list(unicodedata.normalize("NFD", letter))
    if not (built.isascii() and built.isalpha()) or set(marks) - {*_ABOVE, *_ATTACHED}:
        return None
    if built in "ij" and not _ABOVE.keys().isdisjoint(marks):
        built = rf"\{built}{{}}"
    for mark in marks:
        if mark in _ABOVE:
            built = rf"\exactiefstack{{{_ABOVE[mark]}}}{{{built}}}"
        else:
            built = _ATTACHED[mark] % built
    return rf"\exactiefletter{{{letter}}}{{{built}}}"
