"""Words that pick rows out of a table of observations: lines, sites, nights and dates.

A word has parts joined by "@", all of which a row must meet: `G96@night:2024-12-27`.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import sky
from .._base.arrays import Floats
from .._base.constants import DAY_S
from .._base.labels import Flags, Indices, labels
from ..errors import InputError
from ..sky._dates import as_written
from ._radar import Radar
from ._table import Observations

#: Where words disagree on a row, the one that is more particular holds.
GROUP, LIMIT, ROW = 1, 2, 3
_FORMS = (
    "give a line (17, 17-20), a site (G96), a UTC date (2024-12-27), a night (night:2024-12-27), "
    "a range (2024-12-27..2024-12-30) or a site's part of one (G96@2024-12-27)"
)
_LINES = re.compile(r"([0-9]{1,12})(?:-([0-9]{1,12}))?")
_KINDS = ("line", "radar", "site", "night", "before", "after", "ra", "dec")
_COLUMNS = {"time": "jd_utc", "line": "line", "ra": "ra_deg", "dec": "dec_deg"}
_SAME_DEG = 1e-7
# A Julian date holds a time to about this.
_SLACK_DAYS = 5e-5 / DAY_S


class _Part(NamedTuple):
    #: "site", or what must be from `low` to `high`, such as "line", "night" or "time".
    kind: str
    rank: int
    low: float = -math.inf
    high: float = math.inf
    site: str = ""


def rank_of(word: str) -> int:
    """How particular a word is."""
    return max(part.rank for part in _parts(word))


def names_lines(word: str) -> bool:
    """Whether the word holds only for the file as it now stands."""
    return any(part.kind == "line" for part in _parts(word))


def picked(word: str, table: Observations | Radar) -> Flags:
    """The rows that a word picks, once it is `spelled_out`."""
    rows, is_radar = np.ones(len(table), bool), isinstance(table, Radar)
    sites = table.receiver if isinstance(table, Radar) else table.site
    columns = {"time": "jd_utc", "radar": "line"} if is_radar else _COLUMNS
    for part in _parts(word):
        if part.kind == "site":
            rows &= (sites == part.site) | (sites == part.site.upper())
        elif part.kind == "night" or part.kind in columns:
            values = nights(table) if part.kind == "night" else getattr(table, columns[part.kind])
            rows &= (values >= part.low) & (values <= part.high)
        else:
            rows[:] = False
    return rows


def nights(table: Observations | Radar) -> Floats:
    """For each row, the Julian date of 0h on the date of its evening.

    A night runs from noon to noon of mean local time: in space, of UTC.
    """
    sites = labels(table.receiver if isinstance(table, Radar) else table.site)
    east = sites.each(list(map(_longitude_deg, sites.names)), float)
    if isinstance(table, Observations):
        east = np.where(table.observer_frame == "WGS84", table.observer_position[:, 0], east)
    found: Floats = np.floor(table.jd_utc + ((east + 180) % 360 - 180) / 360) - 0.5
    return found


def time_words(obs: Observations, rows: Indices) -> list[str]:
    """Words that pick just these `rows`: by site and time, then by place, and last by line."""
    times = sky.format_date(obs.jd_utc[rows], "millisecond").tolist()
    others, words = np.ones(len(obs), bool), []
    others[rows] = False
    for row, time in zip(rows.tolist(), times, strict=True):
        twins = np.flatnonzero(others & (np.abs(obs.jd_utc - obs.jd_utc[row]) < 2e-3 / DAY_S))
        word = f"site:{obs.site[row]}@{time}"
        for more in (
            f"@ra:{obs.ra_deg[row]:.7f}@dec:{obs.dec_deg[row]:.7f}",
            f"@line:{obs.line[row]}",
        ):
            word += more * bool(len(twins) and picked(word, obs)[twins].any())
        words.append(word)
    return list(dict.fromkeys(words))


def spelled_out(words: Iterable[str], tables: Iterable[Observations]) -> tuple[str, ...]:
    """The words as typed, with bare numbers told apart as lines or sites.

    A word is refused if it picks nothing in `tables`, or could mean two things.
    """
    listed = r"[^\s,]+(,[^\s,]+)+"
    words = [one for w in words for one in (w.split(",") if re.fullmatch(listed, w) else [w])]
    readings = {word: _readings(word.strip()) for word in words}
    lines: dict[str, list[int]] = {one: [] for own in readings.values() for one in own}
    echoes: Counter[str] = Counter()
    for table in tables if lines else ():
        for one, found in lines.items():
            found += table.line[picked(one, table)].tolist()
            echoes[one] += int(picked(one, table.radar).sum()) if table.radar else 0
    spelled = []
    for word, own in readings.items():
        meant = [one for one in own if lines[one] or echoes[one] or rank_of(one) == LIMIT]
        if not meant:
            raise InputError(f"{word!r} picks no observation: {_FORMS}")
        if len(meant) > 1:
            raise InputError(f"{word!r} is both a line and a site here: write {' or '.join(meant)}")
        is_timed = any(part.kind == "time" and part.rank == ROW for part in _parts(meant[0]))
        if names_lines(meant[0]) and not is_timed and max(Counter(lines[meant[0]]).values()) > 1:
            raise InputError(
                f"{word!r} picks the same line of several files: add its site or its date, as in "
                f"{word}@G96 or {word}@2024-12-27"
            )
        spelled += meant
    return tuple(spelled)


@lru_cache(1024)
def _readings(word: str) -> list[str]:
    """What a typed word may mean."""
    readings = [""]
    for part in word.split("@"):
        kinds = ["line:"] * bool(_LINES.fullmatch(part) and not re.fullmatch("0..", part))
        kinds += ["site:"] * bool(re.fullmatch(r"[0-9]{3}|(?=.*[A-Z])\w{3,4}", part, re.I))
        readings = [f"{start}@{kind}{part}" for start in readings for kind in kinds or [""]]
    return [reading[1:] for reading in readings]


@lru_cache(1024)
def _parts(word: str) -> list[_Part]:
    try:
        return list(map(_part, word.split("@")))
    except InputError as error:
        raise InputError(f"{word[:80]!r} picks no observation: {error}") from None


def _part(text: str) -> _Part:
    kind, _, value = text.partition(":")
    kind, value = (kind.lower(), value) if kind.lower() in _KINDS else ("", text)
    if kind == "site":
        return _Part(kind, GROUP, site=value)
    if kind in ("line", "radar"):
        if not (found := _LINES.fullmatch(value)):
            raise InputError(_FORMS)
        return _Part(kind, ROW, int(found[1]), int(found[2] or found[1]))
    if kind in ("ra", "dec"):
        if not re.fullmatch(r"[+-]?[0-9]+(\.[0-9]*)?", value):
            raise InputError(f"{kind}: takes a position's own, in degrees")
        return _Part(kind, ROW, float(value) - _SAME_DEG, float(value) + _SAME_DEG)
    if kind == "before":
        return _Part("time", LIMIT, high=math.nextafter(_span(value, 1.0)[0], 0))
    if kind == "after":
        return _Part("time", LIMIT, low=math.nextafter(_span(value, 1.0)[1], math.inf))
    first, is_range, last = value.partition("..")
    if is_range:
        low = _span(first, 1.0)[0] if first else -math.inf
        return _Part(kind or "time", GROUP, low, _span(last, 1.0)[1] if last else math.inf)
    low, high = _span(value, DAY_S)
    return _Part(kind or "time", ROW if high - low < 2 / DAY_S else GROUP, low, high)


def _span(text: str, widest_s: float) -> tuple[float, float]:
    """The whole day that a bare date names, or else the times that round to what is written."""
    try:
        jd, step_s, is_day = as_written(text)
    except InputError:
        if re.match(r"[0-9]{4}[-/ ]\w+[-/ ]", text):
            raise
        raise InputError(_FORMS) from None
    if is_day:
        return jd, math.nextafter(jd + 1, 0)
    half = min(step_s, widest_s) / 2 / DAY_S + _SLACK_DAYS
    return jd - half, jd + half


def _longitude_deg(code: str) -> float:
    with suppress(InputError):
        return float(np.nan_to_num(sky.site(code).lon_deg))
    return 0.0
