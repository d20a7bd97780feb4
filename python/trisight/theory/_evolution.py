"""Elements in time: the planetary equations integrated, and averaged over a revolution."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, broadcast, floats, julian_dates
from ..errors import InputError
from ._disturbance import Disturbance, check_units
from ._domain import gravity, number, positive, refuse, whole
from ._element_sets import checked
from ._forms import form_named
from ._picard import Integrator, Stalled
from ._rates import Equations, timed_rows, with_mean_motion

_NEARLY_PARABOLIC = 1 - 1e-6
_FIRST_SAMPLES = 64
_DOUBLINGS = 10


def integrate(
    elements: ArrayLike,
    times: ArrayLike,
    disturbance: Disturbance,
    *,
    epoch: ArrayLike = 0.0,
    form: str = "anomaly",
    equations: str = "lagrange",
    gm: float | None = None,
    tolerance: float = 1e-12,
    max_step: float | None = None,
    max_steps: int = 100_000,
) -> Floats:
    """The osculating elements at `times`, from those at `epoch`: (n, 6) and (m,) give (n, m, 6).

    `times` may come in any order, before or after `epoch`. Angles run on without being reduced to
    a turn. `tolerance` bounds each step's error: relative in a, absolute in the rest. A force is
    sampled 33 times a step, and a step is at most `max_step`, by default one revolution: shorten
    it for a force that acts in brief bursts.
    """
    system = Equations.of(disturbance, form, equations, gm)
    shape, epochs, rows, known = timed_rows(system, elements, epoch)
    check_units(disturbance, times, max_step)
    times = julian_dates(times, "times", "tdb")
    refuse(~np.isfinite(times), "times must be finite")
    tolerance, max_steps = positive(tolerance, "tolerance"), whole(max_steps, "max_steps", 1)
    longest = None if max_step is None else positive(max_step, "max_step", "day")
    result = np.full((len(rows), times.size, 6), np.nan)
    for k in np.flatnonzero(known):
        period = 2 * np.pi * np.sqrt(rows[k, 0] ** 3 / system.gm)
        integrator = Integrator(
            rates=partial(_rates_or_nan, system, epochs[k]),
            drift=partial(_mean_motion, system.gm),
            allowed=lambda y: tolerance * _scales(y),
            first_step=period / 4,
            max_step=longest or (period if disturbance._forces else np.inf),
            max_steps=max_steps,
        )
        try:
            result[k] = integrator.solve(rows[k], times.ravel() - epochs[k])
        except Stalled as stall:
            place = f"orbit {k} " if shape else "the orbit "
            when = f"cannot be followed beyond t = {epochs[k] + stall.time:.12g}"
            raise InputError(f"{place}{when}: {_diagnosis(system, stall)}") from None
    return result.reshape(*shape, *times.shape, 6)


def averaged_rates(
    elements: ArrayLike,
    disturbance: Disturbance,
    t: ArrayLike = 0.0,
    *,
    form: str = "anomaly",
    equations: str = "lagrange",
    gm: float | None = None,
    mean_motion: bool = True,
    tolerance: float = 1e-10,
) -> Floats:
    """The rates averaged over the mean anomaly, with the time and the other elements held fixed.

    These are the secular rates, to first order, of a force that does not change. A third body is
    held still: `secular.rates` averages over the planets' orbits too. `tolerance` is relative to
    the unaveraged rates.
    """
    system = Equations.of(disturbance, form, equations, gm)
    shape, t, rows, known = timed_rows(system, elements, t)
    tolerance, result = positive(tolerance, "tolerance"), np.full(rows.shape, np.nan)
    for k in np.flatnonzero(known):
        result[k] = _average(system, t[k], rows[k], tolerance)
    refuse(
        (known & np.isnan(result).any(axis=1)).reshape(shape),
        "the average does not settle: the disturbance is singular, abrupt or noisy on this orbit. "
        "For an abrupt or noisy one, raise tolerance",
    )
    return with_mean_motion(result, rows, system.gm, mean_motion).reshape(*shape, 6)


def j2_secular_rates(
    a: ArrayLike, e: ArrayLike, i: ArrayLike, j2: float, radius: float, gm: float
) -> tuple[Floats, Floats, Floats]:
    """The secular rates of Ω, ω and M0 that J2 gives, to first order; `i` is from the equator."""
    a, e, i = floats(a, "a", "au"), floats(e, "e"), floats(i, "i", "rad")
    shape, columns = broadcast(a=a, e=e, i=i)
    elements = np.pad(np.column_stack(columns), [(0, 0), (0, 3)]).reshape(*shape, 6)
    checked(elements, form_named("anomaly"))
    size = number(j2, "j2") * positive(radius, "radius", "au") ** 2
    beta, cos = np.sqrt((1 - e) * (1 + e)), np.cos(i)
    rate = 0.75 * size * np.sqrt(gravity(gm) / a**7) / beta**4
    return -2 * rate * cos, rate * (5 * cos**2 - 1), rate * beta * (3 * cos**2 - 1)


def _scales(elements: Floats) -> Floats:
    return np.array([elements[0], 1, 1, 1, 1, 1])


def _rates_or_nan(system: Equations, epoch: float, elapsed: Floats, elements: Floats) -> Floats:
    """The disturbed rates, or NaN if a trial step has strayed outside the form's domain."""
    ellipse = system.form.ellipse(elements)
    inside = (ellipse.a > 0) & (ellipse.e < _NEARLY_PARABOLIC) & (abs(ellipse.i) <= np.pi)
    if not inside.all() or system.form.singular(ellipse).any():
        return np.full(elements.shape, np.nan)
    return system.disturbed_rates(epoch + elapsed, elements)


def _mean_motion(gm: float, elements: Floats) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore"):
        return with_mean_motion(np.zeros(elements.shape), elements, gm)


def _diagnosis(system: Equations, stall: Stalled) -> str:
    ellipse = system.form.ellipse(stall.y[None])
    if ellipse.e[0, 0] > 0.999:
        return "e is nearing 1, and these elements describe only an ellipse"
    if system.form.singular(ellipse, within=1e-5)[0]:
        return f'form="{system.form.name}" {system.form.trouble}'
    if stall.out_of_steps:
        return "the steps ran out; raise max_steps, or tolerance if the disturbance is noisy"
    return "the disturbance is singular or not finite there"


def _average(system: Equations, t: float, elements: Floats, tolerance: float) -> Floats:
    """The trapezoid rule in the eccentric anomaly, refined until it settles; else NaN."""
    ellipse = system.form.ellipse(elements[None])
    e, perihelion = ellipse.e[0, 0], elements[5] - ellipse.mean_anomaly[0, 0]

    def sampled(count: int, offset: float) -> Floats:
        anomaly = (np.arange(count) + offset) * (2 * np.pi / count) - np.pi
        rows = np.tile(elements, (count, 1))
        rows[:, 5] = perihelion + (anomaly - e * np.sin(anomaly))
        weights: Floats = 1 - e * np.cos(anomaly)
        return system.disturbed_rates(np.full(count, t), rows) * weights[:, None]

    mean = sampled(_FIRST_SAMPLES, 0.0).mean(axis=0)
    for doubling in range(_DOUBLINGS):
        between = sampled(_FIRST_SAMPLES << doubling, 0.5)
        if not np.isfinite(between).all():
            break
        change = (between.mean(axis=0) - mean) / 2
        mean = mean + change
        size = (np.abs(between).mean(axis=0) / _scales(elements)).max()
        if (np.abs(change) <= tolerance * size * _scales(elements)).all():
            return np.asarray(mean)
    return np.full(6, np.nan)
