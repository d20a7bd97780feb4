"""Lines for programs that move a body about the Sun alone, and so need elements of a fit date."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..._base.text import printable
from ...errors import ImpactError, TrisightError, TrisightWarning
from ...orbit import Orbit
from ...orbit._fit import Fit
from ._summary import Summary, summaries


def lines_of(
    items: Sequence[Fit | Orbit], kind: str, line: Callable[[Orbit, Summary], str]
) -> list[str]:
    """Each item's `line` for a midnight: a fit's last night, unless its epoch was asked for.

    There is "" for no orbit, and with a warning for one that the line cannot hold.
    """
    found = []
    for item, summary in zip(items, summaries(items), strict=True):
        orbit, last, text = summary.orbit, summary.quality["last_jd_utc"], ""
        if orbit is not None:
            is_free = isinstance(item, Fit) and not item._epoch_was_chosen and last is not None
            try:
                text = line(at_midnight(orbit, last if is_free else orbit.epoch), summary)
            except TrisightError as error:
                name = printable(orbit.object) or "an orbit"
                notice = f"no {kind} line can hold {name}: {error}; use JSON"
                warnings.warn(notice, TrisightWarning, 5)
        found.append(text)
    return found


def at_midnight(orbit: Orbit, jd: float) -> Orbit:
    """The orbit at the midnight nearest `jd`, or at the last before it hits a body on the way."""
    nearest = math.floor(jd) + 0.5
    if nearest == orbit.epoch:
        return orbit
    bare = replace(orbit, covariance=None, samples=None)
    try:
        return bare.at(nearest)
    except ImpactError as error:
        back = math.floor if nearest > orbit.epoch else math.ceil
        return bare.at(back(error.jd_tdb - 0.5) + 0.5)
