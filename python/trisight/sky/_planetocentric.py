"""A planet's own sky, and how its globe is turned to an observer.

Equation numbers are those of chapter 1 of Trubnikov and Voronov.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import erfa
import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, broadcast, vectors
from ._directions import Direction, nan_passes, position_angle_deg, to_direction, to_vector
from ._frames import Frame, transform_vectors

_PARALLEL = 1e-12


class PlanetAspect(NamedTuple):
    """What an almanac lists for physical observations of a planet."""

    #: Planetocentric RA and Dec: the planet's equator, from its vernal equinox.
    equator: Frame
    #: Planetocentric longitude and latitude: the planet's orbit, from the same point.
    orbit: Frame
    #: The angle I between the two (74).
    obliquity_deg: Any
    #: The observer in the `equator` system (75). Its latitude is that of the disc's centre.
    observer: Direction
    #: The Sun in the `equator` system (78).
    sun: Direction
    #: The Sun's longitude in the `orbit` system, which tells the season (77).
    solar_longitude_deg: Any
    #: The position angle P of the north pole on the observer's sky, from ICRF north (75).
    axis_angle_deg: Any


@nan_passes
def planet_aspect(pole: Any, state: ArrayLike, observer_au: ArrayLike) -> PlanetAspect:
    """The systems of a body whose north pole is at `pole` (ra_deg, dec_deg), and who is where.

    `state` (..., 6) is the body's when the light left it, and `observer_au` (..., 3) is the
    observer's position, both heliocentric in the ICRF. A body whose equator lies in its orbit
    has no equinox, and longitudes are then counted from the node on the ICRF equator.
    """
    position, velocity = np.split(vectors(state, "state", 6), 2, axis=-1)
    observer, north = vectors(observer_au, "observer_au", 3, "au"), to_vector(pole)
    broadcast(pole=north, state=position, observer_au=observer)
    normal = _unit(np.cross(position, velocity))
    crossing = np.cross(north, normal)
    untilted = erfa.ufunc.pm(crossing)[..., None] < _PARALLEL
    equinox = _unit(np.where(untilted, Frame.from_pole(pole).matrix[..., 0, :], crossing))
    equator, orbit = _axes(equinox, north), _axes(equinox, normal)

    def seen(vector: Floats, frame: Frame) -> Direction:
        return to_direction(transform_vectors(vector, "equatorial", frame))

    return PlanetAspect(
        equator=equator,
        orbit=orbit,
        obliquity_deg=np.degrees(erfa.ufunc.sepp(north, normal)),
        observer=seen(observer - position, equator),
        sun=seen(-position, equator),
        solar_longitude_deg=seen(-position, orbit).lon_deg,
        axis_angle_deg=position_angle_deg(to_direction(position - observer), pole),
    )


def _unit(vector: Floats) -> Floats:
    unit: Floats = vector / erfa.ufunc.pm(vector)[..., None]
    return unit


def _axes(x: Floats, z: Floats) -> Frame:
    return Frame(np.stack(np.broadcast_arrays(x, np.cross(z, x), z), axis=-2))
