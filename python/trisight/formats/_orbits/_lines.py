"""Files of the Minor Planet Center's one-line orbits: minor planets, comets or both."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import USUAL_COMET_SLOPE, USUAL_G
from ..._base.files import count_lines, line_blocks
from ..._base.labels import Texts
from ..._core import records
from ...errors import InputError
from ...observations._designations import pack, unpack
from ...orbit import Catalogue, Orbit
from ...orbit._columns import SPARSE, Columns
from ...twobody import from_elements, propagate
from . import _comet_els, _mpcorb
from ._entries import Entry, Reading, entries_in
from ._names import parted
from ._summary import Summary
from ._two_body import lines_of

if TYPE_CHECKING:
    from ...orbit._fit import Fit

FRAME = ("", "", "")

_ELEMENTS = ("q_au", "e", "i_deg", "node_deg", "peri_deg", "tp_jd_tdb")
_LONG = 0.9
# Prose, such as the header of MPCORB.DAT, has no such number, nor so many in a row.
_FIGURES = r"[0-9][.,][0-9]{4}|(?:\s[0-9]{1,9}(?:[.,][0-9]*)?\s*?){6}"


class _Names(NamedTuple):
    """What the orbit in a `row` is called, and how its line spells that."""

    row: int
    object: str
    name: str
    packed: str
    readable: str


def encode(items: Sequence[Fit | Orbit]) -> list[str]:
    """Each item's line: a comet's line wherever MPCORB's will not do, and "" for no orbit."""
    return lines_of(items, "MPC", _line)


def _line(orbit: Orbit, summary: Summary) -> str:
    return _mpcorb.line(orbit, summary) if _mpcorb.holds(orbit) else _comet_els.line(orbit)


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The orbits."""
    for part in parts(pieces, reading):
        yield from entries_in(part)


def parts(pieces: Iterable[str], reading: Reading) -> Iterator[Columns]:
    """The orbits of each block of lines, as a catalogue's columns."""
    needles, first = _needles(reading), 1
    for block in line_blocks(pieces, reading.name):
        block += "\n" * (not block.endswith("\n"))
        if needles is None:
            found = records.orbit_lines(block, False)
            _pass_over(found, range(first, first + found["count"]), reading)
            yield _columns(found, _names(found))
        elif lines := dict(_rows_with(needles, block)):
            found = records.orbit_lines("\n".join(lines.values()) + "\n", True)
            _pass_over(found, [first + row for row in lines], reading)
            names = _names(found)
            wanted = [reading.wants(one.object, *_aliases(one)) for one in names]
            yield Catalogue(_columns(found, names))[wanted]._columns
        first += found["count"] if needles is None else count_lines(block)


def _pass_over(found: Columns, numbers: Sequence[int], reading: Reading) -> None:
    reasons = dict(found["damaged"])
    for row, text in found["other"]:
        if comet := _comet_els.undated(text):
            reasons[row] = f"{comet} has no year of perihelion"
        elif re.search(_FIGURES, text):
            reasons[row] = "it is neither a whole MPCORB line nor a comet's"
    for row in sorted(reasons):
        reading.pass_over(f"line {numbers[row]}", reasons[row])


def _names(found: Columns) -> list[_Names]:
    """Those that the extension has left as they are spelled."""
    names = []
    for row, comet, packed, readable, is_whole in found["spelled"]:
        if comet:
            packed = comet.rjust(5) + packed.rjust(7)
            own = _comet_els.designation(packed, readable)
        else:
            own = _mpcorb.designation(packed, readable, is_whole)
        # A numbered asteroid without a name has its provisional designation there.
        is_plain = readable == own or readable.partition(") ")[2][:1].isdigit()
        names.append(_Names(row, own, "" if is_plain else parted(readable).name, packed, readable))
    return names


def _columns(found: Columns, names: list[_Names]) -> Columns:
    is_comet, slope, rows = found["is_comet"], found["slope"], [one.row for one in names]
    slope = np.where(np.isnan(slope), np.where(is_comet, USUAL_COMET_SLOPE, USUAL_G), slope)
    models = np.array(["planets"] + ["two-body"] * (not found["is_perturbed"].all()))
    return {
        **{key: found[key] for key in ("epoch", "h_mag", "uncertainty_u", "last_jd_utc")},
        "object": _patched(found["object"], rows, [one.object for one in names]),
        "name": _patched(found["name"], rows, [one.name for one in names]),
        "model": models.take(~found["is_perturbed"]),
        "state": _states(found),
        "g_slope": np.where(is_comet, USUAL_G, slope),
        "comet_slope": np.where(is_comet, slope, np.nan),
        "covariance": None,
        **{key: {} for key in SPARSE},
    }


def _states(found: Columns) -> Floats:
    """A step from perihelion is the quicker way, but on a long orbit it would cost digits."""
    elements = found["elements"]
    is_long = found["is_comet"] | (elements[:, 1] > _LONG)
    states = propagate(found["perihelion"], np.where(is_long, 0, -elements[:, 5]), threads=1)
    if is_long.any():
        named = dict(zip(_ELEMENTS, elements[is_long].T, strict=True))
        states[is_long] = from_elements(named, 0.0, threads=1)
    return states


def _patched(column: Texts, rows: list[int], texts: list[str]) -> Texts:
    patch = np.array(texts, str)
    column = column.astype(np.result_type(column, patch), copy=False)
    column[rows] = patch
    return column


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


def _aliases(line: _Names) -> list[str]:
    """The parts of "(433) Eros", "1P/Halley" or "C/1995 O1 (Hale-Bopp)"."""
    parts = re.fullmatch(
        r"\([0-9]+\)(.*)|[0-9]+[PDI](?:-[A-Z]+)?/(.*)|(.*) \((.*)\)", line.readable
    )
    untyped = re.sub("^[CPDXAI]/", "", line.object)
    return [unpack(line.packed), line.readable, untyped, *(parts.groups("") if parts else ())]
