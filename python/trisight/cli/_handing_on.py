"""What the commands that write orbits share."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._base.endings import PATHS
from ..errors import InputError
from ._streams import say

if TYPE_CHECKING:
    from ..orbit import Orbit
    from ..orbit._fit import Fit

#: The formats of orbits, beside JSON and CSV.
ELEMENTS = ("mpc", "xephem", "horizons", "sorcha")
PATH_FORMATS = tuple(dict.fromkeys(PATHS.values()))


def add_span(parser: argparse.ArgumentParser) -> None:
    """The options of an SPK or OEM file."""
    add = parser.add_argument
    add("--span", nargs=2, metavar=("START", "STOP"), help="the dates of a .bsp or .oem, in TDB")
    add("--tolerance", type=float, metavar="METRES", help="of its path from ours (default: 1)")


def span_for(format: str, arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `write_orbits` that the options stand for, refused before any work."""
    if format not in PATH_FORMATS:
        if arguments.span or arguments.tolerance is not None:
            raise InputError("--span and --tolerance are for a file that ends in .bsp or .oem")
        return {}
    from ..formats._trajectories._span import span_of

    if format == "spk" and arguments.output == "-" and os.isatty(1):
        raise InputError("an SPK file is not text: name it with -o OUT.bsp")
    start, stop = arguments.span or (None, None)
    return span_of(
        start, stop, 1.0 if arguments.tolerance is None else arguments.tolerance
    )._asdict()


def write_paths(
    items: Iterable[Fit | Orbit], target: str, format: str, span: dict[str, Any]
) -> None:
    """Write the paths of orbits, and say by which code SPICE will know the first."""
    from ..formats._trajectories._spk import codes_of
    from ..formats._write_orbits import write_orbits

    given = list(items)
    write_orbits(given, target, format, **span)
    if format == "spk":
        name = given[0].object
        others = "; the file's comments list the others" * (len(given) > 1)
        say(f"{name or 'the object'} is body {codes_of([name])[0]}, about the Sun (10){others}")


def sniffed(name: str, prefer: str = "") -> tuple[bool, Any]:
    """Whether the file holds orbits, and what to read: a pipe cannot be opened again."""
    from ..formats._orbits._dispatch import sniff

    holds_orbits, stand_in = sniff(name, prefer)
    return holds_orbits, name if name != "-" and os.path.isfile(name) else stand_in
