"""Every orbit through three of an object's observations, ranked and judged by the others."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import OBLIQUITY
from ...imnadze import Integrals, from_distances
from ...orbit import Orbit
from ...sky import Direction, Frame, to_direction
from ...triplets import TripletOrbits, orbits_through
from ...twobody import Elements, to_elements
from .doubts import doubts, errors, failed_check, shortfalls
from .rank import best_three, judges_of, misses, picked
from .track import Track

# An orbit is ruled out if it misses the other observations so many times more than the best does.
_RULED_OUT = 3.0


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
    #: Of the state, in the track's frame; None where it would understate the errors.
    covariance: Floats | None
    #: The working of Imnadze's method.
    integrals: Integrals | None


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

    def possible(self) -> list[Candidate]:
        """The candidates that the other observations do not rule out."""
        rms = [one.others_arcsec[0] if one.others_arcsec else 0.0 for one in self.candidates]
        limit = _RULED_OUT * max([*rms[:1], *self.track.sigma_arcsec[self.three]])
        return [one for one, miss in zip(self.candidates, rms, strict=True) if not miss > limit]

    def orbit(self, one: Candidate) -> Orbit:
        """A candidate in the ICRF, whatever the track's equinox."""
        turn, epoch = np.kron(np.eye(2), self.track.axes.T), float(self.found.epoch[one.place])
        covariance = None if one.covariance is None else turn @ one.covariance @ turn.T
        state = turn @ self.found.state[one.place]
        return Orbit(epoch, state, covariance, "two-body", object=self.track.name)


def examine(track: Track, method: str, pick: str | None) -> Findings:
    """The orbits through the three that `pick` numbers, or else through the best three."""
    three = best_three(track, method) if pick is None else picked(track, pick)
    sightings, judges = track.take(three), judges_of(track, three)
    accuracy = track.sigma_arcsec[three].max()
    found = orbits_through(*sightings, method, accuracy_arcsec=accuracy)
    others, own = misses(track, judges, found), misses(track, three, found).max(axis=1)
    sigmas, covariances = errors(track, three, found, method)
    exact = found if method == "exact" else orbits_through(*sightings)
    # Turned so that the track's own ecliptic takes the place of that of J2000.
    turn = Frame.ecliptic(np.degrees(track.obliquity - OBLIQUITY)).matrix

    def candidate(i: int) -> Candidate:
        elements = to_elements((found.state[i].reshape(2, 3) @ turn.T).ravel(), found.epoch[i])
        spread = (np.sqrt(np.mean(others[i] ** 2)), np.median(others[i])) if len(judges) else None
        unsure, integrals = list(doubts(found.distances[i], sigmas[i])), None
        if method == "imnadze":
            tilt = np.degrees(track.obliquity)
            integrals = from_distances(*sightings, found.distances[i], obliquity_deg=tilt)
            unsure += failed_check(integrals, own[i], accuracy)
        covariance = covariances[i] if own[i] <= accuracy and not unsure else None
        return Candidate(i, elements, sigmas[i], own[i], spread, unsure, covariance, integrals)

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
