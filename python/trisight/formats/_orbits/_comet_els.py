"""A line of CometEls.txt, the Minor Planet Center's export format for comets."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ..._base.constants import USUAL_COMET_SLOPE
from ...errors import InputError
from ...observations._designations import pack_columns, permanent, provisional, unpack_columns
from ._columns import (
    AUTHOR,
    INERT_SLOPE,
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
from ._names import joined, parted

if TYPE_CHECKING:
    from ...orbit import Orbit

_LINE = re.compile(
    r"[> \t]*([0-9]{4}[A-Z]|[A-Z])([!-~]{7}|[!-~]{0,6}|[ \t]{1,6}[a-z]{1,2})[ \t]+"
    # The elements of old comets have few decimals, or none.
    r"(-?[0-9]{1,4})[ \t]+([0-9]{1,2})" + r"[ \t]+([0-9]{1,7}(?:\.[0-9]{0,17})?)(?![0-9.,])" * 6
)
_UNDATED = re.compile(r"[> \t]*([!-~]{1,12})[ \t]+\*{1,5}[ \t]+[0-9]")
_REFERENCE = rf"(?<=\)) .*| (?:MPE?C|NK|JPL|{AUTHOR}|[0-9]+,).*"
_MONTH_TO_I = 58
_LOOSE_REST = r"(?:\s+([0-9]{8}))?(?:\s+(-?[0-9]+\.[0-9]+)\s+(-?[0-9]+\.[0-9]+))?\s+([^\t]*)"
_NAME_WIDTH = 54


def parse(text: str) -> Line | None:
    """What the line says, or None if it is not of this kind."""
    found = _LINE.match(text)
    if found is None:
        if undated := _UNDATED.match(text):
            name = re.search(r"[CPDXA]/\S* ?\S+", text)
            raise InputError(f"{name[0] if name else undated[1]} has no year of perihelion")
        return None
    number, designation, year, month, *numbers = found.groups()
    day, q, e, peri, node, i = map(float, numbers)
    if not (q > 0 and i <= 180 and day < 32):
        raise InputError("a comet's line needs q above 0, i up to 180 and a day of the month")
    dated, h, slope, readable = _rest(text[found.end() :], found.end() - found.end(4))
    tp = midnight(int(year), int(month), float(int(day)))
    # Without an epoch the MPC's solution is an unperturbed one.
    epoch = midnight(int(dated[:4]), int(dated[4:6]), int(dated[6:])) if dated else tp + day % 1
    given = {"h_mag": optional(h, "H"), "comet_slope": optional(slope, "the slope")}
    traits: dict[str, float | str] = {"comet_slope": USUAL_COMET_SLOPE}
    traits |= {key: value for key, value in given.items() if value is not None}
    traits["model"] = "planets" if dated else "two-body"
    packed = number.rjust(5) + designation.strip().rjust(7)
    elements = (q, e, i, node, peri, tp - epoch + day % 1)
    return Line(_name(packed, readable), packed, readable, epoch, elements, traits)


def _rest(text: str, width: int) -> tuple[str, str, str, str]:
    """The epoch, H, slope and name, by their columns if the elements' `width` shows them kept."""
    if width == _MONTH_TO_I:
        dated, h, slope, name = text[:11].strip(), text[11:16], text[16:22], text[22:79]
    else:
        found = re.match(_LOOSE_REST, text[:200])
        dated, h, slope, name = found.groups("") if found else ("",) * 4
        name = re.sub(_REFERENCE, "", name)
    name = name.strip().partition("  ")[0]
    if not name or (re.fullmatch(r"[0-9]{1,7}", name) and not dated):
        raise InputError("it is cut short before the comet's name")
    if not re.fullmatch(r"([0-9]{8})?", dated):
        raise InputError(f"the epoch is {dated!r}, which is not a date such as 20250314")
    return dated, h, slope, name


def _name(packed: str, readable: str) -> str:
    number, designation, _ = unpack_columns(packed)
    if packed[4] == "A" and not readable.startswith("A/"):
        names = parted(readable)
        return names.object if names.name else readable
    head = readable.partition(" (")[0]
    return number or designation or permanent(head) or provisional(head) or readable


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
