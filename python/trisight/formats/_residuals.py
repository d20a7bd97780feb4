"""A fit's residuals as CSV, one row an observation."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._base.endings import check_text
from .._base.files import Source, replacing
from ..errors import InputError
from ..orbit._fit import Fit
from ..sky import format_date
from ._orbits._csv import line
from ._orbits._summary import protect

HEAD = (
    "object,line,date_utc,jd_utc,site,ra_deg,dec_deg,"
    "residual_ra_arcsec,residual_dec_arcsec,chi2,used,reason,"
    "sigma_ra_arcsec,sigma_dec_arcsec,sigma_source\n"
)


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
    obs, misses = fit.observations, fit.residuals
    unused = "outlier" if fit.orbit is not None else "no orbit"
    reasons = [
        "" if used else misses.reasons.get(row, unused) for row, used in enumerate(misses.used)
    ]
    columns = (
        *(obs.line, format_date(obs.jd_utc, "millisecond"), obs.jd_utc, obs.site),
        *(obs.ra_deg, obs.dec_deg),
        *(values.round(4) for values in (misses.ra_arcsec, misses.dec_arcsec, misses.chi2)),
        *(misses.used, np.array(reasons, object)),
        *(values.round(4) for values in (misses.sigma_ra_arcsec, misses.sigma_dec_arcsec)),
        obs.errors().source,
    )
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return "".join(line((fit.object, *row)) for row in rows)
