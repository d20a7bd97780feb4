"""The coordinate systems of the sky, and the way from any one to any other.

Equation numbers are those of chapter 1 of Trubnikov and Voronov.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import erfa
import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, broadcast, floats, julian_dates, vectors
from .._base.constants import OBLIQUITY_DEG
from ..errors import InputError
from ._directions import (
    Direction,
    angles,
    latitude,
    local_axes,
    nan_passes,
    to_direction,
    to_vector,
)


@dataclass(frozen=True, eq=False)
class Frame:
    """A set of axes, or an array of them. Longitude runs from the x axis toward the y axis."""

    #: (..., 3, 3): the x, y and z axes as rows, in equatorial (ICRF) components.
    matrix: Floats

    @classmethod
    def equatorial(cls) -> Frame:
        """Right ascension and declination in the ICRF."""
        return cls(np.eye(3))

    @classmethod
    @nan_passes
    def ecliptic(cls, obliquity_deg: ArrayLike = OBLIQUITY_DEG) -> Frame:
        """Ecliptic longitude and latitude (24); by default those of J2000, as for elements."""
        obliquity = np.radians(floats(obliquity_deg, "obliquity_deg", "deg"))
        return cls(erfa.ufunc.rx(obliquity, np.eye(3)))

    @classmethod
    def galactic(cls) -> Frame:
        """Galactic longitude and latitude as Hipparcos realised them (25)."""
        return cls(erfa.ufunc.s2c(*erfa.ufunc.g2icrs([0, np.pi / 2, 0], [0, 0, np.pi / 2])))

    @classmethod
    @nan_passes
    def mean_equator(cls, jd_tdb: ArrayLike) -> Frame:
        """RA and Dec on the mean equator and equinox of a date (IAU 2006 precession)."""
        return cls(erfa.ufunc.pmat06(julian_dates(jd_tdb, "jd_tdb", "tdb"), 0.0))

    @classmethod
    @nan_passes
    def true_equator(cls, jd_tdb: ArrayLike) -> Frame:
        """RA and Dec on the true equator and equinox of a date (IAU 2000A nutation)."""
        return cls(erfa.ufunc.pnm06a(julian_dates(jd_tdb, "jd_tdb", "tdb"), 0.0))

    @classmethod
    @nan_passes
    def mean_ecliptic(cls, jd_tdb: ArrayLike) -> Frame:
        """Longitude and latitude on the mean ecliptic and equinox of a date."""
        return cls(erfa.ufunc.ecm06(julian_dates(jd_tdb, "jd_tdb", "tdb"), 0.0))

    @classmethod
    @nan_passes
    def hour_angle(cls, sidereal_time_deg: ArrayLike, jd_tdb: ArrayLike | None = None) -> Frame:
        """Hour angle, westward, and declination at a local sidereal time (22).

        Give the date to go to or from the ICRF. Without it, "equatorial" stands for the equator
        and equinox that the sidereal time is reckoned from.
        """
        time = np.radians(floats(sidereal_time_deg, "sidereal_time_deg", "deg"))
        equator = cls.equatorial() if jd_tdb is None else cls.true_equator(jd_tdb)
        broadcast(sidereal_time_deg=time, jd_tdb=equator.matrix[..., 0, 0])
        return cls(erfa.ufunc.rz(time, equator.matrix) * [[1.0], [-1.0], [1.0]])

    @classmethod
    @nan_passes
    def horizontal(
        cls,
        lat_deg: ArrayLike,
        sidereal_time_deg: ArrayLike,
        jd_tdb: ArrayLike | None = None,
        azimuth_from: str = "north",
    ) -> Frame:
        """Azimuth and altitude at a latitude (21); the time and date are as for `hour_angle`.

        Azimuth runs from "north" through east, or from "south" through west.
        """
        if azimuth_from not in ("north", "south"):
            raise InputError(f"azimuth_from must be 'north' or 'south', not {azimuth_from!r}")
        lat, meridian = latitude(lat_deg, "lat_deg"), cls.hour_angle(sidereal_time_deg, jd_tdb)
        broadcast(lat_deg=lat, sidereal_time_deg=meridian.matrix[..., 0, 0])
        from_south = erfa.ufunc.ry(np.pi / 2 - lat, meridian.matrix)
        return cls(from_south * [[-1.0], [-1.0], [1.0]] if azimuth_from == "north" else from_south)

    @classmethod
    @nan_passes
    def from_pole(cls, pole: Any, meridian_deg: ArrayLike = 0.0) -> Frame:
        """The system whose north pole is at the equatorial direction `pole`.

        Longitude is counted eastward from a point `meridian_deg` past the ascending node on the
        ICRF equator. With the IAU's angle W there, the axes turn with a planet's surface.
        """
        meridian = np.radians(floats(meridian_deg, "meridian_deg", "deg"))
        axes = local_axes(*angles(pole, "pole", meridian_deg=meridian))
        return cls(erfa.ufunc.rz(meridian, axes))


def _matrix(source: Frame | str, target: Frame | str, **rows: Floats) -> Floats:
    """What takes components in `source` to components in `target`, checked against `rows`."""
    start, end = _frame(source).matrix, _frame(target).matrix
    broadcast(source=start[..., 0, 0], target=end[..., 0, 0], **rows)
    matrix: Floats = erfa.ufunc.rxr(end, erfa.ufunc.tr(start))
    return matrix


def _frame(frame: Frame | str) -> Frame:
    if isinstance(frame, Frame):
        return frame
    if not isinstance(frame, str) or frame not in ("equatorial", "ecliptic", "galactic"):
        raise InputError(
            f"{frame!r} is not a system; give 'equatorial', 'ecliptic', 'galactic' or a Frame, "
            "such as Frame.horizontal(lat_deg, sidereal_time_deg)"
        )
    named: Frame = getattr(Frame, frame)()
    return named


def _angles_in(source: Frame | str, direction: Any, **others: Floats) -> tuple[Floats, Floats]:
    """A SkyCoord knows its own system, so it is first put in `source`."""
    if hasattr(direction, "icrs"):
        direction = transform(to_direction(to_vector(direction)), "equatorial", source)
    return angles(direction, "direction", **others)


@nan_passes
def transform(direction: Any, source: Frame | str, target: Frame | str) -> Direction:
    """A direction (lon_deg, lat_deg) in the system `source`, as it is in `target`.

    A system is "equatorial", "ecliptic", "galactic" or a Frame. Only the axes turn: aberration,
    parallax and refraction are not applied.
    """
    lon, lat = _angles_in(source, direction)
    matrix = _matrix(source, target, direction=lon)
    return to_direction(erfa.ufunc.rxp(matrix, erfa.ufunc.s2c(lon, lat)))


@nan_passes
def transform_vectors(vector: ArrayLike, source: Frame | str, target: Frame | str) -> Any:
    """Vectors (..., 3) on the axes of `source`, on those of `target` (29). A unit is kept."""
    unit = getattr(vector, "unit", None)
    xyz = vectors(vector, "vector", 3, unit or "")
    turned = erfa.ufunc.rxp(_matrix(source, target, vector=xyz[..., 0]), xyz)
    return turned if unit is None else turned * unit


@nan_passes
def transform_changes(
    direction: Any,
    along_lon_arcsec: ArrayLike,
    along_lat_arcsec: ArrayLike,
    source: Frame | str,
    target: Frame | str,
) -> tuple[Any, Any]:
    """A small step from `direction`, given in `source`, as it is in `target` (43, 44).

    A step along the longitude is an arc on the sky: it includes the cosine of the latitude.
    """
    along = floats(along_lon_arcsec, "along_lon_arcsec", "arcsec")
    across = floats(along_lat_arcsec, "along_lat_arcsec", "arcsec")
    lon, lat = _angles_in(source, direction, along_lon_arcsec=along, along_lat_arcsec=across)
    axes = local_axes(lon, lat)
    step = axes[..., 0, :] * along[..., None] + axes[..., 1, :] * across[..., None]
    matrix = _matrix(source, target, direction=step[..., 0])
    there = local_axes(*erfa.ufunc.c2s(erfa.ufunc.rxp(matrix, axes[..., 2, :])))
    changes = erfa.ufunc.rxp(there, erfa.ufunc.rxp(matrix, step))
    return changes[..., 0][()], changes[..., 1][()]


@nan_passes
def equator_changes(
    direction: Any,
    in_longitude_arcsec: ArrayLike,
    in_obliquity_arcsec: ArrayLike,
    obliquity_deg: ArrayLike = OBLIQUITY_DEG,
) -> tuple[Any, Any]:
    """The small changes of RA cos(Dec) and of Dec, in arcseconds, when the equator moves (43, 76).

    Every ecliptic longitude grows by the first amount and the obliquity by the second, as under
    nutation.
    """
    psi = floats(in_longitude_arcsec, "in_longitude_arcsec", "arcsec")
    tilt = floats(in_obliquity_arcsec, "in_obliquity_arcsec", "arcsec")
    eps = np.radians(floats(obliquity_deg, "obliquity_deg", "deg"))
    ra, dec = angles(direction, "direction", in_longitude=psi, in_obliquity=tilt, obliquity=eps)
    toward_pole = psi * np.sin(eps) * np.sin(ra) - tilt * np.cos(ra)
    return (
        psi * np.cos(eps) * np.cos(dec) + toward_pole * np.sin(dec),
        psi * np.sin(eps) * np.cos(ra) + tilt * np.sin(ra),
    )


@nan_passes
def parallactic_angle_deg(hour_angle_deg: ArrayLike, dec_deg: ArrayLike, lat_deg: ArrayLike) -> Any:
    """The position angle of the zenith at an object, from -180 to 180."""
    lat = latitude(lat_deg, "lat_deg")
    hour_angle, dec = angles((hour_angle_deg, dec_deg), "the object", lat_deg=lat)
    return np.degrees(erfa.ufunc.hd2pa(hour_angle, dec, lat))
