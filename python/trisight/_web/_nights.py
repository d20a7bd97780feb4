"""The answers about a night: its table, and one object's map and altitudes."""

from __future__ import annotations

import math

import numpy as np

from .. import sky
from .._report.ephemerides import chance_words, dec_texts, ra_texts
from .._report.nights import night_page
from ..errors import InputError
from ..planning import Night, evening, finder, night
from ..planning._subjects import Subject
from ._desk import Desk, Json
from ._json import milliseconds, page_json, scaled

_CURVE_POINTS = 97


def table(desk: Desk, asked: Json) -> Json:
    """That of all the objects, with each row's place among them."""
    plan = _night([case.wanted() for case in desk.cases(asked)], asked)
    return {"page": page_json(night_page(plan, None)), "objects": plan.orbit.tolist()}


def chart(desk: Desk, asked: Json) -> Json:
    """At the object's best time. Offsets are in thousandths of the map's half width."""
    subject = desk.case(asked).with_orbit()
    plan = _night([subject], asked)
    if not len(plan):
        raise InputError("it cannot be seen in this night")
    found = finder(subject, plan.best_jd_utc[0], plan.site, asked.get("field") or None)
    times = np.linspace(plan.dusk_jd_utc, plan.dawn_jd_utc, _CURVE_POINTS)
    [altitudes], moon = plan.altitudes_deg(times)
    scale, share = 1000 / found.reach_arcsec, found.share_in_field
    place = np.array([[found.ra_deg], [found.dec_deg]])
    return {
        "utc": sky.format_date(found.jd_utc, "minute"),
        "place": f"RA {ra_texts(place[0])[0]}, Dec {dec_texts(place[1])[0]}",
        "reach_arcsec": found.reach_arcsec,
        "samples": scaled([found.east_arcsec, found.north_arcsec], scale),
        "hits": found.hits.tolist(),
        "field": found.field_arcmin and scaled(found.field_arcmin, 60 * scale),
        "share": "" if math.isnan(share) else chance_words(share),
        "rate_arcsec_min": found.rate_arcsec_min,
        "motion_angle_deg": found.motion_angle_deg,
        "ms": milliseconds(times),
        "best_ms": milliseconds(plan.best_jd_utc)[0],
        "tenths_deg": scaled([altitudes, moon], 10),
        "min_altitude_deg": plan.min_altitude_deg,
    }


def _night(subjects: list[Subject], asked: Json) -> Night:
    site = sky.site(str(asked["site"]))
    limits = {name: asked[name] for name in ("min_altitude_deg", "max_mag") if name in asked}
    return night(subjects, evening(str(asked.get("date") or "now"), site), site, **limits)
