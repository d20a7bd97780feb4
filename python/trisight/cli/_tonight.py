"""`trisight tonight`."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING, Any

from .._report.fits import name_of
from .._report.nights import night_page
from ..ephemeris._limits import limits, on_the_ground
from ..formats._orbits._dispatch import opened
from ..formats._orbits._entries import Reading
from ..planning import evening, night
from ..planning._subjects import Subject
from ..sky import format_date
from ..sky._ranges import MOST_ROWS
from . import _output
from ._ephem_targets import chosen_site
from ._handing_on import sniffed
from ._limits import add_limits, given_limits
from ._targets import add_files, add_forces, add_site, say_faults, targets

if TYPE_CHECKING:
    from ..planning import Night

EXAMPLES = """\
  trisight tonight neocp.obs --site G96
  trisight tonight orbits.json --site 568 --date 2026-12-30 --min-altitude 30 --plot night.png
  trisight tonight MPCORB.DAT --site -70.73,-30.24,2715 --max-mag 14 -o tonight.csv

The exit status is 0 if every object was judged, whether it can be seen or not; 1 if some object has
no orbit; and 2 if the input is unusable."""

_TIMES = ("first", "best", "last")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_files(parser)
    add_site(parser, required=True)
    add(
        "--date",
        default="now",
        help="a day, for the night that begins on that evening at the site; or an instant in UTC, "
        "for the night in progress or else the next (default: now)",
    )
    add_limits(parser)
    add(
        "--trail",
        type=float,
        default=2.0,
        metavar="ARCSEC",
        help="the trail that the longest exposure leaves, such as the seeing (default: 2)",
    )
    add_forces(parser)
    _output.add_output(parser, "draw the altitudes through the night")


def run(arguments: argparse.Namespace) -> int:
    format, site = _output.checked_format(arguments), on_the_ground(chosen_site(arguments))
    date, wanted = evening(arguments.date, site), given_limits(arguments)
    limits(**wanted)
    orbits, faults = _objects(arguments)
    plan = night(
        orbits, date, site, **wanted, trail_arcsec=arguments.trail, threads=arguments.threads
    )
    if format == "text":
        _output.write_text([night_page(plan, None).text()], arguments.output)
    elif format == "json":
        _output.write_json([_entry(plan)], arguments.output)
    else:
        columns, lead = _dated(plan), {"evening": plan.evening}
        rows = (
            lead | row for own in (columns, plan.unseen.columns()) for row in _output.each_row(own)
        )
        _output.write_csv([*columns, "reason", *lead], rows, arguments.output)
    say_faults(faults)
    if arguments.plot:
        from ..plots._night import night as draw

        draw(plan, path=arguments.plot)
    return int(bool(faults or plan.failures))


def _objects(arguments: argparse.Namespace) -> tuple[Any, list[str]]:
    """What `night` takes, and what to say of the objects that have no orbit."""
    if _is_catalogue(arguments):
        from ..formats import read_catalogue

        return read_catalogue(arguments.files[0]), []
    refusal = f"more than {MOST_ROWS:,} objects are too many for one night's table"
    found = list(targets(arguments, MOST_ROWS, refusal))
    faults = [f"{name_of(one.object)}: {one.message}" for one in found if not one.orbits]
    return [Subject(one.object, one.orbits, one.status, one.last_jd_utc) for one in found], faults


def _is_catalogue(arguments: argparse.Namespace) -> bool:
    """Whether the input can be read as columns, with no fit's verdict lost."""
    name, *others = arguments.files
    options = arguments.object, arguments.merge, arguments.model, arguments.nongrav
    if others or any(options) or not os.path.isfile(name) or not sniffed(name)[0]:
        return False
    return opened(name, Reading(name, None))[0] not in ("_json", "_csv")


def _dated(plan: Night) -> dict[str, Any]:
    texts = {f"{end}_utc": format_date(getattr(plan, f"{end}_jd_utc")) for end in _TIMES}
    return {"object": plan.object, **texts, **plan.columns()}


def _entry(plan: Night) -> _output.Row:
    facts = (
        *("evening", "dusk_jd_utc", "dawn_jd_utc", "endless", "sun_lowest_deg"),
        *("moon_fraction", "moon_up_share"),
        *("min_altitude_deg", "sun_altitude_deg", "max_mag", "trail_arcsec"),
    )
    entry = {name: _output.known(getattr(plan, name)) for name in facts}
    for end in ("dusk", "dawn"):
        entry[f"{end}_utc"] = entry[f"{end}_jd_utc"] and format_date(entry[f"{end}_jd_utc"])
    return {
        "format_version": 1,
        "site": plan.site.code or plan.site.name,
        **entry,
        "rows": _output.rows_of(_dated(plan)),
        "unseen": _output.rows_of(plan.unseen.columns()),
    }
