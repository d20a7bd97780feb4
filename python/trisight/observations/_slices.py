"""Handing each object its share of a batch's rows, at a small cost for each."""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import Any

from ._table import _ABSENT, Observations


def runs(sizes: list[int]) -> list[slice]:
    """Slices of these lengths, one after another."""
    return [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]


def slices(obs: Observations, parts: list[slice], n_radar: list[int]) -> list[Observations]:
    """The optical rows in each of `parts`, with so many of the radar rows in turn."""
    whole = obs[:]
    tables: list[Observations] = (
        [whole] if len(parts) == 1 else [_Rows(whole, rows) for rows in parts]
    )
    for table, rows in zip(tables, runs(n_radar), strict=True) if obs.radar else ():
        if rows.stop > rows.start:
            table.radar = obs.radar[rows]
    return tables


class _Rows(Observations):
    """A slice of a table. Few users read its columns, so each is cut out when first wanted."""

    def __init__(self, whole: Observations, rows: slice) -> None:
        self._whole, self._rows, self.skipped, self.source = whole, rows, [], whole.source

    def __getattr__(self, name: str) -> Any:
        if name == "_details":
            value: Any = {
                key: column.rows(self._rows) for key, column in self._whole._details.items()
            }
        elif name in _ABSENT:
            value = getattr(self._whole, name)[self._rows]
        else:
            raise AttributeError(f"'Observations' object has no attribute {name!r}")
        return vars(self).setdefault(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is a plain table, without the other objects' rows."""
        plain = self[:]
        plain.skipped = self.skipped
        return Observations.__new__, (Observations,), plain.__getstate__()
