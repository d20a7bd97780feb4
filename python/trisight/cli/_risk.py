"""`trisight risk`."""

from __future__ import annotations

import argparse
import re
import warnings
from collections.abc import Iterator
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from .._report.encounters import NOTICE, assumptions
from .._report.fits import name_of
from ..encounters import Entry, PossibleImpacts, Risk
from ..encounters._common import checked_body
from ..encounters._risk import find_risk
from ..errors import InputError, TrisightError, TrisightWarning
from . import _encounters as shared
from . import _output
from ._progress import bar
from ._targets import Target, add_files, add_forces, say_faults, targets

EXAMPLES = """\
  trisight risk 2024YR4.obs
  trisight risk 2024YR4.obs --body Moon --stop 2033-01-01
  trisight risk orbit.json --floor 1e-8 --a2 0 3e-14 --plot risk.png

The exit status is 0 if every object was assessed, whatever was found; 1 if some object was not;
and 2 if the input is unusable."""

_MOST_OBJECTS = 100_000
_TOTALS = ("probability", "sigma_probability")
_SEARCH = ("body", "start_jd_tdb", "stop_jd_tdb", "floor")


class _Found(NamedTuple):
    target: Target
    risk: Risk | None = None
    entry: Entry | None = None
    error: TrisightError | None = None

    @property
    def fault(self) -> str:
        return "" if self.risk else str(self.error or self.target.message)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Else argparse takes "-2.9e-14" for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add_files(parser)
    shared.add_span(parser)
    add = parser.add_argument
    add("--body", default="Earth", metavar="NAME", help="a planet or Moon (default: Earth)")
    add("--floor", type=float, default=1e-7, metavar="P", help="the least to find (default: 1e-7)")
    add(
        "--a2",
        type=float,
        nargs=2,
        metavar=("MEAN", "SIGMA"),
        help="what else is known of the Yarkovsky effect, in au/day^2",
    )
    add("--diameter", type=float, metavar="KM", help="for the energy (default: from H)")
    add(
        "--max-paths",
        type=int,
        default=30_000,
        metavar="N",
        help="bounds the work (default: 30000)",
    )
    add("--seed", type=int, default=0, metavar="N", help="of the random draws (default: 0)")
    add_forces(parser)
    _output.add_output(parser, "draw the dates, the likeliest one's target plane, and the corridor")


def run(arguments: argparse.Namespace) -> int:
    format, span = shared.checked(arguments)
    body = checked_body(arguments.body)
    most, doing = (1, "--plot draws") if arguments.plot else (_MOST_OBJECTS, "a run takes")
    refusal = f"{doing} at most {most:,} of the objects: choose one with --object"
    chosen = list(targets(arguments, most, refusal))
    found = [_assessed(target, span, body, arguments) for target in chosen]
    if all(isinstance(one.error, InputError) for one in found):
        raise InputError(f"{name_of(chosen[0].object)}: {found[0].fault}")
    if format == "json":
        _output.write_json(map(_entry, found), arguments.output)
    elif format == "csv":
        totals = [f"total_{name}" for name in _TOTALS]
        dates = [field.name for field in fields(PossibleImpacts)]
        names = ["object", "status", *_SEARCH, *totals, "utc", *dates]
        _output.write_csv(names, (row for one in found for row in _rows(one)), arguments.output)
    else:
        pages = (str(page) for one in found for page in (one.risk, one.entry) if page is not None)
        _output.write_text(pages, arguments.output)
    faults = [f"{name_of(one.target.object)}: {one.fault}" for one in found if one.fault]
    say_faults(faults)
    if arguments.plot and found[0].risk:
        from ..plots._encounters import risk

        risk(found[0].target.orbits, found[0].risk, arguments.plot)
    return int(bool(faults))


def _assessed(target: Target, span: list[Any], body: str, arguments: argparse.Namespace) -> _Found:
    if not target.orbits:
        return _Found(target)
    options = {name: getattr(arguments, name) for name in ("a2", "max_paths", "seed", "threads")}
    try:
        with bar(name_of(target.object)) as move:
            options |= {"diameter_km": arguments.diameter, "progress": move}
            risk = find_risk(target.orbits, span[0], span[1], body, arguments.floor, **options)
        entry = None
        if len(risk.corridor):
            with warnings.catch_warnings(action="ignore", category=TrisightWarning):
                entry = target.orbits[0].entry(threads=arguments.threads)
    except TrisightError as error:
        return _Found(target, error=error)
    is_searched = entry and risk.start_jd_tdb - 1 < entry.jd_utc < risk.stop_jd_tdb
    return _Found(target, risk, entry if is_searched else None)


def _entry(found: _Found) -> _output.Row:
    risk, entry = found.risk, shared.about(found.target) | {"fault": found.fault or None}
    if risk is None:
        return entry
    columns = found.entry and {name: np.array([v]) for name, v in vars(found.entry).items()}
    return entry | {
        **vars(risk),
        "impacts": _output.rows_of(risk.impacts.columns()),
        "corridor": _output.rows_of(risk.corridor.columns()),
        "entry": columns and _output.rows_of(columns)[0],
        "assumed": assumptions(risk),
        "notice": NOTICE,
    }


def _rows(found: _Found) -> Iterator[_output.Row]:
    """One for each date. An object without any has one all the same, for its floor."""
    risk, lead = found.risk, shared.about(found.target)
    if risk is None:
        yield lead | {"status": "failed"}
        return
    lead |= {name: getattr(risk, name) for name in _SEARCH}
    lead |= {f"total_{name}": getattr(risk, name) for name in _TOTALS}
    yield from (lead | row for row in _output.rows_of(risk.impacts.columns()) or [{}])
