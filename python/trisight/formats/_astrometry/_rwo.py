"""OrbFit's .rwo files, as NEODyS, AstDyS and ESA serve them.

Fields are told by their order and not their columns, which differ among the three.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..._base.constants import AU_KM, DAY_S, LIGHT_SPEED
from ..._base.files import numbered_lines
from ..._core import records
from ._cells import batch_of
from ._codes import ANGLE_STEPS, BOUNCES
from ._fields import Batch
from ._lines import check_skipped
from ._stations import station, usual_frequency_mhz

_N = r"[-+]?[0-9]{0,9}\.[0-9]{1,20}(?:E[-+]?[0-9]{1,2})?"
#: The object, the kind of measurement, its technique and a note, and the date.
_START = (
    r"[> ]{0,20}(?P<object>[^\s!].{0,30}?) {1,20}(?P<kind>[OSRVP]) (?:(?P<note2>\S) )?"
    r"(?:(?: {0,2}(?P<note1>\S)) )? {0,4}(?P<date>[0-9]{4} [0-9]{2} [0-9]{2}(?:\.[0-9]*)?)"
)
# Accuracy, sigma, whether that was forced, bias, and the residual if there was a fit.
_ERRORS = " +(?P<accuracy{0}>{1}) +(?P<rms{0}>{1}) +[TF] +{1}(?: +{1})?"
_ANGLE = r"[0-9]{2} [0-9]{2} [0-9]{2}\.[0-9]*"
_FIRST = re.compile(
    rf"{_START} +(?P<accuracyTime>{_N}) +(?P<ra>{_ANGLE}){_ERRORS.format('RA', _N)}"
    rf" +(?P<dec>[-+]{_ANGLE}){_ERRORS.format('Dec', _N)}?"
    r"(?: +(?P<mag>-?(?:[0-9]{2}|[0-9](?=\.| +[A-Za-z] ))(?:\.[0-9]{0,2})?)"
    r"(?: *(?P<band>[A-Za-z])\b)?(?: +-?[0-9]+\.[0-9]{2}){0,2})?"
    rf"(?: +(?P<astCat>\w))? +(?P<stn>\w{{3}})(?: +(?:{_N}|\*+))? +[0-2] +[0-2]"
)
_SECOND = re.compile(
    rf"{_START}(?: +(?P<unit>[12]))?(?P<xyz>(?: +[-+]?[0-9.]{{1,30}}){{3}}) +\w{{3}}"
)
# The measure, its accuracy, its sigma, whether that was forced, its bias, and perhaps a residual.
_RADAR = re.compile(
    rf"{_START} (?P<time>[0-9:.]{{8,15}}) +(?P<value>[-+]?[0-9]{{0,12}}\.[0-9]{{1,20}}) +{_N}"
    rf" +(?P<sigma>{_N}) +[TF] +{_N}(?: +(?:{_N}|\*+))? +(?P<trx>-?\w{{1,3}}) +(?P<rcv>-?\w{{1,3}})"
    rf"(?: +(?:{_N}|\*+))? +[0-2]"
)
_LIGHT_KM_DAY = LIGHT_SPEED * AU_KM
_HEADER = re.compile(r"[> ]*(?:!|END_OF_HEADER|\w+ *=|$)")
_LONGEST = 400


def read_rwo(text: Iterable[str], name: str, lines_before: int) -> Iterator[Batch]:
    """The rows. Their sigmas are kept; their biases, residuals and verdicts are not."""
    rows: list[dict[str, str]] = []
    numbers: list[int] = []
    radar: dict[int, dict[str, str]] = {}
    skipped: list[tuple[int, str]] = []
    for number, line in numbered_lines(text, name, lines_before):
        line = line[:_LONGEST].replace("\t", " ").rstrip()
        if found := _FIRST.fullmatch(line):
            rows.append(_row(found.groupdict("")))
            numbers.append(number)
        elif (found := _RADAR.fullmatch(line)) and found["kind"] in "RV":
            radar[number] = _radar_row(found.groupdict(""))
        elif not _HEADER.match(line) and (fault := _other(line, rows)):
            skipped.append((number, fault))
            check_skipped(len(skipped), name)
    echoes = batch_of(list(radar.values()), list(radar), []) if radar else None
    yield batch_of(rows, numbers, skipped)._replace(radar=echoes)


def _row(cells: dict[str, str]) -> dict[str, str]:
    # The digits are padded with zeros. The accuracy of RA may include cos(Dec).
    along = float(cells.pop("accuracyRA")) / 15 * 0.99
    steps = {
        "precision_time_s": float(cells.pop("accuracyTime")) * DAY_S,
        "precision_ra_arcsec": 15 * next((s for s in ANGLE_STEPS if s >= along), along),
        "precision_dec_arcsec": cells.pop("accuracyDec"),
    }
    del cells["kind"]
    cells["note2"] = cells["note2"] or "P"
    return cells | {field: str(step) for field, step in steps.items()}


def _radar_row(cells: dict[str, str]) -> dict[str, str]:
    """A range in km or its rate in km/day, each for half of the round trip."""
    time = f"{cells['date'].replace(' ', '-')}T{cells['time']}"
    frequency = usual_frequency_mhz(station(cells["trx"]), time)
    value, sigma = (2e6 * float(cells[name]) / _LIGHT_KM_DAY for name in ("value", "sigma"))
    numbers = {"delay_us": value * DAY_S, "rmsDelay": sigma * DAY_S}
    if cells["kind"] == "V":
        numbers = {"doppler": -value * frequency, "rmsDoppler": sigma * frequency}
    row = {field: cells[field] for field in ("object", "trx", "rcv")}
    row |= {"obsTime": time, "com": BOUNCES.get(cells["note2"].upper(), cells["note2"])}
    return row | {field: repr(number) for field, number in (numbers | {"frq": frequency}).items()}


def _other(line: str, rows: list[dict[str, str]]) -> str:
    """Take a line as the observer's position for the row above, or say why it is of no use."""
    found = _SECOND.fullmatch(line)
    if found and found["note2"] in ("s", "v"):
        above = rows[-1] if rows else {"object": "", "date": ""}
        if above["object"] != found["object"] or above["date"][:13] != found["date"][:13]:
            return "an observer's position whose first line is missing or unreadable"
        unit = "ICRF_AU" if found["unit"] == "2" else "ICRF_KM"
        above["sys"] = "WGS84" if found["note2"] == "v" else unit
        above |= zip(("pos1", "pos2", "pos3"), found["xyz"].split(), strict=True)
        return ""
    if re.match(_START, line):
        return "the .rwo record is damaged or cut short"
    return records.NOT_A_RECORD
