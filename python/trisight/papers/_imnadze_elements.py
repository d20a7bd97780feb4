"""Steps 8 to 13 of Imnadze's example: the elements, and the representation of the observations."""

from __future__ import annotations

import erfa
import numpy as np

from .. import kepler
from .._base.arrays import Floats
from ..imnadze import Integrals, from_distances
from ._imnadze_example import DIRECTIONS, GM, OBSERVERS
from ._row import Row
from ._sheet import ARCSEC, Sheet, number

_TIMES = np.array([17.82790, 27.88290, 48.82930])
# He rounds angles to 0.1". Over an arc of 12 degrees that moves p by 1e-5 and the perihelion by 2".
_ANGLE, _P, _PERIHELION = 0.3 * ARCSEC, 1e-5, 2 * ARCSEC


def element_rows(source: str) -> list[Row]:
    """Steps 8 and 9 from his distances, and the rest from his own results of those steps."""
    distances = [1.0026816, 1.0264768, 1.1439604]
    first = from_distances(_TIMES, DIRECTIONS, OBSERVERS, distances, gm=GM, light_time=0)
    lines = _printed_positions() - OBSERVERS
    rho = np.linalg.norm(lines, axis=1)
    orbit = from_distances(_TIMES, lines, OBSERVERS, rho, gm=GM, light_time=0)
    return [
        *_plane(source, first),
        *_parameter(source, orbit),
        *_anomalies(source, orbit),
        *_representation(source, orbit),
    ]


def _printed_positions() -> Floats:
    c4, i, last = np.radians([number(text) for text in ("13 48 51.4", "25 11 26.4", "18 0 33.6")])
    phi = last - np.array([0.0684620 + 0.1406784, 0.1406784, 0])
    in_plane = erfa.s2p(phi, 0, [1.9974588, 2.0047822, 2.0260063])
    positions: Floats = in_plane @ erfa.rx(i, erfa.rz(-c4, np.eye(3)))
    return positions


def _three(name: str, unit: str = ", degrees") -> str:
    return "|".join(f"{name} at {time}{unit}" for time in ("t1", "t", "t2"))


def _plane(source: str, orbit: Integrals) -> list[Row]:
    sheet = Sheet(
        source,
        "1930, steps 8 and 9",
        {
            "x1 z2 - z1 x2": (
                0.3472741,
                "his own epsilon cos c4 times 0.7603000 is 0.3472745",
                "scan",
            ),
            "tan lambda at t2": (0.0450361, "his own y2 / x2 is +0.0450363", "scan"),
            "phi2 - phi, radians": (
                0.1406785,
                "his own 18 0 33.6 less 9 56 56.6 is 0.140678",
                "either",
            ),
        },
        from_printed=True,
    )
    x, y, z = np.cross(orbit.positions_au[0], orbit.positions_au[2])
    c4, i = np.radians([orbit.c4_deg, orbit.i_deg])
    sheet.each(
        "x1 y2 - y1 x2|z1 y2 - y1 z2|x1 z2 - z1 x2|epsilon sin c4|epsilon cos c4|tan c4|c2/c1",
        "0.7603000|0.0853906|0.347245|[0.]1123117|[0.]4567598|[0.]2458879|1.1050987",
        (z, -x, -y, np.tan(i) * np.sin(c4), np.tan(i) * np.cos(c4), np.tan(c4), 1 / np.cos(i)),
        6e-7,
    )
    sheet.each("c4, degrees|i, degrees", "13 48 51.4|25 11 26.4", np.degrees([c4, i]), _ANGLE)
    tangents = np.tan(np.radians(orbit.lambda_deg))
    sheet.each(_three("tan lambda", ""), "-0.1469057|-0.0838857|-0.0450363", tangents, 6e-7)
    for name, printed, values in (
        ("lambda", "351 38 33.7|355 12 17.8|2 34 43.1", orbit.lambda_deg % 360),
        ("lambda + c4", "5 27 25.1|9 1 9.2|16 23 34.5", orbit.lambda_deg + orbit.c4_deg),
        ("phi", "6 1 35.1|9 56 56.6|18 0 33.6", orbit.phi_deg),
    ):
        sheet.each(_three(name), printed, values, _ANGLE)
    item = "phi - phi1, radians|phi2 - phi, radians"
    steps = np.radians(np.diff(orbit.phi_deg))
    sheet.each(item, "0.0684620|0.0146784", steps, 5e-7)
    return sheet.rows


def _parameter(source: str, orbit: Integrals) -> list[Row]:
    sheet = Sheet(
        source,
        "1930, steps 10 and 11",
        {
            "numerator of (1)": (
                0.0720183,
                "his own c2 times his denominator is 0.0720183",
                "either",
            )
        },
        from_printed=True,
    )
    r, phi = np.linalg.norm(orbit.positions_au, axis=1), np.radians(orbit.phi_deg)
    n2, n1 = np.diff(_TIMES) / (_TIMES[2] - _TIMES[0])
    weights, terms = [(1 + n2) * n1**3, (1 + n1) * n2**3], ([n1, 1, n2] / r) ** 2
    numerator, arc = 2 * np.diff(phi) @ weights, phi[2] - phi[0]
    sheet.each(
        "(1 + n2) n1^3|(1 + n1) n2^3|n1^2/r1^2|1/r^2|n2^2/r2^2|numerator of (1)|denominator of (1)",
        "[0.]4084922|0.0571727|[0.]1144196|[0.]2488087|[0.]0256283|0.07201946|[0.]045444465",
        (*weights, *terms, numerator, numerator / orbit.c2),
        1e-7,
    )
    sheet.add("c2", "1.5847542", orbit.c2, 2e-6)
    check = "his value is from (28); the computed one is from (1) and (2), and so checks c2"
    sheet.add("c2/c1", "1.1050987", orbit.c2 / orbit.c1, 1e-5, check)
    sheet.add("phi2 - phi1, degrees", "11 58 58.3", np.degrees(arc), _ANGLE)
    items = "sin(phi2 - phi1)|cos(phi2 - phi1)"
    sheet.each(items, "0.207619|0.978210", (np.sin(arc), np.cos(arc)), 1e-6)
    v1, e = np.radians(orbit.true_anomaly_deg[0]), orbit.e
    sheet.each(
        "p|q1|q2|e sin v1|tan v1|e^2|e|a",
        "2.5114459|0.2573205|[0.]2396041|[0.]0583251|[0.]2266632|[0.]06961570|0.2638479|2.6993640",
        (orbit.p_au, *(orbit.p_au / r[::2] - 1), e * np.sin(v1), np.tan(v1), e**2, e, orbit.a_au),
        _P,
    )
    angles = np.degrees(v1), orbit.c5_deg
    sheet.each("v1, degrees|c5, degrees", "12 46 15.7|6 44 40.6", angles, _PERIHELION)
    return sheet.rows


def _anomalies(source: str, orbit: Integrals) -> list[Row]:
    sheet = Sheet(source, "1930, step 12", from_printed=True)
    sheet.each(
        "v1/2, degrees|v2/2, degrees|E1, degrees|E2, degrees|M1, degrees|M2, degrees",
        "6 23 7.8|12 22 37.1|9 45 49.4|19 0 54.4|7.2000123|14.0896146",
        (
            *orbit.true_anomaly_deg[::2] / 2,
            *orbit.eccentric_anomaly_deg[::2],
            *orbit.mean_anomaly_deg[::2],
        ),
        _PERIHELION,
    )
    sheet.add("sqrt((1 - e)/(1 + e))", "0.7631965", np.sqrt((1 - orbit.e) / (1 + orbit.e)), _P)
    sheet.add("a^(3/2)", "4.4349854", orbit.a_au**1.5, 2.5 * _P)
    motions = orbit.n_deg_per_day, orbit.n_check_deg_per_day
    sheet.each("n, degrees a day|its check", "0.2222352|0.2222347", motions, 1.5e-6)
    return sheet.rows


def _representation(source: str, orbit: Integrals) -> list[Row]:
    sheet = Sheet(
        source,
        "1930, step 13",
        {
            "M at t, degrees": (9.434589, "his own M1 + n (t - t1) is 9.434589", "either"),
            "r at t2": (2.026006, "a distance has no sign; step 7 has 2.0260063", "scan"),
            "lambda at t1, degrees": (
                number("351 38 33.5"),
                "his lambda + c4 gives 351 38 33.5",
                "either",
            ),
            "lambda at t2, degrees": (
                number("2 34 42.9"),
                "his lambda + c4 gives 2 34 42.9",
                "either",
            ),
        },
        from_printed=True,
    )
    v, (longitudes, latitudes, r) = orbit.true_anomaly_deg, erfa.p2s(orbit.represented_au)
    for name, printed, values in (
        ("M", "7.2000140|9.343589|14.089616", orbit.mean_anomaly_deg),
        ("E", "9 45 49.4|12 46 41.5|19 0 54.4", orbit.eccentric_anomaly_deg),
        ("v", "12 46 15.6|16 41 37.6|24 45 15.0", v),
    ):
        sheet.each(_three(name), printed, values, _PERIHELION)
    solved = kepler.eccentric_anomaly(np.radians([7.2000140, 9.434589, 14.089616]), 0.2638479)
    printed = "9 45 49.4|12 46 41.5|19 0 54.4"
    sheet.each(_three("E from his M and e"), printed, np.degrees(solved), _ANGLE)
    cosines = orbit.e * np.cos(np.radians(v))
    sheet.each(_three("e cos v", ""), "0.2573206|0.2527275|0.2396042", cosines, _P)
    sheet.each(_three("r", ""), "1.997459|2.004782|-2.026006", r, 1e-6)
    longitudes = np.degrees(longitudes)
    for name, printed, values in (
        ("phi", "6 1 35.0|9 56 57.0|18 0 33.4", v - orbit.c5_deg),
        ("lambda + c4", "5 27 24.9|9 1 9.5|16 23 34.3", longitudes + orbit.c4_deg),
        ("lambda", "351 38 34.5|355 12 18.1|2 34 24.9", longitudes % 360),
        ("beta", "[2] 33 40.2|4 13 2.1|7 33 41.9", np.degrees(latitudes)),
    ):
        sheet.each(_three(name), printed, values, 0.5 * ARCSEC)
    _sky(sheet, orbit)
    return sheet.rows


def _sky(sheet: Sheet, orbit: Integrals) -> None:
    """His O - C are left out: they are the rounding of his arithmetic, and any zero meets them."""
    x, y, z = (orbit.represented_au - OBSERVERS).T
    sheet.each(_three("rho cos dec cos ra", ""), "0.9746113|0.9928206|1.1015405", x, 5e-6)
    sheet.each(_three("rho cos dec sin ra", ""), "[-0.]1966460|-[0.]2317571|-0.2916819", y, 5e-6)
    sheet.each(_three("rho sin dec", ""), "[0.]1297304|[0.]1193615|[0.]1008740", z, 5e-6)
    sheet.each(_three("ra"), "348 35 33.6|346 51 38.0|345 10 7.6", orbit.ra_deg, ARCSEC)
    sheet.each(_three("dec"), "7 26 2.3|6 40 39.4|5 3 31.9", orbit.dec_deg, 0.5 * ARCSEC)
