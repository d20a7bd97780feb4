"""JPL Horizons: its answers of elements or vectors, and the elements that a user may give it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from ..._base.constants import AU_KM, DAY_S, GM_SOLAR_SYSTEM, GM_SUN
from ..._base.data import clock
from ..._base.files import numbered_lines, plain
from ..._core.time import tt_to_tdb
from ...errors import InputError
from ...orbit import Orbit
from ._cells import check_date
from ._columns import plain_name
from ._entries import Entry, Reading, refusing
from ._json import values
from ._names import Names, joined, parted
from ._published import (
    CONSTANTS,
    ECLIPTIC,
    EQUATOR,
    TERMS,
    Stated,
    jpl_force,
    jpl_light,
    orbit_of,
)
from ._summary import orbits_of

if TYPE_CHECKING:
    from ...orbit._fit import Fit

FRAME = ("", "", "")

_N = r"[-+]?(?:[0-9]{1,20}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[EeDd][-+]?[0-9]{1,3})?"
_SETTING = re.compile(rf"(?<![\w-])([A-Za-z][A-Za-z0-9]{{0,5}})\s*=['\s]*({_N})(?![\w.])")
_ROW = re.compile(r"\s*([0-9]{7}\.[0-9]*)\s*(?:=|,|$)")
_VECTORS = ("X", "Y", "Z", "VX", "VY", "VZ")
# The lines of which an answer has one each, so that a second begins another answer.
_ONCE = re.compile(r"\s*(JPL/HORIZONS|Target body name|!\$\$SOF|OBJECT *=|\$\$SOE)")
_CENTRES = {"10": ("sun", GM_SUN), "0": ("barycentre", GM_SOLAR_SYSTEM)}
_MOST_LINES = 400
_NAME_WIDTH = 24
_ASSUMED = "without the lines above it, it is taken to be heliocentric, on the ecliptic of J2000"


class _Answer:
    """The lines above a table, and those of its first row."""

    def __init__(self, first: int) -> None:
        self.first, self.rows, self.is_ended = first, 0, False
        self.head: list[str] = []
        self.row: list[str] = []
        self.seen: set[str] = set()

    def add(self, text: str) -> None:
        self.rows += bool(_ROW.match(text))
        self.is_ended |= "$$EOE" in text
        own = self.row if self.rows else self.head
        if self.rows < 2 and not self.is_ended and len(own) < _MOST_LINES:
            own.append(text)


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """An orbit for each answer: its table's first row, or else the elements above the table."""
    for answer in _answers(_unwrapped(pieces, reading.name), reading.name):
        head, place = "\n".join(answer.head), f"line {answer.first}"
        names = _names(head)
        if (answer.rows or re.search(r"\b(?:EC|VX) *=", head)) and reading.wants(*names):
            with reading.trying(place):
                yield Entry(_orbit(head, answer.row, names, reading))


def _unwrapped(pieces: Iterable[str], name: str) -> Iterator[str]:
    """The text, which the API may have wrapped in JSON."""
    rest = iter(pieces)
    first = next(rest, "")
    whole = chain([first], rest)
    if not re.match(r'[\s[]*\{\s*"', first):
        yield from whole
        return
    for member in values(whole, name):
        with refusing(name):
            yield plain(member["result"]).replace("\r\n", "\n") + "\n"


def _answers(pieces: Iterable[str], name: str) -> Iterator[_Answer]:
    answer = _Answer(1)
    for number, text in numbered_lines(pieces, name):
        text = text[:2000].lstrip("> ")
        sign = _ONCE.match(text)
        kind = sign[1][:6] if sign else ""
        if kind and (kind in answer.seen or answer.is_ended):
            yield answer
            answer = _Answer(number)
        answer.seen.add(kind)
        answer.add(text)
    yield answer


def _names(head: str) -> Names:
    forms = (
        r"(?m)^! name: (.*)",
        r"Target body name: *([^{\n]*)",
        r"JPL/HORIZONS +(.*?) +[0-9]{4}-\w{3}-[0-9]{2}",
        r"\bOBJECT *= *'([^'\n]*)",
    )
    found = next(filter(None, (re.search(form, head) for form in forms)), None)
    return parted(found[1] if found else "")


def _settings(text: str) -> dict[str, float]:
    """The first number that follows each name and an equals sign."""
    pairs = reversed(_SETTING.findall(text))
    return {key.upper(): float(value.upper().replace("D", "E")) for key, value in pairs}


def _orbit(head: str, row: list[str], names: Names, reading: Reading) -> Orbit:
    given, tabled = _settings(head), _tabled(head, row)
    if "VX" in tabled or "EC" in tabled:
        stated = _of_table(head, row[0], tabled)
        if not (_fact(head, "Center body name") and _fact(head, "Reference frame")):
            reading.doubt(names.object or "the table", _ASSUMED)
    elif "EPOCH" not in given:
        raise InputError("it has neither elements with their EPOCH, nor a table of vectors")
    elif re.search(r"ECLIP *= *'?B1950", head):
        raise InputError("its elements are for B1950; give them for J2000")
    else:
        stated = _stated(given, given["EPOCH"], 1.0, 1.0)
        stated = stated._replace(axes=EQUATOR) if stated.kind == "CAR" else stated
    force, lost = jpl_force(given)
    reading.drifts(names.object or "the orbit", lost)
    return orbit_of(stated, names, "full", jpl_light(names, given), force)


def _tabled(head: str, row: list[str]) -> dict[str, float]:
    """A row's numbers by name, whether they have labels, commas or neither."""
    if not row or "=" in "".join(row[1:]):
        return _settings(" ".join(row[1:]))
    legend = re.findall(r"(?m)^\s*JD(?:TDB|UT|TT)\b([^*$]*)", head)
    if "," in row[0]:
        keys, cells = "".join(legend[-1:]).split(","), row[0].split(",")[1:]
        keys = keys[1:]
    else:
        keys, cells = "".join(legend[-1:]).split(), " ".join(row[1:]).split()
    return _settings(" ".join(map("{}={} ;".format, map(str.strip, keys), cells)))


def _of_table(head: str, dated: str, tabled: dict[str, float]) -> Stated:
    if re.search("LT|CORRECTED|APPARENT|ASTROMETRIC", _fact(head, "Output type")):
        raise InputError("its states are corrected for light time; ask for geometric ones")
    frame = _fact(head, "Reference frame") + _fact(head, "Coordinate syste?m")
    if re.search("(?i)FK4|B1950|body|of date", frame):
        raise InputError("its frame must be the ICRF or the ecliptic of J2000")
    code = re.search(r"\((-?[0-9]+)\)", _fact(head, "Center body name") or "(10)")
    at_centre = _fact(head, "Center-site name") in ("", "BODY CENTER")
    if not (code and code[1] in _CENTRES and at_centre):
        raise InputError("its centre must be the Sun (@10) or the solar system's barycentre (@0)")
    units = _fact(head, "Output units").upper()
    if not units:
        in_km = max(abs(tabled.get(key, 0.0)) for key in ("QR", *_VECTORS[:3])) > 1e4
        is_slow = max(abs(tabled.get(key, 0.0)) for key in _VECTORS[3:]) < 1e3
        units = ("KM-S" if is_slow else "KM-D") if in_km else "AU-D"
    length, time = AU_KM if "KM" in units else 1.0, DAY_S if "-S" in units else 1.0
    stated = _stated(
        tabled, float(dated.lstrip().partition("=")[0].partition(",")[0]), length, time
    )
    scale = re.search(r"\bJD(UT|TT)\b", head) or re.search(r":[0-9.]+ (UT|TT)", dated)
    epoch = stated.epoch
    if scale:
        epoch = float(clock().utc_to_tdb(np.array(epoch))) if scale[1] == "UT" else tt_to_tdb(epoch)
    centre, gm = _CENTRES[code[1]]
    is_equatorial = frame and "ecliptic" not in frame.lower()
    return Stated(
        stated.kind, stated.values, epoch, EQUATOR if is_equatorial else ECLIPTIC, centre, gm
    )


def _fact(head: str, label: str) -> str:
    found = re.search(rf"(?m)^\s*{label} *: *([^{{\n]*)", head)
    return found[1].strip() if found else ""


def _stated(given: dict[str, float], epoch: float, length: float, time: float) -> Stated:
    """Elements or a state, of which `length` and `time` make an au and a day."""
    check_date(epoch, "the epoch")
    try:
        if "EC" not in given:
            scales = [1 / length] * 3 + [time / length] * 3
            return Stated(
                "CAR", [given[key] * s for key, s in zip(_VECTORS, scales, strict=True)], epoch
            )
        shape = [given[key] for key in ("EC", "IN", "OM", "W")]
        if "TP" not in given and "MA" in given:
            return Stated("KEP", (given["A"] / length, *shape, given["MA"]), epoch)
        # A table may count the time of perihelion from the epoch.
        days = given["TP"] - epoch * (abs(given["TP"]) > 1e6)
        return Stated("COM", (given["QR"] / length, *shape, days), epoch)
    except KeyError as error:
        raise InputError(f"it lacks {error.args[0]}") from None


def encode(items: Sequence[Fit | Orbit]) -> list[str]:
    """For each item, the start of a batch file that gives Horizons its orbit; "" for no orbit."""
    return [_batch(orbit) if orbit else "" for orbit in orbits_of(items)]


def _batch(orbit: Orbit) -> str:
    el, label = orbit.elements, plain_name(joined(orbit))
    numbers: dict[str, float | None] = {"EPOCH": orbit.epoch, "EC": el.e, "QR": el.q_au}
    numbers |= {"TP": el.tp_jd_tdb, "OM": el.node_deg, "W": el.peri_deg, "IN": el.i_deg}
    if orbit.h_mag is not None and orbit.comet_slope is None:
        numbers |= {"H": orbit.h_mag, "G": orbit.g_slope}
    elif orbit.h_mag is not None and orbit.comet_slope is not None:
        numbers |= {"M1": orbit.h_mag, "K1": 2.5 * orbit.comet_slope}
    if orbit.nuclear is not None:
        numbers |= {"M2": orbit.nuclear.m2, "K2": orbit.nuclear.k2}
    if (force := orbit.nongrav) is not None:
        numbers |= zip(TERMS, (force.a1, force.a2, force.a3), strict=True)
        numbers |= {} if force.law == "marsden" else CONSTANTS[force.law]
        numbers |= {"DT": force.delay_days} if force.delay_days else {}
    settings = {
        "COMMAND": ";",
        "OBJECT": re.sub("['\"=;]", "", label)[:_NAME_WIDTH],
        "ECLIP": "J2000",
        **{key: repr(value).upper() for key, value in numbers.items()},
    }
    lines = [
        "!$$SOF",
        f"! name: {label.replace('=', ' ')}",
        *(f"{k} = '{v}'" for k, v in settings.items()),
    ]
    return "".join(f"{line}\n" for line in lines)
