"""Many states carried to many times among the planets."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, checked_threads, julian_dates, vectors
from ..errors import InputError
from ..sky._bodies import check_covered, checked_model, system
from . import _paths

__all__ = ["propagate"]


def propagate(
    states: ArrayLike,
    epoch: ArrayLike,
    times: ArrayLike,
    model: str = "planets",
    *,
    threads: int | None = None,
    on_impact: str = "raise",
) -> Floats:
    """Each of `states` (n, 6) at each of `times` (m,): an array (n, m, 6).

    `epoch` is one Julian date in TDB, or one for each state; `times` may lie on both sides of it,
    in any order. A single state or a scalar time drops its axis. A NaN row gives NaN.

    A path that enters the Sun, a planet or the Moon raises `ImpactError`, which says when. With
    ``on_impact="nan"`` it warns instead, and its later states are NaN. The `two-body` model has a
    point for its Sun, and no limit on dates.
    """
    states, times = vectors(states, "states", 6), julian_dates(times, "times", "tdb")
    epoch, threads = julian_dates(epoch, "epoch", "tdb"), checked_threads(threads)
    _paths.checked_on_impact(on_impact)
    try:
        epochs = np.broadcast_to(epoch, states.shape[:-1]).ravel()
    except ValueError:
        raise InputError(
            f"epoch must be one date, or one for each state: its shape is {epoch.shape} "
            f"and that of states {states.shape}"
        ) from None
    shape = (*states.shape[:-1], *times.shape, 6)
    if checked_model(model) == "two-body":
        from .. import twobody

        elapsed = times.ravel() - epochs[:, None]
        return twobody.propagate(states.reshape(-1, 1, 6), elapsed, threads=threads).reshape(shape)
    rows = np.zeros((len(epochs), _paths.ROW))
    rows[:, 0], rows[:, 1:7] = epochs, states.reshape(-1, 6)
    table, impacts = _carry(rows, times.ravel(), model, threads=threads)
    _paths.report(impacts, None if states.ndim > 1 else [""], on_impact)
    return table.reshape(shape)


def _carry(
    rows: Floats, dates: Floats, model: str, partials: bool = False, threads: int | None = None
) -> tuple[Floats, list[_paths.Impact]]:
    """The flat table of states, each followed by its 6 x 9 partial derivatives if asked."""
    if model != "two-body":
        check_covered(rows[:, 0], "epoch")
        check_covered(dates, "the date asked for")
    bodies = system(model)
    return _paths.follow(
        lambda part: bodies.propagate(rows[part], dates, partials, threads), rows, dates, threads
    )
