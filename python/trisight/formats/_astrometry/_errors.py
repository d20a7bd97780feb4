"""Each row's stated errors."""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats
from ._fields import NUMBER_FIELDS
from ._rows import Rows
from ._spellings import is_number

_ELLIPSE = ("rms_ra_arcsec", "rms_dec_arcsec", "rms_corr")


def stated_numbers(rows: Rows) -> dict[str, Floats]:
    """The columns among NUMBER_FIELDS that the rows fill."""
    arrays = {name: rows.numbers(field) for name, field in NUMBER_FIELDS.items() if rows.has(field)}
    if rows.has("uncTime"):
        cells = rows.text("uncTime", lambda text: text.replace(",", "."))
        systematic = cells.each([systematic_s(text) for text in cells.names])
        random = arrays.get("rms_time_s", np.full(rows.count, np.nan))
        both = np.hypot(np.fmax(random, 0.0), systematic)
        arrays["rms_time_s"] = np.where(systematic > 0, both, random)
    if rows.has("rmsDist") and rows.has("rmsPA"):
        given = [arrays.setdefault(name, np.full(rows.count, np.nan)) for name in _ELLIPSE]
        turned = _from_polar(rows, np.nan_to_num(given[2]))
        at = np.isnan(given[0]) & np.isnan(given[1]) & np.isfinite(turned[2])
        for column, values in zip(given, turned, strict=True):
            column[at] = values[at]
    return arrays


def systematic_s(text: str) -> float:
    """The seconds in a cell of `uncTime`, or 0."""
    return max(float(text), 0.0) if is_number(text) else 0.0


def _from_polar(rows: Rows, correlation: Floats) -> tuple[Floats, Floats, Floats]:
    """The errors east and north, and their correlation, from those of a distance and its angle."""
    along, angle = rows.numbers("rmsDist"), np.radians(rows.numbers("pa"))
    across = rows.numbers("dist") * np.radians(rows.numbers("rmsPA"))
    sin, cos, both = np.sin(angle), np.cos(angle), correlation * along * across
    east = np.sqrt((along * sin) ** 2 + (across * cos) ** 2 + 2 * both * sin * cos)
    north = np.sqrt((along * cos) ** 2 + (across * sin) ** 2 - 2 * both * sin * cos)
    covariance = (along**2 - across**2) * sin * cos + both * (cos**2 - sin**2)
    return east, north, covariance / (east * north)
