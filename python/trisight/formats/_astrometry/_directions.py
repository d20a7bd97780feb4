"""Each row's right ascension and declination."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ...errors import InputError
from ._rows import Rows
from ._spellings import sexagesimal


class Directions(NamedTuple):
    """Degrees, and the units of the last digits in arcseconds."""

    ra_deg: Floats
    dec_deg: Floats
    precision_ra_arcsec: Floats
    precision_dec_arcsec: Floats


def directions(rows: Rows, rms_arcsec: Floats) -> Directions:
    """The rows' directions. A row without one is refused."""
    field = next(filter(rows.has, ("ra_deg", "ra_hours")), "ra")
    ra, ra_step, decimal = _angle(rows, field)
    dec, dec_step, _ = _angle(rows, "dec")
    if field == "ra" and not rows.batch.standard and decimal.any():
        below = bool((np.abs(ra[decimal]) <= 24).all())
        rows.reading.ra_below_24 = below and rows.reading.ra_below_24 is not False
    # Programs drop the zeros that end a decimal, but hardly ever from both angles of a row, and
    # nobody rounds a position more coarsely than its stated error.
    finest = np.fmin(ra_step, dec_step)
    finest[(rms_arcsec > 0) & (rms_arcsec < finest)] = np.nan
    ra_step, dec_step = (np.where(decimal, finest, step) for step in (ra_step, dec_step))
    if rows.has("raStar"):
        _occultations(rows, ra, dec)
    rows.refuse(np.isnan(ra), "ra is missing")
    rows.refuse(np.isnan(dec), "dec is missing")
    rows.refuse((ra < -180) | (ra > 360), "ra is not between 0 and 360 degrees")
    rows.refuse(np.abs(dec) > 90, "dec is not between -90 and 90 degrees")
    wrapped = (ra < 0) | (ra >= 360)
    ra[wrapped] = ra[wrapped] % 360.0 % 360.0
    return Directions(
        ra,
        dec,
        stated_precision(rows, ra_step, {"precRA": 15.0, "precision_ra_arcsec": 1.0}),
        stated_precision(rows, dec_step, {"precDec": 1.0, "precision_dec_arcsec": 1.0}),
    )


def stated_precision(rows: Rows, written: Floats, units: dict[str, float]) -> Floats:
    """The precision that one of these fields states, in its unit, or else the `written` one."""
    for field in filter(rows.has, units):
        stated = rows.numbers(field) * units[field]
        np.copyto(written, stated, where=stated > 0)
    return written


def _angle(rows: Rows, field: str) -> tuple[Floats, Floats, np.ndarray]:
    """Degrees, their steps in arcseconds, and which were written as plain decimals."""
    degrees, steps, _, odd = rows.parsed(field)
    decimal = ~np.isnan(degrees)
    if field == "ra_hours":
        degrees *= 15.0
        steps *= 15.0
    for row, text in odd:
        found = sexagesimal(text)
        if found is None or (field == "dec" and found[2] == "h"):
            rows.refuse([row], f"{field} is {text[:40]!r}, which is not an angle")
            continue
        value, step, unit = found
        if field == "ra" and not unit and value > 24:
            raise InputError(
                f"{rows.place(row)}: ra is {text!r}, but that notation is for hours, so it is "
                "ambiguous whether the column is in hours or degrees; name it ra_hours or ra_deg"
            )
        scale = 15.0 if unit == "h" or (not unit and field in ("ra", "ra_hours")) else 1.0
        degrees[row], steps[row] = value * scale, step * scale
    steps *= 3600.0
    return degrees, steps, decimal


def _occultations(rows: Rows, ra: Floats, dec: Floats) -> None:
    """Fill in the rows that give a star and the object's offset from it."""
    fields = ("raStar", "decStar", "deltaRA", "deltaDec", "dist", "pa")
    columns = np.array([rows.numbers(field, needed=True) for field in fields])
    at = np.isnan(ra) & np.isnan(dec) & ~np.isnan(columns[0])
    ra_star, dec_star, east, north, distance, angle = columns[:, at]
    east = np.where(np.isnan(east), distance * np.sin(np.radians(angle)), east)
    north = np.where(np.isnan(north), distance * np.cos(np.radians(angle)), north)
    ra[at] = (ra_star + east / 3600.0 / np.cos(np.radians(dec_star))) % 360.0
    dec[at] = dec_star + north / 3600.0
    incomplete = "an occultation needs raStar and decStar, with deltaRA and deltaDec or dist and pa"
    rows.refuse(at & np.isnan(ra + dec), incomplete)
