"""An object's path on the sky, and where it may really be."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import sky
from .._base.arrays import julian_dates
from .._report.ephemerides import date_texts, site_words
from ..ephemeris import _predict
from ..errors import InputError
from ..orbit._columns import columns_of
from ..planning import finder
from ..planning._subjects import Subject
from ..propagation._paths import impact_words, report
from ..sky._spacecraft import observer
from ._canvas import GREY, Path, axes, colour, finish, literal, new_figure
from ._charts import Plate, Polar, chart_for
from ._finder import draw_map
from ._subjects import legend_below, likely_states, names_of, orbits_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._base.arrays import Floats
    from ..orbit import Orbit
    from ..orbit._fit import Fit

_SIGMAS = 3
_MARKS = 5
_SAMPLES_DRAWN = 400
_MOST_DATES = 5000
# Errors smaller than this share of the path are enlarged, by a round number, towards it.
_VISIBLE = 0.15
# The frame holds this share of a cloud: the rest may be anywhere on the sky.
_FRAMED = 0.9
_CORNERS = np.array([(1, -1), (1, 1), (-1, -1), (-1, 1)])


class NothingToDraw(InputError):
    """No date has a position."""


class _Track:
    """One orbit's positions, and its errors at a few marked dates."""

    def __init__(self, orbit: Orbit, dates: Floats, site: Any) -> None:
        self.orbit = orbit
        self.seen = _predict(columns_of([orbit]), dates, site, None, ())
        report([], self.seen.failures, [orbit.object], 1, "nan")
        rows = np.flatnonzero(np.isfinite(self.seen.ra_deg))
        self.path = np.array([self.seen.ra_deg[rows], self.seen.dec_deg[rows]])
        count = min(len(rows), _MARKS if orbit.samples is None else 3)
        self.marks = rows[np.rint(np.linspace(len(rows) - 1, 0, count)).astype(int)][::-1]
        self.centres = self.seen.ra_deg[self.marks], self.seen.dec_deg[self.marks]
        # Each sample's bearing and distance from the marks, in degrees: (samples, marks).
        self.bearings = self.radii = np.empty((0, count))
        if orbit.samples is not None and count:
            plain = replace(orbit, samples=None, covariance=None)
            states = likely_states(orbit.samples, _SAMPLES_DRAWN)
            others = [replace(plain, state=state) for state in states]
            found = _predict(columns_of(others), dates[self.marks], site, None, (len(others),))
            self.bearings = sky.position_angle_deg(self.centres, (found.ra_deg, found.dec_deg))
            self.radii = sky.separation_deg(self.centres, (found.ra_deg, found.dec_deg))
        self.linear = orbit.samples is None and orbit.covariance is not None and count > 0

    def dates(self) -> list[str]:
        """The marked dates, as briefly as tells them apart."""
        marked = self.seen.jd_utc[self.marks]
        span = np.ptp(marked) if len(marked) > 1 else 1
        precision = "day" if span > 30 else "minute" if span > 0.01 else "second"
        return [text.replace("T", " ") for text in date_texts(marked, precision)]

    def largest_deg(self) -> float:
        """The longest half axis of the ellipses, or the radius of the clouds; else 0."""
        if self.linear:
            return float(_SIGMAS * self.seen.sigma_major_arcsec[self.marks].max() / 3600)
        radii = np.nan_to_num(self.radii)
        return float(np.quantile(radii, _FRAMED, axis=0, method="lower").max()) if radii.size else 0

    def cloud(self, scale: float, within_deg: float = 180) -> Floats:
        """RA and Dec (2, samples, marks) of the samples; NaN for those farther from their mark."""
        radii = np.where(self.radii <= within_deg, np.minimum(scale * self.radii, 180), np.nan)
        return np.array(sky.offset_by(self.centres, self.bearings, radii))

    def extent(self, scale: float) -> Floats:
        """The directions (2, n) that the frame must hold."""
        cloud = self.cloud(scale, self.largest_deg()).reshape(2, -1)
        return np.hstack([self.path, cloud, *self.ellipses(scale)])

    def ellipses(self, scale: float) -> list[Floats]:
        """The outline, as RA and Dec, of the ellipse at each mark."""
        seen, turn, outlines = self.seen, np.linspace(0, 2 * np.pi, 181), []
        for row in self.marks if self.linear else ():
            along = seen.sigma_major_arcsec[row] * np.cos(turn)
            across = seen.sigma_minor_arcsec[row] * np.sin(turn)
            bearing = seen.sigma_angle_deg[row] + np.degrees(np.arctan2(across, along))
            radius = np.minimum(np.hypot(along, across) * _SIGMAS * scale / 3600, 180)
            centre = seen.ra_deg[row], seen.dec_deg[row]
            outlines.append(np.array(sky.offset_by(centre, bearing, radius)))
        return outlines


def sky_path(
    subject: Fit | Orbit | list[Any],
    jd_utc: Any,
    site: Any = "500",
    *,
    ax: Axes | None = None,
    path: Path | None = None,
    field_arcmin: Any = None,
    map_jd_utc: Any = None,
) -> Figure:
    """The path through the dates `jd_utc` as seen from `site`, east to the left.

    A few dates get a three-sigma ellipse or, for a short arc, the cloud of samples, enlarged as the
    legend says if too small to see. A Fit shows its alternatives, and a list several objects.

    One object also gets a finder's map at `map_jd_utc`, by default the first date, with a camera's
    `field_arcmin` as `planning.finder` takes it. With a single date the map is the whole plot; on
    the caller's axes it stands beside a path only if one of those two is given.
    """
    orbits, place = orbits_of(subject), observer(site)
    objects = {orbit.object for orbit in orbits}
    wants_map = field_arcmin is not None or map_jd_utc is not None
    if wants_map and len(objects) > 1:
        raise InputError(f"a finder's map is of one object, and there are {len(objects)}")
    dates = np.unique(julian_dates(jd_utc, "jd_utc", "utc"))
    if len(dates) > _MOST_DATES:
        dates = dates[np.linspace(0, len(dates) - 1, _MOST_DATES).astype(int)]
    tracks = [_Track(orbit, dates, place) for orbit in orbits]
    title, labels = names_of(orbits)
    hits = [impact_words(*hit[1:]) for track in tracks for hit in track.seen.impacts]
    if not any(track.path.size for track in tracks):
        raise NothingToDraw("there is no position to draw" + "".join(f": it {h}" for h in hits[:1]))
    heading = f"{title}\nfrom {literal(site_words(place))}"
    if len(objects) == 1 and len(dates) == 1:
        ax = axes(ax, 7.5, 7.5)
        _map(ax, tracks, map_jd_utc, field_arcmin, heading)
        return finish(ax, path)
    if len(objects) == 1 and (ax is None or wants_map):
        ax, beside = _two_panels(ax)
        _map(beside, tracks, map_jd_utc, field_arcmin, "Finder's map")
    # Enlarged, the ellipses of rival orbits would overlap when they do not.
    scale = _enlargement(tracks) if len(objects) == len(orbits) else 1.0
    everything = np.hstack([track.extent(scale) for track in tracks])
    ra, dec = everything[:, np.isfinite(everything[0])]
    chart, ax = chart_for(ra, dec), axes(ax, 7.5, 6.5)
    chart.frame(ax, ra, dec)
    for index, (track, label) in enumerate(zip(tracks, labels, strict=True)):
        name = "path" if len(tracks) == 1 else label if len(objects) == 1 else ""
        _draw(ax, chart, track, colour(index), name)
    first = max(tracks, key=lambda track: track.path.size)
    if len(objects) == 1:
        _mark_dates(ax, chart, first)
        typical = "the typical orbit " * (orbits[0].samples is not None)
        remark = f"\n{typical}{hits[0]}" if hits and len(tracks) == 1 else ""
    else:
        _mark_names(ax, chart, tracks, labels)
        remark = f"\n{first.dates()[0]} to {first.dates()[-1]} UTC, each named where it ends"
    _draw_ellipses(ax, chart, tracks, scale)
    _draw_clouds(ax, chart, tracks, scale)
    if scale > 1:
        ax.plot([], [], " ", label=f"errors enlarged {scale:,.0f} times")
    ax.set_title(heading + remark, fontsize="medium")
    legend_below(ax, 2)
    return finish(ax, path)


def _two_panels(ax: Axes | None) -> tuple[Axes, Axes]:
    """Axes for the path, and their child for the map."""
    if ax is not None:
        return ax, ax.inset_axes((1.25, 0, 0.75, 1))
    figure = new_figure(13.5, 7.5)
    figure.set_layout_engine("none")
    ax = figure.add_axes((0.08, 0.2, 0.41, 0.66))
    return ax, ax.inset_axes((0.59, 0.2, 0.35, 0.66), transform=figure.transFigure)


def _map(ax: Axes, tracks: list[_Track], jd_utc: Any, field_arcmin: Any, heading: str) -> None:
    """The finder's map of one object's orbits, about the first that has a place."""
    seen = next(track for track in tracks if track.path.size)
    date = seen.seen.jd_utc[seen.marks[0]] if jd_utc is None else jd_utc
    orbits = [seen.orbit, *(track.orbit for track in tracks if track is not seen)]
    found = finder(Subject(seen.orbit.object, orbits), date, seen.seen.site, field_arcmin)
    now = [_Track(orbit, np.array([found.jd_utc]), found.site) for orbit in orbits]
    ellipses = [outline for track in now for outline in track.ellipses(1)]
    # Rival orbits without errors have no samples, and are to be seen all the same.
    others = np.hstack([np.empty((2, 0)), *(track.path for track in now[1:])])
    shown = np.hstack([others, *ellipses])
    reach = 1.1 * 3600 * sky.separation_deg((found.ra_deg, found.dec_deg), tuple(shown))
    draw_map(ax, found, ellipses, others, reach.max(initial=0))
    ax.set_title(f"{heading}, at {now[0].dates()[0]} UTC", fontsize="medium", pad=10)


def _enlargement(tracks: list[_Track]) -> float:
    largest = max(track.largest_deg() for track in tracks)
    ra, dec = np.hstack([track.path for track in tracks])
    field = min(float(np.max(sky.separation_deg((ra[0], dec[0]), (ra, dec)))), 90)
    if not 0 < largest < _VISIBLE * field:
        return 1.0
    room = _VISIBLE * field / largest
    power = 10 ** np.floor(np.log10(room))
    return float(power * max(step for step in (1, 2, 5) if step * power <= room * 1.001))


def _draw(ax: Axes, chart: Plate | Polar, track: _Track, shade: str, label: str) -> None:
    ax.plot(*chart.line(*track.path), color=shade, linewidth=1.3, label=label)
    ax.plot(*chart.points(*track.centres), "o", color=shade, markersize=3.5, zorder=4)


def _draw_ellipses(ax: Axes, chart: Plate | Polar, tracks: list[_Track], scale: float) -> None:
    """A lone orbit's ellipses get a colour of their own, as thin ones lie along the path."""
    lone = len(tracks) == 1
    for index, track in enumerate(tracks):
        for outline in track.ellipses(scale):
            ax.plot(*chart.line(*outline), color=colour(index + lone), linewidth=0.9)
    if any(track.linear for track in tracks):
        style: dict[str, Any] = {"color": colour(1) if lone else GREY, "fillstyle": "none"}
        ax.plot([], [], "o", markersize=9, label=f"{_SIGMAS}-sigma ellipse", **style)


def _draw_clouds(ax: Axes, chart: Plate | Polar, tracks: list[_Track], scale: float) -> None:
    """A lone object's clouds get a colour for each date; else each gets its object's."""
    for index, track in enumerate(tracks):
        cloud = track.cloud(scale)
        for k, date in enumerate(track.dates() if cloud.size else ()):
            own = {"color": colour(k + 1), "label": f"samples, {date}"}
            style: dict[str, Any] = own if len(tracks) == 1 else {"color": colour(index)}
            x, y = chart.points(*cloud[..., k])
            ax.plot(x, y, "o", markersize=3, markeredgewidth=0, alpha=0.55, **style)


def _mark_names(ax: Axes, chart: Plate | Polar, tracks: list[_Track], labels: list[str]) -> None:
    for index, (track, label) in enumerate(zip(tracks, labels, strict=True)):
        if track.path.size:
            x, y = chart.points(*track.path[:, -1])
            style: dict[str, Any] = {"color": colour(index), "textcoords": "offset points"}
            ax.annotate(label, (float(x), float(y)), (2, -9), fontsize="x-small", **style)


def _mark_dates(ax: Axes, chart: Plate | Polar, track: _Track) -> None:
    """Write the date at the freest corner of each mark that has room for it, the ends first."""
    places = np.column_stack(chart.points(*track.centres))
    shares = ax.transLimits.transform(places)
    route = ax.transLimits.transform(np.column_stack(chart.points(*track.path)))
    steps = np.linspace(0, len(route) - 1, 200)
    route = np.column_stack([np.interp(steps, np.arange(len(route)), side) for side in route.T])
    texts, written = track.dates(), np.empty((0, 2))
    for k in dict.fromkeys([len(places) - 1, *range(len(places))]):
        half = np.array([0.0075 * len(texts[k]), 0.022])  # Roughly, as a share of the frame.
        middles = shares[k] + _CORNERS * (half + 0.025)
        clash = (np.abs(middles[:, None] - written) < 2 * half).all(axis=-1).any(axis=1)
        free = ~clash & (np.abs(middles - 0.5) + half < 0.52).all(axis=1)
        if not free.any():
            continue
        crossings = (np.abs(middles[:, None] - route) < half).all(axis=-1).sum(axis=1)
        best = np.where(free, crossings, np.inf).argmin()
        written = np.vstack([written, middles[best]])
        side, rise = _CORNERS[best].tolist()
        style: dict[str, Any] = {"ha": "left" if side > 0 else "right", "fontsize": "x-small"}
        style |= {"va": "bottom" if rise > 0 else "top", "textcoords": "offset points"}
        leader = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0}
        style["arrowprops"] = leader | {"relpos": (side < 0, rise < 0)}
        ax.annotate(texts[k], places[k], (12 * side, 10 * rise), **style)
