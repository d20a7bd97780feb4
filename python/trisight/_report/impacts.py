"""Impacts in words, and the look ahead that puts one in a fit's report."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from ..errors import TrisightError
from ..propagation import _carry
from ..sky import body_state, format_date, tdb_to_utc

if TYPE_CHECKING:
    from ..orbit import Orbit, Samples
    from ..orbit._fit import Fit

_WATCH_DAYS = 30
# A few hundred samples cannot resolve a smaller share.
_LEAST_SHARE = 0.01
# Following samples costs more than fitting them, so it is done only if some are this near.
_NEAR_AU = 0.05


def impact_words(body: str, jd_tdb: float) -> str:
    """What is hit, and when."""
    return f"hits {_named(body)} at {format_date(tdb_to_utc(jd_tdb))} UTC"


def impact_soon(fit: Fit) -> str:
    """What the best orbit, or a short arc's samples, hit soon after the last observation."""
    orbit = fit.orbit
    if orbit is None or not fit.n_used:
        return ""
    until = fit.observations.jd_utc[fit.residuals.used].max() + _WATCH_DAYS
    try:
        if orbit.samples is not None:
            return _of_samples(orbit, orbit.samples, until)
        hits = _carry(np.array([orbit._row()]), np.array([until]), orbit.model)[1]
    except TrisightError:  # The planetary ephemeris ends first.
        return ""
    return f"the best-fitting orbit {impact_words(*hits[0][1:])}" if hits else ""


def _of_samples(orbit: Orbit, samples: Samples, until: float) -> str:
    offsets = samples.states[:, :3] - body_state("earth", orbit.epoch)[:3]
    if samples.weights[np.linalg.norm(offsets, axis=1) < _NEAR_AU].sum() < _LEAST_SHARE:
        return ""
    hits = _carry(orbit._sample_rows(), np.array([until]), orbit.model)[1]
    if not hits:
        return ""
    [(body, _)] = Counter(hit.body for hit in hits).most_common(1)
    rows, _, dates = zip(*(hit for hit in hits if hit.body == body), strict=True)
    weights = samples.weights[list(rows)]
    share = weights.sum()
    if share < _LEAST_SHARE:
        return ""
    ends = np.quantile(dates, [0.025, 0.975], weights=weights, method="inverted_cdf")
    first, last = format_date(tdb_to_utc(ends), "minute")
    odds = "over 99%" if share > 1 - _LEAST_SHARE else f"{share:.0%}"
    return f"{odds} of the sample orbits hit {_named(body)}, most from {first} to {last} UTC"


def _named(body: str) -> str:
    return "the " * (body in ("Sun", "Earth", "Moon")) + body
