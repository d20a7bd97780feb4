"""Orbits as the extension's integrator takes them, and what is said when a path ends early."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._core import thread_count
from ..errors import ImpactError, InputError, TrisightError, TrisightWarning

#: A row is the epoch, the state, the law's place in LAWS, and A1, A2, A3.
ROW = 11
LAWS = ("", "marsden", "inverse-square")
# One call of the extension takes about a quarter of a second, so that Ctrl-C is heard.
_DAYS_A_CALL = 5e6
_DAYS_A_DATE = 10.0
_FEWEST_A_THREAD = 256

_Halt = tuple[int, str, str, float]


class Impact(NamedTuple):
    """The orbit at place `orbit` of those given hits `body` at `jd_tdb`."""

    orbit: int
    body: str
    jd_tdb: float


def checked_on_impact(on_impact: str) -> str:
    """`on_impact`, refused unless it is a known choice."""
    if on_impact not in ("raise", "nan"):
        raise InputError(f'on_impact must be "raise" or "nan", not {on_impact!r}')
    return on_impact


def follow(
    call: Callable[[slice], tuple[Floats, list[_Halt]]],
    rows: Floats,
    dates: Floats,
    threads: int | None,
) -> tuple[Floats, list[Impact]]:
    """The flat table that `call` gives for slices of `rows`, and the paths that hit a body."""
    both = np.concatenate([rows[:, 0], dates, [np.nan]])
    days = np.nan_to_num(np.fmax.reduce(both) - np.fmin.reduce(both), posinf=0.0)
    share = max(_FEWEST_A_THREAD, int(_DAYS_A_CALL / (1 + days + _DAYS_A_DATE * len(dates))))
    size = share if len(rows) <= share else share * thread_count(threads)
    whole, impacts = np.empty(0), []
    for first in range(0, len(rows), size):
        table, halts = call(slice(first, first + size))
        impacts += [_impact(first, halt) for halt in halts]
        if len(rows) <= size:
            return table, impacts
        if first == 0:
            whole = np.empty((len(rows), table.size // size))
        whole[first : first + size] = table.reshape(-1, whole.shape[-1])
    return whole.ravel(), impacts


def _impact(first: int, halt: _Halt) -> Impact:
    index, cause, body, date = halt
    if cause == "impact":
        return Impact(first + index, body, date)
    if cause == "outside":
        raise InputError(
            f"the path of the orbit at index {first + index} leaves the planetary ephemeris, "
            "which covers 1549-12-31 to 2650-01-25"
        )
    raise TrisightError(
        f"the orbit at index {first + index} cannot be followed: check that its state is "
        "heliocentric, in au and au/day"
    )


def report(impacts: Sequence[Impact], names: Sequence[str] | None, on_impact: str) -> None:
    """Raise or warn for the first impact. `names` are the orbits', where they have any."""
    if not impacts:
        return
    from ..sky import format_date, tdb_to_utc

    index, body, date = impacts[0]
    name = f"the orbit at index {index}" if names is None else names[index] or "the object"
    article = "the " if body in ("Sun", "Earth", "Moon") else ""
    said = f"{name} hits {article}{body} at {format_date(tdb_to_utc(date))} UTC"
    if len(impacts) > 1:
        said += f", and {len(impacts) - 1} more of the orbits hit a body"
    if on_impact == "raise":
        raise ImpactError(f"{said}; it has no position beyond that time", body, date)
    warnings.warn(f"{said}; positions beyond that time are left empty", TrisightWarning, 3)
