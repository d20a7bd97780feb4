"""`trisight gauss`: every orbit through three sightings, ranked by the other observations."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator

import erfa
import numpy as np

from .._base.arrays import Floats
from .._base.files import check_output
from .._base.text import printable
from .._core import OBLIQUITY
from .._report.steps import sexagesimal, steps
from ..errors import FitError
from ..fitting._three.doubts import distance_sigmas, doubts, shortfalls
from ..fitting._three.rank import best_three, judges_of, misses, picked
from ..fitting._three.track import Track, read_track
from ..sky import format_date, tdb_to_utc
from ..triplets import METHODS, TripletOrbits, orbits_through
from ..twobody import to_elements

EXAMPLES = """  trisight gauss 2024YR4.obs
  trisight gauss 2024YR4.obs --pick 1,20,45 --plot roots.png
  trisight gauss examples/1930.csv --method imnadze --steps"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="astrometry, or a table with the Sun's place in each row"
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--object", metavar="ID", help="default: the one with most observations")
    which.add_argument("--merge", action="store_true", help="take all rows for one object")
    parser.add_argument(
        "--pick",
        metavar="I,J,K",
        help="three of the object's observations, counted from 1 in file order "
        "(default: three from its best-observed months)",
    )
    parser.add_argument("--method", choices=METHODS, default="exact", help="default: exact")
    parser.add_argument("--steps", action="store_true", help="print the classical working")
    parser.add_argument("--plot", metavar="PNG", help="draw the equation and the orbits")


def run(arguments: argparse.Namespace) -> int:
    check_output(arguments.plot, [arguments.file])
    track = read_track(arguments.file, arguments.object, arguments.merge)
    method, pick = arguments.method, arguments.pick
    three = best_three(track, method) if pick is None else picked(track, pick)
    sightings = track.take(three)
    found = orbits_through(*sightings, method, accuracy_arcsec=track.sigma_arcsec[three].max())
    judges = judges_of(track, three)
    others, own = misses(track, judges, found), misses(track, three, found).max(axis=1)
    order, sigmas = _ranked(found, others), distance_sigmas(track, three, found, method)
    exact = found if method == "exact" else orbits_through(*sightings)

    lines = [*_heading(track, three, found)]
    if arguments.steps:
        lines += steps(sightings, method, track.obliquity)
    if len(found):
        lines += _summary(track, found, method, len(judges))
        lines += (f"Warning: {fault}." for fault in shortfalls(found, exact, sigmas))
    for rank, i in enumerate(order, 1):
        lines += _orbit(track, found, rank, i, sigmas[i])
        lines.append(_residuals(own[i], others[i]))
        lines += (f"  warning     {doubt}" for doubt in doubts(found.distances[i], sigmas[i]))
    print(*lines, sep="\n")
    if arguments.plot is not None:
        from ..plots import three_sightings

        three_sightings(
            *sightings,
            found.state[order],
            title=track.name,
            obliquity_deg=math.degrees(track.obliquity),
            path=arguments.plot,
        )
    if not len(found):
        cure = "; try --method exact" * (method != "exact" and not found.degenerate[0])
        cure = cure or "; try other sightings with --pick" * (len(judges) > 0)
        raise FitError(f"{track.name}: {found.reason[0]}{cure}")
    return 0


def _ranked(found: TripletOrbits, others: Floats) -> list[int]:
    """By the `others`' residuals; with none, the observer's echo and open orbits come last."""
    if others.size:
        order = np.argsort((others**2).mean(axis=1), kind="stable")
    else:
        unbound = to_elements(found.state, found.epoch).e >= 1
        order = np.lexsort((-found.distances[:, 1], unbound, found.follows_observer))
    return [int(i) for i in order]


def _heading(track: Track, three: np.ndarray, found: TripletOrbits) -> Iterator[str]:
    count, unusable = len(track.jd_tdb), len(track.reasons)
    yield (
        printable(track.name)
        + f": {count} observations"
        + f", {unusable} unusable" * bool(unusable)
    )
    yield f"\n{'no.':>6}  {'UTC':19}  {'RA':>12}  {'Dec':>12}  ({track.equinox})"
    for row in three:
        ra, dec = np.degrees(erfa.c2s(track.directions[row]))
        hours = round(ra * 240, 3) % 86400 / 3600
        date, site = format_date(tdb_to_utc(track.jd_tdb[row])), printable(track.sites[row])
        place = f"{sexagesimal(hours, 3):>12}  {'+' * bool(dec >= 0) + sexagesimal(dec, 2):>12}"
        yield f"{row + 1:6}  {date}  {place}  {site}".rstrip()
    days = np.ptp(track.jd_tdb[three])
    yield f'\nThey span {days:.4g} days, and lie {found.bend_arcsec[0]:.2f}" off a great circle.'
    if len(found) and found.reason[0]:
        yield f"Warning: {found.reason[0]}."


def _summary(track: Track, found: TripletOrbits, method: str, judges: int) -> Iterator[str]:
    orbits = f"{len(found)} orbit{'s' * (len(found) > 1)}"
    yield f"\nThe {method} method finds {orbits}: two-body, on the ecliptic of {track.equinox}."
    if len(found) > 1 and judges:
        yield f"They are ranked by {judges} other observation{'s' * (judges > 1)}."
    elif len(found) > 1:
        yield "Only a fourth observation can decide between them."


def _orbit(track: Track, found: TripletOrbits, rank: int, i: int, sigma: float) -> Iterator[str]:
    # Turned so that the track's own ecliptic takes the place of that of J2000.
    turn = erfa.rx(track.obliquity - OBLIQUITY, np.eye(3))
    orbit = to_elements((found.state[i].reshape(2, 3) @ turn.T).ravel(), found.epoch[i])
    yield f"\nOrbit {rank}" + " (follows the observer's own orbit)" * bool(
        found.follows_observer[i]
    )
    distances = "  ".join(f"{rho:.7f}" for rho in found.distances[i])
    yield f"  distances   {distances} au  (sigma {sigma:.2g})"
    yield f"  shape       a {orbit.a_au:.7f} au  q {orbit.q_au:.7f} au  e {orbit.e:.7f}"
    angles = f"i {orbit.i_deg:.5f}  node {orbit.node_deg:.5f}  peri {orbit.peri_deg:.5f}"
    yield f"  degrees     {angles}  M {orbit.mean_anomaly_deg:.5f}"
    yield f"  JD, TDB     epoch {found.epoch[i]:.6f}  perihelion {orbit.tp_jd_tdb:.6f}"


def _residuals(own: float, others: Floats) -> str:
    return f'  residuals   the three: within {own:.2f}"' + (
        f'  the {others.size} others: rms {np.sqrt(np.mean(others**2)):.2f}", '
        f'median {np.median(others):.2f}"'
        if others.size
        else ""
    )
