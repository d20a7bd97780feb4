"""The span of a path that is to be written, and how closely."""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import floats
from ..._base.constants import DAY_S, J2000
from ..._base.labels import labels
from ...errors import ImpactError, InputError, TrisightWarning
from ...orbit import Catalogue
from ...orbit._columns import states_of
from ...orbit._orbit import checked_epoch
from ...propagation._paths import impact_words, report
from ...sky import parse_date

#: Time is held to a microsecond, in which a body moves some centimetres.
_FINEST_M = 0.1
_SHORTEST_DAYS = 1 / DAY_S
_BEFORE_IMPACT_DAYS = 1e-3 / DAY_S


class Span(NamedTuple):
    """Julian dates in TDB, and how far what is written may stray from the path."""

    start: float
    stop: float
    tolerance_m: float


def span_of(start: Any, stop: Any, tolerance_m: Any) -> Span:
    """The span between two dates, each a Julian date in TDB, a Time or a text."""
    if start is None or stop is None:
        raise InputError(
            "an SPK or OEM file holds a path between two dates: give start= and stop=, or on the "
            "command line --span START STOP"
        )
    first, last = (checked_epoch(date_of(date), []) for date in (start, stop))
    if not last - first >= _SHORTEST_DAYS:
        raise InputError("the span must end at least a second after it starts")
    tolerance = floats(tolerance_m, "tolerance_m", "m")
    if tolerance.ndim or not _FINEST_M <= tolerance < np.inf:
        raise InputError(f"the tolerance must be a number of metres, {_FINEST_M} or more")
    return Span(first, last, float(tolerance))


def date_of(date: Any) -> Any:
    """A text as a Julian date in TDB, and any other date as it is."""
    return parse_date(date, "tdb") if isinstance(date, str) else date


def reached(orbits: Catalogue, span: Span) -> tuple[Catalogue, Any]:
    """The orbits that reach the span, and for each its part of it (n, 2), in days from J2000."""
    for date in span[:2]:
        checked_epoch(date, labels(orbits.model).names)
    ends = np.array(span[:2]) - J2000
    spans, last_hit = np.tile(ends, (len(orbits), 1)), None
    for end in ends:
        hits, failures = states_of(orbits._columns, np.array([end]), None)[1:]
        report([], failures, orbits.object, len(orbits), "raise")
        spans[[failure.orbit for failure in failures]] = np.nan
        for last_hit in hits:
            row, _, jd = last_hit
            if jd > orbits.epoch[row]:
                spans[row, 1] = jd - J2000 - _BEFORE_IMPACT_DAYS
            else:
                spans[row, 0] = jd - J2000 + _BEFORE_IMPACT_DAYS
    kept = spans[:, 1] - spans[:, 0] >= _SHORTEST_DAYS / 2
    if last_hit is not None:
        said = f"{orbits.object[last_hit.orbit] or 'the object'} {impact_words(*last_hit[1:])}"
        if not kept.any():
            raise ImpactError(f"{said}, and has no path in the span", *last_hit[1:])
        cut = int((spans != ends).any(axis=1).sum())
        others = f", as do {cut - 1:,} more" * (cut > 1)
        warnings.warn(f"{said}, and its path ends there{others}", TrisightWarning, 4)
    return orbits[kept], spans[kept]
