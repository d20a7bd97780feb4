"""Lines of XEphem's .edb files, which PyEphem and many planetarium programs read too."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from ..._base.constants import GM_SUN
from ..._base.files import numbered_lines
from ...errors import InputError
from ...orbit import Orbit
from ._cells import number_in
from ._columns import INERT_SLOPE, day_of, midnight, plain_name
from ._entries import Entry, Reading
from ._names import Names, joined, parted
from ._published import Stated, ecliptic_of, orbit_of
from ._two_body import lines_of

if TYPE_CHECKING:
    from ...orbit._fit import Fit

FRAME = ("", "", "")

# The fields of an ellipse, a hyperbola and a parabola, after the name and the type.
_FIELDS = {
    "e": ("i", "node", "peri", "a", "n", "e", "M", "date", "equinox", "first", "second"),
    "h": ("date", "i", "node", "peri", "e", "q", "equinox", "first", "second"),
    "p": ("date", "i", "peri", "q", "node", "equinox", "first", "second"),
}
# XEphem holds e in single precision, so this near 1 a parabola serves it better.
_PARABOLIC = 1e-6


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The lines of bodies that go about the Sun."""
    for number, text in numbered_lines(pieces, reading.name):
        label, *cells = (cell.strip() for cell in text.lstrip("> \t").split(","))
        if label.startswith(("#", "*")) or len(cells) < 2:
            continue
        first, *aliases = label.split("|")
        names = parted(first)
        if reading.wants(*names, *aliases):
            with reading.trying(f"line {number}"):
                yield Entry(_orbit(cells, names))


def _orbit(cells: list[str], names: Names) -> Orbit:
    if (kind := cells[0]) not in _FIELDS:
        raise InputError(f"its type is {kind[:9]!r}, and only e, h and p go about the Sun")
    given = {key: cell for key, cell in zip(_FIELDS[kind], cells[1:], strict=False) if cell}
    shape = [1.0 if kind == "p" else number_in(given, "e")]
    shape += [number_in(given, key) for key in ("i", "node", "peri")]
    axes, epoch = ecliptic_of(number_in(given, "equinox")), _date(given.get("date", ""))
    if kind == "e":
        stated = Stated("KEP", (number_in(given, "a"), *shape, number_in(given, "M")), epoch, axes)
    else:
        stated = Stated("COM", (number_in(given, "q"), *shape, 0.0), epoch, axes)
    is_comet = kind != "e" or given.get("first", "").startswith("g")
    keys = {"first": "h_mag", "second": "comet_slope" if is_comet else "g_slope"}
    sizes = {keys[key]: given[key].lstrip("gkHG ") for key in keys if key in given}
    light = {key: number_in(sizes, key) for key in sizes if sizes[key]}
    # A date of perihelion is not one at which the elements osculate.
    model = "planets" if kind == "e" and stated.values[5] else "two-body"
    return orbit_of(stated, names, model, light)


def _date(text: str) -> float:
    """Of month/day/year, or of a year with its decimals. The span of validity may follow."""
    text = text.partition("|")[0].replace(" ", "")
    found = re.fullmatch(r"([0-9]{1,2})/([0-9]{1,2}(?:\.[0-9]*)?)/(-?[0-9]{1,4})", text)
    if found and float(found[2]) < 33:
        year = int(found[3])
        return midnight(year + (year < 0), int(found[1]), float(found[2]))
    if not re.fullmatch(r"[0-9]{4}(\.[0-9]*)?", text):
        raise InputError(f"the date is {text[:40]!r}; write it as month/day/year")
    first, last = (midnight(int(text[:4]) + years, 1, 1) for years in (0, 1))
    return first + float(text) % 1 * (last - first)


def encode(items: Sequence[Fit | Orbit]) -> list[str]:
    """Each item's line, or "" for no orbit."""
    return lines_of(items, "XEphem", lambda orbit, _: _line(orbit))


def _line(orbit: Orbit) -> str:
    el, label = orbit.elements, joined(orbit)
    label = (
        f"{orbit.object} {orbit.name}"
        if parted(f"{orbit.object} {orbit.name}") == parted(label)
        else label
    )
    name = re.sub("[,|]", " ", plain_name(label)).lstrip("#*> ") or "unnamed"
    kind = "p" if abs(el.e - 1) < _PARABOLIC else "e" if el.e < 1 else "h"
    at_perihelion = kind != "e" or el.a_au > 100 * el.q_au
    slope = INERT_SLOPE if orbit.comet_slope is None and kind != "e" else orbit.comet_slope
    h = "" if orbit.h_mag is None else f"{orbit.h_mag:.2f}"
    numbers = {"i": el.i_deg, "node": el.node_deg, "peri": el.peri_deg, "e": el.e, "q": el.q_au}
    if kind == "e":
        numbers |= {"a": el.a_au, "n": math.degrees(math.sqrt(GM_SUN / el.a_au**3))}
        numbers["M"] = 0.0 if at_perihelion else el.mean_anomaly_deg
    cells = {key: f"{value:.12f}".rstrip("0").rstrip(".") for key, value in numbers.items()} | {
        "date": _date_text(el.tp_jd_tdb if at_perihelion else orbit.epoch),
        "equinox": "2000",
        "first": ("H " if slope is None else "g " if kind == "e" else "") + h,
        "second": f"{orbit.g_slope if slope is None else slope:.2f}",
    }
    return ",".join([name, kind, *(cells[key] for key in _FIELDS[kind])]) + "\n"


def _date_text(jd: float) -> str:
    whole, fraction = divmod(round((jd - 0.5) * 1e8), 10**8)
    year, month, day = day_of(whole + 0.5)
    return f"{month:02}/{day:02}.{f'{fraction:08}'.rstrip('0') or 0}/{year - (year < 1)}"
