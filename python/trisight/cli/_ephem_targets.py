"""From the files of `trisight ephem` to its predictions, a few objects at a time."""

from __future__ import annotations

import argparse
import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._report.impacts import impact_words
from ..errors import InputError, TrisightError, TrisightWarning
from ..formats._orbits._dispatch import read_entries, sniff
from ..orbit import Orbit, ephemerides
from ..sky._bodies import system

if TYPE_CHECKING:
    from .._base.arrays import Floats
    from ..orbit._fit import Fit
    from ..sky import Site

_ROWS_A_CALL = 20_000
_OBJECTS_A_CALL = 512


class Target(NamedTuple):
    """An object with its orbits, the best first. `status` is empty if no fit's verdict is known."""

    object: str
    status: str
    message: str
    model: str
    orbits: list[Orbit]


class Forecast(NamedTuple):
    """The rows of the orbit numbered `solution`, from 1; none of them is beyond an impact."""

    target: Target
    solution: int
    columns: dict[str, Floats]
    impact: tuple[str, float] | None = None

    @property
    def fault(self) -> str:
        """Why some or all of the rows are missing, if they are."""
        if self.impact is None:
            return "" if self.target.orbits else self.target.message
        typical = "the typical orbit " * (self.target.status == "short-arc")
        whose = f"orbit {self.solution} " if len(self.target.orbits) > 1 else typical
        return f"{whose}{impact_words(*self.impact)}, and has no position beyond that time"


def targets(arguments: argparse.Namespace, most: int, refusal: str) -> Iterable[Target]:
    """The objects in the files. More than `most` are refused before any is fitted."""
    system(arguments.model or "planets")
    kinds, sources = zip(*map(_sniffed, arguments.files), strict=True)
    if not any(kinds):
        return _fitted(list(sources), arguments, most, refusal)
    name = arguments.files[kinds.index(True)]
    if len(sources) > 1:
        raise InputError(f"{name} holds orbits, and a file of orbits must be the only file given")
    if arguments.merge or arguments.nongrav:
        raise InputError(f"--merge and --nongrav are for observations, and {name} holds orbits")
    found = []
    for entry in islice(read_entries(sources[0], arguments.object), most + 1):
        orbits = [entry.orbit, *entry.alternatives]
        if arguments.model:
            orbits = [replace(orbit, model=arguments.model) for orbit in orbits]
        best = orbits[0]
        found.append(Target(best.object, entry.status, entry.message, best.model, orbits))
    if len(found) > most:
        raise InputError(refusal)
    if not found:
        raise InputError(f"{name} holds no orbit")
    return found


def _target_of(fit: Fit) -> Target:
    orbits = [] if fit.orbit is None else [fit.orbit, *fit.alternatives]
    return Target(fit.object, fit.status, fit.message, fit.model, orbits)


def _sniffed(name: str) -> tuple[bool, Any]:
    """Whether the file holds orbits, and what to read: a pipe cannot be opened again."""
    holds_orbits, stand_in = sniff(name)
    return holds_orbits, name if name != "-" and os.path.isfile(name) else stand_in


def _fitted(
    sources: list[Any], arguments: argparse.Namespace, most: int, refusal: str
) -> Iterator[Target]:
    from ..fitting._batch import settings
    from ..fitting._survey import Survey
    from ._fit_input import chosen_sources

    chosen = settings(arguments.model or "planets", None, arguments.nongrav or "auto", None)
    batches = chosen_sources(sources, arguments.object, arguments.merge)
    if batches.total > most:
        raise InputError(refusal)
    chunks = Survey(batches, arguments.threads, None).results(chosen, list)
    return map(_target_of, chain.from_iterable(chunks))


def forecasts(
    chosen: Iterable[Target], dates: Floats, site: Site, threads: int | None = None
) -> Iterator[Forecast]:
    """A forecast for each orbit of each target, and an empty one for a target that has none."""
    remaining, size = iter(chosen), min(_OBJECTS_A_CALL, max(1, _ROWS_A_CALL // len(dates)))
    while batch := list(islice(remaining, size)):
        yield from _of_batch(batch, dates, site, threads)


def _of_batch(
    batch: list[Target], dates: Floats, site: Site, threads: int | None
) -> list[Forecast]:
    """An error that one object raises becomes that object's failure."""
    try:
        return _predicted(batch, dates, site, threads)
    except TrisightError as error:
        if len(batch) == 1:
            return [
                Forecast(batch[0]._replace(status="failed", message=str(error), orbits=[]), 0, {})
            ]
    halves = batch[: len(batch) // 2], batch[len(batch) // 2 :]
    return [forecast for half in halves for forecast in _of_batch(half, dates, site, threads)]


def _predicted(
    batch: list[Target], dates: Floats, site: Site, threads: int | None
) -> list[Forecast]:
    orbits = [orbit for target in batch for orbit in target.orbits]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s).* hits ", TrisightWarning)
        seen = ephemerides(orbits, dates, site, threads=threads)
    impacts = {index: (body, date) for index, body, date in seen.impacts}
    columns, found, index = seen.columns(), [], 0
    for target in batch:
        if not target.orbits:
            found.append(Forecast(target, 0, {}))
        for solution in range(1, len(target.orbits) + 1):
            rows = np.isfinite(seen.ra_deg[index]) if index in impacts else slice(None)
            own = {name: column[index, rows] for name, column in columns.items()}
            found.append(Forecast(target, solution, own, impacts.get(index)))
            index += 1
    return found
