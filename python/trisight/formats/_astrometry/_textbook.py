"""A CSV file that gives the Sun's place for each sighting, on an equinox of its own."""

from __future__ import annotations

import csv
import math
import re
from typing import NamedTuple

import erfa
import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import OBLIQUITY
from ...errors import InputError
from ...sky import Frame, parse_date, utc_to_tdb
from ._spellings import sexagesimal

_COLUMNS = ("time", "ra_deg", "dec_deg", "sun_x", "sun_y", "sun_z")


class Textbook(NamedTuple):
    """The rows, in file order."""

    jd_tdb: Floats
    directions: Floats
    #: Heliocentric, au.
    observers: Floats
    equinox: str
    #: Of the ecliptic of that equinox, radians.
    obliquity: float
    #: The axes of that equinox, as rows of ICRF components.
    axes: Floats


def is_textbook(text: str) -> bool:
    """Whether a file's text is such a table."""
    return re.search(r"(?im)^[^#\n]*\bsun_x\b", text[:10_000]) is not None


def read_textbook(text: str, name: str) -> Textbook:
    """The table in `text`, from the file called `name`."""
    numbered = list(enumerate(text.split("\n"), 1))
    (_, header), *lines = ((n, s) for n, s in numbered if s.strip(' \t,;"')[:1] not in ("", "#"))
    delimiter = max(",;\t", key=header.count)
    names = [word.strip(' "').lower() for word in header.split(delimiter)]
    if missing := [column for column in _COLUMNS if column not in names]:
        raise InputError(f"{name}: a table with sun_x also needs {', '.join(missing)}")
    rows = []
    for number, line in lines:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            rows.append(_row(dict(zip(names, cells, strict=False))))
        except (ValueError, csv.Error) as error:
            raise InputError(f"{name}, line {number}: {error}") from None
    table = np.reshape(rows, (-1, 6))
    directions = erfa.s2c(*np.radians(table[:, 1:3].T))
    return Textbook(table[:, 0], directions, -table[:, 3:], *_equinox(text, name))


def _row(cells: dict[str, str]) -> list[float]:
    row = [float(utc_to_tdb(parse_date(cells.get("time", ""))))]
    for column in _COLUMNS[1:]:
        text = cells.get(column, "").strip()
        angle = sexagesimal(text) if column.endswith("_deg") else None
        try:
            value = angle[0] if angle else float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        limit = {"ra_deg": 360, "dec_deg": 90}.get(column, 1000)
        row.append(value * (15 if angle and angle[2] == "h" else 1))
        if not abs(row[-1]) <= limit:
            raise ValueError(f"{column} is {text[:40]!r}; give a number from {-limit} to {limit}")
    return row


def _equinox(text: str, name: str) -> tuple[str, float, Floats]:
    stated = re.search(r'(?im)^[ "]*#[ \t]*equinox[ \t]*[:=][ \t]*([^\s,;"]*)', text)
    if stated is None or re.fullmatch(r"(?i)j?2000(\.0*)?", stated[1]):
        return "J2000", OBLIQUITY, np.eye(3)
    year = re.fullmatch(r"(?i)[bj]?([12]\d{3}(\.\d*)?)", stated[1])
    if year is None:
        raise InputError(f"{name}: the equinox is {stated[1][:40]!r}; give a year, such as 1950.0")
    date = erfa.epb2jd(float(year[1]))
    return stated[1], float(erfa.obl80(*date)), Frame.mean_equator(sum(date)).matrix
