"""`trisight reproduce`: the source texts' printed numbers beside computed ones."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from dataclasses import asdict, astuple
from itertools import groupby

from .._report.page import Table
from .._report.working import plain
from ..papers import SOURCES, Row, Summary, reproduce, summarise
from ._streams import show

EXAMPLES = """  trisight reproduce --summary
  trisight reproduce imnadze
  trisight reproduce purtskhvanidze --format json"""

_HEADINGS = "source", "numbers", "agree", "misprint", "scan", "either", "differ", "from print"
_LEGEND = """
misprint    the text itself is wrong, and the computed value meets an independent one
scan        likewise, but the fault is of a kind that the scan makes
either      likewise, and the scan alone cannot show whose the fault is
from print  computed from the text's own intermediate values, not from its data: marked *"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        type=str.lower,
        metavar="SOURCE",
        help=f"{', '.join(SOURCES)} (default: all)",
    )
    parser.add_argument("--summary", action="store_true", help="only the counts for each source")
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(arguments: argparse.Namespace) -> int:
    rows = reproduce(arguments.source)
    summaries = summarise(rows)
    if arguments.format == "json":
        entries = map(asdict, summaries) if arguments.summary else map(asdict, rows)
        show(["[", ",\n".join(json.dumps(plain(entry)) for entry in entries), "]"])
    else:
        show(
            [*_summary(summaries, rows), *(() if arguments.summary else _details(summaries, rows))]
        )
    return int(any(summary.differ for summary in summaries))


def _summary(summaries: list[Summary], rows: list[Row]) -> Iterator[str]:
    columns = [list(map(str, column)) for column in zip(*map(astuple, summaries), strict=True)]
    yield from Table(columns, "<" + ">" * 7, [_HEADINGS]).lines()
    yield _LEGEND
    if differing := [row for row in rows if row.verdict == "differs"]:
        yield from _table("These differ", differing)


def _details(summaries: list[Summary], rows: list[Row]) -> Iterator[str]:
    for source, part in groupby(rows, lambda row: row.source):
        yield from _table(source, list(part))
    yield ""
    for one in summaries:
        wrong = one.numbers - one.agree - one.differ
        counts = f"{one.agree} agree, {wrong} are misprinted, {one.differ} differ"
        yield f"{one.source}: {one.numbers} numbers: {counts}"


def _table(title: str, rows: list[Row]) -> Iterator[str]:
    yield f"\n{title}\n{'printed':>16} {'computed':>16} {'tolerance':>9}  {'verdict':8}    item"
    for row in rows:
        numbers = f"{row.printed:16.10g} {row.computed:16.10g} {row.tolerance:9.2g}"
        word = row.slip if row.slip in ("scan", "either") else row.verdict
        verdict = f"{word:8}  {' *'[row.from_printed]}"
        yield f"{numbers}  {verdict} {row.item}" + f" ({row.note})" * bool(row.note)
