"""`trisight link`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from .._base.endings import format_for
from .._base.files import check_output
from .._base.text import counted
from .._report.surveys import linkage_facts, linkages_page
from ..formats import write_observations
from ..linking import Linkages, link
from ..linking._input import read_detections
from ..linking._link import OPTIONS
from ..observations import Observations
from . import _output
from ._scheduler import executor_at
from ._streams import say

EXAMPLES = """\
  trisight link detections.csv
  trisight link september/*.psv --catalogue MPCORB.DAT.gz -o new.psv
  trisight fit new.psv -o orbits.json

Rows need no names. Those that share one are a tracklet, and stay together."""

_ENDINGS = {".json": "json", ".csv": "csv", ".psv": "psv", ".xml": "xml", ".obs": "obs80"}
_LIMITS = {
    "max_rate_deg_day": ("DEG", "how far they may move in a day (default: 5)"),
    "max_gap_hours": ("HOURS", "how long apart they may be (default: 6)"),
    "max_length_deg": ("DEG", "how far apart they may be (default: 0.25)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="detections; - is standard input")
    add("--catalogue", metavar="ORBITS", help="first take out the objects in this file of orbits")
    add("--min-nights", type=int, default=3, metavar="N", help="of a linkage (default: 3)")
    add(
        "--format",
        type=str.lower,
        choices=("text", *_ENDINGS.values()),
        help="text and json list the linkages; the others hold the linked detections under their "
        "linkages' names (default: from the ending of OUT, else text)",
    )
    add("-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)")
    add("--threads", type=int, metavar="N", help="default: all cores, or TRISIGHT_THREADS")
    add("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")
    pairs = parser.add_argument_group("pairs of nameless detections").add_argument
    for name, (metavar, help) in _LIMITS.items():
        pairs(OPTIONS[name], dest=name, type=float, metavar=metavar, help=help)


def run(arguments: argparse.Namespace) -> int:
    format = format_for(arguments.output, arguments.format, _ENDINGS, "text")
    check_output(arguments.output, [*arguments.files, arguments.catalogue])
    obs = read_detections(arguments.files)
    given = ((name, getattr(arguments, name)) for name in (*_LIMITS, "catalogue", "threads"))
    options = {name: value for name, value in given if value is not None}
    with executor_at(arguments.scheduler, can_resume=False) as executor:
        links = link(obs, arguments.min_nights, executor=executor, **options)
    if format == "text":
        _output.write_text([linkages_page(links, None).text()], arguments.output)
    elif format == "json":
        _output.write_json(_entries(obs, links), arguments.output)
    else:
        write_observations(links.observations, arguments.output, format)
    if format != "text" or arguments.output != "-":
        say(f"{counted(len(links.fits), 'linkage')}; {linkage_facts(links)['Detections']}")
    return 0


def _entries(obs: Observations, links: Linkages) -> Iterator[_output.Row]:
    tracklets: dict[int, dict[str, None]] = {number: {} for number in range(-1, len(links.fits))}
    for number, name in zip(links.linkage.tolist(), obs.object.tolist(), strict=True):
        tracklets[number][name] = None
    for number, fit in enumerate(links.fits):
        own, elements = fit.observations, fit.orbit and fit.orbit.elements
        yield {
            "object": fit.object,
            "status": fit.status,
            "message": fit.message,
            "n_obs": fit.n_obs,
            "arc_days": float(own.jd_utc.max() - own.jd_utc.min()),
            "rms_arcsec": fit.rms_arcsec,
            **{name: getattr(elements, name) for name in ("q_au", "e", "i_deg")},
            "lines": own.line.tolist(),
            "tracklets": list(filter(None, tracklets[number])),
        }
