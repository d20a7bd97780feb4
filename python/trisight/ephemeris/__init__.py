"""Where an object will be seen, and how sure that is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import sky
from .._base.arrays import Floats, checked_threads, julian_dates
from .._core import LIGHT_SPEED
from ..errors import InputError
from ..propagation import _paths
from ..sky._bodies import check_covered, system
from . import _photometry

if TYPE_CHECKING:
    from ..orbit import Orbit

__all__ = ["Ephemeris"]

_ARCSEC = np.pi / 648_000
_WITHIN_THREE_SIGMAS = 1 - np.exp(-4.5)
_SEEN = 12
_MOST_ROWS = 20_000_000
_SAMPLE_ROWS_A_CALL = 500_000


@dataclass(frozen=True, eq=False, repr=False)
class Ephemeris:
    """Predicted positions. A column has the dates' shape, after an axis of orbits if several.

    What is not known is NaN: the errors without a covariance, the magnitude without H, and the
    altitude and azimuth at the geocentre.
    """

    jd_utc: Any
    #: Astrometric, ICRF: with light time, without aberration.
    ra_deg: Any
    dec_deg: Any
    #: Those of `ra_deg` and `dec_deg`, on the sky: that of RA includes cos(Dec).
    ra_rate_arcsec_h: Any
    dec_rate_arcsec_h: Any
    #: From the observer and from the Sun, when the light left.
    distance_au: Any
    sun_distance_au: Any
    #: The angle between the Sun and the object at the observer, and that at the object.
    elongation_deg: Any
    phase_deg: Any
    #: V for an asteroid, the total magnitude for a comet.
    mag: Any
    #: Without refraction. The azimuth runs from north through east.
    altitude_deg: Any
    azimuth_deg: Any
    #: The one-sigma ellipse. The angle is the major axis's, from north through east, 0 to 180.
    sigma_major_arcsec: Any
    sigma_minor_arcsec: Any
    sigma_angle_deg: Any
    site: sky.Site = field(kw_only=True)
    model: str = field(kw_only=True)
    #: One (orbit, body, jd_tdb) for each orbit that hits a body. Its later rows are NaN.
    impacts: list[tuple[int, str, float]] = field(kw_only=True)

    def columns(self) -> dict[str, Any]:
        """The columns by name, as `pandas.DataFrame` takes them for one orbit."""
        return {f.name: getattr(self, f.name) for f in fields(self) if not f.kw_only}

    def __str__(self) -> str:
        from .._report.ephemerides import ephemeris_page

        return ephemeris_page(self).text()

    def _repr_html_(self) -> str:
        from .._report.ephemerides import ephemeris_page

        return ephemeris_page(self).html()

    def __repr__(self) -> str:
        place = self.site.code or self.site.name
        return f"<Ephemeris: shape {np.shape(self.ra_deg)}, site {place}, {self.model} model>"


def _predict(
    orbits: Sequence[Orbit], jd_utc: Any, site: Any, threads: int | None, shape: tuple[int, ...]
) -> Ephemeris:
    """The ephemeris of `orbits`, whose own axes are to have `shape`."""
    dates = julian_dates(jd_utc, "jd_utc", "utc")
    if len(orbits) * dates.size > _MOST_ROWS:
        raise InputError(
            f"{len(orbits):,} orbits at {dates.size:,} dates are more than the {_MOST_ROWS:,} rows "
            "that one ephemeris may have: ask for them in parts"
        )
    view = _View(dates.ravel(), sky.site(site), checked_threads(threads))
    seen, impacts = view.of_all(orbits)
    offset, rate, from_sun, errors = np.split(seen, 4, axis=-1)
    ra, dec, east, north = _direction(offset)
    distance, r = np.linalg.norm(offset, axis=-1), np.linalg.norm(from_sun, axis=-1)
    rates = [np.vecdot(rate, axis) / (distance * 24 * _ARCSEC) for axis in (east, north)]
    elongation, phase = view.angles(offset, rate, from_sun)
    laws = [(orbit.h_mag, orbit.g_slope, orbit.comet_slope) for orbit in orbits]
    h, g, slope = np.array(laws, dtype=float).reshape(-1, 3).T[..., None]
    columns = [
        np.broadcast_to(view.jd_utc, ra.shape).copy(),
        *(ra, dec, *rates, distance, r),
        np.degrees(elongation),
        np.degrees(phase),
        h + _photometry.above_absolute(r, distance, _angle(offset, from_sun), g, slope),
        *view.site.altitude_azimuth_deg(view.jd_utc, ra, dec),
        *_ellipse(errors),
    ]
    return Ephemeris(
        *(np.reshape(column, shape + dates.shape)[()] for column in columns),
        site=view.site,
        model=", ".join(dict.fromkeys(orbit.model for orbit in orbits)),
        impacts=list(impacts),
    )


class _View:
    """One site at many dates."""

    def __init__(self, jd_utc: Floats, site: sky.Site, threads: int | None) -> None:
        check_covered(jd_utc, "jd_utc")
        self.jd_utc, self.site, self.threads = jd_utc, site, threads
        self.jd_tdb: Floats = sky.utc_to_tdb(jd_utc)
        self.states = site.state(jd_utc)

    def of_all(self, orbits: Sequence[Orbit]) -> tuple[Floats, list[_paths.Impact]]:
        """What is seen of each orbit at each date; those of one kind go in one call."""
        seen, impacts = np.empty((len(orbits), len(self.jd_utc), _SEEN)), []
        kinds: dict[tuple[str, bool], list[int]] = {}
        for index, orbit in enumerate(orbits):
            linear = orbit.covariance is not None and orbit.samples is None
            kinds.setdefault((orbit.model, linear), []).append(index)
        for (model, linear), places in kinds.items():
            rows = np.array([orbits[i]._row() for i in places])
            covariances = np.array([orbits[i]._joint() for i in places]) if linear else None
            seen[places], hits = self.of(rows, model, covariances)
            impacts += [hit._replace(orbit=places[hit.orbit]) for hit in hits]
        for orbit, own in zip(orbits, seen, strict=True):
            if orbit.samples is not None:
                own[:, 9:] = self._scatter(orbit, orbit.samples.weights, own[:, :3])
        return seen, sorted(impacts)

    def of(
        self, rows: Floats, model: str, covariances: Floats | None = None, when: slice = slice(None)
    ) -> tuple[Floats, list[_paths.Impact]]:
        """The extension's table (orbits, dates, 12)."""
        if model != "two-body":
            check_covered(rows[:, 0], "epoch")
        bodies, dates, sites = system(model), self.jd_tdb[when], self.states[when]

        def call(part: slice) -> Any:
            own = None if covariances is None else covariances[part]
            return bodies.observe(rows[part], own, dates, sites, self.threads)

        table, impacts = _paths.follow(call, rows, dates, self.threads)
        return table.reshape(len(rows), len(dates), _SEEN), impacts

    def angles(self, offset: Floats, rate: Floats, from_sun: Floats) -> tuple[Floats, Floats]:
        """The elongation and the phase angle, between aberrated directions as Horizons has them."""
        observer = sky.body_state("earth", self.jd_tdb) + self.states
        drift = observer[:, 3:] / LIGHT_SPEED
        apparent = _unit(offset) + drift
        sunlight = _unit(from_sun) - drift - rate / LIGHT_SPEED
        return _angle(apparent, drift - _unit(observer[:, :3])), _angle(apparent, sunlight)

    def _scatter(self, orbit: Orbit, weights: Floats, centre: Floats) -> Floats:
        """The moments of the ellipse that describes the samples on the sky about `centre`."""
        rows, moments = orbit._sample_rows(), np.empty((len(centre), 3))
        size = max(1, _SAMPLE_ROWS_A_CALL // len(rows))
        for first in range(0, len(centre), size):
            when = slice(first, first + size)
            offsets = self.of(rows, orbit.model, when=when)[0][..., :3]
            x, y = (np.vecdot(offsets, axis) for axis in _direction(centre[when])[2:])
            stretch = _angle(offsets, centre[when]) / np.maximum(np.hypot(x, y), 1e-300)
            moments[when] = _covering(x * stretch, y * stretch, weights)
        return moments


def _covering(x: Floats, y: Floats, weights: Floats) -> Floats:
    """The second moments of points (samples, dates), leaving out those that have hit a body.

    A few unlikely samples that pass close to the observer end up anywhere on the sky, and would
    swamp the rest. So the moments are taken without the farthest points, and then widened until
    three sigmas hold as much of the whole cloud as a Gaussian's do.
    """
    shares = np.where(np.isnan(x), 0.0, weights[:, None])
    x, y = np.nan_to_num(x), np.nan_to_num(y)
    with np.errstate(invalid="ignore", divide="ignore"):
        shares /= shares.sum(axis=0)
        radii = np.hypot(x, y)
        near = shares * (radii <= _three_sigma_edge(radii, shares))
        ee, en, nn = ((near * p).sum(axis=0) / near.sum(axis=0) for p in (x * x, x * y, y * y))
        squared = (nn * x * x - 2 * en * x * y + ee * y * y) / (ee * nn - en * en)
    edge = _three_sigma_edge(squared, shares)
    widening = np.where(np.isfinite(edge), np.maximum(edge / 9, 1.0), 1.0)
    moments: Floats = np.stack([ee, en, nn], axis=-1) * widening[:, None]
    return moments


def _three_sigma_edge(values: Floats, shares: Floats) -> Floats:
    """For each date, the value below which lies the share that three sigmas hold in a plane."""
    order = values.argsort(axis=0)
    held = np.take_along_axis(shares, order, 0).cumsum(axis=0) >= _WITHIN_THREE_SIGMAS
    dates = np.arange(values.shape[1])
    edge: Floats = values[order[held.argmax(axis=0), dates], dates]
    return edge


def _direction(offset: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """RA and Dec in degrees, and the unit vectors east and north."""
    x, y, z = np.moveaxis(offset, -1, 0)
    ra, dec = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
    east = np.stack([-np.sin(ra), np.cos(ra), 0 * ra], axis=-1)
    north = np.stack([-np.sin(dec) * np.cos(ra), -np.sin(dec) * np.sin(ra), np.cos(dec)], axis=-1)
    return np.degrees(ra) % 360 % 360, np.degrees(dec), east, north


def _unit(vectors: Floats) -> Floats:
    units: Floats = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return units


def _angle(a: Floats, b: Floats) -> Floats:
    angle: Floats = np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.vecdot(a, b))
    return angle


def _ellipse(moments: Floats) -> tuple[Floats, Floats, Floats]:
    """The axes and the position angle, from the east, mixed and north second moments."""
    ee, en, nn = np.moveaxis(moments, -1, 0)
    mean, half_gap = (ee + nn) / 2, np.hypot((nn - ee) / 2, en)
    major, minor = (np.sqrt(np.maximum(mean + s * half_gap, 0)) / _ARCSEC for s in (1, -1))
    return major, minor, np.degrees(np.arctan2(2 * en, nn - ee) / 2) % 180
