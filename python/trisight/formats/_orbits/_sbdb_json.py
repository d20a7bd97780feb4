"""An answer of JPL's Small-Body Database for one object: elements, forces and their covariance."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ...errors import InputError
from ...orbit import Orbit
from ...orbit._parts import exactly
from ._cells import check_date
from ._columns import listed_day
from ._entries import Entry, Reading, refusing, u_of
from ._json import values
from ._names import Names, parted
from ._published import LIGHT, PRESSURE, TERMS, Stated, jpl_force, jpl_light, orbit_of

_ELEMENTS = ("q", "e", "i", "om", "w", "tp")
# The covariance's labels for them and for the force, in our order.
_LABELS = ("q", "e", "i", "node", "peri", "tp", *TERMS, "DT")
_FULL_PRECISION = 8


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The orbit of each answer. With a covariance, it is at the covariance's epoch."""
    for count, answer in enumerate(values(pieces, reading.name), 1):
        with refusing(f"{reading.name}: answer {count}"):
            about = answer.get("object") or {}
            names = parted(str(about.get("fullname") or about.get("des") or ""))
            orbit = _orbit(answer, names, reading) if reading.wants(*names) else None
        if orbit is not None:
            u, last = (answer["orbit"].get(key) for key in ("condition_code", "last_obs"))
            yield Entry(orbit, uncertainty_u=u_of(u), listed_jd_utc=listed_day(str(last)))


def _orbit(answer: dict[str, Any], names: Names, reading: Reading) -> Orbit:
    solution = answer["orbit"]
    if solution.get("equinox", "J2000") != "J2000":
        raise InputError("its equinox is not J2000")
    errors = solution.get("covariance") or {}
    source = errors if errors.get("elements") else solution
    epoch, elements = _exact(source["epoch"], "epoch"), _listed(source["elements"], "value")
    check_date(float(epoch), "epoch")
    six = [float(elements[name] - epoch * (name == "tp")) for name in _ELEMENTS]
    if max(len(elements[name].as_tuple().digits) for name in _ELEMENTS[:5]) < _FULL_PRECISION:
        reading.doubt(names.object, "its elements are rounded; ask SBDB with full-prec=true")
    covariance = None
    if errors and _exact(errors["epoch"], "the covariance's epoch") == epoch:
        covariance = _covariance(errors, _listed(source["elements"], "sigma"))
    if errors and covariance is None:
        reading.doubt(names.object, "its covariance does not go with its elements; ask for cov=mat")
    parameters = {key: float(x) for key, x in _listed(solution.get("model_pars"), "value").items()}
    force, lost = jpl_force(parameters, covariance is not None and bool(covariance[6:].any()))
    reading.drifts(names.object, lost)
    wanted = [one for one in answer.get("phys_par") or () if one["name"] in LIGHT]
    light = jpl_light(names, {key: float(x) for key, x in _listed(wanted, "value").items()})
    model = "two-body" if solution.get("two_body") in ("T", "Y", True) else "full"
    return orbit_of(Stated("COM", six, float(epoch)), names, model, light, force, covariance)


def _listed(items: Any, key: str) -> dict[str, Decimal]:
    """The numbers under `key` in a list of named items, with all their digits."""
    known = (item for item in items or () if item.get(key) is not None)
    return {item["name"]: _exact(item[key], item["name"]) for item in known}


def _exact(value: Any, name: str) -> Decimal:
    try:
        if math.isfinite(number := Decimal(str(value))):
            return number
    except (InvalidOperation, ValueError):
        pass
    raise InputError(f"{name} is {str(value)[:40]!r}, which is not a number")


@np.errstate(all="ignore")
def _covariance(errors: dict[str, Any], sigmas: dict[str, Decimal]) -> Floats | None:
    """That of the elements, A1 to A3 and DT. A triangle is told from its root by the sigmas."""
    labels, size = list(errors["labels"]), len(errors["labels"])
    if size > 30 or not set(_LABELS[:6]) <= set(labels):
        raise InputError(f"the covariance's labels must include {', '.join(_LABELS[:6])}")
    into = np.array([[label == own for label in labels] for own in _LABELS], float)
    into[6] += [PRESSURE * (label == "AMRAT") for label in labels]
    if len(errors["data"]) == size:
        return np.asarray(into @ exactly(errors["data"], "the covariance", (size, size)) @ into.T)
    packed = exactly(errors["data"], "the covariance", (size * (size + 1) // 2,))
    stated = [float(sigmas.get(name, math.nan)) ** 2 for name in _ELEMENTS]
    for places in (np.tril_indices(size)[::-1], np.triu_indices(size)):
        upper = np.zeros((size, size))
        upper[places] = packed
        for square in (upper + np.triu(upper, 1).T, upper @ upper.T):
            full = into @ square @ into.T
            if np.allclose(full.diagonal()[:6], stated, rtol=0.01, atol=0):
                return np.asarray(full)
    return None
