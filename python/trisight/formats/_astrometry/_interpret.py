"""From a batch of ADES fields to observations."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base.labels import Labels, chosen
from ..._core.astrometry import catalog_name
from ...errors import InputError
from ...observations import Observations
from ._codes import program_name
from ._directions import directions
from ._fields import CONTEXT, DETAILS, NUMBER_FIELDS, OFFSET, RADAR, UNKNOWN, Batch
from ._names import Links, objects
from ._rows import Reading, Rows
from ._spellings import is_true, site_code, whole_code
from ._times import TIME_FIELDS, times

_OTHER_RECORDS = {"trx": RADAR, "rcv": RADAR, "obsCenter": OFFSET}
_NEEDED = {
    "obsTime": TIME_FIELDS,
    "ra": ("ra", "ra_deg", "ra_hours", "raStar"),
    "dec": ("dec", "decStar"),
}
_EARTH = "399"


class Part(NamedTuple):
    """Observations whose provisional designations have yet to give way to numbers."""

    observations: Observations
    #: The column `object`.
    names: Labels
    links: Links


def interpret(batch: Batch, reading: Reading) -> Part:
    """The observations in `batch`. Each row that gives none is skipped, with its reason."""
    rows = Rows(batch, reading)
    _check_headings(batch, reading.name)
    for field in filter(rows.has, _OTHER_RECORDS):
        rows.refuse(rows.text(field).where(bool), _OTHER_RECORDS[field])
    with np.errstate(all="ignore"):
        arrays = _arrays(rows)
    names, links = objects(batch)
    texts = {"object": rows.short(names, "the name"), **_texts(rows)}
    details = {f: batch.columns[f] for f in (*DETAILS, CONTEXT, UNKNOWN) if rows.has(f)}
    skipped = [(int(batch.lines[row]), reason) for row, reason in rows.refused.items()]
    batch.columns.clear()
    if rows.refused:
        kept = rows.kept()
        for name in arrays:
            arrays[name] = arrays[name][kept]
        texts, details = ({k: v.rows(kept) for k, v in part.items()} for part in (texts, details))
    arrays |= {name: column.texts() for name, column in texts.items()}
    found = Observations(**arrays, skipped=sorted(batch.skipped + skipped), source=reading.name)
    found._details = details
    return Part(found, texts["object"], links)


def _check_headings(batch: Batch, name: str) -> None:
    """Refuse a table that lacks a whole column, rather than each of its rows."""
    present = batch.columns.keys()
    missing = [need for need, fields in _NEEDED.items() if present.isdisjoint(fields)]
    if missing and len(batch.lines) and not batch.standard and present.isdisjoint(_OTHER_RECORDS):
        others = ", ".join(batch.text(UNKNOWN).names[-1].split("\n")[:12])[:200]
        raise InputError(
            f"{name} has no column named {' or '.join(missing)}; it needs obsTime (UTC), ra and "
            f"dec (degrees) and stn{f'. These were not recognised: {others}' * bool(others)}"
        )


def _arrays(rows: Rows) -> dict[str, Any]:
    arrays: dict[str, Any] = {
        name: rows.numbers(field) for name, field in NUMBER_FIELDS.items() if rows.has(field)
    }
    arrays["jd_utc"], arrays["precision_time_s"] = times(rows)
    rms = np.fmin(arrays.get("rms_ra_arcsec", np.nan), arrays.get("rms_dec_arcsec", np.nan))
    arrays |= directions(rows, rms)._asdict()
    if any(map(rows.has, ("pos1", "pos2", "pos3"))):
        axes = [rows.numbers(f"pos{axis}", needed=True) for axis in "123"]
        arrays["observer_position"] = np.stack(axes, axis=1)
        placed = ~(np.isnan(axes[0]) & np.isnan(axes[1]) & np.isnan(axes[2]))
        unframed = placed & ~rows.text("sys").where(bool)
        rows.refuse(unframed, "the observer's position has no sys, such as ICRF_KM or WGS84")
        centre = rows.text("ctr", lambda text: whole_code(text, 1))
        elsewhere = placed & centre.where(lambda text: text not in ("", _EARTH))
        rows.refuse(elsewhere, f"the observer's position must be geocentric (ctr {_EARTH})")
    if rows.has("deprecated"):
        arrays["deprecated"] = rows.text("deprecated").where(is_true)
    return {**arrays, "line": rows.batch.lines}


def _texts(rows: Rows) -> dict[str, Labels]:
    spellings = {
        "mode": ("mode", lambda text: "" if text.upper() == "UNK" else text.upper()),
        "catalog": ("astCat", catalog_name),
        "program": ("prog", lambda text: program_name(text) or whole_code(text, 2)),
        "band": ("band", lambda text: "" if text.upper() == "UNK" else text),
        "observer_frame": ("sys", str.upper),
    }
    texts = {name: rows.text(*how) for name, how in spellings.items() if rows.has(how[0])}
    site = rows.text("stn", site_code)
    if rows.has(CONTEXT):
        of_block = rows.batch.text(CONTEXT).renamed(_site_of_block)
        site = chosen(site.where(bool), site, of_block)
    return {**texts, "site": site}


def _site_of_block(context: str) -> str:
    return site_code(context.partition("! mpcCode ")[2].partition("\n")[0].strip()[:4])
