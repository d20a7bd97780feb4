"""The lines of an orbit among the planets, in thousandths of the plan's half width."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from .. import twobody
from .._base.arrays import Floats
from ..orbit import Orbit
from ..orbit._fit import Fit
from ..plots import _plan
from ..plots._canvas import conic, from_above
from ..plots._subjects import likely_states
from ..sky import format_date
from ._json import scaled

_POINTS = 181


def plan_json(orbits: Sequence[Orbit], picked: int, fit: Fit | None, drawn: Any) -> Any:
    """The orbit that is `picked`, with the others and its samples behind it.

    If it would look like the plan whose key the page has `drawn`, it is only that key.
    """
    one, days = orbits[picked], _plan.days_observed(fit) if fit and not picked else np.empty(0)
    if (key := _key(orbits, picked, days)) == drawn:
        return {"key": key}
    observed = twobody.propagate(one.state, days)[:, :3]
    reach = _plan.reach_au(orbits, observed)
    # In steps, so that the planets stand still while the orbit changes.
    half_width = float(1.1 ** np.ceil(np.log(_plan.MARGIN * reach) / np.log(1.1)))
    far = _plan.drawn_to_au(one, observed, reach)
    others = [other.state for other in orbits if other is not one]
    others += [] if one.samples is None else [*likely_states(one.samples, _plan.SAMPLES_DRAWN // 2)]
    points = conic(one.state, far, count=_POINTS)
    return {
        "key": key,
        "date": format_date(one.epoch, "day", "tdb"),
        "half_width_au": half_width,
        "planets": _planets(one.epoch, half_width),
        "path": _flat(points, half_width),
        "is_north": _plan.is_north(points).tolist(),
        "others": [_flat(conic(state, far, count=_POINTS // 2), half_width) for state in others],
        "observed": _flat(observed, half_width),
        "here": _flat(one.state[None, :3], half_width),
    }


def _key(orbits: Sequence[Orbit], picked: int, days: Floats) -> str:
    """It changes before any line has moved by about a pixel."""
    seen: list[Any] = [days.tolist(), picked]
    for one in orbits:
        halves = one.state.reshape(2, 3)
        sizes = np.hypot.reduce(halves, axis=1, keepdims=True)
        seen += [one.epoch, (halves / sizes).round(4).tolist(), np.log(sizes).round(4).tolist()]
        seen.append(one.samples and one.samples.states.sum())
    return f"{zlib.crc32(repr(seen).encode()):x}"


@lru_cache(16)
def _planets(epoch: float, half_width: float) -> list[dict[str, Any]]:
    return [
        {
            "name": name.capitalize(),
            "is_named": bool(np.linalg.norm(state[:3]) > _plan.NAMED_BEYOND * half_width),
            "here": _flat(state[None, :3], half_width),
            "path": _flat(conic(state, 99.0, count=_POINTS // 2), half_width),
        }
        for name, state in _plan.planets(epoch, half_width).items()
    ]


def _flat(points: Floats, half_width: float) -> list[Any]:
    """Their x, and their y."""
    return scaled(from_above(points), 1000 / half_width)
