"""A fit's residuals as CSV, one row an observation. Its radar records follow its positions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np

from .._base.endings import check_text
from .._base.files import Source, replacing
from ..errors import InputError
from ..orbit._fit import Fit
from ..residuals import Sites
from ..sky import format_date
from ._orbits._csv import line
from ._orbits._summary import protect

HEAD = (
    "object,line,date_utc,jd_utc,site,ra_deg,dec_deg,"
    "residual_ra_arcsec,residual_dec_arcsec,chi2,used,reason,"
    "sigma_ra_arcsec,sigma_dec_arcsec,sigma_source,"
    "transmitter,residual_delay_us,residual_doppler_hz,sigma_delay_us,sigma_doppler_hz\n"
)
SITES_HEAD = ",".join(["object", *(column.name for column in fields(Sites))]) + "\n"


def write_residuals(fits: Fit | Iterable[Fit], target: Source | None) -> None:
    """Write each observation of one fit or many, with its residuals and why any was not used.

    `target` is a path, an open file, or "-" for standard output. The file that the observations
    came from is never overwritten.
    """
    check_text(target)
    with replacing(target) as file:
        file.write(HEAD)
        for fit in fits if isinstance(fits, Iterable) else [fits]:
            if not isinstance(fit, Fit):
                raise InputError(f"residuals are written for a Fit, not {type(fit).__name__}")
            protect([fit], target)
            file.write(residual_rows(fit))


def residual_rows(fit: Fit) -> str:
    """The lines that follow HEAD for one fit."""
    obs, misses, radar = fit.observations, fit.residuals, fit.residuals.radar
    numbers = ("chi2", "sigma_ra_arcsec", "sigma_dec_arcsec")
    text = _lines(
        fit,
        obs,
        misses,
        {"site": obs.site, "ra_deg": obs.ra_deg, "dec_deg": obs.dec_deg}
        | {f"residual_{key}": getattr(misses, key).round(4) for key in ("ra_arcsec", "dec_arcsec")}
        | {key: getattr(misses, key).round(4) for key in numbers}
        | {"sigma_source": fit._errors().source},
    )
    if not obs.radar:
        return text
    own = {"site": obs.radar.receiver, "transmitter": obs.radar.transmitter}
    for key in ("delay_us", "doppler_hz"):
        own[f"residual_{key}"] = getattr(radar, key).round(4)
        own[f"sigma_{key}"] = getattr(radar, f"sigma_{key}").round(4)
    return text + _lines(fit, obs.radar, radar, own | {"chi2": (radar.in_sigmas**2).round(4)})


def site_rows(fit: Fit) -> str:
    """The lines that follow SITES_HEAD for one fit."""
    columns = (column.tolist() for column in fit.sites.columns().values())
    return "".join(line((fit.object, *row)) for row in zip(*columns, strict=True))


def _lines(fit: Fit, table: Any, misses: Any, own: dict[str, Any]) -> str:
    """Rows of either kind, with the columns that are that kind's `own`."""
    unused = "outlier" if fit.orbit is not None else "no orbit"
    reasons = [
        "" if used else misses.reasons.get(row, unused) for row, used in enumerate(misses.used)
    ]
    for row in fit.resisting if misses is fit.residuals else ():
        reasons[row] = "no orbit: it resists the best attempt"
    own = own | {"line": table.line, "jd_utc": table.jd_utc, "used": misses.used}
    own |= {
        "date_utc": format_date(table.jd_utc, "millisecond"),
        "reason": np.array(reasons, object),
    }
    blank = np.full(len(table), np.nan)
    columns = (own.get(name, blank).tolist() for name in HEAD.strip().split(",")[1:])
    return "".join(line((fit.object, *row)) for row in zip(*columns, strict=True))
