"""A command's table as text, JSON or CSV: the options, and the writing."""

from __future__ import annotations

import argparse
import csv
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .. import sky
from .._base.endings import format_for
from .._base.files import replacing
from .._base.text import guard_cell, printable
from ._targets import check_outputs

Row = dict[str, Any]

_ENDINGS = {".json": "json", ".csv": "csv"}


def add_output(parser: argparse.ArgumentParser, plot: str = "") -> None:
    """The options that come last. `plot` is the help of --plot, if there is one."""
    add = parser.add_argument
    add(
        "--format",
        type=str.lower,
        choices=("text", "json", "csv"),
        help="default: from the ending of OUT (.json, .csv), else text",
    )
    add("-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)")
    if plot:
        add("--plot", metavar="PNG", help=plot)
    add("--threads", type=int, metavar="N", help="default: all cores, or TRISIGHT_THREADS")


def checked_format(arguments: argparse.Namespace, *inputs: str) -> str:
    """The format, once it is sure that no output replaces one of the files or other `inputs`."""
    format = format_for(arguments.output, arguments.format, _ENDINGS, "text")
    check_outputs(arguments, *inputs)
    return format


def rows_of(columns: dict[str, Any]) -> list[Row]:
    """A table's rows, with any date also in UTC as text, and with None for NaN."""
    if "jd_utc" in columns or "jd_tdb" in columns:
        jd_utc = columns["jd_utc"] if "jd_utc" in columns else sky.tdb_to_utc(columns["jd_tdb"])
        columns = {"utc": sky.format_date(jd_utc, "millisecond"), **columns}
    return list(each_row(columns))


def each_row(columns: dict[str, Any]) -> Iterator[Row]:
    """A table's rows as they stand, with None for NaN."""
    values = zip(*(column.tolist() for column in columns.values()), strict=True)
    return (dict(zip(columns, map(known, row), strict=True)) for row in values)


def write_text(pages: Iterable[str], target: str) -> None:
    """Write each as it comes, with a blank line between them."""
    with replacing(target, for_people=True) as file:
        file.writelines("\n" * bool(number) + page + "\n" for number, page in enumerate(pages))


def write_json(entries: Iterable[Row], target: str) -> None:
    """Write an array, with an entry to a line."""
    lines = [json.dumps(entry, allow_nan=False) for entry in entries]
    with replacing(target) as file:
        file.write("[\n" + ",\n".join(lines) + "\n]\n")


def write_csv(names: Sequence[str], rows: Iterable[Row], target: str) -> None:
    """Write these columns of the rows. Text stays text in a spreadsheet."""
    with replacing(target) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(names)
        writer.writerows([_cell(row.get(name)) for name in names] for row in rows)


def known(value: Any) -> Any:
    """The value, or None if it is not finite."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _cell(value: Any) -> Any:
    return guard_cell(printable(value)) if isinstance(value, str) else value
