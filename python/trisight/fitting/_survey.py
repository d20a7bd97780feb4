"""Many objects, cut into chunks that are fitted side by side and handed back in order."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from .._core import thread_count
from ..observations._radar import NO_RADAR
from ..observations._table import owners, with_radar
from ..orbit._fit import Fit
from ._batch import fit_batch
from ._pipeline import Watch, on_executor, on_threads
from ._settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..formats._astrometry._stream import ObjectBatches
    from ..observations import Observations

T = TypeVar("T")

# Work is reckoned in rows, and an object costs about this many beside its own.
_OBJECT_ROWS = 30
# A thread's share of a chunk starts small, so that the first results come at once, and grows.
# At the end it shrinks again, so that the threads do not wait while Python finishes a large one.
_FIRST_SHARE = 128
_LAST_SHARE = 8192
_END_COST = 512


class Survey:
    """Objects, and who is to fit them."""

    def __init__(
        self, batches: ObjectBatches, threads: int | None, executor: Executor | None
    ) -> None:
        self._executor = executor
        self._threads = thread_count(threads) if executor is None else threads or 1
        self.batches = batches

    def results(
        self, chosen: Settings, present: Callable[[list[Fit]], T], skip: int = 0
    ) -> Generator[T, None, None]:
        """`present` of each chunk's fits, leaving out the first `skip` objects.

        `present` runs where the fitting does, so it must pickle.
        """
        work = partial(_work, present, self._threads)
        tasks = ((chunk, _narrowed(chosen, chunk)) for chunk in self._chunks(skip))
        if self._executor is not None:
            yield from on_executor(work, tasks, self._executor)
        elif self._threads > 1 and self.batches.total - skip > 1:
            yield from on_threads(work, tasks)
        else:
            yield from map(work, tasks)

    def _chunks(self, skip: int) -> Iterator[Observations]:
        # An executor has many workers to keep busy, and so wants more of the small chunks.
        share, growth = _FIRST_SHARE, 8 if self._executor is None else 2
        left = self.batches.total
        for batch in self.batches:
            (names, codes, echoed), optical = owners(batch), with_radar(batch, NO_RADAR)
            order, sizes = codes.argsort(kind="stable"), np.bincount(codes, minlength=len(names))
            in_blocks = (codes[1:] >= codes[:-1]).all()
            rows = np.concatenate([[0], sizes.cumsum()])
            costs = rows + _OBJECT_ROWS * np.arange(len(rows))
            first, skip = skip, max(skip - len(sizes), 0)
            left -= len(sizes)
            while first < len(sizes):
                cost = share * self._threads
                if not left and self._threads > 1:
                    cost = min(cost, max(0.75 * (costs[-1] - costs[first]), _END_COST))
                last = int(costs.searchsorted(costs[first] + cost))
                last = min(max(last, first + self._threads), len(sizes))
                own = slice(rows[first], rows[last])
                chunk = optical[own if in_blocks else order[own]]
                if batch.radar:
                    chunk.radar = batch.radar[(echoed >= first) & (echoed < last)]
                yield chunk
                first, share = last, min(growth * share, _LAST_SHARE)


def _narrowed(chosen: Settings, chunk: Observations) -> Settings:
    """With the starts of the chunk's own objects alone, as each chunk is sent with its settings."""
    if not (starts := chosen.starts):
        return chosen
    return chosen._replace(starts={key: starts[key] for key in owners(chunk)[0] if key in starts})


def _work(
    present: Callable[[list[Fit]], T],
    threads: int,
    task: tuple[Observations, Settings],
    watch: Watch | None = None,
) -> T:
    return present(fit_batch(*task, threads, watch=watch))
