"""An orbit in words and figures, with no more digits than its errors allow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._base.constants import NEO_PERIHELION_AU
from ..errors import InputError
from ..propagation._paths import body_words
from ..sky import format_date
from ..twobody import Elements, to_elements
from .page import Facts, Page, Table

if TYPE_CHECKING:
    from .._base.arrays import Floats
    from ..orbit import Orbit
    from ..orbit._parts import NonGravity, Samples

# Each element's symbol, meaning and unit, and the decimals it gets when its error is not known.
_ELEMENTS = {
    "a_au": ("a", "semi-major axis", "au", 7),
    "q_au": ("q", "perihelion distance", "au", 7),
    "e": ("e", "eccentricity", "", 7),
    "i_deg": ("i", "inclination", "deg", 5),
    "node_deg": ("node", "ascending node", "deg", 5),
    "peri_deg": ("peri", "argument of perihelion", "deg", 5),
    "mean_anomaly_deg": ("M", "mean anomaly", "deg", 5),
    "tp_jd_tdb": ("tp", "time of perihelion", "JD TDB", 5),
}
_SHAPE = ("a_au", "q_au", "e", "i_deg")
_FRAME = "heliocentric, ecliptic J2000"
_LAWS = {"marsden": "Marsden's law for water ice", "inverse-square": "falling as 1/r^2"}
_PRIOR = "orbits weighted by how common they are among known {}, at one brightness"
_MOST_DECIMALS = 12
_NEO_PERIOD_YEARS = 200
_LUNAR_DISTANCE_AU = 0.00257


def orbit_page(orbit: Orbit) -> Page:
    """All that is shown of an orbit by itself."""
    called = f"{orbit.object} {orbit.name}".strip()
    title = f"Orbit of {called}" if called else "Orbit"
    return Page(title, Facts(setting(orbit)), *description(orbit))


def setting(orbit: Orbit) -> dict[str, str]:
    """The force model and the epoch."""
    date = format_date(orbit.epoch, "second", "tdb").removesuffix("T00:00:00")
    return {"Model": orbit.model, "Epoch": f"{date} TDB (JD {round(orbit.epoch, 6)})"}


def description(orbit: Orbit, alternatives: Sequence[Orbit] = ()) -> list[Table]:
    """The elements and what follows from them: ranges for a short arc, a list if ambiguous."""
    stages = [(orbit, "")]
    if (before := orbit.before_encounter) is not None:
        date = format_date(before.epoch, "day", "tdb")
        stages.append((before, f" on {date}, before it met {body_words(str(orbit.near_planet))}"))
    if orbit.samples is not None:
        tables = [_ranges(one, one.samples, when) for one, when in stages if one.samples]
        tables.append(_odds(orbit))
    else:
        whose = " of orbit 1" * bool(alternatives)
        tables = [_elements(one, whose + when) for one, when in stages]
        if orbit.nongrav is not None:
            tables.append(_force(orbit.nongrav))
        if orbit.considered is not None:
            tables.append(_force(orbit.considered, "Not fitted, but allowed for in the errors: "))
        tables.append(_traits(orbit))
    return [*tables, _rivals([orbit, *alternatives])] if alternatives else tables


def with_error(value: float, sigma: float | None, decimals: int) -> tuple[str, str]:
    """A value and its error, both to the error's second digit; else the value to `decimals`."""
    if sigma is None or not 0 < sigma < math.inf:
        return f"{value:.{decimals}f}", ""
    places = min(max(0, 1 - math.floor(math.log10(float(f"{sigma:.1e}")))), _MOST_DECIMALS)
    return f"{value:.{places}f}", f"+/- {sigma:.{places}f}" if sigma < 1e6 else f"+/- {sigma:.1e}"


def _elements(orbit: Orbit, whose: str) -> Table:
    elements, sigmas, rows = orbit.elements, orbit.sigmas, []
    for name, (symbol, meaning, unit, decimals) in _ELEMENTS.items():
        value, sigma = getattr(elements, name), getattr(sigmas, name, None)
        if symbol in ("a", "M") and _may_be_parabola(elements, sigmas):
            continue
        if symbol == "tp":
            unit += f" ({format_date(value, 'day', 'tdb')})"
        rows.append((symbol, meaning, *with_error(value, sigma, decimals), unit))
    symbols, meanings, values, errors, units = zip(*rows, strict=True)
    caption = f"Elements{whose} ({_FRAME})" + ", with one-sigma errors" * (sigmas is not None)
    return Table([symbols, meanings, _on_points(values), errors, units], "<<<<<", (), caption)


def _may_be_parabola(elements: Elements, sigmas: Elements | None) -> bool:
    """If so, a, M and the period are wild while the other elements are sound."""
    return bool(abs(1 - elements.e) <= (1e-9 if sigmas is None else 3 * sigmas.e))


def _on_points(numbers: Sequence[str]) -> list[str]:
    """The numbers, padded so that their decimal points line up."""
    wholes = [len(number.partition(".")[0]) for number in numbers]
    return [" " * (max(wholes) - whole) + n for whole, n in zip(wholes, numbers, strict=True)]


def _force(force: NonGravity, opening: str = "Non-gravitational ") -> Table:
    terms = zip(
        ("A1", "A2", "A3"),
        ("radial", "transverse", "normal"),
        (force.a1, force.a2, force.a3),
        force.sigmas or (0.0, 0.0, 0.0),
        strict=True,
    )
    rows = []
    for symbol, meaning, value, sigma in terms:
        if value or sigma:
            power = math.floor(math.log10(max(abs(value), sigma)))
            digits, error = with_error(value / 10.0**power, sigma / 10.0**power, 4)
            figure = f"({digits} {error})e{power}" if error else f"{digits}e{power}"
            rows.append((symbol, meaning, figure, "au/day^2"))
    caption = f"{opening}acceleration at 1 au ({_LAWS[force.law]})"
    return Table(list(zip(*rows, strict=True)) or [()] * 4, "<<><", (), caption)


def _traits(orbit: Orbit) -> Facts:
    u = orbit.uncertainty_u
    return Facts(
        {
            "Class": _kind(orbit),
            "Magnitude": _magnitude(orbit),
            "Earth MOID": _moid(orbit),
            "Uncertainty": "" if u is None else f"U = {u}, on the MPC's scale from 0 (best) to 9",
        }
    )


def _kind(orbit: Orbit) -> str:
    orbit = orbit.before_encounter or orbit
    kind, elements, chance = orbit.orbit_class, orbit.elements, orbit.neo_probability
    if orbit.bound_to is not None:
        return f"{kind}; its elements about the Sun hold only for the moment"
    if _may_be_parabola(elements, orbit.sigmas):
        return f"{kind}; a parabola is not ruled out"
    years = elements.a_au**1.5 if elements.e < 1 else math.inf
    if years < _NEO_PERIOD_YEARS and chance > 0.005:
        kind += ", near-Earth" if chance > 0.995 else f", {chance:.0%} likely to be near-Earth"
    return f"{kind}; period {_significant(years, 3)} years" if years < 1e5 else kind


def _magnitude(orbit: Orbit) -> str:
    if orbit.h_mag is None:
        return ""
    if orbit.comet_slope is not None:
        return f"H = {orbit.h_mag:.1f} (a comet's total magnitude, slope {orbit.comet_slope:g})"
    return f"H = {orbit.h_mag:.1f} (G = {orbit.g_slope:g})"


def _moid(orbit: Orbit) -> str:
    try:
        moid = orbit.earth_moid_au
    except InputError:  # The epoch is outside the planetary ephemeris.
        return ""
    lunar = f" ({_significant(moid / _LUNAR_DISTANCE_AU, 2)} lunar distances)"
    return f"{_significant(moid, 3 if moid > 0.01 else 2)} au" + lunar * (moid < 0.05)


def _significant(value: float, digits: int) -> str:
    return np.format_float_positional(value, digits, unique=False, fractional=False).rstrip(".")


def _rivals(orbits: Sequence[Orbit]) -> Table:
    columns = [[str(number) for number in range(1, len(orbits) + 1)]]
    pairs = [(orbit.elements, orbit.sigmas) for orbit in orbits]
    for name in _SHAPE[1:]:
        cells = (with_error(getattr(e, name), getattr(s, name, None), 3) for e, s in pairs)
        columns.append([" ".join(cell) for cell in cells])
    columns.append([orbit.orbit_class for orbit in orbits])
    caption = "The orbits that fit, the likeliest first; more observations will tell them apart"
    return Table(columns, "<<<<<", [("orbit", "q, au", "e", "i, deg", "class")], caption)


def _ranges(orbit: Orbit, samples: Samples, when: str) -> Table:
    elements, rows = to_elements(samples.states, orbit.epoch), []
    for name in _SHAPE:
        symbol, meaning, unit, _ = _ELEMENTS[name]
        values = getattr(elements, name)
        if symbol == "a":
            values = np.where(elements.e < 1, values, np.inf)
        rows.append((symbol, meaning, *_spread(values, samples.weights), unit))
    caption = f"What {len(samples):,} sample orbits allow{when} ({_FRAME})"
    headings = [("", "", "median", "95% range", "")]
    return Table(list(zip(*rows, strict=True)), "<<><<", headings, caption)


def _spread(values: Floats, weights: Floats) -> tuple[str, str]:
    """The median and the middle 95%, to the digits that the nearer end deserves."""
    ends = np.quantile(values, [0.025, 0.5, 0.975], weights=weights, method="inverted_cdf").tolist()
    gap = min(ends[1] - ends[0], ends[2] - ends[1])
    places = min(6, max(0, 1 - math.floor(math.log10(2 * gap)))) if 0 < gap < math.inf else 2
    low, median, high = (f"{end:.{places}f}" if end < math.inf else "unbound" for end in ends)
    return median, f"{low} to {high}" if low != high else low


def _odds(orbit: Orbit) -> Facts:
    chance = orbit.neo_probability
    odds = "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
    h = "" if orbit.h_mag is None else f"H = {orbit.h_mag:.0f} if it is at the median distance"
    return Facts(
        {
            "Near-Earth": f"{odds} likely (q < {NEO_PERIHELION_AU} au)",
            "Class": orbit.orbit_class if orbit.bound_to else "",
            "Prior": _PRIOR.format("populations" if orbit.comet_slope is None else "comets"),
            "Magnitude": h,
        }
    )
