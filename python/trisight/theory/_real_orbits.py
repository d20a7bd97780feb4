"""The planetary equations for an `Orbit`, among the planets of DE440."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import checked_threads, julian_dates
from .._base.data import almanac, check_covered
from .._core import theory as _native
from ..errors import InputError, TrisightWarning
from ..orbit import Catalogue, Orbit
from ..propagation._paths import checked_on_impact, report, sorted_ends
from ..twobody import Elements, to_elements
from ._planet_names import Planets, chosen_planets

Orbits = Orbit | Catalogue | Iterable[Orbit]


def evolve(
    orbit: Orbits,
    jd_tdb: ArrayLike,
    planets: Planets = ("Jupiter",),
    *,
    on_impact: str = "raise",
    threads: int | None = None,
) -> Elements:
    """The osculating elements at `jd_tdb`, on the ecliptic of J2000 as `Orbit.elements` has them.

    Euler and Gauss's equations are integrated, on any conic, under the Newtonian pull of `planets`
    alone, wherever DE440 has them. None stands for all eight; the Earth brings the Moon. The arrays
    have the shape of `jd_tdb`, after one axis for a Catalogue or a list of orbits.

    An orbit that is a planet's own is followed as that planet's centre of mass with its satellites.
    A date beyond an impact raises `ImpactError`, or with ``on_impact="nan"`` warns.
    """
    orbits, shape = as_catalogue(orbit)
    dates, names = julian_dates(jd_tdb, "jd_tdb", "tdb"), chosen_planets(planets)
    check_covered(dates, "jd_tdb")
    checked_on_impact(on_impact)
    if orbits._columns["nongrav"]:
        notice = "evolve leaves out the orbit's non-gravitational force; Orbit.states includes it"
        warnings.warn(notice, TrisightWarning, 2)
    bodies = (*names, "Moon") if "Earth" in names else names
    found = _native.evolve(
        almanac(), orbits._columns, dates.ravel(), bodies, checked_threads(threads)
    )
    report(*sorted_ends(found["ended"]), orbits.object, len(orbits), on_impact)
    return to_elements(
        np.reshape(found["state"], (*shape, *dates.shape, 6)), dates, threads=threads
    )


def as_catalogue(orbit: Any) -> tuple[Catalogue, tuple[int, ...]]:
    """One orbit or many, at epochs that DE440 covers; and the shape of a result for each."""
    many = [orbit] if isinstance(orbit, Orbit) else orbit
    if not isinstance(many, Catalogue):
        many = list(many) if isinstance(many, Iterable) else [many]
        if not all(isinstance(one, Orbit) for one in many):
            raise InputError(
                f"orbit must be an Orbit, a list of them or a Catalogue, not {type(orbit).__name__}"
                "; a Fit has one as fit.orbit, and Orbit(epoch, state) makes one"
            )
        many = Catalogue.from_orbits(many)
    check_covered(many.epoch, "the orbit's epoch")
    return many, () if isinstance(orbit, Orbit) else (len(many),)
