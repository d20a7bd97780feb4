"""Columns of text as small integers, so that each distinct value is handled once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Texts = NDArray[np.str_]


class Labels(NamedTuple):
    """Row i holds `names[codes[i]]`."""

    names: list[str]
    codes: NDArray[Any]

    def each(self, values: Any, dtype: Any = np.float64) -> NDArray[Any]:
        """One value for each name, spread to one for each row."""
        return np.array(values, dtype=dtype).take(self.codes, axis=0)

    def where(self, test: Callable[[str], object]) -> Flags:
        """Which rows' names pass `test`."""
        return self.each([bool(test(name)) for name in self.names], bool)

    def renamed(self, rename: Callable[[str], str]) -> Labels:
        """The column with each name changed. Names may come to repeat."""
        return Labels([rename(name) for name in self.names], self.codes)

    def rows(self, index: Any) -> Labels:
        """Some of the rows."""
        return Labels(self.names, self.codes[index])

    def compact(self) -> Labels:
        """The column without the names that no row has."""
        if len(self.codes) < len(self.names):
            kept, codes = np.unique(self.codes, return_inverse=True)
            return Labels([self.names[code] for code in kept.tolist()], codes.astype(np.uint32))
        used = np.zeros(len(self.names), dtype=bool)
        used[self.codes] = True
        names = [self.names[code] for code in np.flatnonzero(used).tolist()]
        return Labels(names, (used.cumsum() - 1).astype(np.uint32)[self.codes])

    def texts(self) -> Texts:
        """The column as a NumPy array."""
        return self.each(self.names, str)

    def tolist(self) -> list[str]:
        """The column as a list."""
        return [self.names[code] for code in self.codes.tolist()]


def labels(column: NDArray[Any]) -> Labels:
    """Number a column's values. Neighbours are mostly equal, so only each run's first is read."""
    edges = np.ones(len(column) + 1, dtype=bool)
    edges[1:-1] = column[1:] != column[:-1]
    bounds = edges.nonzero()[0]
    heads = column[bounds[:-1]].tolist()
    numbers = {name: number for number, name in enumerate(dict.fromkeys(heads))}
    codes = np.fromiter(map(numbers.__getitem__, heads), np.intp, len(heads))
    return Labels(list(numbers), codes.repeat(bounds[1:] - bounds[:-1]))


def blank(rows: int) -> Labels:
    """A column of empty texts."""
    return Labels([""], np.zeros(rows, dtype=np.uint32))


def joined(parts: Sequence[Labels]) -> Labels:
    """One column after another."""
    names: list[str] = []
    codes = []
    for part in map(Labels.compact, parts):
        codes.append(part.codes + len(names))
        names += part.names
    return Labels(names, np.concatenate(codes))


def chosen(use_first: Flags, first: Labels, second: Labels) -> Labels:
    """Each row from one column or the other."""
    codes = np.where(use_first, first.codes, second.codes + len(first.names))
    return Labels(first.names + second.names, codes)
