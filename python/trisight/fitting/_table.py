"""Fits as columns."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..formats._orbits._csv import _TEXTS, COLUMNS, rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ..orbit._fit import Fit

    Columns = dict[str, NDArray[Any]]

_KINDS = {
    **dict.fromkeys(_TEXTS, object),
    **dict.fromkeys(("n_obs", "n_used", "n_alternatives"), int),
}


def columns_of(fits: list[Fit]) -> Columns:
    """One row for each fit. Texts are Python's, so that a long message widens no other."""
    found = rows(fits)
    return {
        name: np.array([row[name] for row in found], _KINDS.get(name, float)) for name in COLUMNS
    }


def joined(parts: Iterable[Columns]) -> Columns:
    """The rows of `parts`, one after another."""
    parts = [columns_of([]), *parts]
    return {name: np.concatenate([part.pop(name) for part in parts]) for name in COLUMNS}
