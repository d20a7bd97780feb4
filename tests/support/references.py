"""The outside tables of JPL's and the simulation's true states."""

import csv
from pathlib import Path

import numpy as np

KM = 1 / 149_597_870.7
DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
STATE = ["x", "y", "z", "vx", "vy", "vz"]
HORIZONS_STATE = ["x_au", "y_au", "z_au", "vx_au_d", "vy_au_d", "vz_au_d"]


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def by_object(path):
    grouped = {}
    for row in rows(path):
        grouped.setdefault(row["object"], []).append(row)
    return grouped


def numbers(table, names):
    """One column for a name, or a matrix for a list of them."""
    if isinstance(names, str):
        return numbers(table, [names])[:, 0]
    return np.array([[float(row[name] or "nan") for name in names] for row in table])


def horizons_vectors(path):
    """For each object, its dates and states."""
    return {
        name: (numbers(table, "jd_tdb"), numbers(table, HORIZONS_STATE))
        for name, table in by_object(path).items()
    }


def apart_km(a, b):
    return np.linalg.norm(np.asarray(a)[..., :3] - np.asarray(b)[..., :3], axis=-1) / KM


def offsets_arcsec(ra_deg, dec_deg, from_ra_deg, from_dec_deg):
    """East and north on the plane that touches the sky at the second place."""
    turn, dec, dec0 = map(np.radians, [ra_deg - from_ra_deg, dec_deg, from_dec_deg])
    depth = np.sin(dec) * np.sin(dec0) + np.cos(dec) * np.cos(dec0) * np.cos(turn)
    east = np.cos(dec) * np.sin(turn)
    north = np.sin(dec) * np.cos(dec0) - np.cos(dec) * np.sin(dec0) * np.cos(turn)
    return np.degrees([east / depth, north / depth]) * 3600


def in_sigmas(eph, east, north):
    """An offset along and across an ephemeris's ellipse, in units of its axes."""
    angle = np.radians(eph.sigma_angle_deg)
    along = (east * np.sin(angle) + north * np.cos(angle)) / eph.sigma_major_arcsec
    return along, (east * np.cos(angle) - north * np.sin(angle)) / eph.sigma_minor_arcsec


def mahalanobis_squared(orbit, state):
    sigmas = np.sqrt(orbit.covariance.diagonal())
    miss = (orbit.state - state) / sigmas
    return miss @ np.linalg.solve(orbit.covariance / np.outer(sigmas, sigmas), miss)
