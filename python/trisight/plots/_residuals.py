"""A fit's residuals in time."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.constants import DAY_S, UNIX_EPOCH
from .._base.text import counted
from .._report.fits import name_of
from ..errors import InputError
from ..orbit._fit import Fit
from ..sky import format_date
from ._canvas import COLOURS, GREY, Path, finish, literal, new_figure
from ._subjects import legend_below, title_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._base.arrays import Floats

# Beyond this many times the typical residual, the scale turns logarithmic.
_FAR = 20
_MOST_AS_VECTORS = 5000


def residuals(fit: Fit, *, ax: Any = None, path: Path | None = None) -> Figure:
    """Observed minus computed in time: a colour for each of the busiest sites, crosses if rejected.

    `ax` is a pair of axes, for RA and for Dec, or one for both, with Dec as triangles. Radar is
    drawn in sigmas on a third, or on the last if there are no positions.
    """
    if not isinstance(fit, Fit):
        raise InputError(f"residuals are drawn from a Fit, not from {type(fit).__name__}")
    if fit.orbit is None and np.isnan(fit.residuals.chi2).all():
        raise InputError(f"{name_of(fit.object)} has no orbit, so no residuals: {fit.message}")
    if ax is None:
        ax = new_figure(8, 2.5 + 1.5 * panel_count(fit)).subplots(panel_count(fit), sharex=True)
    panels = list(np.ravel(ax))
    if len(panels) not in (1, 2, panel_count(fit)):
        raise InputError(f"ax must be one axes or a pair, not {len(panels)}")
    dates, used = [], []
    entries: Any = ([], [])
    if (shown := _shown(fit.residuals.chi2, fit.residuals.reasons)).any():
        entries = _positions(panels[:2], fit, shown)
        dates.append(fit.observations.jd_utc[shown])
        rests = f"{fit.n_used:,} of {fit.n_obs:,} used, rms {fit.rms_arcsec:.2f} arcsec"
        used.append(rests if fit.orbit else "against the best attempt of a failed fit")
    radar = fit.residuals.radar
    echoes = _shown(radar.in_sigmas, radar.reasons)
    if echoes.any() and (len(panels) == 3 or not shown.any()):
        _echoes(panels[-1], fit, echoes)
        entries = tuple(
            a + b for a, b in zip(entries, panels[-1].get_legend_handles_labels(), strict=True)
        )
        dates.append(fit.observations.radar.jd_utc[echoes])
        used.append(
            f"radar {radar.used.sum():,} of {len(radar):,}, rms {radar.rms_sigmas:.2f} sigmas"
        )
    days = dict.fromkeys(format_date(np.sort(np.concatenate(dates))[[0, -1]], "day"))
    panels[-1].set_xlabel(f"UTC, {' to '.join(days)}")
    legend_below(panels[-1], 4, *entries)
    panels[0].set_title(f"{title_of(fit.object)}: observed minus computed\n{'; '.join(used)}")
    return finish(panels[0], path)


def panel_count(fit: Fit) -> int:
    """Two for the positions, and one for the radar, if it has any of each to show."""
    misses = fit.residuals
    has_radar = _shown(misses.radar.in_sigmas, misses.radar.reasons).any()
    return int(2 * _shown(misses.chi2, misses.reasons).any() + has_radar)


def _shown(values: Floats, reasons: dict[int, str]) -> Any:
    shown = np.isfinite(values)
    shown[list(reasons)] = False
    return shown


def _times(jd_utc: Floats) -> Any:
    return ((jd_utc - UNIX_EPOCH) * DAY_S * 1e3).astype("datetime64[ms]")


def _echoes(ax: Axes, fit: Fit, shown: Any) -> None:
    radar, misses = fit.observations.radar, fit.residuals.radar
    times, values, is_delay = _times(radar.jd_utc), misses.in_sigmas, np.isfinite(radar.delay_us)
    kinds = (
        (misses.used & is_delay, "delay", "s", "black"),
        (misses.used & ~is_delay, "Doppler", "D", GREY),
        (shown & ~misses.used, "radar rejected", "x", "black"),
    )
    for rows, name, marker, shade in kinds:
        if rows.any():
            style: Any = {"marker": marker, "color": shade, "markersize": 4.5, "fillstyle": "none"}
            ax.plot(
                times[rows], values[rows], linestyle="", label=f"{name} ({rows.sum():,})", **style
            )
    _frame(ax, abs(values[shown]))
    ax.set_ylabel("Radar, sigmas")


def _positions(panels: list[Axes], fit: Fit, shown: Any) -> Any:
    """Draws RA and Dec, and gives their entries for the legend."""
    sizes = np.abs([fit.residuals.ra_arcsec[shown], fit.residuals.dec_arcsec[shown]])
    upper, lower = panels[0], panels[-1]
    _scatter(upper, fit, fit.residuals.ra_arcsec, shown, "o")
    entries = upper.get_legend_handles_labels()
    _scatter(lower, fit, fit.residuals.dec_arcsec, shown, "^" if upper is lower else "o")
    labels = ["RA cos Dec (dots), Dec (triangles)"] if upper is lower else ["RA cos Dec", "Dec"]
    for panel, label in zip(panels, labels, strict=True):
        _frame(panel, sizes)
        panel.set_ylabel(f"{label}, arcsec")
    return entries


def _scatter(ax: Axes, fit: Fit, values: Floats, shown: Any, marker: str) -> None:
    sites, used = fit.observations.site, fit.residuals.used if fit.orbit else shown
    used = used & ~np.isin(np.arange(len(used)), fit.resisting)
    times = _times(fit.observations.jd_utc)
    size = float(np.clip(40 / np.sqrt(np.sqrt(shown.sum()) * 4), 2.2, 6))
    style: dict[str, Any] = {
        "linestyle": "",
        "markersize": size,
        "rasterized": len(sites) > _MOST_AS_VECTORS,
    }

    def draw(rows: Any, name: str, **own: Any) -> None:
        if rows.any():
            ax.plot(times[rows], values[rows], label=f"{name} ({rows.sum():,})", **style | own)

    busiest = [site for site, _ in Counter(sites[used].tolist()).most_common()]
    dots = {"marker": marker, "markeredgewidth": 0}
    for site, shade in zip(busiest, COLOURS, strict=False):
        draw(used & (sites == site), f"site {literal(site)}", color=shade, zorder=3, **dots)
    others = busiest[len(COLOURS) :]
    draw(used & np.isin(sites, others), counted(len(others), "other site"), color="#AAAAAA", **dots)
    cross = {"marker": "x", "markeredgewidth": 0.8, "markersize": size + 1}
    draw(shown & ~used, "rejected" if fit.orbit else "resists", color="black", zorder=4, **cross)


def _frame(ax: Axes, sizes: Floats) -> None:
    from matplotlib import dates, ticker

    typical, top = max(float(np.median(sizes)), 0.05), max(float(sizes.max()), 0.2)
    if top > _FAR * typical:
        linear = 10 ** np.ceil(np.log10(2 * typical))
        if top > 3 * linear:
            ax.set_yscale("symlog", linthresh=linear)
            # Within a decade or two, powers of ten alone would let the scale pass for linear.
            steps = (1, 3) if top < 100 * linear else (1,)
            marks = np.outer(linear * 10.0 ** np.arange(8), steps).ravel()
            ax.set_yticks([*-marks[::-1], 0, *marks])
            ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,g}"))
            top *= 1.4
    ax.set_ylim(-1.1 * top, 1.1 * top)
    locator: Any = dates.AutoDateLocator  # Typed loosely, as matplotlib's dates have no hints.
    formatter: Any = dates.ConciseDateFormatter
    ticks = locator(tz="UTC", minticks=3, maxticks=8)
    ax.xaxis.set_major_locator(ticks)
    ax.xaxis.set_major_formatter(formatter(ticks, tz="UTC", show_offset=False))
    ax.axhline(0, color=GREY, linewidth=0.6, zorder=1)
    ax.grid(alpha=0.2)
