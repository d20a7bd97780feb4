"""The Minor Planet Center's mpc_orb JSON: an ecliptic state in TT, with its covariance."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import ARCSEC, MJD_ZERO, OBLIQUITY, USUAL_COMET_SLOPE, USUAL_G
from ..._core.time import tt_to_tdb
from ...errors import InputError
from ...observations._designations import canonical
from ...orbit import NonGravity, Orbit
from ...orbit._parts import exactly, number
from ._entries import Entry, Reading, refusing
from ._json import values

_STATE = ("x", "y", "z", "vx", "vy", "vz")
#: Each term's place among our ten parameters, its unit in au/day**2 or in days, and its law.
_TERMS = {
    **{f"a{n}": (5 + n, 1.0, "marsden") for n in (1, 2, 3)},
    **dict.fromkeys(("yarkovsky", "yarkovski"), (7, 1e-10, "inverse-square")),
    "dt": (9, 1.0, "marsden"),
}
_NAMES = ("permid", "unpacked_primary_provisional_designation", "iau_designation", "orbfit_name")


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The orbits of a file, or of a reply from the MPC's get-orb service."""
    for count, document in enumerate(_documents(values(pieces, reading.name)), 1):
        with refusing(f"{reading.name}: orbit {count}"):
            name, *aliases = _names(document.get("designation_data") or {})
            orbit = _orbit(document, name, reading) if reading.wants(name, *aliases) else None
        if orbit is not None:
            yield Entry(orbit)


def _documents(members: Iterable[Any]) -> Iterator[Any]:
    """A reply wraps its orbits, and ends in a status code."""
    for member in members:
        if isinstance(member, dict):
            inner = member.get("mpc_orb", member) or []
            yield from inner if isinstance(inner, list) else [inner]


def _names(given: dict[str, Any]) -> list[str]:
    others = given.get("unpacked_secondary_provisional_designations") or []
    names = [*map(given.get, (*_NAMES, "name", "iau_name")), *others]
    return [canonical(str(name)) for name in names if name] or [""]


def _orbit(document: dict[str, Any], name: str, reading: Reading) -> Orbit:
    block = document["CAR"]
    names = [term.lower() for term in block["coefficient_names"]]
    if not set(_STATE) <= set(names) or not len(set(names)) == len(names) <= 10:
        raise InputError(f"CAR must name each of {', '.join(_STATE)} once, and at most 4 more")
    terms, lost = _terms(document, names)
    reading.drifts(name, lost)
    into = _conversion(document["system_data"], names, terms)
    with np.errstate(all="ignore"):
        ten = into @ exactly(block["coefficient_values"], "coefficient_values", (len(names),))
        given = _covariance(block.get("covariance") or {}, len(names))
        joint = None if given is None else into @ given @ into.T
        joint = None if joint is None else (joint + joint.T) / 2
    force = None
    if terms:
        errors = None if joint is None else joint[6:9, :9]
        of_delay = joint[9] if joint is not None and joint[9].any() else None
        force = NonGravity(ten[6], ten[7], ten[8], _TERMS[terms[0]][2], errors, ten[9], of_delay)
    light, given_names = (document.get(f"{key}_data") or {} for key in ("magnitude", "designation"))
    kind = str((document.get("categorization") or {}).get("object_type_str"))
    comet = "comet" in kind.lower() or "fragment" in kind.lower()
    return Orbit(
        _epoch(document["epoch_data"]),
        ten[:6],
        None if joint is None else joint[:6, :6],
        object=name,
        name=str(given_names.get("name") or given_names.get("iau_name") or ""),
        nongrav=force,
        # The file does not say which law a comet's H belongs to.
        h_mag=None if comet else light.get("H"),
        g_slope=USUAL_G if light.get("G") is None else light["G"],
        comet_slope=USUAL_COMET_SLOPE if comet else None,
    )


def _terms(document: dict[str, Any], names: list[str]) -> tuple[list[str], str]:
    """The non-gravitational terms that our forces can take, and the others in words."""
    flags = document.get("non_grav_booleans") or {}
    extra = [name for name in names if name not in _STATE]
    terms = [name for name in extra if name in _TERMS]
    if (flags.get("non_grav_model") or {}).get("yabushita") or terms == ["dt"]:
        terms = []
    terms = [name for name in terms if _TERMS[name][2] == _TERMS[terms[0]][2]]
    lost = ", ".join(name for name in extra if name not in terms)
    return terms, "terms" if flags.get("non_gravs") and not extra else lost


def _conversion(system: dict[str, Any], names: list[str], terms: list[str]) -> Floats:
    """The matrix from the file's coefficients to an equatorial state, A1 to A3 and the delay."""
    plane = str(system["refsys"]).lower()
    if plane not in ("ecliptic", "equatorial"):
        raise InputError(f"refsys is {system['refsys']!r}, not Ecliptic or Equatorial")
    arcsec = system.get("EclipticObliquityArcseconds")
    tilt = (number(arcsec, "the obliquity") * ARCSEC if arcsec else OBLIQUITY) * (
        plane == "ecliptic"
    )
    cos, sin = math.cos(tilt), math.sin(tilt)
    turn = np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
    into = np.zeros((10, len(names)))
    into[:6, [names.index(name) for name in _STATE]] = np.kron(np.eye(2), turn)
    for name in terms:
        place, unit, _ = _TERMS[name]
        into[place, names.index(name)] = unit
    return into


def _covariance(triangle: dict[str, Any], size: int) -> Floats | None:
    cells = [[triangle.get(f"cov{min(i, j)}{max(i, j)}") for j in range(size)] for i in range(size)]
    return exactly(cells, "the covariance", (size, size)) if any(map(any, cells)) else None


def _epoch(given: dict[str, Any]) -> float:
    form, scale = (str(given[key]).upper() for key in ("timeform", "timesystem"))
    if form not in ("MJD", "JD") or scale not in ("TDT", "TT", "TDB"):
        raise InputError(f"the epoch must be an MJD or a JD in TT or TDB, not {form} in {scale}")
    jd = number(given["epoch"], "epoch") + MJD_ZERO * (form == "MJD")
    if math.isnan(tdb := tt_to_tdb(jd)):
        raise InputError(f"the epoch, {given['epoch']}, is not a date")
    return jd if scale == "TDB" else tdb
