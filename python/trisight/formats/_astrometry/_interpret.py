"""From a batch of ADES fields to observations."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..._base.labels import Labels, chosen
from ..._core.astrometry import catalog_name
from ...errors import InputError
from ...observations import Observations
from .._kinds import ORBITS
from ._codes import first_note, program_name, second_note
from ._context import site_of
from ._directions import directions
from ._echoes import echoes, set_apart
from ._errors import stated_numbers
from ._fields import CONTEXT, DETAILS, OFFSET, UNKNOWN, Batch
from ._names import Links, objects
from ._obs80 import spread
from ._observers import observers
from ._rows import Reading, Rows
from ._spellings import is_true, site_code, whole_code
from ._time_headings import HEADINGS
from ._times import times

NAMELESS = "no column names the object"
_OTHER_RECORDS = ("trx", "rcv", "obsCenter")
_NEEDED: dict[str, Iterable[str]] = {
    "obsTime": HEADINGS.keys(),
    "ra": ("ra", "ra_deg", "ra_hours", "raStar"),
    "dec": ("dec", "decStar"),
}


class Part(NamedTuple):
    """Observations whose provisional designations have yet to give way to numbers."""

    observations: Observations
    #: The column `object`.
    names: Labels
    links: Links


def interpret(batch: Batch, reading: Reading) -> Part:
    """The observations in `batch`. Each row that gives none is skipped, with its reason."""
    batch = set_apart(Rows(batch, reading))
    found, names, links = _optical(Rows(batch, reading))
    if batch.radar:
        rows = Rows(batch.radar, reading)
        echoed, more_links = _named(rows)
        found.radar, links = echoes(rows, echoed), links | more_links
        found.skipped = sorted(found.skipped + rows.skipped())
    return Part(found, names, links)


def _optical(rows: Rows) -> Part:
    batch, reading = rows.batch, rows.reading
    _check_headings(batch, reading.name)
    if rows.has("obsCenter"):
        rows.refuse(rows.text("obsCenter").where(bool), OFFSET)
    _take_notes(rows)
    texts = _texts(rows)
    with np.errstate(all="ignore"):
        arrays = _arrays(rows, texts)
    texts["object"], links = _named(rows)
    details = {f: batch.columns[f] for f in (*DETAILS, CONTEXT, UNKNOWN) if rows.has(f)}
    batch.columns.clear()
    if rows.refused:
        kept = rows.kept()
        for name in arrays:
            arrays[name] = arrays[name][kept]
        texts, details = ({k: v.rows(kept) for k, v in part.items()} for part in (texts, details))
    arrays |= {name: column.texts() for name, column in texts.items()}
    found = Observations(**arrays, skipped=rows.skipped(), source=reading.name)
    found._details = details
    return Part(found, texts["object"], links)


def _check_headings(batch: Batch, name: str) -> None:
    """Refuse a table that lacks a whole column, rather than each of its rows."""
    present = batch.columns.keys()
    missing = [need for need, fields in _NEEDED.items() if present.isdisjoint(fields)]
    if missing and len(batch.lines) and not batch.standard and present.isdisjoint(_OTHER_RECORDS):
        cure = "it needs obsTime (UTC), ra and dec (degrees) and stn"
        if len(missing) == len(_NEEDED):
            cure = f"observations need those and stn, and orbits are read from {ORBITS}"
        raise InputError(
            f"{name} has no column named {' or '.join(missing)}; {cure}{_unrecognised(batch)}"
        )


def _named(rows: Rows) -> tuple[Labels, Links]:
    """Each row's object. Rows that no column names are taken for one object's, with a warning."""
    names, links = objects(rows.batch)
    if not any(names.names) and rows.count > 1 and not rows.batch.sorted_names:
        what = f"{NAMELESS}, so these rows are taken for one; if they are not, "
        what += f"call the column of names object{_unrecognised(rows.batch)}"
        rows.reading.doubt(what, int(rows.batch.lines[0]), rows.count)
    return rows.short(names, "the name"), links


def _unrecognised(batch: Batch) -> str:
    others = ", ".join(batch.text(UNKNOWN).names[-1].split("\n")[:12])[:200]
    return f". These were not recognised: {others}" * bool(others)


def _take_notes(rows: Rows) -> None:
    """Fill the ADES fields that a record's two notes stand for, if they came as columns."""
    for field, meaning in (("note1", first_note), ("note2", second_note)):
        if rows.has(field):
            for filled, column in spread(rows.text(field), meaning).items():
                rows.batch.columns[filled] = rows.batch.columns.get(filled) or column
    if rows.has("note2"):
        reason = "a radar record without its delay or Doppler shift; give its 80-column lines"
        rows.refuse(rows.text("note2").where(("R", "r").__contains__), reason)


def _arrays(rows: Rows, texts: dict[str, Labels]) -> dict[str, Any]:
    """The columns of numbers. The observer's frame joins `texts`."""
    arrays: dict[str, Any] = stated_numbers(rows)
    arrays["jd_utc"], arrays["precision_time_s"] = times(rows)
    rms = np.fmin(arrays.get("rms_ra_arcsec", np.nan), arrays.get("rms_dec_arcsec", np.nan))
    arrays |= directions(rows, rms)._asdict()
    if found := observers(rows, arrays["jd_utc"], texts["site"]):
        texts["observer_frame"], arrays["observer_position"] = found
        if "mode" in texts and (rows.batch.sorted_names or rows.has("note2")):
            # In column 15, T is a transit circle unless a spacecraft's second line follows.
            aloft = found[0].where(lambda frame: frame.startswith("ICRF"))
            mode = texts["mode"]
            texts["mode"] = chosen(aloft, mode.renamed(lambda m: "CCD" if m == "MER" else m), mode)
    if rows.has("deprecated"):
        arrays["deprecated"] = rows.text("deprecated").where(is_true)
    return {**arrays, "line": rows.batch.lines}


def _texts(rows: Rows) -> dict[str, Labels]:
    spellings = {
        "mode": ("mode", lambda text: "" if text.upper() == "UNK" else text.upper()),
        "catalog": ("astCat", catalog_name),
        "program": ("prog", lambda text: program_name(text) or whole_code(text, 2)),
        "band": ("band", lambda text: "" if text.upper() == "UNK" else text),
    }
    texts = {name: rows.text(*how) for name, how in spellings.items() if rows.has(how[0])}
    if "mode" in texts:
        rows.refuse(texts["mode"].where("OFF".__eq__), OFFSET)
    site = rows.text("stn", site_code)
    if rows.has(CONTEXT):
        site = chosen(site.where(bool), site, rows.batch.text(CONTEXT).renamed(site_of))
    return {**texts, "site": site}
