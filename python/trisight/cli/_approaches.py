"""`trisight approaches`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._report.encounters import approaches_page
from .._report.fits import name_of
from ..encounters._approaches import find_approaches
from ..encounters._common import checked_bodies
from ..orbit._columns import columns_of
from ..propagation._paths import FAILURES, impact_words
from . import _encounters as shared
from . import _output
from ._targets import Target, add_files, add_forces, say_faults, targets

if TYPE_CHECKING:
    from ..encounters import Approaches

EXAMPLES = """\
  trisight approaches 2024YR4.obs
  trisight approaches orbit.json --start now --stop 2040-01-01 --body Earth Moon --plot near.png
  trisight approaches MPCORB.DAT --start now --stop 2028-01-01 --within 0.01 -o near.csv

The exit status is 0 if every orbit was followed, 1 if some object has no orbit or was lost, and 2
if the input is unusable."""

_MOST_OBJECTS = 5_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    shared.add_span(parser)
    add = parser.add_argument
    add(
        "--body",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="planets, Moon, Pluto or all (default: Earth)",
    )
    add("--within", type=float, default=0.05, metavar="AU", help="default: 0.05")
    add_forces(parser)
    _output.add_output(parser, "draw the distance against time, and the closest one's target plane")


def run(arguments: argparse.Namespace) -> int:
    format, (start, stop) = shared.checked(arguments)
    bodies = checked_bodies(arguments.body or "Earth")
    most, doing = (1, "--plot draws") if arguments.plot else (_MOST_OBJECTS, "a run takes")
    refusal = f"{doing} at most {most:,} of the objects: choose one with --object"
    chosen = list(targets(arguments, most, refusal))
    owners = [(one, number) for one in chosen for number in range(1, len(one.orbits) + 1)]
    orbits = [orbit for target in chosen for orbit in target.orbits]
    near = find_approaches(
        columns_of(orbits), start, stop, bodies, arguments.within, arguments.threads
    )
    names = [name_of(one.object) + f", orbit {k}" * (len(one.orbits) > 1) for one, k in owners]
    if format == "json":
        _output.write_json(_entries(chosen, near), arguments.output)
    elif format == "csv":
        _write_csv(owners, near, arguments.output)
    elif orbits:
        _output.write_text([approaches_page(near, names, None).text()], arguments.output)

    faults = [f"{name_of(one.object)}: {one.message}" for one in chosen if not one.orbits]
    faults += [f"{names[index]}: the orbit {FAILURES[cause][1]}" for index, cause in near.failures]
    say_faults(faults + [f"{names[hit[0]]} {impact_words(*hit[1:])}" for hit in near.impacts])
    if arguments.plot and orbits:
        from ..plots._encounters import approaches

        approaches(orbits, near, arguments.plot)
    return int(bool(faults))


def _entries(chosen: list[Target], near: Approaches) -> Iterator[_output.Row]:
    """One for each orbit, and one for an object that has none."""
    rows: dict[int, list[_output.Row]] = {}
    for row in _output.rows_of(near.columns()):
        del row["object"]
        rows.setdefault(row.pop("orbit"), []).append(row)
    impacts = {index: {"body": body, "jd_tdb": date} for index, body, date in near.impacts}
    failures, index = dict(near.failures), -1
    for target in chosen:
        if not target.orbits:
            yield shared.about(target) | {"solution": None, "rows": []}
        for solution, orbit in enumerate(target.orbits, 1):
            index += 1
            yield shared.about(target) | {
                "solution": solution,
                "rows": rows.get(index, []),
                "model": orbit.model,
                "impact": impacts.get(index),
                "failure": failures.get(index),
            }


def _write_csv(owners: list[tuple[Target, int]], near: Approaches, target: str) -> None:
    columns = near.columns()
    rows = _output.rows_of(columns)
    for row in rows:
        owner, row["solution"] = owners[row["orbit"]]
        row["status"] = owner.status
    own = (name for name in columns if name not in ("object", "orbit"))
    _output.write_csv(["object", "status", "solution", "utc", *own], rows, target)
