"""Files of the Minor Planet Center's one-line orbits: minor planets, comets or both."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ..._base.files import count_lines, line_blocks
from ...errors import InputError
from ...observations._designations import pack, unpack
from ...orbit import Orbit
from ...twobody import from_elements
from . import _comet_els, _mpcorb
from ._columns import Line
from ._entries import Entry, Reading
from ._names import parted
from ._summary import Summary
from ._two_body import lines_of

if TYPE_CHECKING:
    from ...orbit._fit import Fit

FRAME = ("", "", "")

_ELEMENTS = ("q_au", "e", "i_deg", "node_deg", "peri_deg", "tp_jd_tdb")
# Prose, such as the header of MPCORB.DAT, has no such number, nor so many in a row.
_FIGURES = r"[0-9][.,][0-9]{4}|(?:\s[0-9]{1,9}(?:[.,][0-9]*)?\s*?){6}"


def encode(items: Sequence[Fit | Orbit]) -> list[str]:
    """Each item's line: a comet's line wherever MPCORB's will not do, and "" for no orbit."""
    return lines_of(items, "MPC", _line)


def _line(orbit: Orbit, summary: Summary) -> str:
    return _mpcorb.line(orbit, summary) if _mpcorb.holds(orbit) else _comet_els.line(orbit)


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The orbits, with the states of a block of lines worked out together."""
    needles, before = _needles(reading), 0
    for block in line_blocks(pieces, reading.name):
        block += "\n" * (not block.endswith("\n"))
        rows = enumerate(block.split("\n")) if needles is None else _rows_with(needles, block)
        lines = list(_parsed(rows, before + 1, reading))
        if needles is not None:
            lines = [line for line in lines if reading.wants(line.name, *_aliases(line))]
        yield from _entries(lines)
        before += count_lines(block)


def _parsed(rows: Iterable[tuple[int, str]], first: int, reading: Reading) -> Iterator[Line]:
    for row, text in rows:
        try:
            if line := _mpcorb.parse(text) or _comet_els.parse(text):
                yield line
            elif re.search(_FIGURES, text):
                raise InputError("it is neither a whole MPCORB line nor a comet's")
        except InputError as error:
            reading.pass_over(f"line {first + row}", str(error))


def _entries(lines: list[Line]) -> Iterator[Entry]:
    table = np.array([line.elements for line in lines]).reshape(-1, 6)
    states = from_elements(dict(zip(_ELEMENTS, table.T, strict=True)), 0.0)
    for line, state in zip(lines, states, strict=True):
        yield Entry(Orbit(line.epoch, state, object=line.name, name=_name(line), **line.traits))


def _name(line: Line) -> str:
    """The proper name, which most lines lack."""
    # A numbered asteroid without one has its provisional designation there.
    is_plain = line.readable == line.name or line.readable.partition(") ")[2][:1].isdigit()
    return "" if is_plain else parted(line.readable).name


def _needles(reading: Reading) -> set[str] | None:
    """Texts in lower case, of which a line of the object wanted holds at least one."""
    if reading.wanted is None:
        return None
    needles = {reading.wanted, reading.designation}
    with suppress(InputError):
        packed = pack(reading.designation).split()[0]
        # A bare number is in too many lines to be worth looking for.
        needles = {packed} | {text for text in needles if not text.isdigit()}
    return {text.lower() for text in needles}


def _rows_with(needles: set[str], block: str) -> Iterator[tuple[int, str]]:
    """The lines that hold a needle, each with its place in the block."""
    lowered, starts = block if "".join(needles).isdigit() else block.lower(), set()
    if len(lowered) != len(block):
        yield from enumerate(block.split("\n"))
        return
    for needle in needles:
        at = lowered.find(needle)
        while 0 <= at < len(block):
            starts.add(lowered.rfind("\n", 0, at) + 1)
            at = lowered.find(needle, lowered.index("\n", at) + 1)
    row, last = 0, 0
    for start in sorted(starts):
        row, last = row + block.count("\n", last, start), start
        yield row, block[start : block.index("\n", start)]


def _aliases(line: Line) -> list[str]:
    """The parts of "(433) Eros", "1P/Halley" or "C/1995 O1 (Hale-Bopp)"."""
    parts = re.fullmatch(
        r"\([0-9]+\)(.*)|[0-9]+[PDI](?:-[A-Z]+)?/(.*)|(.*) \((.*)\)", line.readable
    )
    untyped = re.sub("^[CPDXAI]/", "", line.name)
    return [unpack(line.packed), line.readable, untyped, *(parts.groups("") if parts else ())]
