"""Time scales, sites, and the coordinate systems of the sky and the Earth.

Names are imported on first use, so that a fit pays only for what it runs.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._bodies import body_state
    from ._dates import format_date, parse_date
    from ._directions import (
        Direction,
        Rates,
        cartesian_velocity,
        offset_by,
        position_angle_deg,
        separation_deg,
        spherical_rates,
        to_direction,
        to_vector,
    )
    from ._frames import (
        Frame,
        equator_changes,
        parallactic_angle_deg,
        transform,
        transform_changes,
        transform_vectors,
    )
    from ._geodesy import (
        Deflection,
        Ellipsoid,
        earth_orientation,
        instantaneous_place,
        vertical_deflection,
    )
    from ._planetocentric import PlanetAspect, planet_aspect
    from ._sites import Site, site
    from ._spacecraft import Spacecraft
    from ._time import tdb_to_utc, utc_to_tdb
    from ._triangles import Triangle, solve_triangle

__all__ = [
    "Deflection",
    "Direction",
    "Ellipsoid",
    "Frame",
    "PlanetAspect",
    "Rates",
    "Site",
    "Spacecraft",
    "Triangle",
    "body_state",
    "cartesian_velocity",
    "earth_orientation",
    "equator_changes",
    "format_date",
    "instantaneous_place",
    "offset_by",
    "parallactic_angle_deg",
    "parse_date",
    "planet_aspect",
    "position_angle_deg",
    "separation_deg",
    "site",
    "solve_triangle",
    "spherical_rates",
    "tdb_to_utc",
    "to_direction",
    "to_vector",
    "transform",
    "transform_changes",
    "transform_vectors",
    "utc_to_tdb",
    "vertical_deflection",
]

_HOMES = {
    "_bodies": ("body_state",),
    "_dates": ("format_date", "parse_date"),
    "_directions": (
        "Direction",
        "Rates",
        "cartesian_velocity",
        "offset_by",
        "position_angle_deg",
        "separation_deg",
        "spherical_rates",
        "to_direction",
        "to_vector",
    ),
    "_frames": (
        "Frame",
        "equator_changes",
        "parallactic_angle_deg",
        "transform",
        "transform_changes",
        "transform_vectors",
    ),
    "_geodesy": (
        "Deflection",
        "Ellipsoid",
        "earth_orientation",
        "instantaneous_place",
        "vertical_deflection",
    ),
    "_planetocentric": ("PlanetAspect", "planet_aspect"),
    "_sites": ("Site", "site"),
    "_spacecraft": ("Spacecraft",),
    "_time": ("tdb_to_utc", "utc_to_tdb"),
    "_triangles": ("Triangle", "solve_triangle"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f".{home}", __name__), name)
            return globals()[name]
    raise AttributeError(f"module 'trisight.sky' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
