"""Simulated bodies about a lone Sun with a non-gravitational force, integrated by SciPy."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import trisight as ts

from .skies import EPOCH, _solar_system

GM, LIGHT = 2.9591220828411956e-4, 173.1446326742403
#: alpha, r0, m, n and k, as JPL states them.
LAWS = {
    "water": (0.1112620426, 2.808, 2.15, 5.093, 4.6142),
    "co": (0.0408373333, 5, 2, 3, 2.6),
    "inverse-square": (1, 1, 2, 1, 0),
}


def distance_before(r, v, days):
    """On the osculating ellipse, by Kepler's equation."""
    a = 1 / (2 / np.linalg.norm(r) - v @ v / GM)
    cos, sin = 1 - np.linalg.norm(r) / a, r @ v / np.sqrt(GM * a)
    e, mean = np.hypot(cos, sin), np.arctan2(sin, cos) - sin - days * np.sqrt(GM / a**3)
    anomaly = brentq(lambda x: x - e * np.sin(x) - mean, mean - 1, mean + 1, xtol=1e-15)
    return a * (1 - e * np.cos(anomaly))


def path(state, terms, law, days, delay=0.0):
    """The states (6, n) as a function of the days from EPOCH, which lie from 0 to `days`."""
    alpha, r0, m, n, k = LAWS[law]

    def rate(_, six):
        r, v = six[:3], six[3:]
        own, pole = np.linalg.norm(r), np.cross(r, v) / np.linalg.norm(np.cross(r, v))
        x = (distance_before(r, v, delay) if delay else own) / r0
        push = np.array([r / own, np.cross(pole, r / own), pole]).T @ terms
        return np.r_[v, -GM * r / own**3 + alpha * x**-m * (1 + x**n) ** -k * push]

    steps = {"rtol": 1e-12, "atol": 1e-15, "dense_output": True}
    return solve_ivp(rate, (0, days), state, "DOP853", **steps).sol


def sighted(name, states, days, sigma_arcsec=0.1, mag=lambda r, distance: np.nan, **columns):
    """Geocentric sightings of such a path, `days` after EPOCH in UTC, with Gaussian errors."""
    sun, earth, scale = _solar_system()
    times = scale.utc(2020, 5, 31 + days)
    observer, distance = (earth - sun).at(times).position.au, 0.0
    for _ in range(3):
        place = states(times.tdb - EPOCH - distance / LIGHT)[:3]
        distance = np.linalg.norm(place - observer, axis=0)
    x, y, z = (place - observer) / distance
    east, north = np.random.default_rng(1).normal(0, sigma_arcsec / 3600, (2, len(days)))
    return ts.Observations(
        object=name,
        site="500",
        jd_utc=EPOCH + days,
        ra_deg=(np.degrees(np.arctan2(y, x)) + east / np.hypot(x, y)) % 360,
        dec_deg=np.degrees(np.arcsin(z)) + north,
        rms_ra_arcsec=sigma_arcsec,
        rms_dec_arcsec=sigma_arcsec,
        mag=mag(np.linalg.norm(place, axis=0), distance),
        **columns,
    )
