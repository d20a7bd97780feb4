"""`trisight convert`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from .._base.endings import ending_of, format_for
from .._base.files import check_output
from ..errors import InputError
from ..formats._astrometry._read import read_observations
from ..formats._astrometry._write import WRITERS, chosen_format, write_observations
from ..formats._orbits._dispatch import ALL_ENDINGS, read_entries
from ..formats._skipped import report_skipped
from ._handing_on import ELEMENTS, PATH_FORMATS, add_span, sniffed, span_for, write_paths
from ._streams import say

if TYPE_CHECKING:
    from ..formats._orbits._entries import Entry
    from ..orbit import Catalogue

EXAMPLES = """\
  trisight convert 2024YR4.obs --to psv
  trisight convert night1.xml night2.xml --to obs80 -o both.obs
  trisight convert archive.psv.gz -o archive.csv
  trisight convert sbdb.json -o apophis.bsp --span 2029-01-01 2030-01-01
  trisight convert MPCORB.DAT.gz -o mpcorb.parquet
  trisight convert MPCORB.DAT --object Eros --epoch now --to xephem

Whatever the new format cannot hold is listed on standard error."""

_OF_ORBITS = ("json", "csv", "parquet", *ELEMENTS, *PATH_FORMATS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="observations or orbits; - is standard input")
    add(
        "--to",
        type=str.lower,
        choices=dict.fromkeys((*WRITERS, *_OF_ORBITS)),
        help="the format (default: from the ending of OUT)",
    )
    add("-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)")
    add("--object", metavar="ID", help="of orbits, only this object's")
    add("--epoch", metavar="DATE", help="carry orbits to this date, in TDB")
    add_span(parser)


def run(arguments: argparse.Namespace) -> int:
    check_output(arguments.output, arguments.files)
    format = arguments.to or ALL_ENDINGS.get(ending_of(arguments.output), "csv")
    prefer = "observations" if format in WRITERS else "orbits"
    kinds, sources = zip(*(sniffed(name, prefer) for name in arguments.files), strict=True)
    if any(kinds) and not all(kinds):
        name = arguments.files[kinds.index(True)]
        raise InputError(f"{name} holds orbits, and another file does not; convert them apart")
    (_orbits if any(kinds) else _observations)(list(sources), arguments)
    return 0


def _observations(sources: list[Any], arguments: argparse.Namespace) -> None:
    obs = read_observations(sources)
    for_orbits = arguments.object, arguments.epoch, arguments.span, arguments.tolerance
    if any(option is not None for option in for_orbits) or arguments.to not in (None, *WRITERS):
        raise InputError(f"{obs.source} holds observations; to have an orbit, use trisight fit")
    format = chosen_format(arguments.output, arguments.to, "--to ")
    report_skipped(obs.source, obs.skipped)
    if not (len(obs) or obs.radar):
        raise InputError(f"{obs.source} holds no observation that can be converted")
    write_observations(obs, arguments.output, format)


def _orbits(sources: list[Any], arguments: argparse.Namespace) -> None:
    from ..formats._orbits._two_body import at_midnight
    from ..formats._write_orbits import write_orbits

    format = format_for(arguments.output, arguments.to, ALL_ENDINGS, "")
    if format not in _OF_ORBITS:
        raise InputError(f"these are orbits; say how to write them: --to {', '.join(_OF_ORBITS)}")
    span = span_for(format, arguments)
    if format == "parquet" and arguments.object is None:
        return write_orbits(_catalogue(sources), arguments.output, format, epoch=arguments.epoch)
    entries = [entry for source in sources for entry in read_entries(source, arguments.object)]
    orbits = [entry.orbit for entry in entries]
    if span:
        write_paths(orbits, arguments.output, format, span)
    else:
        if format in ("mpc", "xephem") and arguments.epoch is None:
            orbits = [
                at_midnight(one.orbit, max(one.orbit.epoch, one.last_jd_utc)) for one in entries
            ]
        write_orbits(orbits, arguments.output, format, epoch=arguments.epoch)
    if lost := _left_out(entries, format):
        say(f"{format} leaves out {', '.join(lost)}")


def _catalogue(sources: list[Any]) -> Catalogue:
    """As columns, which keeps U and the last observation, and copes with a whole MPCORB.DAT."""
    from ..formats import read_catalogue
    from ..orbit import Catalogue
    from ..orbit._columns import joined

    say("parquet holds each object's best orbit, without a fit's verdict")
    return Catalogue(joined(read_catalogue(source)._columns for source in sources))


def _left_out(entries: list[Entry], format: str) -> list[str]:
    orbits = [entry.orbit for entry in entries]
    parts = {
        "the fits' verdicts": any(entry.status for entry in entries),
        "the fits' choices": any(entry.choices for entry in entries),
        "the alternative orbits": any(entry.alternatives for entry in entries),
        "the samples": format not in ("json", "parquet") and any(orbit.samples for orbit in orbits),
        "the errors": format in (*ELEMENTS, "spk")
        and any(o.covariance is not None for o in orbits),
        "the non-gravitational force": format in ("mpc", "xephem", "sorcha")
        and any(orbit.nongrav for orbit in orbits),
        "the proper names": format == "sorcha" and any(orbit.name for orbit in orbits),
    }
    return [part for part, is_lost in parts.items() if is_lost]
