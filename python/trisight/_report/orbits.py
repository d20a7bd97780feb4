"""An orbit in words and figures, with no more digits than its errors allow."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._base.constants import NEO_PERIHELION_AU
from ..propagation._paths import body_words
from ..sky import format_date
from ..twobody import to_elements
from .digits import with_error
from .page import Facts, Page, Table
from .traits import PARABOLA, may_be_parabola, trait_facts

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
_LAWS = {
    "marsden": "Marsden's law for water ice",
    "co": "the law for volatile ices",
    "inverse-square": "falling as 1/r^2",
}
_PRIOR = "orbits weighted by how common they are among known {}, at one brightness"


def orbit_page(orbit: Orbit) -> Page:
    """All that is shown of an orbit by itself."""
    called = f"{orbit.object} {orbit.name}".strip()
    title = f"Orbit of {called}" if called else "Orbit"
    return Page(title, Facts(setting(orbit)), *description(orbit))


def setting(orbit: Orbit) -> dict[str, str]:
    """The force model and the epoch."""
    date = format_date(orbit.epoch, "second", "tdb").removesuffix("T00:00:00")
    return {"Model": orbit.model, "Epoch": f"{date} TDB (JD {round(orbit.epoch, 6)})"}


def description(
    orbit: Orbit, alternatives: Sequence[Orbit] = (), held: Collection[str] = ()
) -> list[Table]:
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
        tables = [_elements(one, whose + when, () if when else held) for one, when in stages]
        if orbit.nongrav is not None:
            tables.append(_force(orbit.nongrav))
        if orbit.considered is not None:
            tables.append(_force(orbit.considered, "Not fitted, but allowed for in the errors: "))
        tables.append(trait_facts(orbit, "e" in held or "a_au" in held))
    return [*tables, _rivals([orbit, *alternatives])] if alternatives else tables


def _elements(orbit: Orbit, whose: str, held: Collection[str]) -> Table:
    elements, sigmas, rows = orbit.elements, orbit.sigmas, []
    for name, (symbol, meaning, unit, decimals) in _ELEMENTS.items():
        value, sigma = getattr(elements, name), getattr(sigmas, name, None)
        if symbol in ("a", "M") and may_be_parabola(elements, sigmas):
            continue
        if symbol == "tp":
            unit += f" ({_with_fraction(value, sigma)})"
        figures = (
            (f"{value:.{decimals}f}", "held")
            if name in held
            else with_error(value, sigma, decimals)
        )
        rows.append((symbol, meaning, *figures, unit))
    symbols, meanings, values, errors, units = zip(*rows, strict=True)
    caption = f"Elements{whose} ({_FRAME})" + ", with one-sigma errors" * (sigmas is not None)
    return Table([symbols, meanings, _on_points(values), errors, units], "<<<<<", (), caption)


def _with_fraction(jd: float, sigma: float | None) -> str:
    """A date with the fraction of its day, to as many digits as its error allows."""
    places = min(5, len(with_error(jd, sigma, 5)[0].partition(".")[2]))
    if not places:
        return str(format_date(jd, "day", "tdb"))
    day, share = divmod(round((jd - 0.5) * 10**places), 10**places)
    return f"{format_date(day + 0.75, 'day', 'tdb')}.{share:0{places}d}"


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
    if force.delay_days or force.sigma_delay_days:
        figure = " ".join(with_error(force.delay_days, force.sigma_delay_days, 1))
        rows.append(("DT", "delay", figure.strip(), "days"))
    caption = f"{opening}acceleration at 1 au ({_LAWS[force.law]})"
    return Table(list(zip(*rows, strict=True)) or [()] * 4, "<<><", (), caption)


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
            values = np.where(elements.e < 1 - PARABOLA, values, np.inf)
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
