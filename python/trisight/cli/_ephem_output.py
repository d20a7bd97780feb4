"""Predictions as text, JSON or CSV, written as they come."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.files import replacing
from .._base.text import counted, guard_cell, printable
from .._report.ephemerides import rows_table, site_words, states_table
from .._report.fits import name_of
from .._report.page import Facts, Page
from ..ephemeris import Ephemeris
from ..sky import Site, Spacecraft, format_date, tdb_to_utc
from ._ephem_targets import VECTORS, Forecast

if TYPE_CHECKING:
    from .._base.arrays import Floats

#: None stands for the Sun.
Observer = Site | Spacecraft | None

FORMATS = ("text", "json", "csv")
_COLUMNS = ("utc", *(field.name for field in fields(Ephemeris) if not field.kw_only))
_ROWS_AT_ONCE = 10_000
_LOST_ARCSEC = 3600
_FRAME = "heliocentric, geometric, on the axes of the ICRF"
_KEY = """
Positions are astrometric. Rate and Dir are the motion on the sky, and Sigma and PA the one-sigma
error ellipse; both angles run from north through east. Dist is from the observer. Moon is the angle
from the Moon, and Lit its phase. JSON and CSV have more columns.
"""


def write(found: Iterable[Forecast], format: str, site: Observer, target: str) -> None:
    """Write the forecasts: of places seen from `site`, or without one of states."""
    with replacing(target, for_people=format == "text") as file:
        file.writelines({"text": _text, "json": _json, "csv": _csv}[format](found, site))


def _names(site: Observer) -> tuple[str, ...]:
    return ("utc", *VECTORS) if site is None else _COLUMNS


def _code(site: Observer) -> str:
    return "Sun" if site is None else site.code or site.name


def _parts(forecast: Forecast) -> Iterator[dict[str, Floats]]:
    """The columns in runs of rows, so that a long table never stands whole as text."""
    for first in range(0, len(forecast.columns.get("jd_utc", ())), _ROWS_AT_ONCE):
        yield {name: c[first : first + _ROWS_AT_ONCE] for name, c in forecast.columns.items()}


def _text(found: Iterable[Forecast], site: Observer) -> Iterator[str]:
    any_rows = False
    for number, forecast in enumerate(found):
        yield "\n" * bool(number) + _heading(forecast, site).text() + "\n"
        for part in _parts(forecast):
            any_rows = True
            yield "\n" + "\n".join((rows_table if site else states_table)(part).lines()) + "\n"
    yield _KEY * (any_rows and site is not None)


def _heading(forecast: Forecast, site: Observer) -> Page:
    target = forecast.target
    title = f"Ephemeris of {name_of(target.object)} {target.name}".rstrip()
    title += f": {target.status}" * bool(target.status)
    if len(target.orbits) > 1:
        title += f", orbit {forecast.solution} of {len(target.orbits)}"
    facts = {"Verdict": target.message}
    if target.orbits:
        facts |= {"Site": site_words(site)} if site else {"States": _FRAME}
        facts |= {"Model": target.model, "Caution": _caution(forecast, site)}
        facts["Impact"] = forecast.fault
        if forecast.dates_tried is not None:
            kept = len(forecast.columns["jd_utc"])
            facts["Observable"] = f"at {kept:,} of the {counted(forecast.dates_tried, 'date')}"
    return Page(title, Facts(facts))


def _caution(forecast: Forecast, site: Observer) -> str:
    orbit = forecast.target.orbits[forecast.solution - 1]
    if site is None:
        return "this is one typical orbit of many that fit" * (orbit.samples is not None)
    if orbit.samples is not None:
        return (
            "this is one typical orbit of many that fit, and the distance is a guess; Reach is "
            f"how far from it 50%, 90% and 99% of the {len(orbit.samples):,} samples lie"
        )
    if orbit.covariance is None:
        return "the orbit came without its errors, so those of the positions are not known"
    if np.any(forecast.columns["sigma_major_arcsec"] > _LOST_ARCSEC):
        return (
            "the error exceeds a degree; so long a region is curved, and its ellipse only a guide"
        )
    return ""


def _rows(part: dict[str, Floats]) -> Iterator[tuple[Any, ...]]:
    """Rows in the order of `_names`, with None for what is not known."""
    numbers = ([x if math.isfinite(x) else None for x in c.tolist()] for c in part.values())
    return zip(format_date(part["jd_utc"], "millisecond").tolist(), *numbers, strict=True)


def _json(found: Iterable[Forecast], site: Observer) -> Iterator[str]:
    from json import JSONEncoder

    dumps = JSONEncoder(allow_nan=False).encode
    yield "["
    for number, forecast in enumerate(found):
        yield "," * bool(number) + "\n" + dumps(_about(forecast, site))[:-1] + ', "rows": ['
        for count, part in enumerate(_parts(forecast)):
            rows = (dumps(dict(zip(_names(site), row, strict=True))) for row in _rows(part))
            yield "," * bool(count) + "\n  " + ",\n  ".join(rows)
        yield "]}"
    yield "\n]\n"


def _about(forecast: Forecast, site: Observer) -> dict[str, Any]:
    target, impact = forecast.target, None
    if forecast.impact is not None:
        body, date = forecast.impact
        impact = {"body": body, "jd_tdb": date, "utc": format_date(tdb_to_utc(date), "millisecond")}
    return {
        "format_version": 1,
        "object": target.object,
        "status": target.status or None,
        "message": target.message or None,
        "solution": forecast.solution or None,
        "model": target.model,
        "site": _code(site),
        "impact": impact,
        "remarks": list(target.remarks),
        "name": target.name or None,
        "dates_tried": forecast.dates_tried,
    }


def _csv(found: Iterable[Forecast], site: Observer) -> Iterator[str]:
    yield _lines([("object", "status", "solution", "model", "site", *_names(site))])
    for forecast in found:
        target = forecast.target
        words = (
            target.object,
            target.status,
            forecast.solution,
            target.model,
            _code(site),
        )
        lead = [guard_cell(printable(str(word))) for word in words]
        for part in _parts(forecast):
            # Every column stays a number.
            part |= {"in_shadow": part["in_shadow"].astype(int)} if site else {}
            yield _lines((*lead, *row) for row in _rows(part))


def _lines(rows: Iterable[Iterable[Any]]) -> str:
    import csv

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
