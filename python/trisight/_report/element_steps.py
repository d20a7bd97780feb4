"""The working of `trisight gauss --steps`, from an orbit's distances to its elements."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..fitting._three.elements import Derivation
from ..fitting._three.steps import Ending
from ..imnadze import Integrals
from ..lagrange._working import LIGHT_TIME
from .working import Block, Line, lines_of

THREE = "t1", "t", "t2"
ETA = (
    "eta1, eta2 and eta are Gauss's ratios of the sector to the triangle, from t to t2, from t1 "
    "to t, and from t1 to t2."
)

_XYZ = "x, y, z = rho L - (X, Y, Z) is the position from the Sun, and r is its length."
_ANOMALIES = (
    "E is the eccentric anomaly, from tan(E/2) = sqrt((1 - e)/(1 + e)) tan(v/2), and the mean "
    "anomaly is M = E - e sin E. On a hyperbola, tanh(E/2) = sqrt((e - 1)/(e + 1)) tan(v/2) and "
    "M = e sinh E - E."
)
_T = "T is the Julian date of the nearest perihelion, M/n days before."
_SERIES = "In the first approximation F = 1 - theta^2/(2 r^3) and G = theta - theta^3/(6 r^3)."
_SECTORS = (
    ETA,
    "[r1 r2] is the length of the vector product of the outer positions, and the parameter of "
    "the orbit is p = (eta [r1 r2]/(theta2 - theta1))^2.",
    "F1 = 1 - (r1 - s1/r)/p, where s1 is the scalar product of the first and middle positions, and "
    "likewise F2. G1 = theta1/eta2 and G2 = theta2/eta1.",
)
_ELEMENTS = (
    "The middle position and V are turned about x by the obliquity epsilon: y becomes "
    "y cos epsilon + z sin epsilon, and z becomes z cos epsilon - y sin epsilon. Angles are in "
    "degrees.",
    "W = position x velocity. The parameter is p = W^2, and the inclination and the node follow "
    "from W = sqrt(p) (sin i sin node, -sin i cos node, cos i).",
    "The semi-major axis is a = 1/(2/r - V^2). The eccentricity e and the true anomaly v follow "
    "from e cos v = p/r - 1 and e sin v = sqrt(p) (position . velocity)/r. The perihelion "
    "distance is q = p/(1 + e).",
    "u is the angle from the node: r cos u = x cos node + y sin node, and r sin u = z/sin i. "
    "The argument of perihelion is peri = u - v.",
    _ANOMALIES,
    f"The mean motion is n = k/|a|^(3/2), in degrees a day. {_T}",
)
_INTEGRALS = (
    _XYZ,
    "The plane of the outer positions has the inclination i to the equator, and c4 is minus the RA "
    "of its node. Angles are in degrees, most of them with minutes and seconds.",
    "Here lambda is the RA from the Sun, tan lambda = y/x. phi is the angle from the node, "
    "tan phi = tan(lambda + c4)/cos i.",
    "c2 = 2[(phi - phi1)(1 + n2o) n1o^3 + (phi2 - phi)(1 + n1o) n2o^3], divided by "
    "tau n1o n2o [1/r^2 + n1o^2/r1^2 + n2o^2/r2^2], in radians. c1 is the same with lambda for "
    "phi and x^2 + y^2 for r^2, and his first check is that c1/c2 is cos i.",
    "The parameter is p = c2^2. With q1 = p/r1 - 1 and q2 = p/r2 - 1, the eccentricity e and the "
    "true anomaly v1 follow from e cos v1 = q1 and e sin v1 = (q1 cos(phi2 - phi1) - q2)/"
    "sin(phi2 - phi1). The semi-major axis is a = p/(1 - e^2).",
    "c5 = v1 - phi1 is minus the argument of perihelion, and v = phi + c5.",
    _ANOMALIES,
    "The mean motion is n = (M2 - M1)/(t2 - t1), in degrees a day, and it gives the middle M. His "
    f"second check is that n is k/|a|^(3/2). {_T}",
)


def element_blocks(rank: int, ending: Ending) -> Iterator[Block]:
    """The way to the elements of the orbit listed at `rank`."""
    whose = f"The elements of orbit {rank}" + f", from root {ending.root}" * bool(ending.root)
    if ending.derivation is not None:
        yield from _by_velocity(whose, ending.derivation, bool(ending.root))
    elif ending.candidate.integrals is not None:
        yield from _by_integrals(whose, ending.candidate.integrals, ending.candidate.worst_arcsec)


def _by_velocity(whose: str, way: Derivation, is_reached: bool) -> Iterator[Block]:
    light = f"t' is the time less {LIGHT_TIME:.7f} rho days: when the light left the object."
    missed = "The approximations do not reach this orbit: its distances are the exact search's."
    notes = [missed] * (not is_reached)
    yield Block(f"{whose}: the positions", [light, _XYZ], lines_of(way.places), THREE, notes)
    legend = [
        "theta1 = k (t1' - t') and theta2 = k (t2' - t'). Each outer position is F times the "
        "middle one plus G times the velocity V there, which is in au per 1/k days.",
        *(_SECTORS if "eta1, eta2, eta" in way.velocity else [_SERIES]),
        "V = (F1 position2 - F2 position1)/(F1 G2 - F2 G1).",
    ]
    yield Block(f"{whose}: the velocity", legend, lines_of(way.velocity))
    lines = [*lines_of(way.elements)[:-1], Line("T", way.elements["T"], ".5f")]
    yield Block(f"{whose}: on the ecliptic", _ELEMENTS, lines)


def _by_integrals(whose: str, orbit: Integrals, worst_arcsec: float) -> Iterator[Block]:
    lines = [
        *lines_of(dict(zip("xyz", orbit.positions_au.T, strict=True))),
        Line("c4, i", (orbit.c4_deg, orbit.i_deg), "dms"),
        Line("lambda", orbit.lambda_deg % 360, "dms"),
        Line("phi", orbit.phi_deg % 360, "dms"),
        Line("c2, c1", (orbit.c2, orbit.c1)),
        Line("c1/c2, cos i", (orbit.c1 / orbit.c2, np.cos(np.radians(orbit.i_deg)))),
        Line("p, e, a", (orbit.p_au, orbit.e, orbit.a_au)),
        Line("c5", orbit.c5_deg, "dms"),
        Line("v", orbit.true_anomaly_deg, "dms"),
        Line("E", orbit.eccentric_anomaly_deg, "dms"),
        Line("M", orbit.mean_anomaly_deg),
        Line("n, k/|a|^(3/2)", (orbit.n_deg_per_day, orbit.n_check_deg_per_day)),
        Line("T", orbit.tp, ".5f"),
    ]
    yield Block(f"{whose}: the integrals in spherical coordinates", _INTEGRALS, lines)
    represented = [
        *lines_of({"RA": orbit.ra_deg, "Dec": orbit.dec_deg}, "dms"),
        Line("O - C in RA", orbit.residual_ra_arcsec, "z.2f"),
        Line("O - C in Dec", orbit.residual_dec_arcsec, "z.2f"),
    ]
    yield Block(
        f"{whose}: the representation of the observations",
        [
            "RA and Dec are computed from the elements, with M = M1 + n (t - t1). O - C is "
            "observed less computed, in arcseconds on the sky."
        ],
        represented,
        THREE,
        [
            "His n is taken from the outer two places, so it must meet them, and only the middle "
            "residual tests the orbit. The orbit listed below has his velocity at the middle "
            "position, and so nearly his elements, but it moves as Kepler's law makes it, with "
            "k/|a|^(3/2) for n. It misses the three by up to "
            f'{worst_arcsec:.2f}", which is the error to expect of an ephemeris.'
        ],
    )
    ecliptic = orbit.ecliptic_i_deg, orbit.ecliptic_node_deg, orbit.ecliptic_peri_deg
    yield Block(
        f"{whose}: on the ecliptic",
        [
            "i, node and peri are the inclination, the longitude of the node and the argument of "
            "perihelion: i, -c4 and -c5, turned by the obliquity as in his (39)."
        ],
        [Line("i, node, peri", ecliptic, "dms")],
    )
