"""Lagrange's equations with their roots, and the orbits through three sightings."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import lagrange
from .._base.arrays import Floats, vectors
from .._base.constants import OBLIQUITY_DEG
from ..errors import InputError
from ..lagrange._rows import equations, joined, sightings
from ..triplets import orbits_through
from . import _canvas
from ._canvas import GREY, Path, colour

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def lagrange_roots(
    P: float,
    Q: float,
    R: float,
    cos_psi: float,
    *,
    ax: Axes | None = None,
    path: Path | None = None,
) -> Figure:
    """The curve f(rho) = rho - P + Q/r³ of one set of Lagrange's equations, its roots marked."""
    row = joined(equations(P, Q, R, cos_psi))
    if row.size != 4 or not np.isfinite(row).all():
        raise InputError("P, Q, R and cos_psi must each be one finite number")
    ax = _canvas.axes(ax)
    _draw_equation(ax, lagrange.Equations(*row.ravel()), np.empty(0))
    return _canvas.finish(ax, path)


def three_sightings(
    times: ArrayLike,
    directions: ArrayLike,
    observers: ArrayLike,
    states: ArrayLike | None = None,
    *,
    title: str = "",
    obliquity_deg: float = OBLIQUITY_DEG,
    path: Path | None = None,
) -> Figure:
    """One triplet's equations, and beside them its orbits from above the ecliptic.

    The triplet is as `lagrange.working` takes it. `states` (m, 6) are the orbits at the middle
    sighting, in the order of their numbers; by default those of `orbits_through`.
    """
    row = joined(sightings(times, directions, observers))
    if row.size != 21:
        raise InputError("three_sightings draws one triplet")
    days, (lines, places) = row.ravel()[:3], row.ravel()[3:].reshape(2, 3, 3)
    states = orbits_through(days, lines, places).state if states is None else states
    states = vectors(states, "states", 6).reshape(-1, 6)
    distances = np.linalg.norm(states[:, :3] - places[1], axis=1)

    figure = _canvas.new_figure(11.5, 5.4)
    left, right = figure.subplots(1, 2)
    try:
        _draw_equation(left, lagrange.working(days, lines, places).equations, distances)
    except InputError as error:
        left.text(0.5, 0.5, str(error).replace(", ", ",\n"), ha="center", va="center")
        left.set_axis_off()
    _draw_orbits(right, states, lines, places, math.radians(obliquity_deg))
    figure.suptitle(_canvas.literal(title))
    return _canvas.finish(left, path)


def _draw_equation(ax: Axes, equation: lagrange.Equations, distances: Floats) -> None:
    P, Q, R, cos_psi = equation
    found = lagrange.roots(*equation)
    roots = found.rho[: found.count]
    marks = [*roots, *distances]
    rho = np.geomspace(min([0.03, *marks]) / 3, max([R, abs(P), *marks]) * 2.5, 1000)
    r = np.hypot(rho + R * cos_psi, R * math.sqrt(1 - cos_psi**2))
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.plot(rho, rho - P + Q / r**3, color="black", label="first approximation")
    if len(roots):
        label = "its roots: " + ", ".join(f"{root:.5g}" for root in roots)
        ax.plot(
            roots, 0 * roots, "o", color="black", markerfacecolor="white", label=label, zorder=4
        )
    for i, distance in enumerate(distances):
        ax.axvline(
            distance, color=colour(i), linestyle="--", label=f"orbit {i + 1}: {distance:.5g}"
        )
    ax.set(xscale="log", xlabel="ρ, distance from the observer, au", ylabel="ρ − P + Q/r³, au")
    ax.set_yscale("asinh", linear_width=0.01)
    low, high = ax.get_ylim()
    decades = 10.0 ** np.arange(-2, 10)
    ax.set_yticks([y for y in (*-decades[::-1], 0, *decades) if low <= y <= high])
    ax.set_title(f"P = {P:.5g}, Q = {Q:.5g}, R = {R:.5g}, cos ψ = {cos_psi:.4f}", fontsize="medium")
    ax.grid(alpha=0.2)
    ax.legend(fontsize="small")


def _draw_orbits(ax: Axes, states: Floats, lines: Floats, places: Floats, tilt: float) -> None:
    radii = np.linalg.norm(np.vstack([states[:, :3], places]), axis=1)
    half_width = 1.8 * radii.max()
    _canvas.draw_plan(ax, half_width)
    for i, (place, line) in enumerate(zip(places, lines, strict=True)):
        ends = _canvas.from_above(np.array([place, place + 3 * half_width * line]), tilt)
        ax.plot(*ends, color=GREY, linewidth=0.6, label="sight lines" * (i == 0))
    ax.plot(*_canvas.from_above(places, tilt), ".", color="black", label="observer", zorder=4)
    for i, state in enumerate(states):
        style: dict[str, Any] = {"color": colour(i), "zorder": 3 - i / len(states)}
        _canvas.draw_conic(
            ax, state, 3 * half_width, obliquity=tilt, label=f"orbit {i + 1}", **style
        )
        ax.plot(*_canvas.from_above(state[:3], tilt), "o", color=colour(i))
    ax.set_title("From above the ecliptic", fontsize="medium")
    ax.legend(fontsize="small")
