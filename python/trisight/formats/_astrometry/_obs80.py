"""The Minor Planet Center's 80-column records, as ADES fields."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.labels import Labels, blank, chosen
from ..._core.astrometry import CATALOGS
from ...observations._designations import unpack_columns
from ._codes import MODES, program_name
from ._context import from_header
from ._fields import CONTEXT, Batch, column

_MODE_OF = {note: mode for mode, notes in MODES.items() for note in notes}


def as_batch(lines: Any, cells: dict[str, Any], skipped: list[tuple[int, str]]) -> Batch:
    """The batch that the extension's columns stand for."""
    columns: dict[str, Any] = {name: column(value) for name, value in cells.items()}
    names, codes, header = columns.pop("name"), columns.pop("codes"), columns.pop("header")
    if len(lines):
        columns |= _names(names) | _codes(codes)
        for field, angle in (("ra", "precision_ra_arcsec"), ("dec", "precision_dec_arcsec")):
            columns[angle] = columns[field]._replace(values=columns[field].steps * 3600.0)
    if header:
        columns[CONTEXT] = header.renamed(from_header)
        columns["band"] = _default_band(columns, header)
    return Batch(lines, columns, skipped, sorted_names=True)


def _names(names: Labels) -> dict[str, Labels]:
    parts = zip(*map(unpack_columns, names.names), strict=True)
    return {
        field: Labels(list(part), names.codes)
        for field, part in zip(("permID", "provID", "trkSub"), parts, strict=True)
        if any(part)
    }


def _codes(codes: Labels) -> dict[str, Labels]:
    """From the five characters of columns 13-15, 71 and 72."""
    meanings = [_meanings(*text.ljust(5)) for text in codes.names]
    fields = ("disc", "notes", "prog", "mode", "subFrm", "deprecated", "band", "astCat")
    return {
        field: Labels(list(part), codes.codes)
        for field, part in zip(fields, zip(*meanings, strict=True), strict=True)
        if any(part)
    }


def _meanings(star: str, note: str, kind: str, band: str, catalog: str) -> tuple[str, ...]:
    return (
        star if star in "*+" else "",
        note if note.isalpha() else "",
        program_name(note),
        _MODE_OF.get(kind, ""),
        "B1950.0" if kind == "A" else "",
        "X" if kind in "Xx" else "",
        band.strip(),
        CATALOGS.get(catalog, ""),
    )


def _default_band(columns: dict[str, Any], header: Labels) -> Labels | None:
    """The bands, with the header's BND for a magnitude that has none."""
    stated = header.renamed(lambda text: f"\n{text}".partition("\nBND ")[2][:1].strip())
    if not (any(stated.names) and columns["mag"]):
        return columns.get("band")
    band = columns.get("band") or blank(len(header.codes))
    return chosen(band.where(bool) | np.isnan(columns["mag"].values), band, stated)
