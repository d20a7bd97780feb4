"""`trisight identify`."""

from __future__ import annotations

import argparse

from .._report.surveys import identifications_page
from ..linking import identify
from . import _output

EXAMPLES = """\
  trisight identify tonight.psv --catalogue MPCORB.DAT.gz
  trisight identify tonight.psv --catalogue short_arcs.json -o matches.json

Rows that share a name are a tracklet, and a row without a name is a lone detection."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="observations; - is standard input")
    add("--catalogue", required=True, metavar="ORBITS", help="any file of orbits")
    _output.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    format = _output.checked_format(arguments, arguments.catalogue)
    known = identify(arguments.files, arguments.catalogue, threads=arguments.threads)
    if format == "text":
        _output.write_text([identifications_page(known, None).text()], arguments.output)
    elif format == "json":
        entries: list[_output.Row] = [
            row | {"candidates": []} for row in _output.rows_of(known.columns())
        ]
        for row in _output.rows_of(known.candidates.columns()):
            del row["object"]
            entries[row.pop("tracklet")]["candidates"].append(row)
        _output.write_json(entries, arguments.output)
    else:
        _output.write_csv([*known.columns()], _output.rows_of(known.columns()), arguments.output)
    return int((known.status == "unusable").any())
