"""How far the orbits through three sightings can be trusted."""

from __future__ import annotations

from collections.abc import Iterator

import erfa
import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import ARCSEC
from ...triplets import TripletOrbits, orbits_through
from .track import Track

# In sigmas: small enough for the distance to answer in proportion.
_NUDGE = 0.1
_UNSURE_SHARE = 0.1
_HILL_RADIUS_AU = 0.01


def distance_sigmas(track: Track, three: np.ndarray, found: TripletOrbits, method: str) -> Floats:
    """Each orbit's error in the middle distance, au; infinite if a nudge loses every orbit."""
    times, directions, observers = track.take(three)
    across = np.linalg.svd(directions[:, None])[2][:, 1:]
    step = _NUDGE * track.sigma_arcsec[three] * ARCSEC
    nudges = np.einsum("ij,i,iak->iajk", np.eye(3), step, across).reshape(6, 3, 3)
    moved = orbits_through(times, erfa.pn(directions + nudges)[1], observers, method)
    shifts = np.full((6, len(found)), np.inf)
    np.minimum.at(shifts, moved.triplet, np.abs(moved.distances[:, 1:2] - found.distances[:, 1]))
    sigmas: Floats = np.linalg.norm(shifts, axis=0) / _NUDGE
    return sigmas


def doubts(distances: Floats, sigma: float) -> Iterator[str]:
    """Warnings about one orbit, which its three residuals cannot give."""
    if sigma > _UNSURE_SHARE * distances[1]:
        yield "the sightings' errors leave the distance unsure; a longer arc is needed"
    if distances.min() < _HILL_RADIUS_AU:
        yield "this near, the Earth's pull matters; `trisight fit` includes it"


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
