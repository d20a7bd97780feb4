"""A catalogue's entries as text. Its usual rows are written from the columns.

They are, to the letter, what the encoder of one orbit makes of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import NEO_PERIHELION_AU
from ..._base.data import almanac
from ..._base.labels import Flags
from ..._core import dynamics
from ..._core.orbit import traits_of_rows
from ...orbit import Catalogue
from ...orbit._columns import SPARSE, Columns, fields_of, parts_of
from ...orbit._orbit import HAZARD_H, HAZARD_MOID_AU
from ...twobody import to_elements
from .._orbits import _csv, _mpcorb
from .._orbits._columns import AUTHOR, brightness, day_of, midnight
from .._orbits._dispatch import encoder
from .._orbits._summary import Listed

_ROWS_AT_ONCE = 4096
# Up to this eccentricity, MPCORB's rounding never moves a body too far.
_ROUND_ENOUGH = 0.9
_YEAR_1583 = midnight(1583, 1, 1)
_LINE = (
    "%s %s %s %s %9.5f  %9.5f  %9.5f  %9.5f  %9.7f %11.8f %11.7f  "
    f"%s {AUTHOR:<43}{AUTHOR:<10} %04X %s%s\n"
)


def entries(catalogue: Catalogue, format: str) -> Iterator[str]:
    """The entry of each orbit."""
    encode, write = encoder(format).entries, {"csv": _rows, "mpc": _lines}.get(format)
    for part in parts_of(catalogue._columns, _ROWS_AT_ONCE):
        texts = np.full(len(part["epoch"]), "", object)
        if write and (is_usual := _is_usual(part)).any():
            texts[is_usual] = write(Catalogue(part)[is_usual]._columns)
        if (is_left := texts == "").any():
            texts[is_left] = encode(list(_listed(Catalogue(part)[is_left]._columns)))
        yield from texts.tolist()


def _is_usual(part: Columns) -> Flags:
    first, last = almanac().span
    usual: Flags = (part["epoch"] > first + 1) & (part["epoch"] < last - 1)
    for key in SPARSE:
        usual[list(part[key])] = False
    return usual


def _listed(part: Columns) -> Iterator[Listed]:
    beside = part["uncertainty_u"].tolist(), part["last_jd_utc"].tolist()
    for fields, u, last in zip(fields_of(part, range(len(beside[0]))), *beside, strict=True):
        yield Listed(**fields, listed_u=u, last_jd_utc=last)


def _traits(part: Columns, has_moid: Flags) -> Columns:
    traits = traits_of_rows(almanac(), part, has_moid.tolist())
    listed = part["uncertainty_u"]
    return traits | {"uncertainty_u": np.where(np.isnan(listed), traits["uncertainty_u"], listed)}


def _each(values: Floats, text: Callable[[float], str], absent: str = "") -> list[str]:
    """The `text` of each number, worked out once for each that differs."""
    distinct, codes = np.unique(values, return_inverse=True)
    texts = [text(value) if value == value else absent for value in distinct.tolist()]
    return [texts[code] for code in codes.tolist()]


@np.errstate(all="ignore")
def _rows(part: Columns) -> list[str]:
    """The rows of CSV; "" for an orbit near a planet."""
    elements, count = to_elements(part["state"], part["epoch"]), len(part["epoch"])
    traits, h, q = _traits(part, np.ones(count, bool)), part["h_mag"], elements.q_au
    moid, sigma_q, margin = traits["earth_moid_au"], traits["sigmas"][:, 1], NEO_PERIHELION_AU - q
    tails = list(map(math.erfc, (-margin / (sigma_q * math.sqrt(2))).tolist()))
    is_near = np.isnan(part["comet_slope"]) & (q <= NEO_PERIHELION_AU) & (moid <= HAZARD_MOID_AU)
    hazardous = np.where(is_near & np.isnan(h), np.nan, is_near & (h <= HAZARD_H))
    numbers = {
        **{key: part[key] for key in ("h_mag", "g_slope", "comet_slope", "last_jd_utc")},
        **vars(elements),
        **dict(zip(_csv.SIGMAS, traits["sigmas"].T, strict=True)),
        **dict(zip(_csv.STATE, part["state"].T, strict=True)),
        **dict(zip(("diameter_min_km", "diameter_max_km"), traits["diameter_km"].T, strict=True)),
        "epoch_jd_tdb": part["epoch"],
        "earth_moid_au": moid,
        "neo_probability": np.where(sigma_q > 0, 0.5 * np.array(tails), margin > 0),
        "tisserand_jupiter": traits["tisserand"],
    }
    if part["covariance"] is not None:
        lower = part["covariance"][:, *np.tril_indices(6)]
        numbers |= zip(_csv.COVARIANCE, lower.T, strict=False)
    cells: dict[str, Any] = {
        **{key: _cells(own) for key, own in numbers.items() if not np.isnan(own).all()},
        **{key: map(_csv.quoted, part[key].tolist()) for key in ("object", "name")},
        "model": part["model"].tolist(),
        "orbit_class": traits["orbit_class"].tolist(),
        "uncertainty_u": _each(traits["uncertainty_u"], "{:.0f}".format),
        "potentially_hazardous": _each(hazardous, "{:.0f}".format),
    }
    fields = ("%s" if key in cells else "0" * (key == "n_alternatives") for key in _csv.COLUMNS)
    form, rows = ",".join(fields) + "\n", [cells[key] for key in _csv.COLUMNS if key in cells]
    is_usual = ~traits["near_planet"] & np.isfinite(traits["tisserand"])
    return [
        form % row * ok for row, ok in zip(zip(*rows, strict=True), is_usual.tolist(), strict=True)
    ]


def _cells(values: Floats) -> list[Any]:
    listed = values.tolist()
    return [x if x == x else "" for x in listed] if np.isnan(values).any() else listed


@np.errstate(all="ignore")
def _lines(part: Columns) -> list[str]:
    """The lines of MPCORB; "" for an orbit that may need a comet's line or fewer decimals."""
    h, epoch = part["h_mag"], np.floor(part["epoch"]) + 0.5
    q = to_elements(part["state"], part["epoch"]).q_au
    traits = _traits(part, (h <= HAZARD_H) & (q < NEO_PERIHELION_AU))
    el = to_elements(_states_at(part, epoch), epoch)
    angles = np.array([el.mean_anomaly_deg, el.peri_deg, el.node_deg, el.i_deg]) + 0.0
    is_usual = (el.e <= _ROUND_ENOUGH) & (el.a_au > 0.05) & (el.a_au < 999)
    is_usual &= (angles < 359.99999).all(axis=0) & np.isnan(part["comet_slope"])
    is_usual &= ~traits["near_planet"] & (epoch > _YEAR_1583)
    kind = np.array([_mpcorb.CLASSES.get(name, 0) for name in traits["orbit_class"].tolist()])
    is_near, is_hazard = (kind >= 1) & (kind <= 4), traits["earth_moid_au"] <= HAZARD_MOID_AU
    objects = part["object"].tolist()
    is_usual &= ~np.array(list(map(_mpcorb.has_type, objects)))
    packed, readable = zip(*map(_mpcorb.labels, objects, part["name"].tolist()), strict=True)
    rows = zip(
        packed,
        *(_each(own, lambda x: brightness(x, 5, 2), " " * 5) for own in (h, part["g_slope"])),
        _each(epoch, _mpcorb.packed_date),
        *angles.tolist(),
        *np.array([el.e, _mpcorb.DAILY_MOTION_DEG / el.a_au**1.5, el.a_au]).tolist(),
        _each(traits["uncertainty_u"], "{:.0f}".format, " "),
        (kind + is_near * (_mpcorb.NEO + _mpcorb.HAZARDOUS * is_hazard)).tolist(),
        readable,
        _each(part["last_jd_utc"], _digits, " " * 8),
        strict=True,
    )
    return [_LINE % row * ok for row, ok in zip(rows, is_usual.tolist(), strict=True)]


@lru_cache(2**15)
def _digits(jd: float) -> str:
    return day_of(jd).digits()


def _states_at(part: Columns, epochs: Floats) -> Floats:
    """Each orbit's state at its own of `epochs`; NaN if it does not get there."""
    states, is_moved = part["state"].copy(), epochs != part["epoch"]
    bare = Catalogue(part | {"covariance": None})
    for epoch in np.unique(epochs[is_moved]).tolist():
        rows = is_moved & (epochs == epoch)
        states[rows] = dynamics.carry(almanac(), bare[rows]._columns, epoch, 1)["state"]
    return np.asarray(states)
