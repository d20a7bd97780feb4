"""The usual rows of trisight's CSV: an orbit under gravity alone, perhaps with its covariance."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import USUAL_G
from ..._base.text import unguard_cell
from ..._core import MODELS
from ..._core.orbit import are_covariances
from ...orbit._columns import Columns
from .._orbits import _csv
from .._orbits._cells import is_date, is_summary
from .._orbits._csv import AGREEMENT, COVARIANCE, FORCE, OF_STATE, SHAPE, STATE, TRIANGLE
from .._orbits._entries import Reading, u_of
from .._orbits._summary import ELEMENTS
from ._blocks import Block, parts_of_table

_UNUSUAL = ("nongrav_law", "considered_law", "m2", *FORCE, *COVARIANCE[OF_STATE:])
_KINDS = {
    **dict.fromkeys(("object", "name", "status", "model", "uncertainty_u", *_UNUSUAL), "text"),
    **dict.fromkeys(("epoch_jd_tdb", "last_jd_utc", "h_mag", "g_slope", "comet_slope"), "number"),
    **dict.fromkeys((*STATE, *ELEMENTS, *COVARIANCE[:OF_STATE]), "number"),
}


def parts(pieces: Iterable[str], reading: Reading) -> Iterator[Columns]:
    """The orbits of each block of rows."""
    return parts_of_table(pieces, _csv.table(reading), _kinds_in, _usual, _csv.entries_of)


def _kinds_in(header: list[str]) -> dict[str, str]:
    return {key: _KINDS[key] for key in header if key in _KINDS}


@np.errstate(all="ignore")
def _usual(block: Block, _: Reading) -> Columns:
    for key in _UNUSUAL:
        block.need(block.texts(key).codes == 0)
    block.need(block.texts("status").where(lambda status: status in ("", "ok")))
    objects, names = (block.texts(key).renamed(unguard_cell) for key in ("object", "name"))
    block.need(~objects.where(is_summary) & ~names.where(is_summary))
    models = block.texts("model").renamed(lambda model: model or "planets")
    block.need(models.where(MODELS.__contains__))
    epoch, last, g = map(block.numbers, ("epoch_jd_tdb", "last_jd_utc", "g_slope"))
    block.need(is_date(epoch) & (is_date(last) & (last >= 1e6) | np.isnan(last)))
    return {
        "object": objects.texts(),
        "name": names.texts(),
        "model": models.texts(),
        "epoch": epoch,
        "state": _states(block, epoch),
        "covariance": _covariances(block),
        "h_mag": block.numbers("h_mag"),
        "g_slope": np.where(np.isnan(g), USUAL_G, g),
        "comet_slope": block.numbers("comet_slope"),
        "uncertainty_u": (us := block.texts("uncertainty_u")).each(list(map(u_of, us.names))),
        "last_jd_utc": last,
    }


def _states(block: Block, epoch: Floats) -> Floats:
    """From the state, or failing that the elements. Every way of giving the orbit must agree."""

    def of_elements(*keys: str) -> Floats:
        return block.states({key: block.numbers(key) for key in (*keys, *SHAPE)}, epoch)

    header = set(block.header)
    if "tp_jd_tdb" in header and not header & {*STATE}:
        block.need(is_date(block.numbers("tp_jd_tdb")))
    if header & {*STATE}:
        state = np.stack([block.numbers(key) for key in STATE], axis=1)
    else:
        size = "q_au" if "q_au" in header else "a_au"
        state = of_elements(size, "tp_jd_tdb" if "tp_jd_tdb" in header else "mean_anomaly_deg")
    block.need(np.isfinite(state).all(axis=1) & state[:, :3].any(axis=1))
    for pair in (("q_au", "tp_jd_tdb"), ("a_au", "mean_anomaly_deg")):
        if header >= {*pair, *SHAPE}:
            both = (of_elements(*pair) - state, state)
            gaps, sizes = (abs(six).reshape(-1, 2, 3).max(axis=2) for six in both)
            block.need((gaps <= AGREEMENT * sizes).all(axis=1))
    return state


def _covariances(block: Block) -> Floats | None:
    entries = np.transpose([block.numbers(key) for key in COVARIANCE[:OF_STATE]])
    if (absent := np.isnan(entries).all(axis=1)).all():
        return None
    i, j = (indices[:OF_STATE] for indices in TRIANGLE)
    found = np.empty((len(block), 6, 6))
    found[:, i, j] = found[:, j, i] = entries
    block.need(absent | are_covariances(found))
    return found
