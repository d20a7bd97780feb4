"""How far a run of fits has come."""

from __future__ import annotations

from typing import NamedTuple

STATUSES = ("ok", "ambiguous", "short-arc", "failed")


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
