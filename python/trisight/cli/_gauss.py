"""`trisight gauss`: every orbit through three sightings, ranked by the other observations."""

from __future__ import annotations

import argparse
import math

from .._base.endings import format_for
from .._base.files import check_output, replacing
from .._report import three
from .._report.working import Block, as_text
from ..errors import FitError, InputError
from ..fitting._three.findings import Findings, examine
from ..fitting._three.track import read_track
from ..triplets import METHODS

EXAMPLES = """  trisight gauss 2024YR4.obs
  trisight gauss 2024YR4.obs --pick 1,20,45 --plot roots.png
  trisight gauss examples/1930.csv --method gauss --steps
  trisight gauss 2024YR4.obs -o first.json"""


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
    parser.add_argument(
        "--format",
        choices=("text", "json"),
        help="JSON is an orbit file, which ephem reads (default: from OUT's ending, else text)",
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)"
    )
    parser.add_argument("--plot", metavar="PNG", help="draw the equation and the orbits")


def run(arguments: argparse.Namespace) -> int:
    format = format_for(arguments.output, arguments.format, {".json": "json"}, "text")
    for target in (arguments.output, arguments.plot):
        check_output(target, [arguments.file])
    track = read_track(arguments.file, arguments.object, arguments.merge)
    findings = examine(track, arguments.method, arguments.pick)
    method, found, sightings = arguments.method, findings.found, track.take(findings.three)
    blocks = _working(findings) if arguments.steps else []
    with replacing(arguments.output, for_people=format == "text") as file:
        if format == "json":
            from .._report.three_json import three_json

            file.write(three_json(findings, blocks))
        else:
            lines = *three.heading(findings), *as_text(blocks), *three.orbits(findings)
            file.writelines(f"{line}\n" for line in lines)
    if arguments.plot is not None:
        from ..plots import three_sightings

        three_sightings(
            *sightings,
            found.state[[one.place for one in findings.candidates]],
            title=track.name,
            obliquity_deg=math.degrees(track.obliquity),
            path=arguments.plot,
        )
    if not len(found):
        cure = "; try --method exact" * (method != "exact" and not found.degenerate[0])
        cure = cure or "; try other sightings with --pick" * (findings.judges > 0)
        raise FitError(f"{track.name}: {found.reason[0]}{cure}")
    return 0


def _working(findings: Findings) -> list[Block]:
    from .._report.steps import step_blocks
    from ..fitting._three.steps import steps

    try:
        return list(step_blocks(steps(findings)))
    except InputError as error:
        return [Block(f"There is no classical working: {error}.", [], [])]
