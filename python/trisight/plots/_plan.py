"""What a plan of an orbit among the planets shows, whoever draws it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import sky, twobody
from .._base.constants import OBLIQUITY
from .._base.data import almanac
from ._canvas import conic, from_above
from ._subjects import likely_states

if TYPE_CHECKING:
    from .._base.arrays import Floats
    from ..orbit import Orbit
    from ..orbit._fit import Fit

SAMPLES_DRAWN = 80
MARGIN = 1.08
#: A planet is named only if it is this far out, as a share of the plan's half width.
NAMED_BEYOND = 0.13
_PLANETS = ("mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune")
_NORTH = np.array([0.0, -np.sin(OBLIQUITY), np.cos(OBLIQUITY)])
_LEAST_REACH_AU = 1.5


def reach_au(orbits: Sequence[Orbit], observed: Floats) -> float:
    """How far from the Sun the plan must reach."""
    return max(_LEAST_REACH_AU, *(_reach(one, observed) for one in orbits))


def drawn_to_au(one: Orbit, observed: Floats, reach: float) -> float:
    """A steep orbit stays in the plan until it is far from the Sun."""
    farthest = np.linalg.norm(np.vstack([one.state[:3], observed]), axis=1).max()
    return 4 * max(reach, float(farthest))


def planets(epoch: float, half_width: float) -> dict[str, Floats]:
    """The states of those that would show. There are none outside the planetary ephemeris."""
    first, last = almanac().span
    states = {name: sky.body_state(name, epoch) for name in _PLANETS if first <= epoch <= last}
    return {
        name: state
        for name, state in states.items()
        if 0.02 * half_width < np.linalg.norm(state[:3]) < 1.5 * half_width
    }


def is_north(points: Floats) -> Any:
    """Whether each is north of the ecliptic."""
    return points @ _NORTH >= 0


def days_observed(fit: Fit) -> Floats:
    """Those on which the object was seen, from its orbit's epoch."""
    assert fit.orbit is not None
    return np.unique(np.rint(fit.observations.jd_utc[fit.residuals.used] - fit.orbit.epoch))


def _reach(one: Orbit, observed: Floats) -> float:
    """How far out to look: the whole orbit, unless that would hide the part that is known."""
    known = float(np.hypot(*from_above(np.vstack([one.state[:3], observed]))).max())
    if one.samples is not None:
        cloud = twobody.to_elements(likely_states(one.samples, SAMPLES_DRAWN), one.epoch)
        aphelia = np.where(cloud.e < 1, cloud.a_au * (1 + cloud.e), np.inf)
        return min(float(np.sort(aphelia)[3 * len(aphelia) // 4]), max(5, 2 * known))
    elements = one.elements
    aphelion = elements.a_au * (1 + elements.e) if elements.e < 1 else np.inf
    if aphelion > max(7, 4 * known):
        return max(1.25 * known, 2 * float(elements.q_au))
    return float(np.abs(from_above(conic(one.state, 2 * aphelion, count=91))).max())
