"""The figure of `trisight fit --plot`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._canvas import Path, finish, new_figure
from ._orbit import orbit
from ._residuals import panel_count, residuals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..orbit._fit import Fit


def save_fit(fit: Fit, path: Path) -> Figure:
    """Save the residuals and the orbit side by side. A failed fit has only the first."""
    if fit.orbit is None:
        return residuals(fit, path=path)
    left, right = new_figure(13, 6.6).subfigures(1, 2, False, width_ratios=(1.25, 1))[0]
    residuals(fit, ax=left.subplots(panel_count(fit), sharex=True))
    plan = right.add_subplot()
    orbit(fit, ax=plan)
    return finish(plan, path)
