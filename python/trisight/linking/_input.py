"""Detections, which need no names, and the catalogue that they are held against."""

from __future__ import annotations

import os
import warnings
from typing import Any

import numpy as np

from .._base.labels import Indices, labels
from .._base.text import counted
from ..errors import InputError, TrisightWarning
from ..formats import read_catalogue, read_observations
from ..formats._astrometry._interpret import NAMELESS
from ..formats._skipped import report_skipped
from ..observations import Observations
from ..orbit import Catalogue

#: Positions of one exposure that are farther apart than this are of different objects.
_APART_DEG = 1 / 60


def read_detections(source: Any) -> Observations:
    """Whatever `read_observations` takes, with a warning of lines left out but not of no names."""
    if isinstance(source, Observations):
        return source
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f".*{NAMELESS}", TrisightWarning)
        obs = read_observations(source)
    report_skipped(obs.source, obs.skipped)
    if not len(obs):
        raise InputError(f"{obs.source} holds no position that can be read")
    return obs


def as_catalogue(orbits: Any) -> Catalogue:
    """A Catalogue, from one or from a file or from orbits."""
    if isinstance(orbits, str | os.PathLike):
        return read_catalogue(orbits)
    return orbits if isinstance(orbits, Catalogue) else Catalogue.from_orbits(orbits)


def tracklets_of(obs: Observations) -> tuple[Indices, Indices]:
    """Each row's tracklet, in order of first appearance, and each tracklet's first row.

    Rows that share a name are one. A row without a name is one by itself.
    """
    codes = np.where(obs.object == "", -1 - np.arange(len(obs)), labels(obs.object).codes)
    _, first, numbers = np.unique(codes, return_index=True, return_inverse=True)
    order = np.lexsort((obs.jd_utc, labels(obs.site).codes, codes))
    a, b = order[:-1], order[1:]
    is_one = (
        (codes[a] == codes[b]) & (obs.jd_utc[a] == obs.jd_utc[b]) & (obs.site[a] == obs.site[b])
    )
    clashes = is_one & (np.abs(obs.dec_deg[a] - obs.dec_deg[b]) > _APART_DEG)
    clashes &= ~obs.deprecated[a] & ~obs.deprecated[b]
    if clashes.any():
        one, other = a[clashes][0], b[clashes][0]
        raise InputError(
            f"lines {obs.line[one]} and {obs.line[other]} put {str(obs.object[one])!r} in two "
            "places at once. Rows that share a name are a tracklet: give each its own name, or none"
        )
    return first.argsort().argsort()[numbers], np.sort(first)


def warn_of(unusable: dict[str, Any], obs: Observations) -> None:
    """Say how many rows the extension could not use, and why not the first."""
    if rows := unusable["rows"]:
        first = f"line {obs.line[rows[0]]}: {unusable['reasons'][0]}"
        said = f"{counted(len(rows), 'detection')} cannot be used; {first}"
        warnings.warn(said, TrisightWarning, stacklevel=3)
