"""One object's sight lines for `trisight gauss`: from astrometry, or from a textbook's table."""

from __future__ import annotations

import csv
import io
import math
import re
import warnings
from collections import Counter
from dataclasses import dataclass

import erfa
import numpy as np

from ..._base.arrays import Floats
from ..._base.files import name_of, text_pieces, whole_text
from ..._core import OBLIQUITY
from ...errors import InputError, TrisightWarning
from ...formats import read_observations
from ...formats._astrometry._spellings import sexagesimal
from ...observations import Observations
from ...observations._designations import canonical
from ...observations._sightlines import sightlines
from ...sky import body_state, parse_date, utc_to_tdb

_TEXTBOOK_COLUMNS = ("time", "ra_deg", "dec_deg", "sun_x", "sun_y", "sun_z")
_TEXTBOOK_SIGMA_ARCSEC = 1.0
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Track:
    """One object's observations, in file order."""

    name: str
    jd_tdb: Floats
    directions: Floats
    #: Heliocentric, au.
    observers: Floats
    sigma_arcsec: Floats
    sites: list[str]
    #: Why each row that cannot be used cannot.
    reasons: dict[int, str]
    equinox: str = "J2000"
    #: Of the ecliptic of that equinox, radians.
    obliquity: float = OBLIQUITY

    def usable(self) -> np.ndarray:
        """The rows that can be used, in order of time."""
        rows = np.setdiff1d(np.arange(len(self.jd_tdb)), list(self.reasons))
        return rows[np.argsort(self.jd_tdb[rows], kind="stable")]

    def take(self, rows: np.ndarray) -> tuple[Floats, Floats, Floats]:
        """The times, directions and observers of `rows`."""
        return self.jd_tdb[rows], self.directions[rows], self.observers[rows]


def read_track(path: str, wanted: str | None, merge: bool) -> Track:
    """The track of the `wanted` object, of all rows if `merge`, or else of the best observed."""
    name = name_of(path)
    text = whole_text(text_pieces(path), name)
    if re.search(r"(?im)^[^#\n]*\bsun_x\b", text[:10_000]):
        return _textbook(text, name)
    file = io.StringIO(text)
    file.name = name
    obs = read_observations(file)
    if obs.skipped:
        line, why = obs.skipped[0]
        _warn(f"{name}: {len(obs.skipped)} of its records were not read; line {line}: {why}")
    return _astrometry(obs if merge else _one_object(obs, wanted), merge)


def _warn(message: str) -> None:
    warnings.warn(message, TrisightWarning, stacklevel=2)


def _one_object(obs: Observations, wanted: str | None) -> Observations:
    names = [name for name, _ in Counter(obs.object.tolist()).most_common()]
    if wanted is None and len(names) > 1:
        cure = "name another with --object, or join them with --merge"
        _warn(f"{obs.source} holds {len(names)} objects; taking {names[0]}: {cure}")
    if wanted is None:
        return obs[obs.object == names[0]] if names else obs
    for name in (wanted, canonical(wanted)):
        if name in names:
            return obs[obs.object == name]
    some = ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
    raise InputError(f"{obs.source} holds no object {wanted!r}; it has {some}")


def _astrometry(obs: Observations, merge: bool) -> Track:
    lines = sightlines(obs, merge=merge)
    earth = body_state("earth", np.where(lines.usable, lines.jd_tdb, np.nan))[:, :3]
    with np.errstate(invalid="ignore"):
        directions = erfa.s2c(lines.ra, lines.dec)
    name = str(obs.object[0]) if len(obs) and obs.object[0] else obs.source
    observers, sigma = earth + lines.observer, np.maximum(lines.sigma_ra, lines.sigma_dec)
    return Track(name, lines.jd_tdb, directions, observers, sigma, obs.site.tolist(), lines.reasons)


def _textbook(text: str, name: str) -> Track:
    """A CSV file that gives the Sun's place for each sighting, on an equinox of its own."""
    numbered = list(enumerate(text.split("\n"), 1))
    (_, header), *lines = ((n, s) for n, s in numbered if s.strip(' \t,;"')[:1] not in ("", "#"))
    delimiter = max(",;\t", key=header.count)
    names = [word.strip(' "').lower() for word in header.split(delimiter)]
    if missing := [column for column in _TEXTBOOK_COLUMNS if column not in names]:
        raise InputError(f"{name}: a table with sun_x also needs {', '.join(missing)}")
    rows = []
    for number, line in lines:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            rows.append(_textbook_row(dict(zip(names, cells, strict=False))))
        except (ValueError, csv.Error) as error:
            raise InputError(f"{name}, line {number}: {error}") from None
    table = np.reshape(rows, (-1, 6))
    directions = erfa.s2c(*np.radians(table[:, 1:3].T))
    sigma, sites = np.full(len(rows), _TEXTBOOK_SIGMA_ARCSEC), [""] * len(rows)
    return Track(
        name, table[:, 0], directions, -table[:, 3:], sigma, sites, {}, *_equinox(text, name)
    )


def _textbook_row(cells: dict[str, str]) -> list[float]:
    row = [float(utc_to_tdb(parse_date(cells.get("time", ""))))]
    for column in _TEXTBOOK_COLUMNS[1:]:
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


def _equinox(text: str, name: str) -> tuple[str, float]:
    stated = re.search(r'(?im)^[ "]*#[ \t]*equinox[ \t]*[:=][ \t]*([^\s,;"]*)', text)
    if stated is None or re.fullmatch(r"(?i)j?2000(\.0*)?", stated[1]):
        return "J2000", OBLIQUITY
    year = re.fullmatch(r"(?i)[bj]?([12]\d{3}(\.\d*)?)", stated[1])
    if year is None:
        raise InputError(f"{name}: the equinox is {stated[1][:40]!r}; give a year, such as 1950.0")
    return stated[1], float(erfa.obl80(*erfa.epb2jd(float(year[1]))))
