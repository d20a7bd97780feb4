"""A fit as people read them."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from .._base.constants import YEAR_DAYS
from .._base.text import counted, first_few
from .._core.astrometry import CATALOGS, catalog_name
from ..observations import Choices
from ..propagation._paths import body_words, impact_words
from ..residuals._rows import EXCLUDED
from ..sky import format_date, tdb_to_utc
from .digits import significant
from .orbits import description, setting
from .page import Facts, Page
from .radar import radar_usage

if TYPE_CHECKING:
    from ..orbit._fit import Fit, Impact

_REASONS_SHOWN = 4
_SITES_NAMED = 4
_SOURCES = {
    "stated": "as stated",
    "chosen": "as chosen",
    "site": "assumed for the site",
    "technique": "assumed for the technique",
    "era": "assumed for the era",
    "default": "assumed by default",
    "floor": "as the least that is believed",
    "rounding": "from coarse rounding",
}
_BRIEFLY = {"repeat": "it repeats another, which counts once", EXCLUDED: "on request"}


def fit_text(fit: Fit) -> str:
    """A fit on one screen, with no final newline."""
    return fit_page(fit).text()


def fit_page(fit: Fit, outlook: bool = True) -> Page:
    """The verdict, the data behind it and the orbit. The `outlook` follows it for a century."""
    title = f"{name_of(fit.object)}: {fit.status}"
    facts = {"Verdict": fit.message, "Impact": _impact(fit.impact)}
    facts["Outlook"] = outlook_words(fit) if outlook else ""
    facts |= {"Arc": _arc(fit), "Observations": _usage(fit), "Errors": _errors(fit)}
    facts |= {"Radar": radar_usage(fit), "Choices": _choices(fit.choices)}
    if fit.orbit is None:
        return Page(title, Facts({**facts, "Model": fit.model}))
    if fit.n_used:
        facts["Residuals"] = f"{fit.rms_arcsec:.{2 if fit.rms_arcsec > 0.1 else 3}f} arcsec rms"
        if fit.n_used <= 3:
            facts["Residuals"] += ", which says little: so few positions can be met almost exactly"
        named = map(catalog_name, set(fit.observations.catalog.tolist()))
        if set(CATALOGS.values()).isdisjoint(named):
            facts["Catalogues"] = "no known star catalogue is named, so no bias could be removed"
    tables = description(fit.orbit, fit.alternatives, fit.constraints)
    return Page(title, Facts(facts | setting(fit.orbit)), *tables)


def name_of(designation: str) -> str:
    """What to call an object, which may have no name."""
    return designation or "unnamed object"


def _errors(fit: Fit) -> str:
    """The sigmas of the rows that could be used, by what decided them."""
    errors, usable = fit._errors(), np.ones(fit.n_obs, bool)
    usable[list(fit.residuals.reasons)] = False
    sources, parts = errors.source[usable], []
    sigmas = np.array([errors.sigma_ra_arcsec, errors.sigma_dec_arcsec])[:, usable]
    counts = Counter(sources.tolist())
    for source, count in counts.most_common():
        own = sigmas[:, sources == source]
        sizes = " to ".join(dict.fromkeys(f"{sigma:.2g}" for sigma in (own.min(), own.max())))
        parts.append(f"{sizes} arcsec {_SOURCES[source]}" + f" ({count:,})" * (len(counts) > 1))
    assumed = not counts.keys() <= {"stated", "chosen", "floor", "rounding"}
    return "; ".join(parts) + ". Assumed errors follow Veres et al. 2017" * assumed


def _choices(choices: Choices) -> str:
    def some(verb: str, words: tuple[str, ...]) -> list[str]:
        return [f"{verb} {first_few(words, len(words), _REASONS_SHOWN)}"] * bool(words)

    sigmas = tuple(f"{site}={sigma:g}" for site, sigma in choices.sigmas.items())
    parts = some("exclude", choices.exclude) + some("keep", choices.keep) + some("sigma", sigmas)
    is_usual = choices.reject_chi2 == Choices.reject_chi2
    return "; ".join(parts + [f"reject beyond a chi2 of {choices.reject_chi2:g}"] * (not is_usual))


def _impact(impact: Impact | None) -> str:
    if impact is None:
        return ""
    odds = "over 99%" if impact.probability > 0.99 else f"{impact.probability:.0%}"
    if impact.nominal:
        others = f", as do {odds} of the orbits that its errors allow" * (
            impact.probability <= 0.99
        )
        return f"the best-fitting orbit {impact_words(impact.body, impact.jd_tdb)}{others}"
    first, last = format_date(tdb_to_utc([impact.earliest_jd_tdb, impact.latest_jd_tdb]), "minute")
    body = body_words(impact.body)
    return f"{odds} of the sample orbits hit {body}, most from {first} to {last} UTC"


def outlook_words(fit: Fit) -> str:
    """Its next approach, unless that is an impact."""
    outlook, parts = None if fit.impact and fit.impact.nominal else fit.outlook, []
    if outlook and outlook.jd_tdb and outlook.distance_au:
        date = format_date(tdb_to_utc(outlook.jd_tdb), "day")
        parts.append(f"passes the Earth at {significant(outlook.distance_au, 2)} au on {date}")
    if outlook and outlook.risk_warranted:
        parts.append("a look at `trisight risk` is warranted")
    return "; ".join(parts)


def _arc(fit: Fit) -> str:
    obs = fit.observations
    rows = np.isfinite(obs.jd_utc) if fit.orbit is None else fit.residuals.used
    times = obs.jd_utc[rows] if fit.orbit is None else fit._dates_used()
    if not len(times):
        return ""
    first, last = times.min(), times.max()
    dates = format_date([first, last], "day" if last - first > 2 else "minute")
    sites = sorted(
        {*obs.site[rows].tolist(), *obs.radar.receiver[fit.residuals.radar.used].tolist()}
    )
    where = ", ".join(sites) if len(sites) <= _SITES_NAMED else counted(len(sites), "site")
    return f"{dates[0]} to {dates[1]} UTC ({_duration(last - first)}), from {where}"


def _duration(days: float) -> str:
    if days > 730:
        return f"{days / YEAR_DAYS:.1f} years"
    if days > 2:
        return f"{days:.{int(days < 10)}f} days"
    return f"{days * 24:.1f} hours" if days > 1 / 12 else counted(round(days * 1440), "minute")


def _usage(fit: Fit) -> str:
    codes, given = fit.residuals.reason_codes, fit.residuals.reasons.items()
    reasons = Counter(_BRIEFLY.get(codes.get(row, ""), why) for row, why in given)
    if not fit.n_obs and fit.observations.radar:
        return ""
    if fit.orbit is None:
        parts = [f"{fit.n_obs:,} read"]
    else:
        parts = [f"{fit.n_used:,} of {fit.n_obs:,} used"]
        if outliers := fit.n_obs - fit.n_used - reasons.total():
            parts.append(f"{counted(outliers, 'outlier')} rejected")
    commonest = reasons.most_common(_REASONS_SHOWN)
    parts += [f"{count:,} left out ({reason})" for reason, count in commonest]
    if others := reasons.total() - sum(count for _, count in commonest):
        parts.append(f"{others:,} left out for other reasons")
    return "; ".join(parts)
