"""The rounds of a search for linkages, each of which may be shared out by regions of the sky."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from .._base.arrays import Floats, floats
from .._base.labels import Flags, Indices
from .._core import link as core
from ..fitting._pipeline import on_executor

Columns = dict[str, Any]

#: The places in a detection's numbers.
SIGMA, TIME, CROWD, DIRECTION = 0, 1, 2, slice(7, 10)
SLOW_DEG_DAY = 0.5
#: What is easy goes first, and leaves fewer detections for what is hard. A stage has the rates of
#: its seeds, the days between their nights, and the chord within which it looks.
_STAGES = [
    {"rates_deg_day": (-1, SLOW_DEG_DAY), "days": (0.3, 3.5), "reach": 0.2},
    {"rates_deg_day": (-1, SLOW_DEG_DAY), "days": (3.5, 15.5), "reach": 0.2},
    {"rates_deg_day": (SLOW_DEG_DAY, np.inf), "days": (0.3, 8.5), "reach": 0.6},
]
#: Regions are cubes, so many to a radian, and each is made of whole cells of the extension's.
_REGIONS = 2
#: A region takes this much more than its stage's reach, so that tracklets at its edge are whole.
_MARGIN = 0.05
#: The scatter is measured within these chords, with the sigmas times these factors, until enough
#: residuals have been found for most of the detections' sites.
_SAMPLES = (0.03, 0.09, 0.27, 2.1)
_TRIALS = (0.16, 0.4, 1.0)
_FEWEST, _ENOUGH = 6, 200
_MOST = 0.9
#: A sigma is this multiple of the one that the 95th percentile of the residuals implies, and
#: more by the second over the root of their number.
_TAILS, _FEW = 1.4, 3
_CHI2_95 = 5.99
_SCALES = (0.04, 2.0)


@dataclass
class Search:
    """Detections, with what is known of them so far."""

    numbers: Floats
    #: A number that the rows of a given tracklet share, and no others.
    tracklet: Indices
    limits: Columns
    threads: int | None
    executor: Executor | None

    def linkages(self) -> list[Indices]:
        """The rows of each, without those of a given tracklet that do not fit."""
        free, found, waiting = np.arange(len(self.numbers)), [], _joined([])
        for stage in _STAGES:
            waiting = _joined([waiting, *self._candidates(free, stage)])
            linked = self._settled(free, waiting, stage is _STAGES[-1])
            found += np.split(linked["rows"], linked["size"].cumsum())[:-1]
            free = free[~np.isin(self.tracklet[free], self.tracklet[linked["rows"]])]
        return found

    def measure_scatter(self, groups: Indices) -> None:
        """Give each group of detections the sigmas that the plainest linkages show it to have.

        Assumed errors can be ten times the true ones, and let in a hundred times the strays.
        """
        distances = np.linalg.norm(self.numbers[:, DIRECTION] - self._best_covered(), axis=1)
        scales, counts = np.ones(groups.max() + 1), np.zeros(groups.max() + 1)
        for radius, trial in product(_SAMPLES, _TRIALS):
            rows = np.flatnonzero(distances < 2 * radius)
            sample = replace(self, numbers=self.numbers[rows], tracklet=self.tracklet[rows])
            sample.numbers[:, SIGMA] *= trial
            for group, count, scatter in sample._scatters(distances[rows] < radius, groups[rows]):
                # Sigmas that are too small keep only the best linkages, and prove nothing.
                if counts[group] < min(count, _ENOUGH) and (scatter < 1 or trial == _TRIALS[-1]):
                    tails = _TAILS + _FEW / np.sqrt(count)
                    scales[group], counts[group] = tails * scatter * trial, count
            has_all = trial == _TRIALS[-1] and (distances < radius).all()
            if has_all or (counts[groups] >= _ENOUGH).mean() > _MOST:
                break
        self.numbers[:, SIGMA] *= scales.clip(*_SCALES)[groups]

    def _scatters(self, own: Flags, groups: Indices) -> Iterator[tuple[int, int, float]]:
        """Each group that has residuals, with their number and their size in sigmas."""
        stage, rows = _STAGES[0] | {"days": (0.3, 8.5)} | self.limits, np.arange(len(own))
        found = _searched(stage, self.threads, (self.numbers, own, rows))
        linked = self._settled(rows, found, True)
        size = linked["size"].repeat(linked["size"])
        chi2, owners = linked["chi2"] * size / (size - 3), groups[linked["rows"]]
        for group, count in enumerate(np.bincount(owners).tolist()):
            if count >= _FEWEST:
                yield group, count, np.sqrt(np.nanquantile(chi2[owners == group], 0.95) / _CHI2_95)

    def _best_covered(self) -> Floats:
        """The middle of the part of the sky that has the most detections on its third best day."""
        directions, days = self.numbers[:, DIRECTION], np.floor(self.numbers[:, TIME]).astype(int)
        cells = _cubes(directions, 16)
        visits, counts = np.unique(cells << 20 | days - days.min(), return_counts=True)
        order = np.lexsort((-counts, visits >> 20))
        cell, counts = visits[order] >> 20, counts[order]
        is_third = np.arange(len(cell)) - np.searchsorted(cell, cell) == 2
        middle: Floats = directions[cells == cell[(counts * is_third).argmax()]].mean(axis=0)
        return middle

    def _candidates(self, free: Indices, stage: Columns) -> Iterator[Columns]:
        work = partial(_searched, stage | self.limits, self.threads)
        if self.executor is None:
            return iter([work((self.numbers[free], np.ones(len(free), bool), free))])
        return on_executor(work, self._regions(free, stage["reach"]), self.executor)

    def _regions(self, free: Indices, reach: float) -> Iterator[tuple[Floats, Flags, Indices]]:
        directions, tracklet = self.numbers[free, DIRECTION], self.tracklet[free]
        cubes = _cubes(directions, _REGIONS)
        for cube in np.unique(cubes):
            own = directions[cubes == cube]
            outside = directions - directions.clip(own.min(axis=0), own.max(axis=0))
            is_near = np.isin(tracklet, tracklet[np.linalg.norm(outside, axis=1) < reach + _MARGIN])
            yield self.numbers[free[is_near]], cubes[is_near] == cube, free[is_near]

    def _settled(self, free: Indices, found: Columns, last: bool) -> Columns:
        """The linkages among the rows that are still `free`."""
        places = np.full(len(self.numbers), -1)
        places[free] = np.arange(len(free))
        owners, rows = np.arange(len(found["size"])).repeat(found["size"]), places[found["rows"]]
        is_whole = np.bincount(owners, rows < 0, len(found["size"])) == 0
        whole = {name: found[name][is_whole] for name in ("size", "nearness", "evidence")}
        whole["rows"] = rows[is_whole[owners]]
        linked = core.settle(self.numbers[free], whole, self.limits["min_nights"], last)
        return linked | {"rows": free[linked["rows"]]}


def _searched(
    stage: Columns, threads: int | None, region: tuple[Floats, Flags, Indices]
) -> Columns:
    """The candidates of a region: its detections' numbers, which are its own, and their rows."""
    numbers, own, rows = region
    # An array that came over a network may not be aligned.
    found = core.search(floats(numbers, "numbers"), own, stage, threads)
    return found | {"rows": rows[found["rows"]]}


def _joined(parts: list[Columns]) -> Columns:
    kinds = {"rows": np.int64, "size": np.int64, "nearness": float, "evidence": float}
    return {
        name: np.concatenate([np.empty(0, kind), *(part[name] for part in parts)])
        for name, kind in kinds.items()
    }


def _cubes(directions: Floats, count: int) -> Indices:
    """A number for the cube that each direction lies in, of `count` to a radian."""
    corners = np.floor(directions * count).astype(np.int64) + count + 1
    numbers: Indices = corners @ (2 * count + 2) ** np.arange(3)
    return numbers
