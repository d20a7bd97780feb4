"""The answers about objects, their positions and their orbits."""

from __future__ import annotations

import shlex
from dataclasses import replace

import numpy as np

from .._base.text import printable
from .._report.ephemerides import chance_words
from .._report.fits import fit_page, name_of, outlook_words
from .._report.orbits import orbit_page
from .._report.page import Facts
from .._report.radar import radar_table
from .._report.residuals import sites_table
from ..fitting._compare import AGREES
from ..observations import Choices
from ..observations._choices import with_sigmas
from ..observations._selection import nights
from ..orbit._fit import Fit
from ..residuals._rows import EXCLUDED
from ..sky import format_date
from ._desk import Case, Desk, Document, Json
from ._json import milliseconds, page_json, scaled, table_json
from ._plan import plan_json

_HEADINGS = (
    "Object",
    "Status",
    "Used",
    "Arc, days",
    "RMS, ″",
    "q, au",
    "e",
    "i, deg",
    "H",
    "Class",
)
#: What a position is to the orbit shown. The last three are for one that was not fitted to it.
_STATES = ("used", "kept", "rejected", "excluded", "unusable", "met", "resists", "missed")


def objects(desk: Desk, asked: Json) -> Json:
    """The list of a document's objects."""
    document = desk.document(asked)
    return {
        "names": list(map(printable, document.names)),
        "remarks": document.notices,
        "headings": _HEADINGS,
        "rows": list(map(_row, desk.cases(asked))),
    }


def positions(desk: Desk, asked: Json) -> Json:
    """What no choice changes of an object's positions, with the words that pick each."""
    if (found := desk.case(asked).fit) is None:
        return {"line": []}
    obs = found.observations
    words = [f"line:{line}" for line in obs.line.tolist()]
    if len(set(words)) < len(words):
        times = format_date(obs.jd_utc, "millisecond")
        words = [f"{w}@site:{s}@{t}" for w, s, t in zip(words, obs.site, times, strict=True)]
    return {
        "states": _STATES,
        "line": obs.line.tolist(),
        "word": words,
        "site": obs.site.tolist(),
        "utc": format_date(obs.jd_utc).tolist(),
        "ms": milliseconds(obs.jd_utc),
        "night": format_date(nights(obs), "day").tolist(),
    }


def fit(desk: Desk, asked: Json) -> Json:
    """All that a choice changes, but the outlook and the sites, which can wait."""
    document, case = desk.document(asked), desk.case(asked)
    found, orbits = case.fit, case.subject.orbits
    if found is not None and not case.picked:
        page = fit_page(found, outlook=False)
    else:
        page = orbit_page(orbits[case.picked])
        page.tables[:0] = [Facts({"Verdict": case.message})] * bool(case.message)
    answer = {
        "row": _row(case),
        "page": page_json(page),
        "orbits": [f"q {one.elements.q_au:.3f} au, e {one.elements.e:.3f}" for one in orbits],
        "picked": case.picked,
        "plan": plan_json(orbits, case.picked, found, asked.get("drawn")) if orbits else None,
    }
    if found is None:
        return answer
    has_radar = found.observations.radar and found.orbit and not case.picked
    return answer | {
        "residuals": _residuals(found, case.picked),
        "radar": table_json(radar_table(found)) if has_radar else None,
        "command": _command(document, found, case.choices),
    }


def outlook(desk: Desk, asked: Json) -> Json:
    """That of a fit's likeliest orbit."""
    case = desk.case(asked)
    return {"words": outlook_words(case.fit) if case.fit and not case.picked else ""}


def sites(desk: Desk, asked: Json) -> Json:
    """Those of the likeliest orbit."""
    found = desk.case(asked).fit
    assert found is not None
    return {"table": table_json(sites_table(found.sites)), "site": found.sites.site.tolist()}


def _row(case: Case) -> list[str]:
    found, subject = case.fit, case.wanted()
    cells = [printable(name_of(subject.object)), subject.status or "saved", "", "", ""]
    if found is not None:
        dates = found._dates_used()
        cells[2] = f"{found.n_used} of {found.n_obs}"
        cells[3] = f"{np.ptp(dates):.{2 * (np.ptp(dates) < 100)}f}" if len(dates) else ""
        cells[4] = f"{found.rms_arcsec:.2f}" * bool(found.n_used)
    if not subject.orbits:
        return [*cells, "", "", "", "", ""]
    orbit, elements = subject.orbits[0], subject.orbits[0].elements
    cells += [f"{elements.q_au:.3f}", f"{elements.e:.3f}", f"{elements.i_deg:.1f}"]
    kind = (
        orbit.orbit_class
        if orbit.samples is None
        else f"{chance_words(orbit.neo_probability)} near-Earth"
    )
    return [*cells, "" if orbit.h_mag is None else f"{orbit.h_mag:.1f}", kind]


def _residuals(found: Fit, picked: int) -> Json:
    """In hundredths, of an arcsecond or of a sigma."""
    misses, code = found.residuals, _STATES.index
    states = np.where(misses.used, code("used"), code("rejected" if found.orbit else "met"))
    if found.choices.keep:
        states[misses.used & (found._ruling().optical > 0)] = code("kept")
    states[list(found.resisting)] = code("resists")
    if picked:
        obs = with_sigmas(found.observations, found.choices.sigmas)
        other = found.alternatives[picked - 1].residuals(obs)
        misses = replace(other, reasons=misses.reasons, reason_codes=misses.reason_codes)
        states = np.where(misses.chi2 <= AGREES**2, code("met"), code("missed"))
    for row, why in misses.reason_codes.items():
        states[row] = code("excluded" if why == EXCLUDED else "unusable")
    return {
        "ra": scaled(misses.ra_arcsec, 100),
        "dec": scaled(misses.dec_arcsec, 100),
        "sigmas": scaled(np.sqrt(misses.chi2), 100),
        "state": states.tolist(),
        "reasons": {k: why for k, why in misses.reasons.items() if states[k] == code("unusable")},
    }


def _command(document: Document, found: Fit, choices: Choices) -> str:
    words = ["trisight", "fit", *("./" * name.startswith("-") + name for name in document.names)]
    words += [f"--object={found.object}"] * (len(document.cases) > 1)
    sigmas = [f"{site}={sigma!r}" for site, sigma in choices.sigmas.items()]
    limit = [repr(choices.reject_chi2)] * (choices.reject_chi2 != Choices.reject_chi2)
    given = {
        "exclude": choices.exclude,
        "keep": choices.keep,
        "sigma": sigmas,
        "reject-chi2": limit,
    }
    words += [word for name, own in given.items() if own for word in (f"--{name}", *own)]
    return printable(shlex.join(words))
