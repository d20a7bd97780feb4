"""OrbFit's .rwo files, as NEODyS, AstDyS and ESA serve them.

Fields are told by their order and not their columns, which differ among the three.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..._base.constants import DAY_S
from ..._base.files import numbered_lines
from ..._core import records
from ._cells import batch_of
from ._codes import ANGLE_STEPS
from ._fields import RADAR, Batch
from ._lines import check_skipped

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
_HEADER = re.compile(r"[> ]*(?:!|END_OF_HEADER|\w+ *=|$)")
_LONGEST = 400


def read_rwo(text: Iterable[str], name: str, lines_before: int) -> Iterator[Batch]:
    """The optical rows. Their sigmas are kept; their biases, residuals and verdicts are not."""
    rows: list[dict[str, str]] = []
    numbers: list[int] = []
    skipped: list[tuple[int, str]] = []
    for number, line in numbered_lines(text, name, lines_before):
        line = line[:_LONGEST].replace("\t", " ").rstrip()
        if found := _FIRST.fullmatch(line):
            rows.append(_row(found.groupdict("")))
            numbers.append(number)
        elif not _HEADER.match(line) and (fault := _other(line, rows)):
            skipped.append((number, fault))
            check_skipped(len(skipped), name)
    yield batch_of(rows, numbers, skipped)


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
    if start := re.match(_START, line):
        return RADAR if start["kind"] in "RV" else "the .rwo record is damaged or cut short"
    return records.NOT_A_RECORD
