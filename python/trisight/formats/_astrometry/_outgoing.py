"""What the writers of observations share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import count

import numpy as np

from ..._base import data
from ..._base.arrays import Floats
from ..._base.labels import Labels, Texts, blank, labels
from ..._base.text import printable, unguard_cell
from ...observations import Observations, Radar
from ...observations._designations import canonical, permanent, provisional
from ._context import as_text, groups
from ._fields import CONTEXT
from ._spellings import clean_text, is_absent

#: permID, provID, artSat and trkSub.
Identity = tuple[str, str, str, str]


def texts(column: Texts) -> list[str]:
    """A column's texts, fit for a line of a file or a terminal."""
    return labels(column).renamed(printable).tolist()


def detail(obs: Observations | Radar, field: str) -> Labels:
    """One of the fields that are only carried along, fit for a line of a file or a terminal."""
    column = obs._details.get(field)
    if column is None:
        return blank(len(obs))
    return column.compact().renamed(_tidy_context if field == CONTEXT else _tidy)


def _tidy(text: str) -> str:
    return "" if is_absent(text) else printable(unguard_cell(text))


def _tidy_context(text: str) -> str:
    return as_text(groups("\n".join(map(printable, text.split("\n")))))


def stand_ins(taken: Iterable[str]) -> Callable[[str], str]:
    """For each name that a format cannot hold, another that is not `taken`, so that none merge."""
    used = set(taken)
    spare = (name for number in count(1) if (name := f"T{number:06}") not in used)
    return cache(lambda _: next(spare))


def identities(obs: Observations | Radar, spell: Callable[..., Identity]) -> dict[str, list[str]]:
    """Each row's ADES names, as `identity` or its like spells them."""
    fields = ("permID", "provID", "artSat", "trkSub")
    given = (detail(obs, field).renamed(clean_text).tolist() for field in fields)
    rows = list(map(cache(spell), texts(obs.object), *given))
    return {field: [row[n] for row in rows] for n, field in enumerate(fields)}


def identity(name: str, number: str, designation: str, satellite: str, track: str) -> Identity:
    """The object's `name` in the field that suits it, with the names that it was read with."""
    if name == satellite != "":
        return "", "", name, track
    is_track = name == track and not (number or designation)
    if not is_track and name == permanent(name) != "":
        others = (provisional(canonical(text)) for text in (designation, number))
        return name, next(filter(None, others), ""), "", track
    if not is_track and name == provisional(name) != "":
        return "", name, "", track
    return "", "", "", name


def clock(jd_utc: Floats) -> tuple[Floats, Floats, Floats]:
    """The Julian date of each day's beginning, the seconds since then, and those in the day."""
    midnight = np.floor(jd_utc - 0.5) + 0.5
    return (
        midnight,
        data.clock().seconds_of_day(np.ascontiguousarray(jd_utc)),
        data.clock().day_length_s(midnight),
    )


def standard_step(step: Floats, allowed: Sequence[float]) -> Floats:
    """Each step as the allowed one that it equals, or NaN."""
    found = np.full(len(step), np.nan)
    for candidate in allowed:
        found[np.abs(step - candidate) < 1e-6 * candidate] = candidate
    return found
