"""The plan of a night, as an observer reads it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._base.text import counted, first_few
from ..propagation._paths import body_words
from ..sky import format_date, tdb_to_utc
from .ephemerides import angle_words, chance_words, dec_texts, ra_texts, site_words
from .fits import name_of
from .page import Facts, Page, Table, figures

if TYPE_CHECKING:
    from .._base.arrays import Floats
    from ..planning import Night, Unseen

_ROWS_SHOWN = 60
_NAMES_SHOWN = 12
_REASONS = {
    "low": "Too low",
    "faint": "Too faint",
    "shadow": "In shadow",
    "impact": "Gone",
    "no-orbit": "No orbit",
    "lost": "Not followed",
}


def night_page(plan: Night, most: int | None = _ROWS_SHOWN) -> Page:
    """The night, a row for each object that can be seen, and the names of the others."""
    facts = {"Site": site_words(plan.site), "Dark": darkness_words(plan)}
    if plan.dusk_jd_utc == plan.dusk_jd_utc:
        facts["Moon"] = moon_words(plan)
        facts["Limits"] = f"above {plan.min_altitude_deg:g} deg" + (
            "" if plan.max_mag is None else f", no fainter than {plan.max_mag:g}"
        )
    facts["Impact"] = "; ".join([*_impacts(plan), *_impacts(plan.unseen)])
    if most is not None and len(plan) > most:
        facts["Shown"] = f"the first {most}"
    hidden = {label: _names(plan.unseen, reason) for reason, label in _REASONS.items()}
    count = f"{len(plan):,} of {counted(len(plan) + len(plan.unseen), 'object')}"
    title = f"The night that begins on {plan.evening}: {count} can be seen"
    return Page(title, Facts(facts), _table(plan, most), Facts(hidden))


def moon_words(plan: Night) -> str:
    """Its phase, and for how long it is up."""
    up = {0.0: "never up", 1.0: "up all night"}.get(plan.moon_up_share)
    return f"{plan.moon_fraction:.0%} lit, {up or f'up for {plan.moon_up_share:.0%} of the night'}"


def darkness_words(plan: Night) -> str:
    """When it is dark."""
    limit = f"{plan.sun_altitude_deg:g} deg"
    if plan.dusk_jd_utc != plan.dusk_jd_utc:
        return f"never: the Sun sinks to {plan.sun_lowest_deg:+.1f} deg, and not below {limit}"
    dusk, dawn = format_date([plan.dusk_jd_utc, plan.dawn_jd_utc], "minute")
    endless = "; the darkness goes on past noon, where the table ends" * plan.endless
    return f"{dusk} to {dawn} UTC, with the Sun below {limit}{endless}"


def _impacts(table: Night | Unseen) -> list[str]:
    def words(row: int) -> str:
        chance, body = table.impact_probability[row], body_words(table.impact_body[row])
        odds = f"has a {chance_words(chance)} chance to hit" if chance == chance else "hits"
        date = format_date(tdb_to_utc(table.impact_jd_tdb[row]), "minute")
        return f"{name_of(table.object[row])} {odds} {body}, at about {date} UTC"

    return [words(row) for row in np.flatnonzero(table.impact_body != "").tolist()]


def _names(unseen: Unseen, reason: str) -> str:
    names = unseen.object[unseen.reason == reason]
    return first_few(map(name_of, names), len(names), _NAMES_SHOWN)


def _clock(jd_utc: Floats) -> list[str]:
    return [text[-5:] for text in format_date(jd_utc, "minute").tolist()]


def _table(plan: Night, most: int | None) -> Table:
    rows = {name: column[:most] for name, column in plan.columns().items()}
    columns = {
        ("Object", ""): list(map(name_of, rows["object"].tolist())),
        ("First", "UTC"): _clock(rows["first_jd_utc"]),
        ("Best", "UTC"): _clock(rows["best_jd_utc"]),
        ("Last", "UTC"): _clock(rows["last_jd_utc"]),
        ("RA (ICRF)", "hh mm ss.ss"): ra_texts(rows["ra_deg"]),
        ("Dec (ICRF)", "dd mm ss.s"): dec_texts(rows["dec_deg"]),
        ("Alt", "deg"): figures(rows["altitude_deg"], ".0f"),
        ("Mag", ""): figures(rows["mag"], ".1f"),
        ("Rate", '"/min'): [f"{r:.{2 * (r < 100)}f}" for r in rows["rate_arcsec_min"].tolist()],
        ("Dir", "deg"): figures(np.rint(rows["motion_angle_deg"]) % 360, ".0f"),
        ("Expose", "s"): [f"{s:.{2 * (s < 10)}f}" for s in rows["max_exposure_s"].tolist()],
        ("Moon", "deg"): figures(rows["moon_separation_deg"], ".0f"),
        ("Within", "90%"): list(map(angle_words, rows["uncertainty_arcsec"].tolist())),
        ("NEO", ""): list(map(chance_words, rows["neo_probability"].tolist())),
    }
    notes = [["ambiguous"] * (status == "ambiguous") for status in rows["status"].tolist()]
    for row in np.flatnonzero(rows["impact_body"] != "").tolist():
        notes[row].append(f"IMPACT {chance_words(rows['impact_probability'][row])}".rstrip(" -"))
    for row in np.flatnonzero(np.isfinite(rows["other_first_jd_utc"])).tolist():
        ends = np.array([rows[f"other_{end}_jd_utc"][row] for end in ("first", "last")])
        notes[row].append("also " + "-".join(_clock(ends)))
    columns["", ""] = [", ".join(own) for own in notes]
    sides = "<" + ">" * (len(columns) - 2) + "<"
    return Table(list(columns.values()), sides, list(zip(*columns, strict=True)))
