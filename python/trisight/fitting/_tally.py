"""How far a run of fits has come, and telling the user so."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

STATUSES = ("ok", "ambiguous", "short-arc", "failed")
_FEWEST_FOR_A_BAR = 10


class Tally(NamedTuple):
    """How many objects had each status, and how many entries they came to in the output."""

    ok: int = 0
    ambiguous: int = 0
    short_arc: int = 0
    failed: int = 0
    entries: int = 0

    @property
    def done(self) -> int:
        """The number of objects."""
        return self.ok + self.ambiguous + self.short_arc + self.failed

    def plus(self, other: Tally) -> Tally:
        """The two together."""
        return Tally(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))

    def __str__(self) -> str:
        counts = zip(self, STATUSES, strict=False)
        return ", ".join(f"{count:,} {status}" for count, status in counts if count)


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
