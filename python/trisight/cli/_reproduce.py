"""`trisight reproduce`: the source texts' printed numbers beside computed ones."""

from __future__ import annotations

import argparse
import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby

from ..papers import SOURCES, Row, reproduce
from ._streams import show

EXAMPLES = """  trisight reproduce
  trisight reproduce imnadze
  trisight reproduce purtskhvanidze --format json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        type=str.lower,
        metavar="SOURCE",
        help=f"{', '.join(SOURCES)} (default: all)",
    )
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(arguments: argparse.Namespace) -> int:
    rows = reproduce(arguments.source)
    if arguments.format == "json":
        show(["[", ",\n".join(json.dumps(_strict(row)) for row in rows), "]"])
    else:
        sources = {source: list(part) for source, part in groupby(rows, lambda row: row.source)}
        show(line for source, part in sources.items() for line in _lines(source, part))
        show(f"{source}: {_tally(part)}" for source, part in sources.items())
    return int(any(row.verdict == "differs" for row in rows))


def _strict(row: Row) -> dict[str, object]:
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in asdict(row).items()
    }


def _lines(source: str, rows: list[Row]) -> Iterator[str]:
    yield (f"{source}\n{'printed':>16} {'computed':>16} {'tolerance':>9}  {'verdict':8}  item")
    for row in rows:
        numbers = f"{row.printed:16.10g} {row.computed:16.10g} {row.tolerance:9.2g}"
        yield (f"{numbers}  {row.verdict:8}  {row.item}" + f" ({row.note})" * bool(row.note))
    yield ""


def _tally(rows: list[Row]) -> str:
    counts = Counter(row.verdict for row in rows)
    agree, misprinted, differ = counts["agrees"], counts["misprint"], counts["differs"]
    return f"{len(rows)} numbers: {agree} agree, {misprinted} are misprinted, {differ} differ"
