"""The right-hand sides of the planetary equations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, julian_dates, vectors
from ..errors import InputError
from ..twobody import GM_SUN
from ._disturbance import Disturbance, check_units
from ._domain import gravity, in_common, one_of
from ._element_sets import checked, states_of
from ._forms import Form, form_named
from ._osculating import Place, applied, stw_axes


@dataclass(frozen=True)
class Equations:
    """One form of the equations with its disturbance, on (n,) times and (n, 6) checked elements."""

    form: Form
    disturbance: Disturbance
    by_gauss: bool
    gm: float

    @classmethod
    def of(cls, disturbance: Disturbance, form: str, equations: str, gm: float | None) -> Equations:
        """The equations that a caller's arguments name."""
        if not isinstance(disturbance, Disturbance):
            raise InputError(
                "disturbance must be a Disturbance; wrap a function of your own in "
                "Disturbance.from_force, from_stw, from_potential or from_elements"
            )
        own = form_named(form)
        by_gauss = one_of(equations, "equations", ("lagrange", "gauss")) == "gauss"
        for function in disturbance._functions:
            if by_gauss or function.form is not own:
                raise InputError(
                    "a disturbing function given in elements needs "
                    f'form="{function.form.name}" and equations="lagrange"'
                )
        check_units(disturbance, gm)
        if gm is None:
            gm, *others = sorted(disturbance._central_gm) or [GM_SUN]
            if others:
                raise InputError(
                    f"the terms give the central body's gm as {gm} and {others[0]}; pass gm"
                )
        return cls(own, disturbance, by_gauss, gravity(gm))

    def disturbed_rates(self, t: Floats, elements: Floats) -> Floats:
        """The rates without the mean motion."""
        ellipse = self.form.ellipse(elements)
        terms = (function.partials(t, elements) for function in self.disturbance._functions)
        slopes = sum(terms, np.zeros_like(elements))
        if self.disturbance._forces:
            place, states = Place(ellipse), states_of(ellipse, self.gm)
            pulls = (force.acceleration(t, states) for force in self.disturbance._forces)
            stw = applied(stw_axes(states), sum(pulls, np.zeros((len(t), 3))))
            if self.by_gauss:
                return applied(self.form.gauss(place, self.gm), stw)
            slopes += applied(self.form.partials(place), stw)
        return applied(self.form.lagrange(ellipse, self.gm), slopes)


def with_mean_motion(rates: Floats, elements: Floats, gm: float, wanted: bool = True) -> Floats:
    """`rates`, with n added in place to the sixth if `wanted`."""
    if wanted:
        rates[:, 5] += np.sqrt(gm / elements[:, 0] ** 3)
    return rates


def lagrange_rates(
    elements: ArrayLike,
    partials: ArrayLike,
    *,
    form: str = "anomaly",
    gm: float = GM_SUN,
    mean_motion: bool = True,
) -> Floats:
    """Lagrange's equations: the elements' rates, from the (..., 6) `partials` of R by them.

    The partial by a is taken with the sixth element fixed. With `mean_motion=False` the sixth rate
    leaves out n, and is that of M0 or ε in Subbotin's (8.5) and (8.6).
    """
    own, gm, slopes = form_named(form), gravity(gm), vectors(partials, "partials", 6)
    shape, (rows, slopes) = in_common(
        elements=checked(elements, own, regular=True), partials=slopes
    )
    result = applied(own.lagrange(own.ellipse(rows), gm), slopes)
    return with_mean_motion(result, rows, gm, mean_motion).reshape(*shape, 6)


def gauss_rates(
    elements: ArrayLike,
    stw: ArrayLike,
    *,
    form: str = "anomaly",
    gm: float = GM_SUN,
    mean_motion: bool = True,
) -> Floats:
    """The Euler-Gauss equations: the elements' rates under the (..., 3) acceleration S, T, W."""
    own, gm, stw = form_named(form), gravity(gm), vectors(stw, "stw", 3, "au/day2")
    shape, (rows, stw) = in_common(elements=checked(elements, own, regular=True), stw=stw)
    result = applied(own.gauss(Place(own.ellipse(rows)), gm), stw)
    return with_mean_motion(result, rows, gm, mean_motion).reshape(*shape, 6)


def partials(elements: ArrayLike, stw: ArrayLike, *, form: str = "anomaly") -> Floats:
    """The (..., 6) partials of R by the elements, from its gradient S, T, W: Subbotin's (8.4)."""
    own, stw = form_named(form), vectors(stw, "stw", 3, "au/day2")
    shape, (rows, stw) = in_common(elements=checked(elements, own), stw=stw)
    return applied(own.partials(Place(own.ellipse(rows))), stw).reshape(*shape, 6)


def rates(
    elements: ArrayLike,
    disturbance: Disturbance,
    t: ArrayLike = 0.0,
    *,
    form: str = "anomaly",
    equations: str = "lagrange",
    gm: float | None = None,
    mean_motion: bool = True,
) -> Floats:
    """The elements' rates under `disturbance` at the times `t`, by "lagrange" or "gauss"."""
    system = Equations.of(disturbance, form, equations, gm)
    shape, t, rows, known = timed_rows(system, elements, t)
    result = np.full(rows.shape, np.nan)
    if known.any():
        result[known] = system.disturbed_rates(t[known], rows[known])
    return with_mean_motion(result, rows, system.gm, mean_motion).reshape(*shape, 6)


def timed_rows(
    system: Equations, elements: ArrayLike, t: ArrayLike
) -> tuple[tuple[int, ...], Floats, Floats, NDArray[np.bool_]]:
    """The common shape, the flat times and elements, and which rows are free of NaN."""
    check_units(system.disturbance, t)
    elements = checked(elements, system.form, regular=True)
    shape, (rows, t) = in_common(elements=elements, t=julian_dates(t, "t", "tdb")[..., None])
    return shape, t[:, 0], rows, np.isfinite(rows.sum(axis=1) + t[:, 0])
