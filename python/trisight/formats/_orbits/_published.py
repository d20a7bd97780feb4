"""From an orbit as another program states it, with its errors and its force, to an Orbit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import GM_SUN, OBLIQUITY, USUAL_COMET_SLOPE
from ..._base.data import body_states
from ...errors import InputError
from ...observations._designations import is_comet
from ...orbit import NonGravity, Orbit
from ...twobody import from_elements
from ._names import Names

#: The six numbers of each kind. Angles are in degrees, and tp is in days from the epoch.
KINDS = {
    "KEP": ("a_au", "e", "i_deg", "node_deg", "peri_deg", "mean_anomaly_deg"),
    "COM": ("q_au", "e", "i_deg", "node_deg", "peri_deg", "tp_jd_tdb"),
    "EQU": ("a", "h", "k", "p", "q", "mean longitude"),
    "CAR": ("x", "y", "z", "vx", "vy", "vz"),
}
#: From the axes of the ecliptic of J2000, and from those of the ICRF, to the ICRF.
ECLIPTIC = np.array(
    [
        [1.0, 0.0, 0.0],
        [0.0, math.cos(OBLIQUITY), -math.sin(OBLIQUITY)],
        [0.0, math.sin(OBLIQUITY), math.cos(OBLIQUITY)],
    ]
)
EQUATOR = np.eye(3)
#: JPL's names for the constants of Marsden's law, and their values for water ice.
WATER_ICE = {"ALN": 0.1112620426, "R0": 2.808, "NM": 2.15, "NN": 5.093, "NK": 4.6142}
INVERSE_SQUARE = {"ALN": 1.0, "R0": 1.0, "NM": 2.0, "NK": 0.0}
TERMS = ("A1", "A2", "A3")

# Five-point differences, with steps of this share of each element's scale.
_STENCIL = np.array([-2.0, -1.0, 1.0, 2.0]), np.array([1.0, -8.0, 8.0, -1.0]) / 12
_STEP = 1e-3


class Stated(NamedTuple):
    """Elements or a state, and what they refer to."""

    kind: str
    values: Sequence[float]
    epoch: float
    axes: Floats = ECLIPTIC
    centre: str = "sun"
    gm: float = GM_SUN


class Force(NamedTuple):
    """A1, A2 and A3 in au/day**2, which are to be multiplied by `scale` under `law`."""

    terms: Sequence[float]
    law: str
    scale: float = 1.0


def orbit_of(
    stated: Stated,
    names: Names,
    model: str,
    light: Mapping[str, Any],
    force: Force | None = None,
    covariance: Floats | None = None,
) -> Orbit:
    """The Orbit. `covariance` is of the six values, and perhaps of A1, A2 and A3 after them."""
    values = np.array(stated.values, float)
    if not (np.isfinite(values).all() and math.isfinite(stated.epoch)):
        raise InputError("its elements and its epoch must be finite numbers")
    if stated.kind in ("KEP", "COM"):
        check_shape(values[1], values[2])
    with np.errstate(all="ignore"):
        state, joint = _states(stated, values), None
        if covariance is not None:
            into = np.diag(np.full(len(covariance), force.scale if force else 1.0))
            into[:6, :6] = _jacobian(stated, values, state)
            joint = into @ covariance @ into.T
            joint = (joint + joint.T) / 2
    if stated.centre != "sun":
        state += body_states(stated.centre, np.array(stated.epoch))
    nongrav = None
    if force is not None:
        a1, a2, a3 = (term * force.scale for term in force.terms)
        errors = joint[6:] if joint is not None and joint[6:].any() else None
        nongrav = NonGravity(a1, a2, a3, force.law, errors)
    traits = {key: value for key, value in light.items() if value is not None}
    of_state = None if joint is None else joint[:6, :6]
    about = {"object": names.object, "name": names.name, **traits}
    return Orbit(stated.epoch, state, of_state, model, nongrav=nongrav, **about)


def check_shape(e: float, i_deg: float, names: tuple[str, str] = ("e", "i")) -> None:
    """Refuse what would give an orbit, but not the one that was meant."""
    if e < 0:
        raise InputError(f"{names[0]} is {e:g}, but an eccentricity is not negative")
    if not 0 <= i_deg <= 180:
        raise InputError(f"{names[1]} is {i_deg:g}, but an inclination is from 0 to 180 degrees")


def ecliptic_of(year: float) -> Floats:
    """The axes of the mean ecliptic and equinox of a year."""
    if not 1000 <= year <= 3000:
        raise InputError(f"the equinox is {year:g}; give a year such as 2000")
    if year == 2000:
        return ECLIPTIC
    import erfa

    return np.transpose(erfa.ecm06(*erfa.epj2jd(year)))


def jpl_light(names: Names, given: Mapping[str, float]) -> dict[str, float | None]:
    """The magnitude's law, from JPL's H and G or a comet's M1 and K1."""
    if "M1" in given or (is_comet(names.object) and "H" not in given):
        slope = given["K1"] / 2.5 if "K1" in given else USUAL_COMET_SLOPE
        return {"h_mag": given.get("M1"), "comet_slope": slope}
    return {"h_mag": given.get("H"), "g_slope": given.get("G")}


def jpl_force(given: Mapping[str, float], has_errors: bool = False) -> tuple[Force | None, str]:
    """The force that JPL's parameters describe, and in words whatever of it cannot be had."""
    terms, law = [given.get(term, 0.0) for term in TERMS], WATER_ICE | dict(given)
    lost = [name for name in ("DT", "AMRAT", "RHO", "S0") if given.get(name)]
    force = None
    if any(terms) or has_errors:
        if all(math.isclose(law[name], WATER_ICE[name], rel_tol=1e-4) for name in WATER_ICE):
            force = Force(terms, "marsden")
        elif law["NM"] == 2:
            force = Force(terms, "inverse-square", law["ALN"] * law["R0"] * law["R0"])
            lost += ["fading beyond R0"] * bool(law["NK"])
        else:
            lost.append("terms, whose law is not among ours")
    return force, ", ".join(lost)


def _states(stated: Stated, values: Floats) -> Floats:
    """The equatorial states (..., 6) about the centre."""
    kind, columns, turn = stated.kind, np.moveaxis(values, -1, 0), stated.axes
    if kind == "EQU":
        a, h, k, p, q, longitude = columns
        node, perihelion = np.degrees([np.arctan2(p, q), np.arctan2(h, k)])
        i = 2 * np.degrees(np.arctan(np.hypot(p, q)))
        shape = a, np.hypot(h, k), i, node, perihelion - node, longitude - perihelion
        kind, columns = "KEP", np.array(shape)
    if kind != "CAR":
        values = from_elements(dict(zip(KINDS[kind], columns, strict=True)), 0.0, stated.gm)
        if turn is ECLIPTIC:
            return values
        turn = turn @ ECLIPTIC.T
    states: Floats = (values.reshape(-1, 3) @ turn.T).reshape(values.shape)
    return states


def _jacobian(stated: Stated, values: Floats, state: Floats) -> Floats:
    """The state's derivatives with the six values, each stepped by as much as it alters little."""
    distance, speed = np.linalg.norm(state.reshape(2, 3), axis=1)
    days, size, degree = distance / speed, abs(values[0]), math.degrees(1)
    turn_deg = degree * min(1.0, days * math.sqrt(stated.gm / size**3)) if size else degree
    e = math.hypot(*values[1:3]) if stated.kind == "EQU" else values[1]
    scales = {
        "KEP": (size, min(1.0, abs(1 - e)), degree, degree, degree, turn_deg),
        "COM": (size, min(1.0, size / distance), degree, degree, degree, days),
        "EQU": (size, 1 - e, 1 - e, 1.0, 1.0, turn_deg),
        "CAR": (1.0,) * 6,
    }[stated.kind]
    steps, centre = _STEP * np.array(scales), values.copy()
    if stated.kind in ("KEP", "COM"):
        # The differences must not reach a negative eccentricity.
        centre[1] = max(e, 1e-7)
        steps[1] = min(steps[1], centre[1] / 2)
    offsets, weights = _STENCIL
    states = _states(stated, centre + offsets[:, None, None] * np.diag(steps))
    slopes: Floats = np.tensordot(weights, states, 1).T / steps
    return slopes
