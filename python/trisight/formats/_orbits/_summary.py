"""What every orbit file says of a fit or an orbit, worked out for a batch at a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._base.data import almanac
from ..._base.files import Source, check_output
from ...orbit import Orbit
from ...orbit._fit import Fit, Impact, look_ahead
from ...twobody import Elements, to_elements

ELEMENTS = ("a_au", "q_au", "e", "i_deg", "node_deg", "peri_deg", "mean_anomaly_deg", "tp_jd_tdb")
TRAITS = (
    *("uncertainty_u", "earth_moid_au", "orbit_class", "neo_probability"),
    *("h_mag", "g_slope", "comet_slope"),
)
#: These came later than TRAITS, and so go last in a file.
MORE_TRAITS = (
    *("tisserand_jupiter", "potentially_hazardous", "diameter_min_km", "diameter_max_km"),
    *("m2", "k2"),
)
RADAR = ("n_radar", "n_radar_used", "radar_rms_sigmas")
QUALITY = ("rms_arcsec", "n_obs", "n_used", "first_jd_utc", "last_jd_utc", "arc_days")


@dataclass(frozen=True, eq=False, repr=False)
class Listed(Orbit):
    """An orbit on its way to a file, with what its catalogue lists beside it, or NaN."""

    listed_u: float = math.nan
    last_jd_utc: float = math.nan

    @property
    def uncertainty_u(self) -> int | None:
        return super().uncertainty_u if math.isnan(self.listed_u) else int(self.listed_u)


class Summary(NamedTuple):
    """A fit, or an orbit in a fit's place. What is not known is None."""

    #: object, status, message and model.
    verdict: dict[str, Any]
    #: By the names in QUALITY. The arc is that of the observations used.
    quality: dict[str, Any]
    orbit: Orbit | None
    alternatives: list[Orbit]
    remarks: tuple[str, ...] = ()
    impact: Impact | None = None
    #: The values named in RADAR.
    radar: tuple[Any, ...] = (None,) * len(RADAR)
    constraints: dict[str, float] | None = None
    #: The keywords of `fit` by which the user overruled it, as JSON holds them.
    choices: dict[str, Any] | None = None


def summaries(items: Sequence[Fit | Orbit]) -> list[Summary]:
    """One for each item. The orbits' elements cost nothing afterwards."""
    look_ahead((item for item in items if isinstance(item, Fit)), "impact")
    found = [_of_fit(item) if isinstance(item, Fit) else _of_orbit(item) for item in items]
    _work_out([orbit for one in found for orbit in (one.orbit, *one.alternatives) if orbit])
    return found


def orbits_of(items: Sequence[Fit | Orbit]) -> list[Orbit | None]:
    """Each item's orbit, if it has one."""
    return [item.orbit if isinstance(item, Fit) else item for item in items]


def protect(items: Iterable[Fit | Orbit], target: Source | None) -> None:
    """Refuse a `target` that is a file from which the fits' observations came."""
    sources = {item.observations.source for item in items if isinstance(item, Fit)}
    check_output(target, [*sources, *(one for source in sources for one in source.split(", "))])


def traits(orbit: Orbit) -> dict[str, Any]:
    """The values named in TRAITS."""
    derived = (orbit.uncertainty_u, moid(orbit), orbit.orbit_class, finite(orbit.neo_probability))
    return dict(zip(TRAITS, (*derived, orbit.h_mag, orbit.g_slope, orbit.comet_slope), strict=True))


def more_traits(orbit: Orbit) -> dict[str, Any]:
    """The values named in MORE_TRAITS."""
    kind = finite(orbit.tisserand_jupiter), orbit.potentially_hazardous
    nuclear = (None, None) if orbit.nuclear is None else (orbit.nuclear.m2, orbit.nuclear.k2)
    values = (*kind, *(orbit.diameter_km or (None, None)), *nuclear)
    return dict(zip(MORE_TRAITS, values, strict=True))


def moid(orbit: Orbit) -> float | None:
    """The Earth MOID, or None at an epoch for which the Earth's orbit is not known."""
    first, last = almanac().span
    return finite(orbit.earth_moid_au) if first <= orbit.epoch <= last else None


def by_name(elements: Elements | None) -> dict[str, float | None] | None:
    """The elements, with None for any that is not finite, such as a parabola's a."""
    if elements is None:
        return None
    return {name: finite(value) for name, value in vars(elements).items()}


def finite(value: float) -> float | None:
    """`value`, or None for NaN and infinity."""
    return value if math.isfinite(value) else None


def _of_orbit(orbit: Orbit) -> Summary:
    verdict = {"object": str(orbit.object), "status": None, "message": "", "model": orbit.model}
    last = finite(orbit.last_jd_utc) if isinstance(orbit, Listed) else None
    return Summary(verdict, dict.fromkeys(QUALITY) | {"last_jd_utc": last}, orbit, [])


def _of_fit(fit: Fit) -> Summary:
    verdict = {name: getattr(fit, name) for name in ("object", "status", "message")}
    verdict["model"] = (fit.orbit or fit).model
    dates = fit._dates_used().tolist()
    arc = (min(dates), max(dates), max(dates) - min(dates)) if dates else (None,) * 3
    quality = (finite(fit.rms_arcsec), fit.n_obs, fit.n_used, *arc)
    named = dict(zip(QUALITY, quality, strict=True))
    radar = fit.residuals.radar
    echoes = (
        (len(radar), int(radar.used.sum()), finite(radar.rms_sigmas)) if radar else (0, 0, None)
    )
    limit = {"reject_chi2": finite(fit.choices.reject_chi2) or "inf"}
    choices = vars(fit.choices) | limit if fit.choices else None
    said = fit.remarks, fit.impact, echoes, fit.constraints, choices
    return Summary(verdict, named, fit.orbit, fit.alternatives, *said)


def _work_out(orbits: list[Orbit]) -> None:
    """Fill the orbits' cached elements with one call for all."""
    if not orbits:
        return
    states = np.array([orbit.state for orbit in orbits])
    elements = to_elements(states, [orbit.epoch for orbit in orbits])
    for orbit, row in zip(orbits, np.transpose([*vars(elements).values()]).tolist(), strict=True):
        vars(orbit)["elements"] = Elements(*row)
