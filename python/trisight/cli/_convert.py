"""`trisight convert`."""

from __future__ import annotations

import argparse
import io
import sys

from .._base.files import check_output
from ..errors import InputError
from ..formats._astrometry._read import read_observations
from ..formats._astrometry._write import WRITERS, chosen_format, write_observations
from ._skipped import report_skipped

EXAMPLES = """\
  trisight convert 2024YR4.obs --to psv
  trisight convert night1.xml night2.xml --to obs80 -o both.obs
  trisight convert archive.psv.gz -o archive.csv

Whatever the new format cannot hold is listed on standard error."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="observations; - is standard input"
    )
    parser.add_argument(
        "--to", type=str.lower, choices=WRITERS, help="the format (default: from the ending of OUT)"
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)"
    )


def run(arguments: argparse.Namespace) -> int:
    try:
        format = chosen_format(arguments.output, arguments.to)
    except InputError:
        raise InputError("say which format to write: --to obs80, psv, xml or csv") from None
    check_output(arguments.output, arguments.files)
    obs = read_observations(arguments.files)
    report_skipped(obs.source, obs.skipped)
    if not len(obs):
        raise InputError(f"{obs.source} holds no observation that can be converted")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    write_observations(obs, arguments.output, format)
    return 0
