"""From an orbit as another program states it, with its errors and its force, to an Orbit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import AU_KM, DAY_S, GM_SUN, LIGHT_SPEED, OBLIQUITY, USUAL_COMET_SLOPE
from ..._base.data import body_states
from ..._core import LAWS
from ...errors import InputError
from ...observations._designations import is_comet
from ...orbit import NonGravity, NuclearMagnitude, Orbit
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
#: Each law's constants, by JPL's names for them.
CONSTANTS = {
    law: dict(zip(("ALN", "R0", "NM", "NN", "NK"), own, strict=True)) for law, own in LAWS.items()
}
#: The A1, in au/day**2, that the Sun's 1361 W/m**2 gives to a body of 1 m**2/kg.
PRESSURE = 1361 / (LIGHT_SPEED * (1e3 * AU_KM) ** 2) * DAY_S**3
TERMS = ("A1", "A2", "A3")
LIGHT = ("H", "G", "M1", "K1", "M2", "K2")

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
    delay_days: float = 0.0


def orbit_of(
    stated: Stated,
    names: Names,
    model: str,
    light: Mapping[str, Any],
    force: Force | None = None,
    covariance: Floats | None = None,
) -> Orbit:
    """The Orbit. `covariance` is of the six values, then perhaps of A1 to A3, and of DT."""
    values = np.array(stated.values, float)
    if not (np.isfinite(values).all() and math.isfinite(stated.epoch)):
        raise InputError("its elements and its epoch must be finite numbers")
    if stated.kind in ("KEP", "COM"):
        check_shape(values[1], values[2])
    with np.errstate(all="ignore"):
        state, joint = _states(stated, values), None
        if covariance is not None:
            into = np.eye(len(covariance))
            into[6:9] *= force.scale if force else 1.0
            into[:6, :6] = _jacobian(stated, values, state)
            joint = into @ covariance @ into.T
            joint = (joint + joint.T) / 2
    if stated.centre != "sun":
        state += body_states(stated.centre, np.array(stated.epoch))
    nongrav = None
    if force is not None:
        a1, a2, a3 = (term * force.scale for term in force.terms)
        errors = joint[6:9, :9] if joint is not None and joint[6:].any() else None
        of_delay = joint[9] if joint is not None and joint[9:].any() else None
        nongrav = NonGravity(a1, a2, a3, force.law, errors, force.delay_days, of_delay)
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


def jpl_light(names: Names, given: Mapping[str, float]) -> dict[str, Any]:
    """The magnitude's law, from JPL's H and G or a comet's M1 and K1, M2 and K2."""
    if "M1" in given or (is_comet(names.object) and "H" not in given):
        slope = given["K1"] / 2.5 if "K1" in given else USUAL_COMET_SLOPE
        nuclear = (
            NuclearMagnitude(given["M2"], given["K2"])
            if given.get("M2") and "K2" in given
            else None
        )
        return {"h_mag": given.get("M1"), "comet_slope": slope, "nuclear": nuclear}
    return {"h_mag": given.get("H"), "g_slope": given.get("G")}


def jpl_force(given: Mapping[str, float], has_errors: bool = False) -> tuple[Force | None, str]:
    """The force that JPL's parameters describe, and in words whatever of it cannot be had."""
    terms, stated = [given.get(term, 0.0) for term in TERMS], CONSTANTS["marsden"] | dict(given)
    lost, delay = [name for name in ("RHO", "S0") if given.get(name)], given.get("DT", 0.0)
    force = None
    if any(terms) or has_errors:
        if law := next((law for law in ("marsden", "co") if _has_constants(stated, law)), None):
            force = Force(terms, law, 1.0, delay)
        elif stated["NM"] == 2:
            force = Force(
                terms, "inverse-square", stated["ALN"] * stated["R0"] * stated["R0"], delay
            )
            lost += ["fading beyond R0"] * bool(stated["NK"])
        else:
            lost.append("terms, whose law is not among ours")
    if pressure := PRESSURE * given.get("AMRAT", 0.0):
        if not any(terms) or (force and force[1:] == ("inverse-square", 1.0, 0.0)):
            force = Force([terms[0] + pressure, *terms[1:]], "inverse-square")
        else:
            lost.append("AMRAT")
    return force, ", ".join(lost)


def _has_constants(stated: Mapping[str, float], law: str) -> bool:
    return all(math.isclose(stated[key], x, rel_tol=1e-4) for key, x in CONSTANTS[law].items())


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
