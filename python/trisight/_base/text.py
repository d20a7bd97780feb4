"""Counts in words, and keeping users' text as text in a terminal and in a spreadsheet."""

from collections.abc import Iterable
from itertools import islice

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def printable(text: str) -> str:
    """`text` with its control characters spelled out, so that a terminal obeys none of them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def guard_cell(text: str) -> str:
    """`text` for a CSV cell: a leading apostrophe stops a spreadsheet from running it."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def unguard_cell(text: str) -> str:
    """The inverse of `guard_cell`."""
    guarded = text.startswith("'") and text.lstrip("'").startswith(_FORMULA_STARTS)
    return text[1:] if guarded else text


def counted(number: int, noun: str) -> str:
    """The number and its noun: "1 site", "1,204 sites"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def first_few(texts: Iterable[str], count: int, most: int) -> str:
    """At `most` so many of `count` texts: "a, b and 1,200 more"."""
    return ", ".join(islice(texts, most)) + f" and {count - most:,} more" * (count > most)
