"""A fit's radar records as people read them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._base.text import counted
from ..residuals._rows import EXCLUDED
from ..sky import format_date
from .page import Table, figures, notes_of

if TYPE_CHECKING:
    from ..orbit._fit import Fit


def radar_usage(fit: Fit) -> str:
    """How many records of each kind were used, and how well they are met."""
    radar, misses = fit.observations.radar, fit.residuals.radar
    if not radar:
        return ""
    if fit.orbit is None or (
        set(misses.reason_codes.values()) == {EXCLUDED} and not misses.used.any()
    ):
        return f"{counted(len(radar), 'record')} read" + ", and left out" * (fit.orbit is not None)
    is_delay, parts = np.isfinite(radar.delay_us), []
    for kind, rows in (("delay", is_delay), ("Doppler", ~is_delay)):
        used = misses.in_sigmas[rows & misses.used]
        rms = f" ({np.sqrt(np.mean(used**2)):.2f} sigma rms)" if len(used) else ""
        parts += [f"{len(used):,} of {counted(int(rows.sum()), kind)} used{rms}"] * bool(rows.any())
    return "; ".join(parts)


def radar_table(fit: Fit) -> Table:
    """A row for each record, in file order."""
    radar, misses = fit.observations.radar, fit.residuals.radar
    columns = [
        [str(line) for line in radar.line.tolist()],
        format_date(radar.jd_utc).tolist(),
        radar.transmitter.tolist(),
        radar.receiver.tolist(),
        figures(np.fmax(misses.delay_us, misses.doppler_hz), "+.3f"),
        figures(np.fmax(misses.sigma_delay_us, misses.sigma_doppler_hz), ".3g"),
        np.where(np.isfinite(radar.delay_us), "us", "Hz").tolist(),
        figures(abs(misses.in_sigmas), ".1f"),
        notes_of(misses.used.tolist(), misses.reasons),
    ]
    headings = [("line", "UTC", "from", "to", "residual", "error", "", "sigmas", "")]
    return Table(columns, "><<<>><><", headings, "Radar: delays and Doppler shifts")
