"""`trisight ephem`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from .. import sky
from .._base.arrays import checked_threads
from .._base.endings import PATHS, format_for
from .._report.fits import name_of
from ..ephemeris._limits import limits, on_the_ground
from ..errors import InputError
from ..sky._ranges import MOST_ROWS, requested_dates
from ._ephem_output import FORMATS, write
from ._ephem_targets import Forecast, chosen_site, forecasts
from ._handing_on import PATH_FORMATS, add_span, span_for, write_paths
from ._limits import add_limits, any_limit, given_limits
from ._streams import say
from ._targets import Target, add_files, add_forces, add_site, check_outputs, say_faults, targets

if TYPE_CHECKING:
    from .._base.arrays import Floats

EXAMPLES = """\
  trisight ephem 2024YR4.obs --site G96
  trisight ephem 2024YR4.obs --site -70.73,-30.24,2715 --at 2025-03-14T03:30
  trisight ephem orbit.json --start 2025-03-01 --stop 2025-04-01 --step 1d --plot path.png
  trisight ephem neocp.obs --site G96 --step 30m --observable --plot map.png --field 30x20
  trisight ephem MPCORB.DAT --object 433 --format csv
  trisight ephem orbit.json --vectors --step 1d --stop 2027-01-01 -o states.csv
  trisight ephem orbit.json -o orbit.bsp --span 2025-01-01 2026-01-01

A date is 2025-03-14, 2025-03-14T21:30, 2025-03-14.896, JD2460749.4, MJD60748.9 or now, in UTC.
The exit status is 0 if every row was given, 1 if some object has no orbit or hits a body before a
date, and 2 if the input is unusable."""

_ENDINGS = {".json": "json", ".csv": "csv", **PATHS}
_FAULTS_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_files(parser)
    add_site(parser)
    add("--spacecraft", metavar="FILE", help="observe from this orbit, or these geocentric vectors")
    add("--at", nargs="+", action="extend", metavar="DATE", help="these dates, in this order")
    add("--start", metavar="DATE", help="the first date (default: now)")
    add("--stop", metavar="DATE", help="the last date (default: 24 hours after the first)")
    add("--step", metavar="STEP", help="such as 30s, 10m, 2h or 1d (default: 1h)")
    add("--observable", action="store_true", help="only the rows within the next three limits")
    add_limits(parser)
    add_forces(parser)
    add(
        "--vectors",
        action="store_true",
        help="give heliocentric ICRF states, not places on the sky",
    )
    add(
        "--format",
        type=str.lower,
        choices=(*FORMATS, *PATH_FORMATS),
        help="default: from the ending of OUT (.json, .csv, .bsp, .oem), else text",
    )
    add("-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)")
    add_span(parser)
    add("--plot", metavar="PNG", help="draw the path on the sky, and a finder's map")
    add("--field", metavar="WxH", help="the camera's field on that map, in arcminutes: 30x20")
    add("--threads", type=int, metavar="N", help="default: all cores, or TRISIGHT_THREADS")


def run(arguments: argparse.Namespace) -> int:
    site: sky.Site | sky.Spacecraft = chosen_site(arguments)
    threads = checked_threads(arguments.threads)
    format = format_for(arguments.output, arguments.format, _ENDINGS, "text")
    _check(arguments, format)
    if format in PATH_FORMATS:
        return _paths(arguments, format)
    span_for(format, arguments)
    dates = requested_dates(arguments.at, arguments.start, arguments.stop, arguments.step)
    field, wanted = _field(arguments), None
    if arguments.spacecraft is not None:
        from ..formats._spacecraft import read_spacecraft

        site = read_spacecraft(arguments.spacecraft)
        site.state(dates)
    if arguments.observable or any_limit(arguments):
        on_the_ground(site)
        limits(**(wanted := given_limits(arguments)))
    most = MOST_ROWS // len(dates)
    refusal = (
        f"more than {most:,} objects at {len(dates):,} dates are over the limit of "
        f"{MOST_ROWS:,} rows: choose one with --object, or ask for fewer dates"
    )
    if arguments.plot is not None:
        from ..plots._subjects import MOST_OBJECTS

        if most > MOST_OBJECTS:
            most = MOST_OBJECTS
            refusal = f"--plot draws at most {most} objects: choose one with --object"
    chosen: Iterable[Target] = targets(arguments, most, refusal)
    if arguments.plot is not None:
        chosen = list(chosen)
        if field is not None and len(chosen) > 1:
            raise InputError("--field is for the map of one object: choose it with --object")
    faults: list[str] = []
    place = None if arguments.vectors else site
    drawing: dict[str, Any] = {"path": arguments.plot, "field_arcmin": field}
    found: Iterable[Forecast] = forecasts(chosen, dates, place, threads, wanted)
    if wanted and arguments.plot is not None and len(chosen := list(chosen)) == 1:
        found = list(found)
        drawing["map_jd_utc"] = next(iter(found[0].columns.get("jd_utc", ())), None)
    write(_noting(found, faults), format, place, arguments.output)
    say_faults(faults)
    if arguments.plot is not None:
        return _draw(chosen, dates, site, drawing) or int(bool(faults))
    return int(bool(faults))


def _check(arguments: argparse.Namespace, format: str) -> None:
    check_outputs(arguments, *filter(None, [arguments.spacecraft]))
    if arguments.vectors or format in PATH_FORMATS:
        if arguments.site != "500" or arguments.spacecraft:
            raise InputError(
                "states and paths are about the Sun, and have no --site or --spacecraft"
            )
        if arguments.observable or any_limit(arguments):
            raise InputError("states and paths are about the Sun, and none is --observable")
    if arguments.spacecraft and arguments.site != "500":
        raise InputError("give either --site or --spacecraft")
    if arguments.field is not None and arguments.plot is None:
        raise InputError("--field is drawn on the map: give --plot PNG too")
    if format in PATH_FORMATS and (arguments.at or arguments.step or arguments.plot):
        raise InputError("a file of paths takes --span START STOP, and no --at, --step or --plot")


def _field(arguments: argparse.Namespace) -> tuple[float, float] | None:
    if arguments.field is None:
        return None
    from ..planning._finder import checked_field

    try:
        return checked_field([float(side) for side in re.split("[x×,]", arguments.field.lower())])
    except ValueError:
        raise InputError(
            f"--field {arguments.field[:30]!r} is not a width and a height in arcminutes, as 30x20"
        ) from None


def _paths(arguments: argparse.Namespace, format: str) -> int:
    if not arguments.span and arguments.start and arguments.stop:
        ends = map(sky.parse_date, (arguments.start, arguments.stop))
        arguments.span = [float(sky.utc_to_tdb(end)) for end in ends]
    span = span_for(format, arguments)
    chosen = list(targets(arguments, MOST_ROWS, f"a file holds at most {MOST_ROWS:,} paths"))
    for target in islice((one for one in chosen if len(one.orbits) != 1), _FAULTS_SHOWN):
        which = "; the path is that of the first orbit" * bool(target.orbits)
        say(f"{name_of(target.object)}: {target.message}{which}")
    if best := [target.orbits[0] for target in chosen if target.orbits]:
        write_paths(best, arguments.output, format, span)
    return int(len(best) < len(chosen))


def _noting(found: Iterable[Forecast], faults: list[str]) -> Iterator[Forecast]:
    for forecast in found:
        if forecast.fault:
            faults.append(f"{name_of(forecast.target.object)}: {forecast.fault}")
        yield forecast


def _draw(chosen: Iterable[Target], dates: Floats, site: Any, drawing: dict[str, Any]) -> int:
    from ..plots._sky_path import NothingToDraw, sky_path

    orbits = [orbit for target in chosen for orbit in target.orbits]
    try:
        if not orbits:
            raise NothingToDraw
        sky_path(orbits, dates, site, **drawing)
    except NothingToDraw:
        say(f"there is no position to draw in {drawing['path']}")
        return 1
    return 0
