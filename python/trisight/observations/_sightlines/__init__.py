"""From observations as they were reported to the lines of sight that a fit takes."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..._base.arrays import Floats
from ..._base.labels import Flags, Labels, chosen, labels
from ...errors import TrisightWarning
from ...formats._astrometry._codes import catalog_name
from ...sky._time import J2000, utc_to_tdb
from ._bias import remove_bias
from ._observers import Places, why_nowhere
from ._repeats import repeats
from ._veres import assumed_sigma
from ._weights import Errors, crowding, sigma_time

if TYPE_CHECKING:
    from .. import Observations

_EPHEMERIS_SPAN = (2287184.5, 2688976.5)
_OCCULTATION_SITES = frozenset(("244", "275"))
_OUTSIDE = "the date is outside the span of DE440, 1549-12-31 to 2650-01-25; check its year"
_NO_DIRECTION = "RA and Dec are not a direction; give both in degrees, with Dec from -90 to 90"
_NO_BIAS = (
    "debias=True corrected none of {} observations: their star catalogues are blank, unknown "
    "or need no correction; check the astCat field, or column 72"
)
_SUPERSEDED = "the record is marked as superseded (X); remove the mark to have it fitted"


@dataclass(eq=False, repr=False)
class Sightlines:
    """One row for each observation. A row that is not usable may hold NaN."""

    jd_tdb: Floats
    #: Radians, with the star catalogue's bias removed.
    ra: Floats
    dec: Floats
    #: (n, 3): geocentric, ICRF, au.
    observer: Floats
    #: Arcseconds on the sky, without `crowding`.
    sigma_ra: Floats
    sigma_dec: Floats
    correlation: Floats
    #: Both sigmas came from the file.
    stated: Flags
    #: Seconds.
    sigma_time: Floats
    #: What the sigmas should be multiplied by on a night with many observations.
    crowding: Floats
    #: The bias table covers the row's catalogue, and was applied.
    debiased: Flags
    usable: Flags
    #: Why each row that is not usable is not, in the order of the rows.
    reasons: dict[int, str]


def sightlines(obs: Observations, debias: bool | None = None, merge: bool = False) -> Sightlines:
    """The lines of sight of `obs`, whose rows all count as one object's if `merge` is set.

    A row's values depend neither on the other objects in `obs` nor on the order of the rows.
    """
    sites, catalogs = labels(obs.site), labels(obs.catalog).renamed(catalog_name)
    modes = _modes(obs, sites)
    occultation = modes.where(lambda mode: mode == "OCC")
    series = sites.codes if merge else labels(obs.object).codes * len(sites.names) + sites.codes
    jd_tdb = utc_to_tdb(obs.jd_utc)
    covered = (jd_tdb >= _EPHEMERIS_SPAN[0]) & (jd_tdb <= _EPHEMERIS_SPAN[1])
    aimed = np.isfinite(obs.ra_deg) & (np.abs(obs.dec_deg) <= 90)
    ra, dec = np.radians(np.where(aimed, (obs.ra_deg, obs.dec_deg), np.nan))

    where = Places(obs, sites, occultation)
    observer = where.icrf_au(np.where(covered, obs.jd_utc, J2000))
    observer[~covered] = np.nan
    assumed = assumed_sigma(obs.jd_utc, sites, modes, catalogs, labels(obs.program), where.inertial)
    errors = Errors(obs, assumed, modes, np.cos(dec))
    # An occultation is tied to one star's modern position, not to a field of reference stars.
    correctable = covered & aimed & ~occultation & bool(debias is None or debias)
    debiased = remove_bias(ra, dec, jd_tdb, catalogs, correctable)
    if debias and len(obs) and not debiased.any():
        warnings.warn(_NO_BIAS.format(len(obs)), TrisightWarning, stacklevel=2)

    usable = covered & aimed & ~np.isnan(where.km[:, 0]) & ~obs.deprecated
    reasons = _reasons(obs, usable, covered, aimed)
    for row, kept in repeats(obs, series, usable, errors.stated).items():
        usable[row] = False
        reasons[row] = f"it repeats the observation of line {obs.line[kept]}, which counts once"
    return Sightlines(
        jd_tdb,
        ra,
        dec,
        observer,
        errors.sigma_ra,
        errors.sigma_dec,
        errors.correlation,
        errors.stated,
        sigma_time=sigma_time(obs),
        crowding=crowding(series, obs.jd_utc + where.local_time_offset(), usable),
        debiased=debiased,
        usable=usable,
        reasons=dict(sorted(reasons.items())),
    )


def _modes(obs: Observations, sites: Labels) -> Labels:
    """Each row's technique. In 80 columns, only its site tells an occultation from a spacecraft."""
    modes = labels(obs.mode).renamed(str.upper)
    if _OCCULTATION_SITES.isdisjoint(sites.names):
        return modes
    return chosen(
        sites.where(_OCCULTATION_SITES.__contains__), sites.renamed(lambda _: "OCC"), modes
    )


def _reasons(obs: Observations, usable: Flags, covered: Flags, aimed: Flags) -> dict[int, str]:
    def reason(row: int) -> str:
        if obs.deprecated[row]:
            return _SUPERSEDED
        if not covered[row]:
            return _OUTSIDE
        if not aimed[row]:
            return _NO_DIRECTION
        return why_nowhere(str(obs.site[row]), str(obs.observer_frame[row]))

    return {row: reason(row) for row in (~usable).nonzero()[0].tolist()}
