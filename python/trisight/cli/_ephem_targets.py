"""The predictions of `trisight ephem`, a few objects at a time."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import sky
from .._base.constants import J2000
from ..ephemeris import _predict
from ..errors import InputError
from ..orbit import Orbit
from ..orbit._columns import columns_of, states_of
from ..propagation._paths import FAILURES, Failure, Hit, impact_words
from ._handing_on import sniffed
from ._targets import Target

if TYPE_CHECKING:
    from .._base.arrays import Floats
    from ..sky import Site, Spacecraft

#: The columns of a forecast of states.
VECTORS = (
    "jd_utc",
    "jd_tdb",
    "x_au",
    "y_au",
    "z_au",
    "vx_au_per_day",
    "vy_au_per_day",
    "vz_au_per_day",
)

_ROWS_A_CALL = 20_000
_OBJECTS_A_CALL = 512


class Forecast(NamedTuple):
    """The rows of the orbit numbered `solution`, from 1; none of them is beyond an impact."""

    target: Target
    solution: int
    columns: dict[str, Floats]
    impact: tuple[str, float] | None = None
    #: If only the observable rows were kept: of how many.
    dates_tried: int | None = None

    @property
    def fault(self) -> str:
        """Why some or all of the rows are missing, if they are."""
        if self.impact is None:
            return "" if self.target.orbits else self.target.message
        typical = "the typical orbit " * (self.target.status == "short-arc")
        whose = f"orbit {self.solution} " if len(self.target.orbits) > 1 else typical
        return f"{whose}{impact_words(*self.impact)}, and has no position beyond that time"


def chosen_site(arguments: argparse.Namespace) -> Site:
    """The site asked for. XXX is the one whose place the files of observations give."""
    if arguments.site.strip().upper() != "XXX":
        return sky.site(arguments.site)
    from ..formats._astrometry._read import parts_of

    files = [name for name in arguments.files if os.path.isfile(name) and not sniffed(name)[0]]
    places: set[tuple[float, ...]] = set()
    for obs, *_ in parts_of(files, quiet=True) if files else ():
        is_new = (obs.site == "XXX") & (obs.observer_frame == "WGS84")
        places.update(map(tuple, obs.observer_position[is_new].tolist()))
    if len(places) != 1:
        raise InputError(
            f"the files give {len(places) or 'no'} places for site XXX; use --site LON,LAT,METRES"
        )
    return sky.site(places.pop())


def forecasts(
    chosen: Iterable[Target],
    dates: Floats,
    site: Site | Spacecraft | None,
    threads: int | None = None,
    limits: dict[str, Any] | None = None,
) -> Iterator[Forecast]:
    """A forecast for each orbit of each target, and an empty one for a target that has none.

    Without a `site`, its rows are heliocentric states. With `limits`, they are the observable ones.
    """
    remaining, size = iter(chosen), min(_OBJECTS_A_CALL, max(1, _ROWS_A_CALL // len(dates)))
    while batch := list(islice(remaining, size)):
        yield from _of_batch(batch, dates, site, threads, limits)


def _of_batch(
    batch: list[Target],
    dates: Floats,
    site: Site | Spacecraft | None,
    threads: int | None,
    limits: dict[str, Any] | None,
) -> Iterator[Forecast]:
    """A target fails if one of its orbits cannot be followed, and the others lose nothing."""
    orbits = [orbit for target in batch for orbit in target.orbits]
    columns, hits, failures, kept = _rows(orbits, dates, site, threads, limits)
    impacts = {index: (body, date) for index, body, date in hits}
    causes, places = dict(failures), iter(range(len(orbits)))
    place = columns["x_au" if site is None else "ra_deg"]
    for target in batch:
        own = list(islice(places, len(target.orbits)))
        if cause := next((causes[index] for index in own if index in causes), None):
            target, own = _failed(target, f"the orbit {FAILURES[cause][1]}", cause), []
        if not own:
            yield Forecast(target, 0, {})
        for solution, index in enumerate(own, 1):
            rows = np.isfinite(place[index]) if index in impacts else slice(None)
            rows = rows if kept is None else kept[index]
            part = {name: column[index, rows] for name, column in columns.items()}
            yield Forecast(
                target, solution, part, impacts.get(index), None if kept is None else len(dates)
            )


def _rows(
    orbits: list[Orbit],
    dates: Floats,
    site: Site | Spacecraft | None,
    threads: int | None,
    limits: dict[str, Any] | None,
) -> tuple[dict[str, Floats], list[Hit], list[Failure], Any]:
    if site is not None:
        seen = _predict(columns_of(orbits), dates, site, threads, (len(orbits),))
        return seen.columns(), seen.impacts, seen.failures, limits and seen.is_observable(**limits)
    jd_tdb = sky.utc_to_tdb(dates)
    states, hits, failures = states_of(columns_of(orbits), jd_tdb - J2000, threads)
    columns = np.broadcast_arrays(dates, jd_tdb, *np.moveaxis(states, -1, 0))
    return dict(zip(VECTORS, columns, strict=True)), hits, failures, None


def _failed(target: Target, message: str, code: str) -> Target:
    return target._replace(status="failed", message=message, orbits=[], remarks=[code])
