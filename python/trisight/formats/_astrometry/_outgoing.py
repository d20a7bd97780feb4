"""What the writers of observations share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

import numpy as np

from ..._base import data
from ..._base.arrays import Floats
from ..._base.labels import Labels, Texts, blank, labels
from ..._base.text import printable, unguard_cell
from ...observations import Observations
from ...observations._designations import canonical, permanent, provisional
from ._context import as_text, groups
from ._fields import CONTEXT
from ._spellings import clean_text, is_absent


def texts(column: Texts) -> list[str]:
    """A column's texts, fit for a line of a file or a terminal."""
    return labels(column).renamed(printable).tolist()


def detail(obs: Observations, field: str) -> Labels:
    """One of the fields that are only carried along, fit for a line of a file or a terminal."""
    column = obs._details.get(field)
    if column is None:
        return blank(len(obs))
    return column.compact().renamed(_tidy_context if field == CONTEXT else _tidy)


def _tidy(text: str) -> str:
    return "" if is_absent(text) else printable(unguard_cell(text))


def _tidy_context(text: str) -> str:
    return as_text(groups("\n".join(map(printable, text.split("\n")))))


def blocks(obs: Observations) -> Iterator[tuple[str, Observations]]:
    """Each run of rows that share a context, with that context."""
    start = 0
    for context, run in groupby(detail(obs, CONTEXT).tolist()):
        stop = start + sum(1 for _ in run)
        yield context, obs[start:stop]
        start = stop


def identities(obs: Observations) -> dict[str, list[str]]:
    """Each row's ADES names: `object` in the field that suits it, and those it was read with."""
    fields = ("permID", "provID", "artSat", "trkSub")
    given = (detail(obs, field).renamed(clean_text).tolist() for field in fields)
    rows = list(map(cache(_identity), texts(obs.object), *given))
    return {field: [row[n] for row in rows] for n, field in enumerate(fields)}


def _identity(
    name: str, number: str, designation: str, satellite: str, track: str
) -> tuple[str, str, str, str]:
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
