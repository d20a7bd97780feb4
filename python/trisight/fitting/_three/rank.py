"""Which three sightings to take, and how the others judge their orbits."""

from __future__ import annotations

from itertools import product

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import LIGHT_SPEED
from ..._core import time as _time
from ...errors import InputError
from ...triplets import TripletOrbits, orbits_through
from ...twobody import propagate
from .track import Track

# Further than this from the three sightings, the planets spoil a two-body orbit.
_REACH_DAYS = 60.0
# A near object needs a short arc and a distant one a long arc, so several are tried.
_HALF_SPANS_DAYS = (np.inf, 30.0, 15.0, 5.0, 1.5, 0.25)
_MOST_JUDGES = 300


def picked(track: Track, pick: str) -> np.ndarray:
    """The rows that `pick` numbers from 1, in order of time."""
    count = len(track.jd_tdb)
    try:
        numbers = [int(word) for word in pick.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != 3 or len(set(numbers)) < 3 or not all(1 <= n <= count for n in numbers):
        raise InputError(f"--pick takes three different numbers from 1 to {count}, not {pick!r}")
    rows = np.array(numbers) - 1
    for row in rows.tolist():
        if row in track.reasons:
            raise InputError(f"--pick: observation {row + 1} is unusable: {track.reasons[row]}")
    return np.array(sorted(rows, key=track.jd_tdb.__getitem__))


def best_three(track: Track, method: str) -> np.ndarray:
    """The three rows whose best orbit best represents the object's best-observed months.

    Every `method` gets the same three, unless it finds no orbit through them.
    """
    rows = track.usable()
    if len(rows) < 3:
        why = "".join(f"; number {row + 1}: {why}" for row, why in list(track.reasons.items())[:1])
        raise InputError(f"{track.name} has {len(rows)} usable observations, and needs 3{why}")
    season = _best_season(rows, track.jd_tdb[rows])
    choices = _choices(season, track.jd_tdb[season])
    judges = season[:: -(-len(season) // _MOST_JUDGES)]
    three = _best_of(track, choices, judges, "exact")
    if len(orbits_through(*track.take(three), method)):
        return three
    return _best_of(track, choices, judges, method)


def _best_of(track: Track, choices: np.ndarray, judges: np.ndarray, method: str) -> np.ndarray:
    found = orbits_through(*track.take(choices), method)
    cost = np.log1p(np.nan_to_num(misses(track, judges, found), nan=1e6) ** 2).mean(axis=1)
    # Among orbits that fit alike, the first comes from the longest arc.
    return np.array(choices[found.triplet[np.argmin(cost.round(6))] if len(found) else 0])


def judges_of(track: Track, three: np.ndarray) -> np.ndarray:
    """The other rows that are near enough in time to `three`, or failing those all the others."""
    others = np.setdiff1d(track.usable(), three)
    times, (first, _, last) = track.jd_tdb[others], track.jd_tdb[three]
    near = others[(times >= first - _REACH_DAYS) & (times <= last + _REACH_DAYS)]
    return near if len(near) else others


def misses(track: Track, rows: np.ndarray, found: TripletOrbits) -> Floats:
    """By orbit and row, the angle between the two-body place and the observed one, arcseconds."""
    times, directions, observers = track.take(rows)
    elapsed, distance = times - found.epoch[:, None], 0.0
    for _ in range(5):
        lines = (
            propagate(found.state[:, None], elapsed - distance / LIGHT_SPEED)[..., :3] - observers
        )
        distance = np.linalg.norm(lines, axis=-1)
    across = np.linalg.norm(np.cross(lines, directions), axis=-1)
    angles: Floats = np.degrees(np.arctan2(across, (lines * directions).sum(axis=-1))) * 3600
    return angles


def _best_season(rows: np.ndarray, times: Floats) -> np.ndarray:
    """The `rows` of the four months with the most nights; all of them if no months have three."""
    nights = np.array(_time.nights(times))
    ends: np.ndarray = np.searchsorted(times, times + 2 * _REACH_DAYS, "right")
    counts = nights[ends - 1] - nights + 1
    start = int(np.argmax(counts))
    return rows[start : ends[start]] if counts[start] >= 3 else rows


def _choices(rows: np.ndarray, times: Floats) -> np.ndarray:
    """Triplets of `rows` over several spans, longest first, with spares in case of an outlier."""
    choices = []
    for half_span, centre in product(_HALF_SPANS_DAYS, times[[len(times) // 2, 0]]):
        inside = np.flatnonzero(np.abs(times - centre) <= half_span)
        for spare in range(min(3, (len(inside) - 1) // 2)):
            first, *between, last = inside[spare : len(inside) - spare]
            nearest = np.argsort(np.abs(times[between] - (times[first] + times[last]) / 2))
            choices += [(first, between[i], last) for i in nearest[:2]]
    return np.take(rows, list(dict.fromkeys(choices)))
