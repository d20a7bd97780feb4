"""A line of CometEls.txt, the Minor Planet Center's export format for comets."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ...errors import InputError
from ...observations._designations import pack_columns, permanent, provisional, unpack_columns
from ._columns import (
    AUTHOR,
    INERT_SLOPE,
    angles,
    brightness,
    day_of,
    fixed,
    plain_name,
    short_name,
)
from ._names import joined, parted

if TYPE_CHECKING:
    from ...orbit import Orbit

_UNDATED = re.compile(r"[> \t]*([!-~]{1,12})[ \t]+\*{1,5}[ \t]+[0-9]")
_NAME_WIDTH = 54


def undated(text: str) -> str:
    """The comet of a line that has asterisks for its year of perihelion, or ""."""
    found = _UNDATED.match(text)
    name = found and re.search(r"[CPDXA]/\S* ?\S+", text)
    return name[0] if name else found[1] if found else ""


def designation(packed: str, readable: str) -> str:
    """That of a line with these names."""
    number, own, _ = unpack_columns(packed)
    if packed[4] == "A" and not readable.startswith("A/"):
        names = parted(readable)
        return names.object if names.name else readable
    head = readable.partition(" (")[0]
    return number or own or permanent(head) or provisional(head) or readable


def line(orbit: Orbit) -> str:
    """The line for `orbit`, whose epoch is a midnight. Any other body has the type A."""
    name, label, el = plain_name(orbit.object), plain_name(joined(orbit)), orbit.elements
    packed = pack_columns(name) or pack_columns("", name)
    if not packed[4:5].isalpha() or packed[0] == "~":
        packed = f"    A{packed.strip() or short_name(name):<7}"
    if el.q_au < 1e-4:
        raise InputError(f"its perihelion distance, {el.q_au:.3g} au, is too small for the columns")
    whole, fraction = divmod(round((el.tp_jd_tdb - 0.5) * 1e4), 10_000)
    day = day_of(whole + 0.5)
    slope = INERT_SLOPE if orbit.comet_slope is None else orbit.comet_slope
    return (
        f"{packed}  {day.year:4} {day.month:02} {day.day:2}.{fraction:04} {fixed(el.q_au, 9, 6)}  "
        f"{fixed(el.e, 8, 6)}  {angles(4, el.peri_deg, el.node_deg, el.i_deg)}  "
        f"{day_of(orbit.epoch).digits()}  {brightness(orbit.h_mag, 4, 1)} "
        f"{brightness(slope, 4, 1)}  {label[:_NAME_WIDTH]:<{_NAME_WIDTH}}   {AUTHOR}\n"
    )
