"""Other programs' tables of orbits: JPL's SBDB, Sorcha and layup. Only Sorcha's is written."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import GM_SOLAR_SYSTEM, MJD_ZERO
from ..._base.text import unguard_cell
from ...errors import InputError
from ...observations._designations import is_comet
from ...orbit import Orbit
from ...twobody import to_elements
from .._astrometry._spellings import is_absent, ungrouped
from .._kinds import TABLE_HEADER
from ._cells import Table, check_date, check_name, number_in
from ._columns import listed_day
from ._csv import line
from ._entries import Entry, Reading, u_of
from ._names import Names, parted
from ._published import (
    CONSTANTS,
    ECLIPTIC,
    EQUATOR,
    LIGHT,
    Stated,
    check_shape,
    jpl_force,
    jpl_light,
    orbit_of,
)
from ._summary import orbits_of

if TYPE_CHECKING:
    from ...orbit._fit import Fit

FRAME = ("ObjID,FORMAT,q,e,inc,node,argPeri,t_p_MJD_TDB,epochMJD_TDB\n", "", "")

# The letters and digits of each quantity's headings, the most trusted first.
_HEADINGS = {
    "id": "objid provid permid trksub objectid",
    "label": "fullname number pdes principaldesig designation desig object name spkid",
    "name": "name",
    "earlier": "principaldesig",
    "prefix": "prefix",
    "format": "format",
    "epoch": "epochmjdtdb epoch epochjd epochjdtdb epochmjd epochtdb",
    "tp": "tpmjdtdb tp tpjd tpjdtdb tpmjd tptdb",
    "a": "a aau",
    "q": "q qau",
    "e": "e ecc",
    "i": "i inc incl ideg",
    "node": "om node nodedeg",
    "peri": "w peri argperi perideg",
    "mean": "ma m mdeg",
    "H": "h",
    "G": "g",
    "two_body": "twobody",
    "u": "conditioncode u",
    "last": "lastobs",
    **{key: key.lower() for key in ("x", "y", "z", "xdot", "ydot", "zdot", "flag", "equinox")},
    **{key: key.lower() for key in ("M1", "K1", "M2", "K2", "A1", "A2", "A3", "DT")},
}
_FORMATS = ("KEP", "COM", "CART", "BKEP", "BCOM", "BCART", "BCART_EQ")
# Beyond this, a and the mean anomaly hold too few digits near perihelion.
LONG_ELLIPSE = 0.9
# The decimals of a rounded answer of SBDB.
ROUNDED = {"e": 4, "i": 2, "node": 2, "peri": 2}
IS_ROUNDED = "its elements are rounded, as SBDB's are without full precision"
MISDATED = "is not a date such as 2021-03-22, and is left out"
YES = ("T", "Y", "TRUE")
is_j2000 = re.compile(r"(?i)(j?2000(\.0)?)?").fullmatch


class Row:
    """A row's cells by quantity. Errors name the column as the file does."""

    def __init__(self, cells: dict[str, str]) -> None:
        self.cells = {key: text for key, text in cells.items() if not is_absent(text)}
        self._headings = quantities_in(tuple(self.cells))

    def __contains__(self, quantity: str) -> bool:
        return quantity in self._headings

    def heading(self, quantity: str) -> str:
        return self._headings.get(quantity, quantity)

    def text(self, quantity: str) -> str:
        return unguard_cell(self.cells[self.heading(quantity)]) if quantity in self else ""

    def number(self, quantity: str) -> float:
        return number_in(self.cells if quantity in self else {}, self.heading(quantity))

    def numbers(self, *quantities: str) -> dict[str, float]:
        return {one: self.number(one) for one in quantities if one in self}

    def date(self, quantity: str) -> tuple[float, float]:
        """A Julian date as a number and the date that it counts from."""
        heading = self.heading(quantity)
        value = number_in(
            {heading: ungrouped(self.text(quantity))} if quantity in self else {}, heading
        )
        origin = origin_of(heading, "format" in self)
        check_date(value, heading, bool(origin))
        return value, origin


def origin_of(heading: str, has_format: bool) -> float:
    """The Julian date from which a column counts its days."""
    return MJD_ZERO * ("mjd" in heading.lower() or (has_format and "jd" not in heading.lower()))


@lru_cache(64)
def quantities_in(headings: tuple[str, ...]) -> dict[str, str]:
    """The heading of each quantity that has one."""
    # Q is the aphelion's distance, unless all the headings are in capitals.
    own = (one for one in reversed(headings) if one != "Q" or "E" in headings)
    known = {re.sub("[^a-z0-9]", "", heading.lower()): heading for heading in own}
    found = {key: next(filter(known.get, words.split()), "") for key, words in _HEADINGS.items()}
    return {quantity: known[word] for quantity, word in found.items() if word}


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The rows that hold an orbit."""
    for number, cells in table(reading).read(pieces):
        yield from entries_of(cells, f"line {number}", reading)


def table(reading: Reading) -> Table:
    """One that knows these programs' headers."""
    return Table(reading, TABLE_HEADER, lambda cells: cells, "epoch")


def entries_of(
    cells: dict[str, str], place: str, reading: Reading, model: str = "full"
) -> Iterator[Entry]:
    """The row's orbit, if it is wanted and has one."""
    row = Row(cells)
    names = _names(row)
    if reading.wants(*names):
        with reading.trying(place):
            check_name(names.object)
            orbit, last = _orbit(row, names, place, reading, model), listed_day(row.text("last"))
            # Only a catalogue keeps the date.
            if reading.skipped is not None and is_misdated(row.text("last")):
                reading.doubt(place, f"{row.heading('last')} {MISDATED}")
            yield Entry(orbit, uncertainty_u=u_of(row.text("u")), listed_jd_utc=last)


def is_misdated(text: str) -> bool:
    """Whether a day has been respelled. SBDB itself has ? for a month that is not known."""
    return not is_absent(text) and "?" not in text and math.isnan(listed_day(text))


def _names(row: Row) -> Names:
    if "id" in row:
        return Names(row.text("id"))
    label, prefix = ungrouped(row.text("label")), row.text("prefix")
    is_bare = prefix and re.fullmatch(r"[0-9]+ \S+", label)
    names = parted(f"{prefix}/{label}" if is_bare else re.sub(r"^([0-9]+)[.,]0$", r"\1", label))
    name = row.text("name") if row.heading("name") != row.heading("label") else ""
    return Names(names.object, names.name or name, names.earlier or row.text("earlier"))


def _orbit(row: Row, names: Names, place: str, reading: Reading, model: str) -> Orbit:
    format = row.text("format").upper()
    if "flag" in row and format and row.number("flag") != 0:
        raise InputError(f"its fit failed (flag {row.text('flag')})")
    if format not in ("", *_FORMATS):
        raise InputError(f"FORMAT is {format[:20]!r}, not one of {', '.join(_FORMATS)}")
    if not is_j2000(row.text("equinox")):
        raise InputError(f"the equinox is {row.text('equinox')[:20]!r}; give elements for J2000")
    stated = _stated(row, format.removeprefix("B"))
    if format.startswith("B"):
        stated = stated._replace(centre="barycentre", gm=GM_SOLAR_SYSTEM)
    # A table does not say which law its terms follow. These are the usual ones.
    law = CONSTANTS["marsden" if is_comet(names.object) else "inverse-square"]
    force, lost = jpl_force(law | row.numbers("A1", "A2", "A3", "DT"))
    reading.drifts(names.object or place, lost)
    if all(re.fullmatch(rf"[0-9]*\.[0-9]{{{n}}}", row.text(key)) for key, n in ROUNDED.items()):
        reading.doubt(place, IS_ROUNDED)
    covariance = _covariance(row.cells)
    if covariance is not None and stated.kind != "CAR":
        reading.doubt(place, "a covariance is read only with a Cartesian FORMAT")
        covariance = None
    light = jpl_light(names, row.numbers(*LIGHT))
    model = "two-body" if row.text("two_body").upper() in YES else model
    return orbit_of(stated, names, model, light, force, covariance)


def _stated(row: Row, format: str) -> Stated:
    epoch, origin = row.date("epoch")
    if format.startswith("CART"):
        state = [row.number(axis) for axis in ("x", "y", "z", "xdot", "ydot", "zdot")]
        return Stated("CAR", state, epoch + origin, EQUATOR if "EQ" in format else ECLIPTIC)
    e, i, node, peri = map(row.number, ("e", "i", "node", "peri"))
    check_shape(e, i, (row.heading("e"), row.heading("i")))
    timed = "tp" in row and ("mean" not in row or e > LONG_ELLIPSE)
    if format == "COM" or (timed and format != "KEP"):
        q = row.number("q") if "q" in row or "a" not in row else row.number("a") * (1 - e)
        tp, own_origin = row.date("tp")
        days = (own_origin - origin) + tp - epoch
        return Stated("COM", (q, e, i, node, peri, days), epoch + origin)
    a = row.number("a") if "a" in row or "q" not in row or e == 1 else row.number("q") / (1 - e)
    return Stated("KEP", (a, e, i, node, peri, row.number("mean")), epoch + origin)


def _covariance(cells: dict[str, str]) -> Floats | None:
    for form in ("cov_{}_{}", "cov_{}{}"):
        if form.format(0, 0) in cells:
            keys = (form.format(i, j) for i in range(6) for j in range(6))
            return np.array([number_in(cells, key) for key in keys]).reshape(6, 6)
    return None


def encode(items: Sequence[Fit | Orbit]) -> list[str]:
    """Each item's row of cometary elements, which hold every conic; "" for no orbit."""
    return [_line(orbit) if orbit else "" for orbit in orbits_of(items)]


def _line(orbit: Orbit) -> str:
    epoch = orbit.epoch - MJD_ZERO
    el = to_elements(orbit.state, epoch)
    shape = el.q_au, el.e, el.i_deg, el.node_deg, el.peri_deg
    return line((orbit.object or orbit.name or "unnamed", "COM", *shape, el.tp_jd_tdb, epoch))
