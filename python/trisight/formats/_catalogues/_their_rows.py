"""The usual rows of SBDB's and Sorcha's tables: an asteroid's elements, under gravity alone."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import USUAL_G
from ..._base.labels import Labels, Texts
from ..._base.text import unguard_cell
from ..._core.records import LONGEST_LINE
from ...observations._designations import USUAL, is_comet, is_usual
from ...orbit._columns import Columns
from .._astrometry._spellings import is_absent
from .._orbits import _lists_json, _tables
from .._orbits._cells import is_date, is_summary
from .._orbits._columns import listed_day
from .._orbits._entries import Reading, u_of
from .._orbits._published import KINDS
from .._orbits._tables import LONG_ELLIPSE, ROUNDED, YES, is_j2000, origin_of, quantities_in
from ._blocks import Block, in_batches, parts_of_table

_UNUSUAL = ("prefix", "flag", "M1", "A1", "A2", "A3", "DT", "K1", "M2", "K2")
_TEXTS = ("id", "label", "name", "format", "equinox", "two_body", "u", "last", *_UNUSUAL)
_KINDS = {
    **dict.fromkeys(_TEXTS, "text"),
    **dict.fromkeys(ROUNDED, "rounded"),
    **dict.fromkeys(("epoch", "tp", "a", "q", "mean", "H", "G"), "number"),
}
# As in "433 Eros (A898 PA)", "100001 (1982 UC3)", "(2024 YR4)" and "433".
_LABEL = re.compile(
    rf"([1-9][0-9]*)(?: ([A-Z][a-z]+))?(?: \([-A-Z0-9 ]+\))?|\(((?![0-9]+\)){USUAL})\)|({USUAL})"
)
_QUERY = r'\s*\{[^][]*"fields"\s*:\s*(\[(?:\s*"[\w.]+"\s*,)*\s*"[\w.]+"\s*\])[^][]*"data"\s*:\s*\['


def parts(pieces: Iterable[str], reading: Reading) -> Iterator[Columns]:
    """The orbits of each block of rows."""
    return parts_of_table(pieces, _tables.table(reading), _kinds_in, _usual, _tables.entries_of)


def parts_of_json(pieces: Iterator[str], reading: Reading) -> Iterator[Columns]:
    """Likewise for the answer to a query, whose fields come before its data."""
    text, first = next(pieces), 1
    if head := re.match(_QUERY, text):
        header, text, lines = json.loads(head[1]), text[head.end() :], 0
        for piece in chain([""], pieces):
            block = Block(text := text + piece, first, None, header, _kinds_in(header))
            columns, others = _usual(block, reading), []
            for row in block.unusual():
                values = json.loads(block.text(row).lstrip(", \t\n"))
                record = dict(zip(header, values, strict=False))
                entries = _lists_json.entries_of(record, block.place(row), reading, "full")
                others += [(row, entry) for entry in entries]
            yield block.merged(columns, others)
            rest = block.after(len(block))
            text, first, lines = (
                rest,
                first + len(block),
                lines + text.count("\n") - rest.count("\n"),
            )
            if len(text) > LONGEST_LINE:
                break
        # The end of the answer, and whatever is damaged or follows it.
        text = head[0] + "\n" * lines + re.sub(r"^(\s*),", r"\1", text)
    yield from in_batches(_lists_json.decode(chain([text], pieces), reading, first))


def _kinds_in(header: list[str]) -> dict[str, str]:
    headings = quantities_in(tuple(header))
    return {heading: _KINDS[key] for key, heading in headings.items() if key in _KINDS}


@np.errstate(all="ignore")
def _usual(block: Block, reading: Reading) -> Columns:
    headings = quantities_in(tuple(block.header))
    texts = {key: block.texts(headings.get(key)) for key in _TEXTS}
    for key in _UNUSUAL:
        block.need(texts[key].codes == 0)
    block.need(not {"cov_0_0", "cov_00", "Year_of_perihelion"} & {*block.header})
    block.need(texts["equinox"].where(is_j2000))
    objects, names = _names(block, headings, texts)
    epoch, state = _motion(block, headings, texts["format"])
    steps = {key: block.numbers(headings.get(key), "steps") for key in ROUNDED}
    is_rounded = np.all([np.isclose(steps[key] * 10**n, 1) for key, n in ROUNDED.items()], axis=0)
    for row in np.flatnonzero(is_rounded & block.is_usual).tolist():
        reading.doubt(block.place(row), _tables.IS_ROUNDED)
    for row in np.flatnonzero(texts["last"].where(_tables.is_misdated) & block.is_usual).tolist():
        reading.doubt(block.place(row), f"{headings['last']} {_tables.MISDATED}")
    models = texts["two_body"].renamed(lambda text: "two-body" if text.upper() in YES else "full")
    g = block.numbers(headings.get("G"))
    return {
        "object": objects,
        "name": names,
        "model": models.texts(),
        "epoch": epoch,
        "state": state,
        "h_mag": block.numbers(headings.get("H")),
        "g_slope": np.where(np.isnan(g), USUAL_G, g),
        "comet_slope": np.full(len(block), np.nan),
        "uncertainty_u": texts["u"].each(list(map(u_of, texts["u"].names))),
        "last_jd_utc": texts["last"].each(list(map(listed_day, texts["last"].names))),
    }


def _names(block: Block, headings: dict[str, str], texts: dict[str, Labels]) -> tuple[Texts, Texts]:
    """The designations and the proper names."""
    if "id" in headings:
        block.need(texts["id"].where(lambda text: is_usual(text) or _is_plain(text)))
        return texts["id"].texts(), np.full(len(block), "")
    label, own = texts["label"], texts["name"]
    found = [_LABEL.fullmatch(text) for text in label.names]
    objects = label.each([one[1] or one[3] or one[4] if one else "" for one in found], str)
    names = label.each([one[2] or "" if one else "" for one in found], str)
    block.need(objects != "")
    if headings.get("name") != headings.get("label"):
        block.need(own.where(lambda text: not text or _is_plain(text)))
        names = np.where(names == "", own.texts(), names)
    return objects, names


def _is_plain(text: str) -> bool:
    return not (is_absent(text) or is_comet(text) or is_summary(text) or unguard_cell(text) != text)


def _motion(block: Block, headings: dict[str, str], format: Labels) -> tuple[Floats, Floats]:
    """The epochs and the states."""
    keys = ("epoch", "tp", "a", "q", "mean", "e", "i", "node", "peri")
    given = {key: block.numbers(headings.get(key)) for key in keys}
    epoch, tp, a, q, mean, e, *angles = given.values()
    formats = ("KEP", "COM") if "format" in headings else ("",)
    block.need(format.where(formats.__contains__))
    for key in headings.keys() & keys:
        block.need(np.isfinite(given[key]))
    origin, own_origin = (origin_of(headings.get(key, ""), formats != ("",)) for key in keys[:2])
    is_timed = ("tp" in headings) & (("mean" not in headings) | (e > LONG_ELLIPSE))
    is_timed = format.where("COM".__eq__) | (is_timed & ~format.where("KEP".__eq__))
    # Under a thousand, the mark in a date may be that of thousands.
    block.need(is_date(epoch + origin) & (abs(epoch) >= 1e3))
    block.need(~is_timed | (is_date(tp + own_origin) & (abs(tp) >= 1e3)))
    q, a = q if "q" in headings else a * (1 - e), a if "a" in headings else q / (1 - e)
    timed = zip(KINDS["COM"], (q, e, *angles, (own_origin - origin) + tp - epoch), strict=True)
    other = zip(KINDS["KEP"], (a, e, *angles, mean), strict=True)
    both = block.states(dict(timed), 0.0, is_timed), block.states(dict(other), 0.0, ~is_timed)
    state = np.where(is_timed[:, None], *both)
    block.need(np.isfinite(state).all(axis=1))
    return epoch + origin, state
