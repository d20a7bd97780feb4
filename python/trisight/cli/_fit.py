"""`trisight fit`."""

from __future__ import annotations

import argparse
import os
import zlib
from collections.abc import Mapping
from contextlib import AbstractContextManager, closing
from functools import partial
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ._fit_hands import WHAT, add_hands, numbers_by_name, with_hands
from ._handing_on import ELEMENTS, PATH_FORMATS, add_span, span_for, write_paths
from ._scheduler import executor_at
from ._streams import say
from ._targets import add_objects

if TYPE_CHECKING:
    from ..fitting._settings import Settings
    from ..fitting._survey import Survey
    from ..fitting._tally import Tally
    from ..orbit import Orbit
    from ._fit_output import Output

EXAMPLES = f"""\
  trisight fit 2024YR4.obs
  trisight fit 2024YR4.obs --residuals --plot fit.png
  trisight fit night1.psv night2.psv --merge --epoch 2025-05-05
  trisight fit 99942.obs radar.json
  trisight fit 2024YR4.obs --exclude 17 G96@2024-12-27 --sigma H21=0.3 --sites
  trisight fit comet.obs --constrain e=1
  trisight fit survey.csv --object K24Y04R --format mpc
  trisight fit survey.csv -o orbits.csv --resume
  trisight fit 2024YR4.obs -o 2024YR4.bsp --span 2025-01-01 2026-01-01
  zcat *.obs.gz | trisight fit - --format json > orbits.json

{WHAT}

`trisight compare` tests positions against a saved orbit without fitting them.

The exit status is 0 if every object has an orbit, 1 if some object failed, and 2 if the input is
unusable."""

_FAILURES_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="observations in any format; - is standard input")
    add_objects(parser)
    add(
        "--model",
        type=str.lower,
        choices=("auto", "two-body", "planets", "full"),
        default="auto",
        help="the forces; full adds 16 asteroids (default: auto, if the data can feel them)",
    )
    add(
        "--nongrav",
        type=str.lower,
        metavar="{auto,off,on}",
        default="auto",
        help="fit a non-gravitational force (default: auto, if the data demand one); or name the "
        "terms to fit, as in A1,A2",
    )
    add(
        "--law",
        type=str.lower,
        metavar="{water,co,inverse-square}",
        help="its law (default: the one that fits best)",
    )
    add("--delay", type=float, metavar="DAYS", help="its delay (default: if the data demand one)")
    add(
        "--constrain",
        action="append",
        metavar="e=1",
        help="hold a, q, e or i at a value, in au or degrees; may be repeated",
    )
    add("--no-radar", action="store_true", help="leave the radar records out")
    add("--radius", type=float, metavar="KM", help="for echoes from the surface (default: from H)")
    add(
        "--epoch",
        metavar="DATE",
        help="a date or a JD, in TDB (default: amid the observations; for MPC and XEphem lines, "
        "at the last)",
    )
    add("--no-debias", action="store_true", help="leave the star catalogues' known errors in")
    add(
        "--residuals",
        action="store_true",
        help="list the residuals; in CSV, in place of the orbits",
    )
    add("--sites", action="store_true", help="list each site's bias, scatter and clock; likewise")
    add("--plot", metavar="PNG", help="draw one object's residuals and orbit")
    add(
        "--format",
        type=str.lower,
        choices=("text", "json", "csv", *ELEMENTS, *PATH_FORMATS),
        help="default: from the ending of OUT (.json, .csv, .dat, .edb, .bsp, .oem), else text",
    )
    add("-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)")
    add_span(parser)
    add("--resume", action="store_true", help="continue an interrupted run with the same -o")
    add("--threads", type=int, metavar="N", help="default: all cores, or TRISIGHT_THREADS")
    add("--scheduler", metavar="ADDRESS", help="fit on this Dask cluster, such as tcp://head:8786")
    add_hands(parser)


def run(arguments: argparse.Namespace) -> int:
    from .._base.endings import format_for
    from ..fitting._survey import Survey
    from ..formats._orbits._dispatch import ENDINGS
    from ._fit_input import chosen_sources
    from ._fit_output import printed

    arguments.format = format_for(arguments.output, arguments.format, ENDINGS, "text")
    chosen, span = _settings(arguments), span_for(arguments.format, arguments)
    _check_outputs(arguments)
    sources, prints = arguments.files, None
    if _is_file(arguments.output) and not span:
        from ..fitting._checkpoint import checkpointed, fingerprinted

        sources, prints = fingerprinted(sources)
    batches = chosen_sources(sources, arguments.object, arguments.merge)
    if arguments.plot is not None and batches.total > 1:
        raise InputError(
            f"--plot draws one object, and {batches.source} holds {batches.total:,}; "
            "choose one with --object, or --merge them"
        )
    chosen = with_hands(chosen, batches, arguments)
    if span:
        with executor_at(arguments.scheduler) as executor:
            return _paths(Survey(batches, arguments.threads, executor), chosen, span, arguments)
    about = {"the input": prints, "--epoch": chosen.epoch, **_options(arguments)}
    about |= {"the choices": repr(chosen.choices), "--start": _digest(chosen.starts or {})}
    destination: AbstractContextManager[Output] = (
        printed(arguments.output, arguments.format)
        if prints is None
        else checkpointed(arguments.output, arguments.files, about, arguments.resume)
    )
    with executor_at(arguments.scheduler) as executor, destination as output:
        _fit_all(Survey(batches, arguments.threads, executor), chosen, output, arguments)
    _summarise(output.tally, arguments)
    return int(output.tally.failed > 0)


def _paths(
    survey: Survey, chosen: Settings, span: dict[str, Any], arguments: argparse.Namespace
) -> int:
    """Fit every object, and then write all their paths at once."""
    fits = [fit for chunk in survey.results(chosen, list) for fit in chunk]
    failed, found = [fit for fit in fits if not fit.orbit], [fit for fit in fits if fit.orbit]
    for fit in failed[:_FAILURES_SHOWN]:
        say(f"{fit.object or 'the object'} failed: {fit.message}")
    if len(failed) > _FAILURES_SHOWN:
        say(f"{len(failed):,} of {len(fits):,} objects failed")
    if found:
        write_paths(found, arguments.output, arguments.format, span)
    if found and arguments.plot is not None:
        from ..plots._figures import save_fit

        save_fit(found[0], arguments.plot)
    return int(bool(failed))


def _settings(arguments: argparse.Namespace) -> Settings:
    from .._base.arrays import checked_threads
    from ..fitting._settings import settings

    checked_threads(arguments.threads)
    epoch = None
    if arguments.epoch is not None:
        from ..sky import parse_date

        epoch = parse_date(arguments.epoch, "tdb")
    return settings(
        arguments.model,
        epoch,
        arguments.nongrav,
        False if arguments.no_debias else None,
        not arguments.no_radar,
        arguments.radius,
        arguments.law,
        arguments.delay,
        numbers_by_name(
            arguments.constrain or [], "--constrain", "an element and a number, as in e=1 or a=2.5"
        ),
    )


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that the output depends on."""
    names: tuple[str, ...] = (
        "object",
        "merge",
        "model",
        "nongrav",
        "no_debias",
        "residuals",
        "format",
    )
    names += ("law", "delay", "constrain", "no_radar", "radius", "sites")
    return {f"--{name.replace('_', '-')}": getattr(arguments, name) for name in names}


def _digest(starts: Mapping[str, Orbit]) -> int:
    return zlib.crc32(b"".join(orbit.state.tobytes() for orbit in starts.values()))


def _is_file(output: str) -> bool:
    """Whether `output` is, or will be, an ordinary file."""
    if output == "-" or output.startswith(("/dev/std", "/dev/fd/")):
        return False
    return os.path.isfile(output) or not os.path.exists(output)


def _tables(arguments: argparse.Namespace) -> tuple[str, ...]:
    return tuple(name for name in ("residuals", "sites") if getattr(arguments, name))


def _check_outputs(arguments: argparse.Namespace) -> None:
    from .._base.files import check_output

    if arguments.resume and not _is_file(arguments.output):
        raise InputError("--resume continues a file: name it with -o OUT")
    if arguments.resume and arguments.format in PATH_FORMATS:
        raise InputError("a file of paths cannot be resumed; fit to JSON, and convert that")
    for table in _tables(arguments):
        if arguments.format in (*ELEMENTS, *PATH_FORMATS):
            raise InputError(
                f"{arguments.format} cannot hold {table}; use --format text, json or csv"
            )
    if arguments.format == "csv" and len(_tables(arguments)) > 1:
        raise InputError("a CSV holds one table: ask for --residuals or for --sites")
    check_output(arguments.output, [*arguments.files, arguments.start, arguments.choices])
    if arguments.plot is not None:
        from ..plots._canvas import new_figure

        check_output(arguments.plot, arguments.files)
        if (
            arguments.plot == "-"
            or len({*map(os.path.realpath, (arguments.plot, arguments.output))}) < 2
        ):
            raise InputError("--plot needs a file of its own, such as fit.png")
        new_figure()


def _fit_all(
    survey: Survey, chosen: Settings, output: Output, arguments: argparse.Namespace
) -> None:
    from ._fit_output import encoder_for, piece_of
    from ._progress import progress

    total, parts = survey.batches.total, encoder_for(arguments.format, _tables(arguments))
    present = partial(piece_of, arguments.format, _tables(arguments), arguments.plot is not None)
    if output.tally.done:
        say(f"resuming after {output.tally.done:,} of {total:,} objects")
    pieces = survey.results(chosen, present, output.tally.done)
    try:
        with closing(pieces), progress(output.tally, total, not output.is_terminal) as advance:
            for piece in pieces:
                before = output.tally
                lead = parts.separator if before.entries and piece.text else ""
                if piece.fit is not None and (piece.fit.orbit or piece.fit.resisting):
                    from ..plots._figures import save_fit

                    save_fit(piece.fit, arguments.plot)
                elif piece.fit is not None:
                    say(f"there is no orbit to draw in {arguments.plot}")
                output.write(
                    (lead if before.done else parts.head) + piece.text, before.plus(piece.tally)
                )
                if not (output.is_terminal and arguments.format == "text"):
                    for failure in piece.failures[: max(0, _FAILURES_SHOWN - before.failed)]:
                        say(failure)
                advance(output.tally)
    except KeyboardInterrupt:
        if output.tally.done:
            output.end(parts.tail)
            say(
                f"{output.tally.done:,} of {total:,} objects are done ({output.tally}){output.cure}"
            )
        raise
    output.end(parts.tail)


def _summarise(tally: Tally, arguments: argparse.Namespace) -> None:
    if tally.done > 1:
        say(f"{tally.done:,} objects: {tally}")
    if arguments.format in ELEMENTS and tally.entries < tally.done:
        line = "MPC line" if arguments.format == "mpc" else "entry"
        say(f"{tally.done - tally.entries:,} of {tally.done:,} have no {line}; JSON holds all")
    if arguments.format in ELEMENTS and (doubtful := tally.done - tally.ok - tally.failed):
        say(f"several orbits fit {doubtful:,} of {tally.done:,}, and only JSON holds more than one")
