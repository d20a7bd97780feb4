"""OrbFit's files of elements, as NEODyS, AstDyS and ESA serve them: .ke0, .ke1, .eq0 and .eq1."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import MJD_ZERO
from ..._base.data import clock
from ..._base.files import numbered_lines
from ..._core.time import tt_to_tdb
from ...errors import InputError
from ...orbit import Orbit
from ._cells import check_date, number_in
from ._entries import Entry, Reading
from ._names import Names, parted
from ._published import ECLIPTIC, EQUATOR, KINDS, PRESSURE, Force, Stated, orbit_of

#: The words of each keyword's lines.
Record = dict[str, list[str]]

_AXES = {"ECLM J2000": ECLIPTIC, "EQUM J2000": EQUATOR}
#: In au/day**2, of a square metre to the tonne and of the Yarkovsky parameter.
_UNITS = (1e-3 * PRESSURE, 1e-10)
_MOST_WORDS = 200


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The records that hold an orbit."""
    for place, name, settings, record in _records(pieces, reading):
        names = parted(name)
        if reading.wants(*names):
            with reading.trying(place):
                yield Entry(_orbit(record, settings, names, reading))


def _records(
    pieces: Iterable[str], reading: Reading
) -> Iterator[tuple[str, str, dict[str, str], Record]]:
    """Each record's place, its object's name, its file's settings, and its words."""
    settings: dict[str, str] = {}
    record: Record = {}
    place, name = "", ""
    for number, text in numbered_lines(pieces, reading.name):
        text = text.partition("!")[0].lstrip("> \t").strip()
        keyword, *words = text.split() or [""]
        if words and re.fullmatch("[A-Z]{3}", keyword) and re.match("[-+.0-9]", words[0]):
            place = place if record else f"line {number}"
            if len(record.setdefault(keyword, [])) < _MOST_WORDS:
                record[keyword] += words
        elif text and keyword != "END_OF_HEADER":
            if record:
                yield place, name, settings, record
            record, name = {}, text.strip("'")
            if setting := re.fullmatch(r"(\w+)\s*=\s*'?([^']*)'?", text):
                settings, name = settings | {setting[1].lower(): " ".join(setting[2].split())}, ""
            elif settings.get("rectype") == "1L" and (
                line := re.fullmatch(r"('[^']*'|\S+)(.*)", text)
            ):
                words = line[2].split()
                kind = settings.get("elem", "KEP")
                own = {"MJD": words[:1], kind: words[1:7], "MAG": words[7:9]}
                yield f"line {number}", line[1].strip("'"), settings, own
    if record:
        yield place, name, settings, record


def _orbit(record: Record, settings: dict[str, str], names: Names, reading: Reading) -> Orbit:
    kind = next((kind for kind in KINDS if kind in record), None)
    if kind is None:
        raise InputError(f"it has no line of {', '.join(KINDS)}")
    if (axes := _AXES.get(settings.get("refsys", "ECLM J2000").upper())) is None:
        raise InputError(f"refsys is {settings['refsys'][:30]!r}, not {' or '.join(_AXES)}")
    six, (mjd,) = _numbers(record, kind, 6), _numbers(record, "MJD", 1, exactly=False)
    check_date(mjd, "MJD", is_mjd=True)
    if kind == "COM":
        six[5] -= mjd
    scale, jd = (*record["MJD"], "TDT")[1].upper(), mjd + MJD_ZERO
    if scale not in ("TDT", "TT", "TDB", "UTC"):
        raise InputError(f"the epoch's scale is {scale[:20]!r}, not TDT, TDB or UTC")
    epoch = jd if scale == "TDB" else tt_to_tdb(jd)
    epoch = float(clock().utc_to_tdb(np.array(jd))) if scale == "UTC" else epoch
    force, places, lost = _force(record)
    reading.drifts(names.object, lost)
    h, g, *_ = (*_numbers(record, "MAG"), None, None)
    light = {"h_mag": None if h is None or h < -9 else h, "g_slope": g}
    covariance = _covariance(record, places) if "COV" in record else None
    return orbit_of(Stated(kind, six, epoch, axes), names, "full", light, force, covariance)


def _numbers(
    record: Record, keyword: str, count: int | None = None, exactly: bool = True
) -> list[float]:
    words = record.get(keyword, [])[: None if exactly else count]
    if count not in (None, len(words)):
        raise InputError(f"{keyword} has {len(words)} numbers, not {count}; is the file cut short?")
    numbers = [number_in({keyword: word.upper().replace("D", "E")}, keyword) for word in words]
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"{keyword} holds NaN or infinity")
    return numbers


def _force(record: Record) -> tuple[Force | None, list[int | None], str]:
    """The force, the place among our nine of each term that was solved for, and what is lost."""
    model, _, _, *solved = (*_numbers(record, "LSP"), 0, 0, 0)[: max(3, len(record.get("LSP", ())))]
    terms = _numbers(record, "NGR")
    # The asteroids' model has the ratio of area to mass, and then Yarkovsky's A2.
    if model != 1 or len(terms) != 2:
        return None, [None] * len(solved), "terms" * bool(any(terms) or solved)
    if not any(terms) and not solved:
        return None, [], ""
    force = Force((terms[0] * _UNITS[0], terms[1] * _UNITS[1], 0.0), "inverse-square")
    return force, [{1.0: 6, 2.0: 7}.get(one) for one in solved], ""


def _covariance(record: Record, places: list[int | None]) -> Floats:
    size = 6 + len(places)
    upper = np.zeros((size, size))
    upper[np.triu_indices(size)] = _numbers(record, "COV", size * (size + 1) // 2)
    into = np.array([[own == place for place in (*range(6), *places)] for own in range(9)], float)
    into[6:8] *= np.array(_UNITS)[:, None]
    full: Floats = into @ (upper + np.triu(upper, 1).T) @ into.T
    return full
