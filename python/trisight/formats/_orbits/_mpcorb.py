"""A line of MPCORB.DAT, the Minor Planet Center's export format for minor planets."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ..._base.constants import GM_SUN
from ...observations._designations import BASE_62, is_usual, pack_columns, pack_usual, unpack
from ._columns import AUTHOR, angles, brightness, day_of, fixed, plain_name, short_name
from ._names import parted
from ._summary import Summary, moid

if TYPE_CHECKING:
    from ...orbit import Orbit

_NAME_WIDTH = 28
DAILY_MOTION_DEG = math.degrees(math.sqrt(GM_SUN))
CLASSES = {
    **{"Atira": 1, "Aten": 2, "Apollo": 3, "Amor": 4, "Mars-crosser": 5, "Hungaria": 6},
    **{"Hilda": 8, "Jupiter Trojan": 9, "Centaur": 10, "trans-Neptunian": 10},
}
# As a share of the distance from the Sun: 2 arcsec, seen from there.
_LARGEST_ROUNDING = 1e-5
NEO, HAZARDOUS = 2048, 32768


def designation(packed: str, readable: str, whole: bool) -> str:
    """That of a line with these names. One that is not `whole` may have lost its end."""
    if readable.startswith("("):
        number, closed, _ = readable[1:].partition(")")
        if closed and number.isdigit():
            return number
    if readable.endswith(")") and parted(readable).object == unpack(packed):
        return unpack(packed)
    if readable and (whole or readable == packed):
        return readable
    name = unpack(packed)
    return readable if readable and name == packed else name


def holds(orbit: Orbit) -> bool:
    """Whether the MPC would list the orbit as a minor planet's, and the columns can hold it."""
    cometary = orbit.comet_slope is not None or has_type(orbit.object)
    dated = 1583 <= day_of(orbit.epoch).year < 3600
    closed = orbit.elements.e < 0.999 and 1e-3 < orbit.elements.a_au < 1000
    return not cometary and dated and closed and _rounding(orbit) < _LARGEST_ROUNDING


def has_type(name: str) -> bool:
    """Whether a designation has a letter for its type, as a comet's or a moon's does."""
    columns = "" if is_usual(name) else pack_columns(name) or pack_columns("", name)
    return columns[4:5].isalpha() and columns[0] != "~"


def _rounding(orbit: Orbit) -> float:
    """How far rounding e and the mean anomaly moves the body, as a share of its distance.

    Near the perihelion of a very long ellipse it can be minutes of arc.
    """
    el, state = orbit.elements, orbit.state.tolist()
    days = (round(el.mean_anomaly_deg, 5) - el.mean_anomaly_deg) * el.a_au**1.5 / DAILY_MOTION_DEG
    along, across = days * math.hypot(*state[3:]), (round(el.e, 7) - el.e) * el.a_au
    return math.hypot(along, across) / math.hypot(*state[:3])


def line(orbit: Orbit, summary: Summary) -> str:
    """The line for `orbit`, whose epoch is a midnight."""
    el, (packed, readable) = orbit.elements, labels(orbit.object, orbit.name)
    last = summary.quality["last_jd_utc"]
    return (
        f"{packed} {brightness(orbit.h_mag, 5, 2)} "
        f"{brightness(orbit.g_slope, 5, 2)} {packed_date(orbit.epoch)} "
        f"{angles(5, el.mean_anomaly_deg, el.peri_deg, el.node_deg, el.i_deg)}  {el.e:9.7f} "
        f"{fixed(DAILY_MOTION_DEG / el.a_au**1.5, 11, 8)} {fixed(el.a_au, 11, 7)}  "
        f"{_pedigree(summary)}{'':9}{AUTHOR:<10} {_flags(summary.orbit or orbit):04X} "
        f"{readable}{'' if last is None else day_of(last).digits():8}\n"
    )


def labels(designation: str, proper: str) -> tuple[str, str]:
    """The packed name and the readable one, each as wide as its field."""
    name = plain_name(designation)
    packed = pack_usual(name) or (pack_columns(name) or pack_columns("", name)).strip()
    readable = f"({name})".rjust(8) if packed and name.isdigit() else name
    if proper and designation:
        own = plain_name(proper)
        named = f"{readable} {own}" if packed and name.isdigit() else f"{name} ({own})"
        readable = named if name.isdigit() or (packed and len(named) <= _NAME_WIDTH) else readable
    return (packed or short_name(name)).ljust(7), readable[:_NAME_WIDTH].ljust(_NAME_WIDTH)


def packed_date(jd: float) -> str:
    """A day in five columns."""
    day = day_of(jd)
    return f"{BASE_62[day.year // 100]}{day.year % 100:02}{BASE_62[day.month]}{BASE_62[day.day]}"


def _pedigree(summary: Summary) -> str:
    """Columns 106-141: U, the reference, the count of observations, the arc and the rms."""
    u, quality = summary.orbit and summary.orbit.uncertainty_u, summary.quality
    count, days, arc = quality["n_used"], quality["arc_days"], ""
    if days is not None:
        first, last = (day_of(quality[end]).year for end in ("first_jd_utc", "last_jd_utc"))
        arc = f"{days:4.0f} days" if days < 365 else f"{first:4}-{last:4}"
    return (
        f"{'' if u is None else u:1} {AUTHOR:<9} {min(count, 99999) if count else '':>5}     "
        f"{arc:9} {brightness(quality['rms_arcsec'], 4, 2)}"
    )


def _flags(orbit: Orbit) -> int:
    kind = CLASSES.get(orbit.orbit_class, 0)
    if not 1 <= kind <= 4:
        return kind
    large = orbit.h_mag is not None and orbit.h_mag <= 22
    return kind + NEO + HAZARDOUS * (large and (moid(orbit) or math.inf) <= 0.05)
