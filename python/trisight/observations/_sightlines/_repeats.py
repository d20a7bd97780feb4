"""Observations that are given twice, perhaps to different precisions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..._base.clock import DAY_S
from ..._base.labels import Flags, Indices
from ._groups import groups

if TYPE_CHECKING:
    from .. import Observations

_NEIGHBOURS = 64
# Two writings of one value differ by less than the coarser one's step; two values, by a whole one.
_OF_A_STEP = 0.99
_LEAST_TIME_S = 2e-4
_LEAST_ANGLE_ARCSEC = 1e-5


def repeats(obs: Observations, series: Indices, usable: Flags, stated: Flags) -> dict[int, int]:
    """For each usable row that repeats another of its series, the row that is kept in its place.

    The copy with stated errors is kept, then the one written more finely, so that the choice does
    not hang on the order of the rows; of equal copies, the first.
    """
    rows = usable.nonzero()[0]
    rows = rows[np.lexsort((obs.jd_utc[rows], series[rows]))]
    series, seconds = series[rows], obs.jd_utc[rows] * DAY_S
    window = np.fmax(obs.precision_time_s[rows] * _OF_A_STEP, _LEAST_TIME_S)
    pairs = []
    for lag in range(1, _NEIGHBOURS + 1):
        near = seconds[lag:] - seconds[:-lag] < np.maximum(window[lag:], window[:-lag])
        at = (near & (series[lag:] == series[:-lag])).nonzero()[0]
        if not len(at):
            break
        pair = np.stack([rows[at], rows[at + lag]])
        pairs.append(pair[:, _same_sighting(obs, pair)])
    return _losers(obs, np.hstack(pairs), stated) if pairs else {}


def _same_sighting(obs: Observations, pair: Indices) -> Flags:
    a, b = pair
    same = np.ones(len(a), dtype=bool)
    for degrees, step in (
        (obs.ra_deg, obs.precision_ra_arcsec),
        (obs.dec_deg, obs.precision_dec_arcsec),
    ):
        apart = np.abs((degrees[a] - degrees[b] + 180.0) % 360.0 - 180.0) * 3600.0
        same &= apart < np.fmax(np.fmax(step[a], step[b]) * _OF_A_STEP, _LEAST_ANGLE_ARCSEC)
    # Roving observers share a code without sharing a place.
    roving = (obs.observer_frame[pair] == "WGS84").all(axis=0)
    apart = (obs.observer_position[a[roving], :2] - obs.observer_position[b[roving], :2]) + 180.0
    same[roving] &= (np.abs(apart % 360.0 - 180.0) < 1e-3).all(axis=1)
    return same


def _losers(obs: Observations, pairs: Indices, stated: Flags) -> dict[int, int]:
    example, _, index = groups(pairs.ravel())
    rows = pairs.ravel()[example]
    ranking = np.lexsort(_demerits(obs, rows, stated[rows])[::-1])
    ranks = ranking.argsort()[index].reshape(pairs.shape)
    best = np.arange(len(rows))
    np.minimum.at(best, ranks.max(axis=0), ranks.min(axis=0))
    for _ in range(len(rows).bit_length()):  # follow a chain of copies to its head
        best = best[best]
    lost, ranked = best != np.arange(len(rows)), rows[ranking]
    return dict(zip(ranked[lost].tolist(), ranked[best[lost]].tolist(), strict=True))


def _demerits(obs: Observations, rows: Indices, stated: Flags) -> list[np.ndarray]:
    """What to rank copies by, the weightiest first. The later keys only break ties."""
    steps = (obs.precision_time_s, obs.precision_ra_arcsec, obs.precision_dec_arcsec)
    errors = (obs.rms_ra_arcsec, obs.rms_dec_arcsec, obs.rms_corr, obs.rms_time_s)
    return [
        ~stated,
        *(np.fmax(step[rows], 0.0) for step in steps),
        *(column[rows] for column in (obs.jd_utc, obs.ra_deg, obs.dec_deg, *errors)),
        *(column[rows] == "" for column in (obs.catalog, obs.mode)),
    ]
