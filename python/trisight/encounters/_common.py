"""What the three questions share: their options."""

from __future__ import annotations

import math
from typing import Any

from .._base.arrays import julian_dates
from .._base.data import check_covered
from .._core.encounter import BODIES
from ..errors import InputError


def checked_body(name: Any) -> str:
    """A planet's name or the Moon's, in any letter case."""
    if not isinstance(name, str) or name.strip().title() not in BODIES:
        raise InputError(f"there is no body {name!r}: choose from {', '.join(BODIES)}")
    return name.strip().title()


def checked_bodies(names: Any) -> tuple[str, ...]:
    """One name or several, of which "all" stands for every body."""
    given = list(names) if hasattr(names, "__iter__") and not isinstance(names, str) else [names]
    if not given:
        raise InputError(f"name at least one body: all, or some of {', '.join(BODIES)}")
    is_all = [isinstance(name, str) and name.strip().lower() == "all" for name in given]
    chosen = {checked_body(name) for name, every in zip(given, is_all, strict=True) if not every}
    return tuple(body for body in BODIES if body in chosen or any(is_all))


def checked_date(value: Any, name: str) -> float:
    """One Julian date in TDB, for which the planets' places are known."""
    date = julian_dates(value, name, "tdb")
    if date.shape or math.isnan(date):
        raise InputError(f"{name} must be one Julian date, in TDB")
    check_covered(date, name)
    return float(date)


def checked_span(start: Any, stop: Any) -> dict[str, float | None]:
    """Two Julian dates in TDB, either of which may be None."""
    given = {"start": start, "stop": stop}
    span = {key: None if date is None else checked_date(date, key) for key, date in given.items()}
    if (span["stop"] or math.inf) <= (span["start"] or 0):
        raise InputError("stop must come after start")
    return span
