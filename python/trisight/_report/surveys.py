"""A field's objects, identifications and linkages, as people read them."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from .._base.text import counted, first_few
from .ephemerides import date_texts, known_table, site_words
from .fits import name_of
from .page import Facts, Page, Table, figures

if TYPE_CHECKING:
    from ..ephemeris import InField
    from ..linking import Identifications, Linkages

_ROWS_SHOWN = 60
_OTHERS_SHOWN = 3
_MEANINGS = {
    "known": "",
    "ambiguous": "more than one known object fits",
    "possible": "a poorly known orbit fits, but may do so by chance",
    "unknown": "nothing in the catalogue fits",
    "unusable": "no position can be used",
}


def field_page(seen: InField, most: int | None = _ROWS_SHOWN) -> Page:
    """A row for each object in each field."""
    rows = {name: column[:most] for name, column in seen.columns().items()}
    facts = {"Site": site_words(seen.site)}
    if len(seen.fields) == 1:
        ra, dec, radius, _ = seen.fields[0]
        date = date_texts(seen.fields[:, 3])[0]
        facts["Field"] = f"within {radius:g} deg of RA {ra:.5f}, Dec {dec:+.5f} deg, at {date} UTC"
        del rows["jd_utc"], rows["field"]
    title = counted(len(seen), "object") + f" in {counted(len(seen.fields), 'field')}"
    return Page(title, Facts(facts | _cut(len(seen), most)), known_table(rows))


def identifications_page(known: Identifications, most: int | None = _ROWS_SHOWN) -> Page:
    """A row for each tracklet, with the other objects that fit it."""
    rows, each = {name: column[:most] for name, column in known.columns().items()}, known.candidates
    counts, ends = Counter(known.status.tolist()), known.n_candidates.cumsum()[:most].tolist()
    facts = {
        status.title(): f"{counts[status]:,}" + f": {meaning}" * bool(meaning)
        for status, meaning in _MEANINGS.items()
        if counts[status]
    }

    def others(row: int) -> str:
        own = range(ends[row] - known.n_candidates[row] + bool(known.match[row]), ends[row])
        shown = (
            f"{name_of(each.match[k])} ({each.probability[k]:.1%}, "
            f'{each.separation_arcsec[k]:.1f}")'
            for k in own
        )
        return first_few(shown, len(own), _OTHERS_SHOWN)

    names = zip(rows["object"].tolist(), rows["line"].tolist(), strict=True)
    columns = {
        "tracklet": [name or f"line {line}" for name, line in names],
        "rows": figures(rows["n_obs"], "d"),
        "status": rows["status"].tolist(),
        "match": rows["match"].tolist(),
        'off, "': figures(rows["separation_arcsec"], ".1f"),
        "chi2": figures(rows["chi2"], ".1f"),
        "chance": figures(rows["probability"], ".1%"),
        "others that fit": list(map(others, range(len(ends)))),
    }
    table = Table(list(columns.values()), "<><<>>><", [list(columns)])
    return Page(counted(len(known), "tracklet"), Facts(facts | _cut(len(known), most)), table)


def linkage_facts(links: Linkages) -> dict[str, str]:
    """What became of the detections."""
    linked, known = np.count_nonzero(links.linkage >= 0), np.count_nonzero(links.match != "")
    sigmas = links.sigma_arcsec[np.isfinite(links.sigma_arcsec)]
    return {
        "Detections": f"{linked:,} linked, {f'{known:,} of known objects, ' * bool(known)}"
        f"{len(links) - linked - known:,} left over",
        "Errors": f'{np.median(sigmas):.2f}" in the search (median)' if len(sigmas) else "",
    }


def linkages_page(links: Linkages, most: int | None = _ROWS_SHOWN) -> Page:
    """A row for each linkage."""
    fits = links.fits[:most]
    orbits = [fit.orbit for fit in fits if fit.orbit]
    columns = {
        "linkage": [fit.object for fit in fits],
        "rows": [str(fit.n_obs) for fit in fits],
        "arc, days": [f"{np.ptp(fit.observations.jd_utc):.1f}" for fit in fits],
        'rms, "': [f"{fit.rms_arcsec:.2f}" for fit in fits],
        "q, au": [f"{orbit.elements.q_au:.2f}" for orbit in orbits],
        "e": [f"{orbit.elements.e:.2f}" for orbit in orbits],
        "i, deg": [f"{orbit.elements.i_deg:.1f}" for orbit in orbits],
        "status": [fit.status for fit in fits],
    }
    facts = Facts(linkage_facts(links) | _cut(len(links.fits), most))
    table = Table(list(columns.values()), "<>>>>>><", [list(columns)])
    return Page(counted(len(links.fits), "linkage"), facts, table)


def _cut(count: int, most: int | None) -> dict[str, str]:
    return {"Shown": f"the first {most}"} if most is not None and count > most else {}
