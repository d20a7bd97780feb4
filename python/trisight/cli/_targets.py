"""From files of observations or of orbits to the objects that a command is about."""

from __future__ import annotations

import argparse
import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from .._base.files import check_output
from ..errors import InputError
from ..formats._orbits._dispatch import read_entries
from ._handing_on import sniffed
from ._streams import say

if TYPE_CHECKING:
    from ..orbit import Orbit
    from ..orbit._fit import Fit

_FAULTS_SHOWN = 10


class Target(NamedTuple):
    """An object with its orbits, the best first. `status` is empty if no fit's verdict is known."""

    object: str
    status: str
    message: str
    model: str
    orbits: list[Orbit]
    remarks: Sequence[str]
    #: When it was last seen, if that is known.
    last_jd_utc: float = -math.inf

    @property
    def name(self) -> str:
        """The proper name, if it has one."""
        return self.orbits[0].name if self.orbits else ""


def add_files(parser: argparse.ArgumentParser) -> None:
    """The files, and the choice among their objects."""
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="observations, which are fitted first, or one file of orbits; - is standard input",
    )
    add_objects(parser)


def add_objects(parser: argparse.ArgumentParser) -> None:
    """The choice among the files' objects."""
    which = parser.add_mutually_exclusive_group().add_argument
    which("--object", metavar="ID", help="only this object: 433, 2024YR4, K24Y04R, ...")
    which("--merge", action="store_true", help="take all observations as one object's")


def add_site(parser: argparse.ArgumentParser, required: bool = False) -> None:
    """The observer's place."""
    # Else argparse takes a western longitude, "-70.7,-30.2,2715", for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.add_argument(
        "--site",
        default="500",
        required=required,
        metavar="CODE|LON,LAT,METRES",
        help="an MPC code, or degrees east, degrees north and height"
        + " (default: 500, the geocentre)" * (not required),
    )


def add_forces(parser: argparse.ArgumentParser) -> None:
    """The choice of forces."""
    parser.add_argument(
        "--model",
        type=str.lower,
        choices=("auto", "two-body", "planets", "full"),
        help="the forces (default: a saved orbit's own, else auto)",
    )
    parser.add_argument(
        "--nongrav",
        type=str.lower,
        choices=("auto", "off", "on"),
        help="fit a non-gravitational force (default: auto, if the data demand one)",
    )


def check_outputs(arguments: argparse.Namespace, *inputs: str) -> None:
    """Refuse an output or a plot that would replace an input or the other, before any work."""
    check_output(arguments.output, [*arguments.files, *inputs])
    if getattr(arguments, "plot", None) is not None:
        from ..plots._canvas import check_plot

        if os.path.realpath(arguments.plot) == os.path.realpath(arguments.output):
            raise InputError("--plot needs a file of its own, such as plot.png")
        check_output(arguments.plot, [*arguments.files, *inputs])
        check_plot(arguments.plot)


def say_faults(faults: Sequence[str]) -> None:
    """Tell of the first few."""
    for fault in faults[:_FAULTS_SHOWN]:
        say(fault)
    if len(faults) > _FAULTS_SHOWN:
        say(f"and {len(faults) - _FAULTS_SHOWN:,} more; --format json lists them all")


def targets(arguments: argparse.Namespace, most: int, refusal: str) -> Iterable[Target]:
    """The objects in the files. More than `most` are refused before any is fitted."""
    kinds, sources = zip(*map(sniffed, arguments.files), strict=True)
    if not any(kinds):
        return _fitted(list(sources), arguments, most, refusal)
    name = arguments.files[kinds.index(True)]
    if len(sources) > 1:
        raise InputError(f"{name} holds orbits, and a file of orbits must be the only file given")
    if arguments.merge or arguments.nongrav:
        raise InputError(f"--merge and --nongrav are for observations, and {name} holds orbits")
    found = []
    for entry in islice(read_entries(sources[0], arguments.object), most + 1):
        orbits = [entry.orbit, *entry.alternatives]
        if arguments.model not in (None, "auto"):
            orbits = [replace(orbit, model=arguments.model) for orbit in orbits]
        best = orbits[0]
        said = entry.status, entry.message
        found.append(
            Target(best.object, *said, best.model, orbits, entry.remarks, entry.last_jd_utc)
        )
    if len(found) > most:
        raise InputError(refusal)
    if not found:
        raise InputError(f"{name} holds no orbit")
    return found


def _target_of(fit: Fit) -> Target:
    orbits = [] if fit.orbit is None else [fit.orbit, *fit.alternatives]
    last = fit._dates_used().max(initial=-math.inf)
    return Target(fit.object, fit.status, fit.message, fit.model, orbits, fit.remarks, last)


def _fitted(
    sources: list[Any], arguments: argparse.Namespace, most: int, refusal: str
) -> Iterator[Target]:
    from ..fitting._settings import settings
    from ..fitting._survey import Survey
    from ._fit_input import chosen_sources

    chosen = settings(arguments.model or "auto", None, arguments.nongrav or "auto", None)
    batches = chosen_sources(sources, arguments.object, arguments.merge)
    if batches.total > most:
        raise InputError(refusal)
    chunks = Survey(batches, arguments.threads, None).results(chosen, list)
    return map(_target_of, chain.from_iterable(chunks))
