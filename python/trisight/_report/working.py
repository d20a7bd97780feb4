"""A calculation in blocks, as text or as data. A symbol is defined where it first appears."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap
from typing import Any, NamedTuple

import erfa
import numpy as np

_WIDTH = 100
# A line ends only after punctuation or a word that no formula holds, so that formulas stay whole.
_PAUSE = re.compile(
    "|".join(
        [r"(?<=\S[,.:;]) ", *(rf"(?<= {w}) " for w in ("and", "by", "from", "is", "of", "the"))]
    )
)


class Line(NamedTuple):
    """`form` is a format for its numbers, or "dms" for degrees shown with minutes and seconds."""

    label: str
    cells: Any
    form: str = "z.7f"


class Block(NamedTuple):
    """`legend` has a sentence for each symbol or formula, and `notes` follow the numbers."""

    title: str
    legend: Sequence[str]
    lines: Sequence[Line]
    headings: Sequence[str] = ()
    notes: Sequence[str] = ()


def lines_of(named: dict[str, Any], form: str = "z.7f") -> list[Line]:
    """A line for each label."""
    return [Line(label, cells, form) for label, cells in named.items()]


def some_of(count: int, most: int) -> list[int]:
    """The first few places of `count`, and the last."""
    return [*range(min(count, most) - 1), count - 1]


def sexagesimal(degrees: float, decimals: int = 1) -> str:
    """Degrees, minutes and seconds; of time, if `degrees` are hours."""
    if not np.isfinite(degrees):
        return "-"
    sign, (d, m, s, fraction) = erfa.a2af(decimals, np.radians(degrees))
    return f"{'-' * (sign == b'-')}{d} {m:02} {s:02}.{fraction:0{decimals}}"


def as_text(blocks: Iterable[Block]) -> Iterator[str]:
    """The lines of text, with a blank one before each block."""
    for block in _said_once(blocks):
        yield f"\n{block.title}"
        yield from _wrapped(block.legend, "    ", "      ")
        headings = [Line("", block.headings)] if block.headings else []
        for label, cells, form in (*headings, *block.lines):
            texts = (f" {_cell(cell, form):>14}" for cell in np.ravel(cells).tolist())
            yield f"  {label:<20}{''.join(texts)}".rstrip()
        yield from _wrapped(block.notes, "  ", "  ")


def as_data(blocks: Iterable[Block]) -> list[dict[str, Any]]:
    """The same for JSON, with every digit. Angles are in degrees."""
    return [
        {
            "title": block.title,
            "legend": list(block.legend),
            "headings": list(block.headings),
            "lines": {line.label: plain(np.ravel(line.cells)) for line in block.lines},
            "notes": list(block.notes),
        }
        for block in _said_once(blocks)
    ]


def plain(value: Any) -> Any:
    """Numbers, arrays and what holds them as JSON takes them, with None for any not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _said_once(blocks: Iterable[Block]) -> Iterator[Block]:
    said: set[str] = set()
    for block in blocks:
        yield block._replace(legend=[one for one in block.legend if one not in said])
        said.update(block.legend)


def _wrapped(sentences: Iterable[str], first: str, later: str) -> Iterator[str]:
    for sentence in sentences:
        whole = "\n".join(_PAUSE.split(sentence)).replace(" ", "\0")
        lines = wrap(
            whole, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
        )
        yield from (line.replace("\0", " ") for line in lines)


def _cell(cell: str | float, form: str) -> str:
    if isinstance(cell, str):
        return cell
    if form == "dms" or not math.isfinite(cell):
        return sexagesimal(cell)
    text = format(cell, form)
    return text if len(text) <= 14 else f"{cell:.6e}"
