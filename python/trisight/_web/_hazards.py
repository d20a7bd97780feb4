"""The answers that take a search: close approaches, and the risk of an impact."""

from __future__ import annotations

from collections.abc import Callable

from .. import sky
from .._report.encounters import approaches_page
from .._report.fits import name_of
from ..encounters._risk import find_risk
from ..orbit._columns import columns_of
from ..orbit._orbit import approached
from ._desk import Desk, Json
from ._json import page_json

Progress = Callable[[int, int], None]


def approaches(desk: Desk, asked: Json, _: Progress) -> Json:
    """Those of the object's orbits."""
    subject = desk.case(asked).with_orbit()
    name, count = name_of(subject.object), len(subject.orbits)
    span = None, _stop(asked), [str(asked["body"])], asked.get("within_au", 0.05)
    near = approached(columns_of(subject.orbits), *span, None)
    names = [name + f", orbit {k + 1}" * (count > 1) for k in range(count)]
    return {"pages": [page_json(approaches_page(near, names))]}


def risk(desk: Desk, asked: Json, progress: Progress) -> Json:
    """With the entry, if an impact is likely."""
    orbits = desk.case(asked).with_orbit().orbits
    found = find_risk(orbits, None, _stop(asked), str(asked["body"]), progress=progress)
    entry = orbits[0].entry() if len(found.corridor) and found.probability > 0.5 else None
    return {"pages": [page_json(one._page()) for one in (found, entry) if one is not None]}


def _stop(asked: Json) -> float | None:
    return sky.parse_date(asked["stop"], "tdb") if asked.get("stop") else None
