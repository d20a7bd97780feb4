"""Every orbit through three of an object's observations, ranked and judged by the others."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import OBLIQUITY
from ...sky import Direction, Frame, to_direction
from ...triplets import TripletOrbits, orbits_through
from ...twobody import Elements, to_elements
from .doubts import distance_sigmas, doubts, shortfalls
from .rank import best_three, judges_of, misses, picked
from .track import Track


class Candidate(NamedTuple):
    """One of the orbits."""

    #: Its place among those found.
    place: int
    #: On the ecliptic of the track's own equinox.
    elements: Elements
    sigma_distance_au: float
    #: The worst residual of the three; then the root mean square and the median of the others'.
    worst_arcsec: float
    others_arcsec: tuple[float, float] | None
    doubts: list[str]


class Findings(NamedTuple):
    """What a method makes of three observations."""

    track: Track
    method: str
    #: The rows of the three in order of time, and their RA and Dec.
    three: np.ndarray
    directions: Direction
    found: TripletOrbits
    #: How many other observations judge the orbits, and the orbits, the best first.
    judges: int
    candidates: list[Candidate]
    #: Where the method falls short of the exact one.
    shortfalls: list[str]


def examine(track: Track, method: str, pick: str | None) -> Findings:
    """The orbits through the three that `pick` numbers, or else through the best three."""
    three = best_three(track, method) if pick is None else picked(track, pick)
    sightings, judges = track.take(three), judges_of(track, three)
    found = orbits_through(*sightings, method, accuracy_arcsec=track.sigma_arcsec[three].max())
    others, own = misses(track, judges, found), misses(track, three, found).max(axis=1)
    sigmas = distance_sigmas(track, three, found, method)
    exact = found if method == "exact" else orbits_through(*sightings)
    # Turned so that the track's own ecliptic takes the place of that of J2000.
    turn = Frame.ecliptic(np.degrees(track.obliquity - OBLIQUITY)).matrix

    def candidate(i: int) -> Candidate:
        elements = to_elements((found.state[i].reshape(2, 3) @ turn.T).ravel(), found.epoch[i])
        spread = (np.sqrt(np.mean(others[i] ** 2)), np.median(others[i])) if len(judges) else None
        unsure = list(doubts(found.distances[i], sigmas[i]))
        return Candidate(i, elements, sigmas[i], own[i], spread, unsure)

    ranked = list(map(candidate, _ranked(found, others)))
    faults = list(shortfalls(found, exact, sigmas)) if len(found) else []
    return Findings(
        track, method, three, to_direction(sightings[1]), found, len(judges), ranked, faults
    )


def _ranked(found: TripletOrbits, others: Floats) -> list[int]:
    """By the `others`' residuals; with none, the observer's echo and open orbits come last."""
    if others.size:
        order = np.argsort((others**2).mean(axis=1), kind="stable")
    else:
        unbound = to_elements(found.state, found.epoch).e >= 1
        order = np.lexsort((-found.distances[:, 1], unbound, found.follows_observer))
    return [int(i) for i in order]
