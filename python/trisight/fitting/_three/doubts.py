"""How far the orbits through three sightings can be trusted."""

from __future__ import annotations

from collections.abc import Iterator

import erfa
import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import ARCSEC
from ...imnadze import Integrals
from ...triplets import TripletOrbits, orbits_through
from ...twobody import propagate
from .track import Track

# In sigmas: small enough for the distance to answer in proportion.
_NUDGE = 0.1
_UNSURE_SHARE = 0.1
_HILL_RADIUS_AU = 0.01


def errors(
    track: Track, three: np.ndarray, found: TripletOrbits, method: str
) -> tuple[Floats, Floats]:
    """Each orbit's error in the middle distance, au, and the covariance of its state.

    They are infinite and NaN if a nudge loses every orbit.
    """
    times, directions, observers = track.take(three)
    across = np.linalg.svd(directions[:, None])[2][:, 1:]
    step = _NUDGE * track.sigma_arcsec[three] * ARCSEC
    nudges = np.einsum("ij,i,iak->iajk", np.eye(3), step, across).reshape(6, 3, 3)
    moved = orbits_through(times, erfa.pn(directions + nudges)[1], observers, method)
    shifts, changes = np.full((len(found), 6), np.inf), np.full((len(found), 6, 6), np.nan)
    for k, other in np.ndindex(len(found), len(moved)):
        shift, nudge = abs(moved.distances[other, 1] - found.distances[k, 1]), moved.triplet[other]
        if shift < shifts[k, nudge]:
            state = propagate(moved.state[other], found.epoch[k] - moved.epoch[other])
            shifts[k, nudge], changes[k, nudge] = shift, (state - found.state[k]) / _NUDGE
    return np.linalg.norm(shifts, axis=1) / _NUDGE, changes.swapaxes(1, 2) @ changes


def doubts(distances: Floats, sigma: float) -> Iterator[str]:
    """Warnings about one orbit, which its three residuals cannot give."""
    if sigma > _UNSURE_SHARE * distances[1]:
        yield "the sightings' errors leave the distance unsure; a longer arc is needed"
    if distances.min() < _HILL_RADIUS_AU:
        yield "this near, the Earth's pull matters; `trisight fit` includes it"


def failed_check(orbit: Integrals, worst_arcsec: float, sigma_arcsec: float) -> Iterator[str]:
    """A warning, if Imnadze's two mean motions place the object further apart than its errors."""
    n, check = orbit.n_deg_per_day, orbit.n_check_deg_per_day
    lag_days = abs(n / check - 1) * np.abs(orbit.times - orbit.times[1])
    shifts = lag_days * np.linalg.norm(orbit.state[3:]) / orbit.distances_au / ARCSEC
    if min(shifts.max(), worst_arcsec) > sigma_arcsec:
        yield (
            f"Imnadze's check of the mean motion fails, {n:.7g} against {check:.7g} degrees a day, "
            f'and so the orbit misses the sightings by {worst_arcsec:.3g}": his series need a '
            "shorter arc; --method gauss has no such error"
        )


def shortfalls(found: TripletOrbits, exact: TripletOrbits, sigmas: Floats) -> Iterator[str]:
    """The exact orbits that a method misses, or misplaces by more than their `sigmas`."""
    ours, theirs = found.distances[:, 1], exact.distances[:, 1]
    if not len(exact):
        return
    nearest = np.abs(np.log(theirs / ours[:, None])).argmin(axis=1)
    for k, distance in enumerate(theirs):
        errors = np.abs(ours - distance)[nearest == k]
        if not errors.size and not exact.follows_observer[k]:
            yield f"it misses an orbit at {distance:.4g} au, which --method exact finds"
        elif errors.size and (errors > sigmas[nearest == k]).all():
            yield f"it is {errors.min():.2g} au from the exact orbit at {distance:.7f} au"
