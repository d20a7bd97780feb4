"""A file that says where an observer in space is."""

from __future__ import annotations

import csv
import os

import numpy as np

from .._base.files import Source, name_of, text_pieces
from ..errors import InputError
from ..sky import Spacecraft, tdb_to_utc
from ..sky._spacecraft import observer
from ._orbits._dispatch import read_orbits, sniff

_POSITION, _VELOCITY = ("x_km", "y_km", "z_km"), ("vx_km_s", "vy_km_s", "vz_km_s")


def read_spacecraft(source: Source) -> Spacecraft:
    """From a file with one orbit, or from a CSV of geocentric ICRF vectors."""
    name, (is_orbit, source) = name_of(source), sniff(source)
    if is_orbit:
        if len(orbits := read_orbits(source)) != 1:
            raise InputError(f"{name} holds {len(orbits)} orbits, and a spacecraft has one")
        return observer(orbits[0])  # type: ignore[return-value]
    lines = enumerate("".join(text_pieces(source)).split("\n"), 1)
    try:
        rows = [(n, next(csv.reader([text]))) for n, text in lines if text.strip()[:1] not in "#"]
    except csv.Error as error:
        raise InputError(f"{name} cannot be read as CSV: {error}") from None
    headings = [cell.strip().lower() for _, cells in rows[:1] for cell in cells]
    is_utc, moves = "jd_utc" in headings, any(key.startswith("v") for key in headings)
    wanted = ["jd_utc" if is_utc else "jd_tdb", *_POSITION, *_VELOCITY * moves]
    if not set(wanted) <= set(headings):
        raise InputError(
            f"{name} holds neither an orbit nor a spacecraft's geocentric vectors: those are a CSV "
            f"with the columns jd_utc or jd_tdb, {', '.join(_POSITION + _VELOCITY)}"
        )
    table, places = np.empty((len(rows) - 1, len(wanted))), list(map(headings.index, wanted))
    for own, (number, cells) in zip(table, rows[1:], strict=True):
        try:
            own[:] = [float(cells[place]) for place in places]
        except (ValueError, IndexError):
            needed = ", ".join(wanted)
            raise InputError(f"{name}, line {number}: each of {needed} must be a number") from None
    dates = table[:, 0] if is_utc else tdb_to_utc(table[:, 0])
    return Spacecraft(dates, table[:, 1:4], table[:, 4:] if moves else None, os.path.basename(name))
