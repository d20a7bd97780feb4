"""Where an object will be seen, and how sure that is."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from .. import sky
from .._base.arrays import checked_threads, julian_dates
from .._base.data import almanac, check_covered
from .._base.labels import labels
from .._base.shown import Shown
from .._core import dynamics
from ..errors import InputError
from ..propagation._paths import Failure, Hit, sorted_ends
from ._field import InField

__all__ = ["Ephemeris", "InField"]

_MOST_ROWS = 20_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Ephemeris(Shown):
    """Predicted positions. A column has the dates' shape, after an axis of orbits if several.

    What is not known is NaN: the errors without a covariance, the magnitude without H, and the
    altitude and azimuth at the geocentre.
    """

    jd_utc: Any
    #: Astrometric, ICRF: with light time, without aberration.
    ra_deg: Any
    dec_deg: Any
    #: Those of `ra_deg` and `dec_deg`, on the sky: that of RA includes cos(Dec).
    ra_rate_arcsec_h: Any
    dec_rate_arcsec_h: Any
    #: From the observer and from the Sun, when the light left.
    distance_au: Any
    sun_distance_au: Any
    #: The angle between the Sun and the object at the observer, and that at the object.
    elongation_deg: Any
    phase_deg: Any
    #: V for an asteroid, the total magnitude for a comet.
    mag: Any
    #: Without refraction. The azimuth runs from north through east.
    altitude_deg: Any
    azimuth_deg: Any
    #: The one-sigma ellipse. The angle is the major axis's, from north through east, 0 to 180.
    sigma_major_arcsec: Any
    sigma_minor_arcsec: Any
    sigma_angle_deg: Any
    #: For a short arc: how far from this position 50%, 90% and 99% of the samples reach.
    reach_50_arcsec: Any = math.nan
    reach_90_arcsec: Any = math.nan
    reach_99_arcsec: Any = math.nan
    site: sky.Site = field(kw_only=True)
    model: str = field(kw_only=True)
    #: One (orbit, body, jd_tdb) for each orbit that hits a body. Its later rows are NaN.
    impacts: list[Hit] = field(kw_only=True)
    #: One (orbit, cause) for each other that has rows of NaN: "outside-ephemeris" or "stalled".
    failures: list[Failure] = field(kw_only=True, default_factory=list)

    _PAGE = "ephemerides", "ephemeris_page"

    def columns(self) -> dict[str, Any]:
        """The columns by name, as `pandas.DataFrame` takes them for one orbit."""
        return {f.name: getattr(self, f.name) for f in fields(self) if not f.kw_only}

    def __repr__(self) -> str:
        place = self.site.code or self.site.name
        return f"<Ephemeris: shape {np.shape(self.ra_deg)}, site {place}, {self.model} model>"


def _predict(
    orbits: dict[str, Any], jd_utc: Any, site: Any, threads: int | None, shape: tuple[int, ...]
) -> Ephemeris:
    """The ephemeris of a catalogue's columns, whose own axes are to have `shape`."""
    dates, models = julian_dates(jd_utc, "jd_utc", "utc"), labels(orbits["model"]).names
    count = len(orbits["epoch"])
    if count * dates.size > _MOST_ROWS:
        raise InputError(
            f"{count:,} orbits at {dates.size:,} dates are more than the {_MOST_ROWS:,} rows "
            "that one ephemeris may have: ask for them in parts"
        )
    place, threads = sky.site(site), checked_threads(threads)
    check_covered(dates, "jd_utc")
    found = dynamics.ephemerides(almanac(), orbits, dates.ravel(), place.itrf_km, threads)
    hits, failures = sorted_ends(found.pop("ended"))
    found["jd_utc"] = np.tile(dates.ravel(), count)
    columns = {name: column.reshape(shape + dates.shape)[()] for name, column in found.items()}
    return Ephemeris(
        **columns, site=place, model=", ".join(models), impacts=hits, failures=failures
    )
