"""Residuals and sites as people read them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.text import counted
from ..sky import format_date
from .fits import name_of
from .page import Facts, Page, Table, figures, notes_of
from .radar import radar_table

if TYPE_CHECKING:
    from ..fitting._compare import Comparison
    from ..orbit._fit import Fit
    from ..residuals import Sites

_HEADINGS = ("line", "UTC", "site", "RA cos Dec", "Dec", "sigmas")


def residuals_text(fit: Fit) -> str:
    """A row for each observation, in file order; empty if no orbit was even attempted."""
    obs, residuals, errors = fit.observations, fit.residuals, fit._errors()
    if fit.orbit is None and np.isnan(residuals.chi2).all():
        return ""
    columns = [
        *_misses(obs, residuals, np.sqrt(residuals.chi2)),
        list(map(_sigmas, errors.sigma_ra_arcsec.tolist(), errors.sigma_dec_arcsec.tolist())),
        errors.source.tolist(),
        notes(fit),
    ]
    whose = name_of(fit.object) + "'s best attempt" * (fit.orbit is None)
    tables = (
        [Table(columns, "><<>>>><<", [(*_HEADINGS, "error", "source", "")])] if len(obs) else []
    )
    tables += [radar_table(fit)] if obs.radar and fit.orbit else []
    return Page(f"Residuals of {whose}: observed minus computed, arcsec", *tables).text()


def notes(fit: Fit) -> list[str]:
    """What to say beside each position."""
    misses = fit.residuals
    said = notes_of((misses.used | (fit.orbit is None)).tolist(), misses.reasons)
    for row in np.flatnonzero((fit._ruling().optical > 0) & misses.used).tolist():
        said[row] = "kept"
    for row in fit.resisting:
        said[row] = "resists"
    return said


def sites_page(sites: Sites) -> Page:
    """A row for each site."""
    return Page(f"{counted(len(sites), 'site')}: residuals in arcsec", sites_table(sites))


def sites_table(sites: Sites) -> Table:
    """The clock's sigma decides its digits."""
    clocks = zip(sites.clock_s.tolist(), sites.sigma_clock_s.tolist(), strict=True)
    offsets, sigmas = [], []
    for offset, sigma in clocks:
        digits = (sigma < 10) + (sigma < 0.1)
        offsets.append(f"{offset:+,.{digits}f}" if sigma < 1e4 else "-")
        sigmas.append(f"{sigma:,.{digits}f}" if sigma < 1e4 else "-")
    columns = {
        "site": sites.site.tolist(),
        "rows": figures(sites.n_obs, ",d"),
        "used": figures(sites.n_used, ",d"),
        "mean RA": figures(sites.mean_ra_arcsec, "+.2f"),
        "mean Dec": figures(sites.mean_dec_arcsec, "+.2f"),
        "rms": figures(sites.rms_arcsec, ".2f"),
        "add to clock, s": offsets,
        "sigma, s": sigmas,
        "": np.where(sites.clock_doubted, "check its clock", "").tolist(),
    }
    return Table(list(columns.values()), "<>>>>>>><", [list(columns)])


def comparison_page(found: Comparison) -> Page:
    """How many positions agree with the orbit, and a row for each."""
    said = notes_of([True] * len(found), found.residuals.reasons)
    for row in np.flatnonzero(~found.agrees):
        said[row] = said[row] or ("disagrees" if found.sigmas[row] > 0 else "the orbit ends sooner")
    has_errors, radar = found.orbit.covariance is not None, found.residuals.radar
    facts = {
        "Agreement": f"{found.agrees.sum():,} of {counted(len(found), 'position')} within 4 sigmas",
        "Errors": "the positions' and the orbit's together"
        if has_errors
        else "the positions' alone: the orbit has none, so a miss may be its fault",
        "Radar": f"{counted(len(radar), 'record')}, not tested" if radar else "",
    }
    table = Table([*_misses(found, found, found.sigmas), said], "><<>>><", [(*_HEADINGS, "")])
    title = f"Against the orbit of {name_of(found.orbit.object)}: observed minus computed, arcsec"
    return Page(title, Facts(facts), table)


def _misses(obs: Any, misses: Any, sigmas: Any) -> list[list[str]]:
    return [
        [str(line) for line in obs.line.tolist()],
        format_date(obs.jd_utc).tolist(),
        obs.site.tolist(),
        figures(misses.ra_arcsec, "+.2f"),
        figures(misses.dec_arcsec, "+.2f"),
        figures(sigmas, ".1f"),
    ]


def _sigmas(east: float, north: float) -> str:
    return "/".join(dict.fromkeys(f"{sigma:.3g}" for sigma in (east, north)))
