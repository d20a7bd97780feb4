"""A bar that shows how far a run of fits has come."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..fitting._tally import Tally

_FEWEST_FOR_A_BAR = 10


@contextmanager
def progress(start: Tally, total: int, wanted: bool) -> Iterator[Callable[[Tally], None]]:
    """A function to call with each new tally. It moves a bar, if standard error is a terminal."""
    if not wanted or total < _FEWEST_FOR_A_BAR or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeRemainingColumn()
    with bars.Progress(
        *(*columns, "{task.description}"),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    ) as bar:
        task = bar.add_task(str(start), total=total, completed=start.done)
        yield lambda tally: bar.update(task, completed=tally.done, description=str(tally))
