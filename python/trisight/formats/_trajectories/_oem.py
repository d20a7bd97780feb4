"""The Orbit Ephemeris Message of CCSDS 502.0-B-2, as keywords and values."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import AU_KM, DAY_S, J2000, YEAR_1, YEAR_10000
from ..._core import VERSION
from ...errors import InputError
from ...orbit import Catalogue
from ...orbit._columns import states_of
from .._orbits._columns import plain_name
from ._span import Span, reached

_DEGREE = 7
_MOST_ROWS = 2_000_000
_DAY_MS = 1000 * DAY_S
_TO_KM_S = np.repeat([AU_KM, AU_KM / DAY_S], 3)


def encode(orbits: Catalogue, span: Span) -> str:
    """The whole file."""
    if len(orbits) > 1:
        raise InputError(f"an OEM holds one object, not {len(orbits):,}; choose one, or use .bsp")
    if span.start < YEAR_1 or span.stop >= YEAR_10000:
        raise InputError("the dates of an OEM must be in the years 1 to 9999")
    orbits, (days,) = reached(orbits, span)
    orbit, (ticks, states) = orbits[0], _rows(orbits, days, span.tolerance_m / 1000)
    dates = np.datetime_as_string(np.datetime64("2000-01-01T12") + ticks.astype("m8[ms]")).tolist()
    lines = [
        "CCSDS_OEM_VERS = 2.0",
        f"COMMENT Made by trisight {VERSION}, with its {orbit.model} model",
        f"COMMENT Interpolation stays within {span.tolerance_m:g} m of the integration",
        f"CREATION_DATE = {np.datetime64('now', 's')}",
        "ORIGINATOR = TRISIGHT",
        "",
        "META_START",
        f"OBJECT_NAME = {_word(orbit.name or orbit.object)}",
        f"OBJECT_ID = {_word(orbit.object or orbit.name)}",
        "CENTER_NAME = SUN",
        "REF_FRAME = ICRF",
        "TIME_SYSTEM = TDB",
        f"START_TIME = {dates[0]}",
        f"STOP_TIME = {dates[-1]}",
        "INTERPOLATION = LAGRANGE",
        f"INTERPOLATION_DEGREE = {_DEGREE}",
        "META_STOP",
        "",
        *(f"{date} {_numbers(state)}" for date, state in zip(dates, states.tolist(), strict=True)),
    ]
    if orbit.covariance is not None and orbit.samples is None:
        lines += ["", "COVARIANCE_START"]
        for end in (0, -1):
            matrix = orbit.at(J2000 + ticks[end] / _DAY_MS).covariance * np.outer(
                _TO_KM_S, _TO_KM_S
            )
            lines += [f"EPOCH = {dates[end]}", "COV_REF_FRAME = ICRF"]
            lines += [_numbers(row[: k + 1]) for k, row in enumerate(matrix.tolist())]
        lines.append("COVARIANCE_STOP")
    return "".join(f"{line}\n" for line in lines)


def _rows(orbits: Catalogue, days: Floats, tolerance_km: float) -> tuple[Any, Floats]:
    """Milliseconds from J2000 and the states then, so close that even a cubic joins any two."""

    def states_at(ticks: Any) -> Floats:
        found: Floats = states_of(orbits._columns, ticks / _DAY_MS, 1)[0][0] * _TO_KM_S
        return found

    # A Julian date misses the millisecond that was meant by up to 20 microseconds.
    first, last = np.ceil(days[0] * _DAY_MS - 0.05), np.floor(days[1] * _DAY_MS + 0.05)
    ticks = np.rint(np.linspace(first, last, _DEGREE + 2)).astype(np.int64)
    while len(ticks) <= _MOST_ROWS:
        middles, seconds = (ticks[:-1] + ticks[1:]) // 2, np.diff(ticks)[:, None] / 1000
        states, truth = np.split(states_at(np.concatenate([ticks, middles])), [len(ticks)])
        (place, speed), s = np.hsplit(states, 2), (middles - ticks[:-1])[:, None] / 1000 / seconds
        bend = (1 - s) * speed[:-1] - s * speed[1:]
        cubic = (
            place[:-1] + s * s * (3 - 2 * s) * np.diff(place, axis=0) + s * (1 - s) * seconds * bend
        )
        coarse = np.linalg.norm(cubic - truth[:, :3], axis=1) > tolerance_km / 2
        # Steps that change gently keep a polynomial through several rows from swinging.
        neighbours = np.pad(seconds[:, 0], 1, "edge")
        coarse |= seconds[:, 0] > 3 * np.minimum(neighbours[:-2], neighbours[2:])
        if not (coarse := coarse & (middles > ticks[:-1])).any():
            return ticks, states
        ticks = np.sort(np.concatenate([ticks, middles[coarse]]))
    raise InputError(
        f"the OEM would be over the limit of {_MOST_ROWS:,} rows; allow a larger tolerance, take "
        "a shorter span, or use .bsp"
    )


def _numbers(values: list[float]) -> str:
    return " ".join(f"{value:+.15e}" for value in values)


def _word(name: str) -> str:
    return plain_name(name).replace("=", " ").strip()[:100] or "unnamed"
