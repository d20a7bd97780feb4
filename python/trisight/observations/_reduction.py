"""Observations as the extension takes them, and what it makes of them before a fit."""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

from .._base.arrays import Floats
from .._base.data import almanac
from .._base.labels import Flags
from .._core import astrometry
from ..errors import TrisightWarning
from ._radar import native_radar
from ._table import Observations, native


class Reduced(NamedTuple):
    """One row for each observation of an object. A row that is not usable may hold NaN."""

    jd_tdb: Floats
    #: With the star catalogue's bias removed.
    ra_rad: Floats
    dec_rad: Floats
    #: (n, 3): geocentric, ICRF.
    observer_au: Floats
    #: On the sky, without `crowding`.
    sigma_ra_arcsec: Floats
    sigma_dec_arcsec: Floats
    correlation: Floats
    sigma_time_s: Floats
    #: What the sigmas are multiplied by on a night with many observations.
    crowding: Floats
    #: Both sigmas came from the file.
    stated: Flags
    debiased: Flags
    usable: Flags
    #: Why each row that is not usable is not, in the order of the rows.
    reasons: dict[int, str]


def native_with_radar(obs: Observations) -> dict[str, Any]:
    """The columns that a fit takes."""
    return native(obs) | {"radar": native_radar(obs.radar) if obs.radar else None}


def reduced(obs: Observations, debias: bool = True) -> Reduced:
    """The times, directions, observers and errors of `obs`, whose rows are all one object's."""
    columns = astrometry.reduce(almanac(), native(obs), debias)
    unusable = columns.pop("unusable")
    return Reduced(**columns, reasons=dict(zip(unusable["rows"], unusable["reasons"], strict=True)))


def check_debiased(debias: bool | None, corrected: int, count: int) -> None:
    """Warn if a correction that was asked for touched none of `count` observations."""
    if debias and count and not corrected:
        notice = (
            f"debias=True corrected none of {count} observations: their star catalogues are blank, "
            "unknown or need no correction; check the astCat field, or column 72"
        )
        warnings.warn(notice, TrisightWarning, stacklevel=3)
