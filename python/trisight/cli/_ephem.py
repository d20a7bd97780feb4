"""`trisight ephem`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from .. import sky
from .._base.arrays import checked_threads
from .._base.files import check_output
from .._report.fits import name_of
from ..sky._ranges import MOST_ROWS, requested_dates
from ._ephem_output import FORMATS, write
from ._ephem_targets import Forecast, Target, forecasts, targets
from ._streams import say

if TYPE_CHECKING:
    from .._base.arrays import Floats

EXAMPLES = """\
  trisight ephem 2024YR4.obs --site G96
  trisight ephem 2024YR4.obs --site -70.73,-30.24,2715 --at 2025-03-14T03:30
  trisight ephem orbit.json --start 2025-03-01 --stop 2025-04-01 --step 1d --plot path.png
  trisight ephem MPCORB.DAT --object 433 --format csv

A date is 2025-03-14, 2025-03-14T21:30, 2025-03-14.896, JD2460749.4, MJD60748.9 or now, in UTC.
The exit status is 0 if every row was given, 1 if some object has no orbit or hits a body before a
date, and 2 if the input is unusable."""

_FAULTS_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Else argparse takes a western longitude, "-70.7,-30.2,2715", for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="observations, which are fitted first, or one file of orbits; - is standard input",
    )
    which = parser.add_mutually_exclusive_group().add_argument
    which("--object", metavar="ID", help="only this object: 433, 2024YR4, K24Y04R, ...")
    which("--merge", action="store_true", help="take all observations as one object's")
    add(
        "--site",
        default="500",
        metavar="CODE|LON,LAT,METRES",
        help="an MPC code, or degrees east, degrees north and height (default: 500, the geocentre)",
    )
    add("--at", nargs="+", action="extend", metavar="DATE", help="these dates, in this order")
    add("--start", metavar="DATE", help="the first date (default: now)")
    add("--stop", metavar="DATE", help="the last date (default: 24 hours after the first)")
    add("--step", metavar="STEP", help="such as 30s, 10m, 2h or 1d (default: 1h)")
    add(
        "--model",
        type=str.lower,
        choices=("auto", "two-body", "planets", "full"),
        help="the forces (default: a saved orbit's own, else auto)",
    )
    add(
        "--nongrav",
        type=str.lower,
        choices=("auto", "off", "on"),
        help="fit a non-gravitational force (default: auto, if the data demand one)",
    )
    add("--format", type=str.lower, choices=FORMATS, default="text", help="default: text")
    add("--plot", metavar="PNG", help="draw the path on the sky, with its errors")
    add("--threads", type=int, metavar="N", help="default: all cores, or TRISIGHT_THREADS")


def run(arguments: argparse.Namespace) -> int:
    site, threads = sky.site(arguments.site), checked_threads(arguments.threads)
    dates = requested_dates(arguments.at, arguments.start, arguments.stop, arguments.step)
    most = MOST_ROWS // len(dates)
    refusal = (
        f"more than {most:,} objects at {len(dates):,} dates are over the limit of "
        f"{MOST_ROWS:,} rows: choose one with --object, or ask for fewer dates"
    )
    if arguments.plot is not None:
        from ..plots._canvas import check_plot
        from ..plots._subjects import MOST_OBJECTS

        check_output(arguments.plot, arguments.files)
        check_plot(arguments.plot)
        if most > MOST_OBJECTS:
            most = MOST_OBJECTS
            refusal = f"--plot draws at most {most} objects: choose one with --object"
    chosen: Iterable[Target] = targets(arguments, most, refusal)
    if arguments.plot is not None:
        chosen = list(chosen)
    faults: list[str] = []
    write(_noting(forecasts(chosen, dates, site, threads), faults), arguments.format, site)
    for fault in islice(faults, _FAULTS_SHOWN):
        say(fault)
    if len(faults) > _FAULTS_SHOWN:
        say(f"and {len(faults) - _FAULTS_SHOWN:,} more; --format json lists them all")
    if arguments.plot is not None:
        return _draw(chosen, dates, site, arguments.plot) or int(bool(faults))
    return int(bool(faults))


def _noting(found: Iterable[Forecast], faults: list[str]) -> Iterator[Forecast]:
    for forecast in found:
        if forecast.fault:
            faults.append(f"{name_of(forecast.target.object)}: {forecast.fault}")
        yield forecast


def _draw(chosen: Iterable[Target], dates: Floats, site: sky.Site, path: str) -> int:
    from ..plots._sky_path import NothingToDraw, sky_path

    orbits = [orbit for target in chosen for orbit in target.orbits]
    try:
        if not orbits:
            raise NothingToDraw
        sky_path(orbits, dates, site, path=path)
    except NothingToDraw:
        say(f"there is no position to draw in {path}")
        return 1
    return 0
