"""Rows that share a key."""

from __future__ import annotations

import numpy as np

from ..._base.labels import Indices


def groups(keys: Indices) -> tuple[Indices, Indices, Indices]:
    """One row of each group, each group's size, and each row's group.

    This is `numpy.unique` at a third of its cost on a small table.
    """
    order = keys.argsort()
    ordered = keys[order]
    begins = np.empty(len(keys) + 1, dtype=bool)
    begins[0] = begins[-1] = True
    begins[1:-1] = ordered[1:] != ordered[:-1]
    edges = begins.nonzero()[0]
    sizes = edges[1:] - edges[:-1]
    group = np.empty_like(order)
    group[order] = np.arange(len(sizes)).repeat(sizes)
    return order[edges[:-1]], sizes, group
