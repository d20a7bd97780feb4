"""Pages and arrays as the page's scripts take them."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.constants import DAY_S, UNIX_EPOCH
from .._base.text import printable
from .._report.page import Facts, Page, Table


def page_json(page: Page) -> dict[str, Any]:
    """Its title and its tables."""
    return {"title": printable(page.title), "tables": list(map(table_json, page.tables))}


def table_json(table: Table) -> dict[str, Any]:
    """Its cells, row by row."""
    return {
        "facts": isinstance(table, Facts),
        "caption": table.caption,
        "sides": table.sides,
        "headings": list(map(list, table.headings)),
        "rows": [list(map(printable, row)) for row in zip(*table.columns, strict=True)],
    }


def scaled(values: Any, factor: float) -> list[Any]:
    """The values times `factor` as whole numbers, which are quick to write; None for NaN."""
    whole = np.rint(np.asarray(values) * factor)
    unknown = ~(np.abs(whole) < 2**53)
    listed: list[Any] = np.where(unknown, 0, whole).astype(np.int64).tolist()
    return np.where(unknown, np.array(None), listed).tolist() if unknown.any() else listed


def milliseconds(jd_utc: Any) -> list[Any]:
    """Dates as a script counts them."""
    return scaled(jd_utc - UNIX_EPOCH, 1e3 * DAY_S)
