"""Mapping work over a stream, in order, with a bounded number of items in flight."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
T = TypeVar("T")
#: Raises if the result is no longer wanted.
Watch = Callable[[], None]

# These threads only feed the extension's pool: while one is in Python, the others keep it busy.
_FEEDERS = 3
_FEWEST_IN_FLIGHT = 8
_ASSUMED_WORKERS = 16


def checked_executor(executor: Any) -> Executor | None:
    """`executor`, or that of a Dask client; refused if it is neither."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(
            "executor must be a concurrent.futures.Executor, such as ProcessPoolExecutor(), "
            f"or a Dask client, not {executor!r}"
        )
    checked: Executor | None = executor
    return checked


def on_threads(work: Callable[[Item, Watch], T], items: Iterable[Item]) -> Iterator[T]:
    """`work` of each item, on threads that are told to stop when the results are abandoned."""
    from concurrent.futures import CancelledError, ThreadPoolExecutor
    from threading import Event

    abandoned, feeders = Event(), ThreadPoolExecutor(_FEEDERS, "trisight")

    def watch() -> None:
        if abandoned.is_set():
            raise CancelledError

    try:
        yield from on_executor(lambda item: work(item, watch), items, feeders)
    finally:
        abandoned.set()
        feeders.shutdown(wait=False)


def on_executor(
    work: Callable[[Item], T], items: Iterable[Item], executor: Executor
) -> Iterator[T]:
    """`work` of each item. What has not begun is cancelled when the results are abandoned."""
    window = max(_FEWEST_IN_FLIGHT, 3 * _workers(executor))
    waiting: deque[Future[T]] = deque()
    try:
        for item in items:
            waiting.append(executor.submit(work, item))
            while waiting and (len(waiting) >= window or waiting[0].done()):
                yield _first_result(waiting)
        while waiting:
            yield _first_result(waiting)
    finally:
        for future in waiting:
            future.cancel()


def _first_result(waiting: deque[Future[T]]) -> T:
    """The future leaves the queue only afterwards, so that an interrupted wait cancels it too."""
    result = waiting[0].result()
    waiting.popleft()
    return result


def _workers(executor: Any) -> int:
    """How many tasks run at once. The Executor interface has no way to ask."""
    if isinstance(workers := getattr(executor, "_max_workers", None), int):
        return workers
    count_threads = getattr(getattr(executor, "_client", None), "nthreads", dict)
    return max(_ASSUMED_WORKERS, sum(count_threads().values()))
