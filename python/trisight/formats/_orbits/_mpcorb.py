"""A line of MPCORB.DAT, the Minor Planet Center's export format for minor planets."""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING

from ..._base.constants import GM_SUN
from ...errors import InputError
from ...observations._designations import BASE_62, pack_columns, unpack
from ._columns import (
    AUTHOR,
    NEXT,
    Line,
    angles,
    brightness,
    day_of,
    fixed,
    midnight,
    optional,
    plain_name,
    short_name,
)
from ._names import parted
from ._summary import Summary, moid

if TYPE_CHECKING:
    from ...orbit import Orbit

# Fields are told by the blanks between them, so that a pasted line need not keep its columns.
# A line that ends within the semi-major axis was cut short.
_LINE = re.compile(
    r"[> \t]*([!-~]{1,8})([-0-9. \t]{0,40})[ \t]([A-Z][0-9]{2}[1-9A-C][1-9A-V][0-9]{0,9})"
    rf"{NEXT * 7}(?:(?=\s)|(?<=[0-9]{{7}})$)"
)
_NAME_TO_EPOCH = 12
_EPOCH_TO_A = 83
_A_TO_NAME = 63
_NAME_WIDTH = 28
_DAILY_MOTION_DEG = math.degrees(math.sqrt(GM_SUN))
_CLASSES = {
    **{"Atira": 1, "Aten": 2, "Apollo": 3, "Amor": 4, "Mars-crosser": 5, "Hungaria": 6},
    **{"Hilda": 8, "Jupiter Trojan": 9, "Centaur": 10, "trans-Neptunian": 10},
}
# As a share of the distance from the Sun: 2 arcsec, seen from there.
_LARGEST_ROUNDING = 1e-5
_NEO, _HAZARDOUS = 2048, 32768


def parse(text: str) -> Line | None:
    """What the line says, or None if it is not of this kind."""
    found = _LINE.match(text)
    if found is None:
        return None
    packed, light, epoch, *numbers = found.groups()
    mean, peri, node, i, e, _, a = map(float, numbers)
    if not (e < 1 and a > 0 and i <= 180):
        raise InputError("an MPCORB line needs e below 1, a above 0 and i up to 180")
    end = found.end()
    if end - found.start(3) == _EPOCH_TO_A:
        field = text[end + _A_TO_NAME : end + _A_TO_NAME + _NAME_WIDTH]
    else:
        named = re.search(r"\([0-9]+\).*?(?=\s*[0-9]{8}|\s*$)", text[end : end + 200])
        field = named[0] if named else ""
    readable = field.strip()
    tp = -math.remainder(mean, 360) * a**1.5 / _DAILY_MOTION_DEG
    name = _name(packed, readable, len(field) == _NAME_WIDTH)
    elements = (a * (1 - e), e, i, node, peri, tp)
    return Line(name, packed, readable, _epoch(epoch), elements, _light(light))


def _name(packed: str, readable: str, whole: bool) -> str:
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


@lru_cache(4096)
def _epoch(packed: str) -> float:
    century, month, day = (BASE_62.index(packed[place]) for place in (0, 3, 4))
    return midnight(100 * century + int(packed[1:3]), month, day, False) + float(f"0.{packed[5:]}")


@lru_cache(4096)
def _light(text: str) -> dict[str, float | str]:
    """H and G, of which either may be blank. One alone is told by its columns, else by its size."""
    words = text.split()
    if len(words) > 2:
        raise InputError(f"H and G are {text.strip()!r}, which is not two numbers")
    lone_g = len(words) == 1 and (
        text.index(words[0]) >= 7 if len(text) >= _NAME_TO_EPOCH else words[0].startswith("0.")
    )
    named = zip(("h_mag", "g_slope")[lone_g:], words, strict=False)
    return {name: optional(word, name) or 0.0 for name, word in named}


def holds(orbit: Orbit) -> bool:
    """Whether the MPC would list the orbit as a minor planet's, and the columns can hold it."""
    columns = pack_columns(orbit.object) or pack_columns("", orbit.object)
    cometary = orbit.comet_slope is not None or (columns[4:5].isalpha() and columns[0] != "~")
    dated = 1583 <= day_of(orbit.epoch).year < 3600
    closed = orbit.elements.e < 0.999 and 1e-3 < orbit.elements.a_au < 1000
    return not cometary and dated and closed and _rounding(orbit) < _LARGEST_ROUNDING


def _rounding(orbit: Orbit) -> float:
    """How far rounding e and the mean anomaly moves the body, as a share of its distance.

    Near the perihelion of a very long ellipse it can be minutes of arc.
    """
    el, state = orbit.elements, orbit.state.tolist()
    days = (round(el.mean_anomaly_deg, 5) - el.mean_anomaly_deg) * el.a_au**1.5 / _DAILY_MOTION_DEG
    along, across = days * math.hypot(*state[3:]), (round(el.e, 7) - el.e) * el.a_au
    return math.hypot(along, across) / math.hypot(*state[:3])


def line(orbit: Orbit, summary: Summary) -> str:
    """The line for `orbit`, whose epoch is a midnight."""
    name, el, day = plain_name(orbit.object), orbit.elements, day_of(orbit.epoch)
    packed = (pack_columns(name) or pack_columns("", name)).strip()
    readable = f"({name})".rjust(8) if packed and name.isdigit() else name
    if orbit.name and orbit.object:
        own = plain_name(orbit.name)
        named = f"{readable} {own}" if packed and name.isdigit() else f"{name} ({own})"
        readable = named if name.isdigit() or (packed and len(named) <= _NAME_WIDTH) else readable
    epoch = f"{BASE_62[day.year // 100]}{day.year % 100:02}{BASE_62[day.month]}{BASE_62[day.day]}"
    last = summary.quality["last_jd_utc"]
    return (
        f"{packed or short_name(name):<7} {brightness(orbit.h_mag, 5, 2)} "
        f"{brightness(orbit.g_slope, 5, 2)} {epoch} "
        f"{angles(5, el.mean_anomaly_deg, el.peri_deg, el.node_deg, el.i_deg)}  {el.e:9.7f} "
        f"{fixed(_DAILY_MOTION_DEG / el.a_au**1.5, 11, 8)} {fixed(el.a_au, 11, 7)}  "
        f"{_pedigree(summary)}{'':9}{AUTHOR:<10} {_flags(summary.orbit or orbit):04X} "
        f"{readable[:_NAME_WIDTH]:<{_NAME_WIDTH}}"
        f"{'' if last is None else day_of(last).digits():8}\n"
    )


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
    kind = _CLASSES.get(orbit.orbit_class, 0)
    if not 1 <= kind <= 4:
        return kind
    large = orbit.h_mag is not None and orbit.h_mag <= 22
    return kind + _NEO + _HAZARDOUS * (large and (moid(orbit) or math.inf) <= 0.05)
