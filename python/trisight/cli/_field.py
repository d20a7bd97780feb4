"""`trisight field`."""

from __future__ import annotations

import argparse

from .. import sky
from .._report.surveys import field_page
from ..errors import InputError
from ..formats import read_catalogue
from ..formats._astrometry._spellings import sexagesimal
from ..sky._ranges import requested_dates
from . import _output
from ._targets import add_site

EXAMPLES = """\
  trisight field MPCORB.DAT --ra 22.5 --dec 4 --radius 1 --at 2020-09-20T08:00 --site I41
  trisight field MPCORB.DAT --ra 01:30:00 --dec -04:10:00 --radius 0.3 --at now --plot a.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs=1, metavar="CATALOGUE", help="any file of orbits; - is standard input")
    add("--ra", required=True, help="the centre's: degrees, or hours as 01:30:00 or 1.5h")
    add("--dec", required=True, help="the centre's: degrees, or as -04:10:00")
    add("--radius", required=True, type=float, metavar="DEG", help="of the field")
    add("--at", required=True, nargs="+", action="extend", metavar="DATE", help="dates, or now")
    add_site(parser)
    _output.add_output(parser, "draw the field at the first date")


def run(arguments: argparse.Namespace) -> int:
    format, site = _output.checked_format(arguments), sky.site(arguments.site)
    centre = _degrees(arguments.ra, "--ra"), _degrees(arguments.dec, "--dec")
    dates = requested_dates(arguments.at, None, None, None)
    catalogue = read_catalogue(arguments.files[0])
    seen = catalogue.in_field(*centre, arguments.radius, dates, site, threads=arguments.threads)
    columns = seen.columns() | {"name": catalogue.name[seen.orbit]}
    if format == "text":
        _output.write_text([field_page(seen, None).text()], arguments.output)
    elif format == "json":
        _output.write_json(_output.rows_of(columns), arguments.output)
    else:
        _output.write_csv(["utc", *columns], _output.rows_of(columns), arguments.output)
    if arguments.plot:
        from ..plots._field import field

        field(seen, path=arguments.plot)
    return int(bool(seen.failures))


def _degrees(text: str, option: str) -> float:
    try:
        return float(text)
    except ValueError:
        value, _, unit = sexagesimal(text) or (None, None, "")
    is_hours = unit == "h" or (not unit and option == "--ra")
    if value is None or (is_hours and (option == "--dec" or not 0 <= value <= 24)):
        example = "22.5 degrees, or 01:30:00 in hours" if option == "--ra" else "-4.2 or -04:12:00"
        raise InputError(f"{option} {text} is not such an angle: write {example}")
    return value * (15 if is_hours else 1)
