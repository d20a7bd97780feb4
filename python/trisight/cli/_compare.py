"""`trisight compare`."""

from __future__ import annotations

import argparse

from ..fitting import compare
from ..fitting._hands import choices_for, orbits_for
from . import _output
from ._fit_hands import add_sigma, sigmas_of
from ._fit_input import chosen_sources
from ._targets import add_objects

EXAMPLES = """\
  trisight compare tonight.psv --orbits 2024YR4.json
  trisight compare tonight.psv --orbits MPCORB.DAT.gz --sites

Nothing is fitted. Each object's positions are tested against the orbit of the same name; a lone
orbit serves a lone object of any name. The exit status is 1 if some object has no orbit."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="observations; - is standard input")
    add("--orbits", required=True, metavar="ORBITS", help="any file of orbits")
    add_objects(parser)
    add_sigma(add)
    add("--sites", action="store_true", help="list the sites; in CSV, in place of the positions")
    _output.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    format = _output.checked_format(arguments, arguments.orbits)
    batches = chosen_sources(arguments.files, arguments.object, arguments.merge)
    orbits = orbits_for(batches.names, arguments.orbits, "it is not tested")
    sigmas = choices_for(batches, sigmas=sigmas_of(arguments)).sigmas
    found = {
        name: compare(own, orbits[name], sigmas={k: x for k, x in sigmas.items() if k in own.site})
        for batch in batches
        for name in dict.fromkeys(batch.object.tolist())
        if name in orbits and len(own := batch[batch.object == name])
    }
    if format == "text":
        shown = ([one, one.sites] if arguments.sites else [one] for one in found.values())
        _output.write_text((str(table) for own in shown for table in own), arguments.output)
    elif format == "json":
        entries = (
            {"object": name, "rows": _output.rows_of(one.columns())}
            | {"sites": _output.rows_of(one.sites.columns())}
            for name, one in found.items()
        )
        _output.write_json(entries, arguments.output)
    else:
        tables = {name: one.sites if arguments.sites else one for name, one in found.items()}
        rows = [
            {"object": name} | row
            for name, table in tables.items()
            for row in _output.rows_of(table.columns())
        ]
        _output.write_csv(list(rows[0]) if rows else ["object"], rows, arguments.output)
    return int(len(found) < batches.total)
