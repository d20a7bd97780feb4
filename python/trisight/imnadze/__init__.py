"""Imnadze's orbits from the integrals in spherical coordinates, and his pseudo-anomaly.

`determine` is the whole method for one triplet, and ``orbits_through(..., method="imnadze")`` for
many. Arguments broadcast, and scalars give scalars.
"""

from ._distances import (
    Coefficients,
    Places,
    Route,
    coefficients,
    make_alpha_beta_table,
    places,
    second_route,
)
from ._integrals import Integrals, determine, from_distances
from ._pseudo import Ephemeris, ephemeris, interpolated_pseudo_anomaly, make_pseudo_anomaly_table

__all__ = [
    "Coefficients",
    "Ephemeris",
    "Integrals",
    "Places",
    "Route",
    "coefficients",
    "determine",
    "ephemeris",
    "from_distances",
    "interpolated_pseudo_anomaly",
    "make_alpha_beta_table",
    "make_pseudo_anomaly_table",
    "places",
    "second_route",
]
