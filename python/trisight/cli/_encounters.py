"""What `trisight approaches` and `trisight risk` share: their options, and an entry's head."""

from __future__ import annotations

import argparse

from .. import sky
from ._output import Row, checked_format
from ._targets import Target


def add_span(parser: argparse.ArgumentParser) -> None:
    """The dates."""
    add = parser.add_argument
    add("--start", metavar="DATE", help="the first date, or now (default: the orbit's epoch)")
    add("--stop", metavar="DATE", help="the last date (default: a hundred years after the first)")


def checked(arguments: argparse.Namespace) -> tuple[str, list[float | None]]:
    """The format, and the two dates in TDB."""
    format = checked_format(arguments)
    dates = (arguments.start, arguments.stop)
    return format, [date and float(sky.utc_to_tdb(sky.parse_date(date))) for date in dates]


def about(target: Target) -> Row:
    """What a JSON entry says of any object."""
    return {
        "format_version": 1,
        "object": target.object,
        "name": target.name or None,
        "status": target.status or None,
        "message": target.message or None,
    }
