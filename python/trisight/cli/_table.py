"""`trisight table`: the tables of the classical methods, on any grid."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .. import imnadze, lagrange
from .._base.arrays import Floats
from ..errors import InputError
from ..lagrange import Table
from ._streams import show

EXAMPLES = """  trisight table i
  trisight table x --rows 1.7:1.9:0.02 --columns 1,0.95,0.9
  trisight table pseudo-anomaly --format csv"""

_MOST_CELLS = 2_000_000


class _Kind(NamedTuple):
    title: str
    make: Callable[..., Table | tuple[Table, ...]]
    decimals: tuple[int, ...]
    has_columns: bool = True


_KINDS = {
    "i": _Kind("Purtskhvanidze's Table I, for R = 1 and Q = P", lagrange.make_table_i, (4, 3)),
    "x": _Kind("Subbotin's Table X, for x = rho/R and p = R/P", lagrange.make_table_x, (4,)),
    "xi": _Kind("Subbotin's Table XI", lagrange.make_table_xi, (7,), False),
    "alpha-beta": _Kind("Imnadze's coefficients", imnadze.make_alpha_beta_table, (6, 6), False),
    "pseudo-anomaly": _Kind(
        "Imnadze's table of the pseudo-anomaly u", imnadze.make_pseudo_anomaly_table, (4,)
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", type=_name, choices=_KINDS, metavar="NAME", help=", ".join(_KINDS))
    parser.add_argument("--format", choices=("text", "csv"), default="text")
    grid = "FIRST:LAST:STEP or a list A,B,C; put = before a minus sign"
    parser.add_argument("--rows", metavar="GRID", help=f"the first argument, as {grid}")
    parser.add_argument("--columns", metavar="GRID", help="the second argument, likewise")


def run(arguments: argparse.Namespace) -> int:
    kind = _KINDS[arguments.name]
    if arguments.columns is not None and not kind.has_columns:
        raise InputError(f"table {arguments.name} has one argument: give --rows, not --columns")
    rows, columns = _grid("--rows", arguments.rows), _grid("--columns", arguments.columns)
    if rows is not None and columns is not None and rows.size * columns.size > _MOST_CELLS:
        raise InputError(f"the table would have over {_MOST_CELLS} cells; take longer steps")
    made = kind.make(rows, columns) if kind.has_columns else kind.make(rows)
    tables = made if isinstance(made, tuple) else (made,)
    show(_csv(tables) if arguments.format == "csv" else _text(kind, tables))
    return 0


def _name(text: str) -> str:
    return text.lower().replace("_", "-").removeprefix("table-")


def _grid(option: str, text: str | None) -> Floats | None:
    if text is None:
        return None
    try:
        if ":" not in text:
            return np.array([float(word) for word in text.split(",")])
        first, last, step = map(float, text.split(":"))
        steps = math.floor(abs((last - first) / step) + 1e-9)
    except (ValueError, ArithmeticError):
        raise InputError(f"{option} takes FIRST:LAST:STEP or A,B,C; not {text!r}") from None
    if steps >= _MOST_CELLS // 100:
        raise InputError(f"{option} gives over {_MOST_CELLS // 100} values; take longer steps")
    nodes: Floats = first + math.copysign(step, last - first) * np.arange(steps + 1)
    return np.round(nodes, 12) + 0.0


def _cells(tables: tuple[Table, ...]) -> Floats:
    """By row, column and quantity."""
    return np.stack([table.values.reshape(len(table.rows), -1) for table in tables], axis=-1)


def _csv(tables: tuple[Table, ...]) -> Iterator[str]:
    """One line for each cell, with every digit."""
    first = tables[0]
    columns = [[]] if first.columns is None else first.columns[:, None].tolist()
    yield ",".join(filter(None, [first.row_name, first.column_name, *(t.name for t in tables)]))
    for row, cells in zip(first.rows.tolist(), _cells(tables).tolist(), strict=True):
        for column, cell in zip(columns, cells, strict=True):
            yield ",".join(repr(x) if math.isfinite(x) else "" for x in [row, *column, *cell])


def _text(kind: _Kind, tables: tuple[Table, ...]) -> Iterator[str]:
    first, cells = tables[0], _cells(tables)
    names = [table.name for table in tables]
    arguments = " and ".join(filter(None, [first.row_name, first.column_name]))
    yield f"{kind.title}: {' and '.join(names)} by {arguments}\n"
    lines = [[first.row_name, *names * cells.shape[1]]]
    if first.columns is not None:
        heads = ([label] + [""] * (len(names) - 1) for label in _labels(first.columns))
        lines.insert(0, [first.column_name, *(word for head in heads for word in head)])
    for label, row in zip(_labels(first.rows), cells.tolist(), strict=True):
        numbers = (pair for cell in row for pair in zip(cell, kind.decimals, strict=True))
        lines.append([label, *(f"{x:z.{d}f}" if math.isfinite(x) else "-" for x, d in numbers)])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield "  ".join(map(str.rjust, line, widths)).rstrip()


def _labels(nodes: Floats) -> list[str]:
    """`nodes`, all with as many decimals as any of them needs."""
    decimals = next((d for d in range(12) if (np.round(nodes, d) == nodes).all()), 12)
    return [f"{node:.{decimals}f}" for node in nodes]
