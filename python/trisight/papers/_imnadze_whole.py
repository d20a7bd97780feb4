"""Imnadze's orbit of 1930, beside those computed from the observations alone."""

from __future__ import annotations

import numpy as np

from .. import imnadze, kepler
from .._base.arrays import Floats
from ..sky import transform_vectors
from ..triplets import orbits_through
from ..twobody import to_elements
from ._imnadze_example import DIRECTIONS, GM, LIGHT_TIME, OBSERVERS, TIMES
from ._row import Row
from ._sheet import ARCSEC, Sheet

_STOPS = "he stops at the second approximation, which is good to 2e-4 au"
_APSE = (
    "his r2 - r1 is good to 8e-5 au, and over an arc of 12 degrees that turns the perihelion by "
    '200" and M by 120"; the two cancel in phi'
)


def whole_rows(source: str, second: Floats) -> list[Row]:
    """By the example's route to the `second` distances, by (15), (4) and (5), and exactly."""
    sightings = TIMES, DIRECTIONS, OBSERVERS
    worked = imnadze.from_distances(*sightings, second, gm=GM, light_time=LIGHT_TIME)
    own = imnadze.determine(*sightings, gm=GM, light_time=LIGHT_TIME)[-1]
    exact = orbits_through(*sightings, gm=GM)
    return [
        *_rows(Sheet(source, "1930, second approximation"), second, worked.state),
        *_rows(Sheet(source, "1930, his whole method"), own.distances_au, own.state),
        *_rows(Sheet(source, "1930, exact orbit"), exact.distances[-1], exact.state[-1]),
    ]


def _rows(sheet: Sheet, distances: Floats, state: Floats) -> list[Row]:
    # Turned so that `to_elements`, which is for the ecliptic, refers to the example's equator.
    on_equator = transform_vectors(state.reshape(2, 3), "ecliptic", "equatorial")
    orbit = to_elements(on_equator.ravel(), 0.0, GM)
    n, p = np.degrees(np.sqrt(GM / orbit.a_au**3)), orbit.q_au * (1 + orbit.e)
    sheet.each("rho1|rho|rho2", "1.0026816|1.0264768|1.1439604", distances, 2e-4, _STOPS)
    sheet.each("a|p", "2.6993640|2.5114459", (orbit.a_au, p), 2e-4, _STOPS)
    sheet.add("e", "0.2638479", orbit.e, 5e-5, _STOPS)
    sheet.add("n, degrees a day", "0.2222352", n, 2e-5, _STOPS)
    sheet.add("i, degrees", "25 11 26.4", orbit.i_deg, 1e-3, _STOPS)
    sheet.add("c4, minus the node, degrees", "13 48 51.4", -orbit.node_deg % 360, 1e-3, _STOPS)
    perihelion = -orbit.peri_deg % 360
    sheet.add("c5, minus the perihelion, degrees", "6 44 40.6", perihelion, 200 * ARCSEC, _APSE)
    emitted = TIMES - LIGHT_TIME * distances
    anomalies = orbit.mean_anomaly_deg + n * (emitted[::2] - emitted[1])
    sheet.each("M1, degrees|M2, degrees", "7.2000123|14.0896146", anomalies, 120 * ARCSEC, _APSE)
    v = np.degrees(kepler.true_anomaly(np.radians(orbit.mean_anomaly_deg), orbit.e))
    sheet.add("phi at t, degrees", "9 56 56.6", v - perihelion, 1e-3, _STOPS)
    return sheet.rows
