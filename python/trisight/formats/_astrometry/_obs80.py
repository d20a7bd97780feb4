"""The Minor Planet Center's 80-column records, as ADES fields."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.labels import Labels, blank, chosen
from ..._core.astrometry import CATALOGS
from ...observations._designations import unpack_columns
from ._codes import first_note, second_note
from ._context import catalog_of, from_header, site_of
from ._fields import CONTEXT, Batch, column


def as_batch(lines: Any, cells: dict[str, Any], skipped: list[tuple[int, str]]) -> Batch:
    """The batch that the extension's columns stand for."""
    columns: dict[str, Any] = {name: column(value) for name, value in cells.items()}
    names, codes, header = columns.pop("name"), columns.pop("codes"), columns.pop("header")
    if len(lines):
        columns |= _names(names) | spread(codes, _meaning)
        for field, angle in (("ra", "precision_ra_arcsec"), ("dec", "precision_dec_arcsec")):
            columns[angle] = columns[field]._replace(values=columns[field].steps * 3600.0)
    if header:
        columns[CONTEXT] = header.renamed(from_header)
        columns["band"] = _default_band(columns, header)
        columns["astCat"] = _default_catalog(columns, columns[CONTEXT])
    return Batch(lines, columns, skipped, sorted_names=True)


def _names(names: Labels) -> dict[str, Labels]:
    parts = zip(*map(unpack_columns, names.names), strict=True)
    return {
        field: Labels(list(part), names.codes)
        for field, part in zip(("permID", "provID", "trkSub"), parts, strict=True)
        if any(part)
    }


def spread(column: Labels, meaning: Callable[[str], dict[str, str]]) -> dict[str, Labels]:
    """The fields that some text of a column of codes fills."""
    meanings = list(map(meaning, column.names))
    parts = {field: [one[field] for one in meanings] for field in meanings[0]}
    return {field: Labels(part, column.codes) for field, part in parts.items() if any(part)}


def _meaning(codes: str) -> dict[str, str]:
    """Of the five characters of columns 13-15, 71 and 72."""
    star, note, kind, band, catalog = tuple(codes.ljust(5))
    return {
        "disc": star if star in "*+" else "",
        **first_note(note),
        **second_note(kind),
        "band": band.strip(),
        "astCat": CATALOGS.get(catalog, ""),
    }


def _default_band(columns: dict[str, Any], header: Labels) -> Labels | None:
    """The bands, with the header's BND for a magnitude that has none."""
    stated = header.renamed(lambda text: f"\n{text}".partition("\nBND ")[2][:1].strip())
    if not (any(stated.names) and columns["mag"]):
        return columns.get("band")
    band = columns.get("band") or blank(len(header.codes))
    return chosen(band.where(bool) | np.isnan(columns["mag"].values), band, stated)


def _default_catalog(columns: dict[str, Any], context: Labels) -> Labels | None:
    """The catalogues, with the header's NET for a row of its own site that has none."""
    stated = context.renamed(catalog_of)
    if not any(stated.names):
        return columns.get("astCat")
    own, site = (columns.get(field) or blank(len(context.codes)) for field in ("astCat", "stn"))
    reporter = context.renamed(site_of).texts()
    elsewhere = (reporter != "") & (reporter != site.texts())
    return chosen(own.where(bool) | elsewhere, own, stated)
