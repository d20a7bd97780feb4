"""Orbits as a flat table, one row an object. It holds neither samples nor alternatives."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base.constants import MJD_ZERO, USUAL_G
from ..._base.text import guard_cell, printable, unguard_cell
from ...errors import InputError
from ...orbit import NonGravity, NuclearMagnitude, Orbit
from ...twobody import from_elements
from .._astrometry._spellings import ungrouped
from ._cells import Table, check_date, check_name, number_in, plain_keys
from ._entries import Entry, Reading, u_of
from ._published import check_shape
from ._summary import (
    ELEMENTS,
    MORE_TRAITS,
    QUALITY,
    RADAR,
    TRAITS,
    Summary,
    more_traits,
    summaries,
    traits,
)

if TYPE_CHECKING:
    from ...orbit._fit import Fit

STATE = ("x_au", "y_au", "z_au", "vx_au_per_day", "vy_au_per_day", "vz_au_per_day")
FORCE = ("a1_au_per_day2", "a2_au_per_day2", "a3_au_per_day2")
SIGMAS = tuple(f"sigma_{name}" for name in ELEMENTS)
_PARAMETERS = ("x", "y", "z", "vx", "vy", "vz", "a1", "a2", "a3")
# The lower triangle row by row, so that the state's own part comes first.
TRIANGLE = np.tril_indices(9)
COVARIANCE = tuple(f"cov_{_PARAMETERS[j]}_{_PARAMETERS[i]}" for i, j in zip(*TRIANGLE, strict=True))
OF_STATE = 21
_OF_DELAY = tuple(f"cov_{name}_delay" for name in (*_PARAMETERS, "delay"))
# It follows the law's name, so that a reader which knows of no delay refuses the row.
_DELAYED = " delayed"
SHAPE = ("e", "i_deg", "node_deg", "peri_deg")
# As a share of the distance or the speed: a fifth of an arcsecond, seen from the Sun.
AGREEMENT = 1e-6
_HEADS = "(?i)epoch[ _-]jd[ _-]tdb"
_DATE = re.compile(r"[0-9]{7}(?:[.,][0-9]*)?")
_TEXTS = (
    "object",
    "status",
    "message",
    "model",
    "orbit_class",
    "nongrav_law",
    "remarks",
    "impact_body",
    "considered_law",
    "bound_to",
    "name",
    "constraints",
    "choices",
)
_IMPACT = ("body", "jd_tdb", "probability", "earliest_jd_tdb", "latest_jd_tdb")
COLUMNS = (
    *("object", "status", "message", "model", "epoch_jd_tdb", *ELEMENTS, *SIGMAS, *QUALITY),
    *("n_alternatives", *TRAITS, *STATE, "nongrav_law", *FORCE, *COVARIANCE),
    *("remarks", *(f"impact_{name}" for name in _IMPACT)),
    *("considered_law", "bound_to", "name"),
    *(*MORE_TRAITS, *RADAR, "constraints", "delay_days", *_OF_DELAY, "choices"),
)
FRAME = (",".join(COLUMNS) + "\n", "", "")

_EMPTY = {name: "" if name in _TEXTS else math.nan for name in COLUMNS}


def rows(items: Sequence[Fit | Orbit]) -> list[dict[str, Any]]:
    """Each item's values by the names in COLUMNS."""
    return [_row(summary) for summary in summaries(items)]


def encode(items: Sequence[Fit | Orbit]) -> list[str]:
    """Each item as one line."""
    return [line(row.values()) for row in rows(items)]


def line(values: Iterable[Any]) -> str:
    """A line of CSV: numbers in full, nothing for NaN, and text that no spreadsheet will run."""
    cells = [
        quoted(value) if isinstance(value, str) else str(value) if value == value else ""
        for value in values
    ]
    return ",".join(cells) + "\n"


def quoted(text: str) -> str:
    """A cell of text."""
    text = guard_cell(printable(text))
    return (
        '"' + text.replace('"', '""') + '"' if "," in text or ";" in text or '"' in text else text
    )


def _row(summary: Summary) -> dict[str, Any]:
    known = {**summary.verdict, **summary.quality, "n_alternatives": len(summary.alternatives)}
    row, orbit = _EMPTY | {"remarks": " ".join(summary.remarks)}, summary.orbit
    known |= zip(RADAR, summary.radar, strict=True)
    if summary.constraints:
        row["constraints"] = " ".join(f"{key}={x!r}" for key, x in summary.constraints.items())
    if summary.choices:
        row["choices"] = json.dumps(summary.choices)
    if summary.impact is not None:
        row.update({f"impact_{name}": getattr(summary.impact, name) for name in _IMPACT})
    if orbit is not None:
        known |= traits(orbit) | {"bound_to": orbit.bound_to, "name": orbit.name}
        known |= more_traits(orbit)
        if (hazard := known["potentially_hazardous"]) is not None:
            known["potentially_hazardous"] = int(hazard)
        row.update(vars(orbit.elements), epoch_jd_tdb=orbit.epoch)
        row.update(zip(STATE, orbit.state.tolist(), strict=True))
        if orbit.sigmas is not None:
            row.update(zip(SIGMAS, vars(orbit.sigmas).values(), strict=True))
        if (force := orbit.nongrav) is not None:
            row.update(zip(FORCE, (force.a1, force.a2, force.a3), strict=True))
            row["nongrav_law"] = force.law + _DELAYED * bool(force.delay_days)
            row["delay_days"] = force.delay_days
            if force.delay_covariance is not None:
                row.update(zip(_OF_DELAY, force.delay_covariance.tolist(), strict=True))
        elif (force := orbit.considered) is not None:
            row["considered_law"] = force.law
        if orbit.covariance is not None:
            count = OF_STATE if force is None or force.covariance is None else None
            row.update(zip(COVARIANCE[:count], orbit._joint()[TRIANGLE].tolist(), strict=False))
    row.update({name: value for name, value in known.items() if value is not None})
    return row


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The rows that hold an orbit: a state, or failing that the elements."""
    for number, cells in table(reading).read(pieces):
        yield from entries_of(cells, f"line {number}", reading)


def table(reading: Reading) -> Table:
    """One that knows our header."""
    return Table(reading, _HEADS, _header, "epoch_jd_tdb")


def entries_of(cells: dict[str, str], place: str, reading: Reading) -> Iterator[Entry]:
    """The row's orbit, if it is wanted and has one."""
    name, status, message = (unguard_cell(cells.get(key, "")) for key in _TEXTS[:3])
    status = status.lower()
    if not reading.wants(name, cells.get("name", "")):
        return
    if status == "failed":
        reading.pass_over(place, f"its fit failed ({message})", name)
        return
    try:
        _check(cells, name or cells.get("name", ""))
        orbit = _orbit(cells, name)
        is_dated = _DATE.fullmatch(ungrouped(cells.get("last_jd_utc", "")))
        last = float(is_dated[0].replace(",", ".")) if is_dated else -math.inf
    except InputError as error:
        reading.pass_over(place, str(error))
        return
    if status in ("short-arc", "ambiguous"):
        reading.doubt(name or place, f"the fit is {status}, and only JSON keeps all its orbits")
    if contradiction := _contradiction(cells, orbit):
        reading.doubt(place, contradiction)
    remarks = cells.get("remarks", "").split()
    yield Entry(orbit, (), status, message, remarks, last, u_of(cells.get("uncertainty_u")))


def _header(cells: list[str]) -> list[str]:
    names = plain_keys(cells)
    return names if "epoch_jd_tdb" in names else []


def _check(cells: dict[str, str], name: str) -> None:
    """Refuse what people mistype. A row that trisight wrote may have any name and any date."""
    if "model" in cells and STATE[0] in cells:
        return
    check_name(name)
    used = ("epoch_jd_tdb",) if STATE[0] in cells else ("epoch_jd_tdb", "tp_jd_tdb")
    dates = {key: number_in(cells, key) for key in used if key in cells}
    # Two bodies may count their days from any origin.
    if cells.get("model") != "two-body" or max(dates.values(), default=0) > MJD_ZERO:
        for key, date in dates.items():
            check_date(date, key)
    if STATE[0] not in cells and "e" in cells and "i_deg" in cells:
        check_shape(number_in(cells, "e"), number_in(cells, "i_deg"), ("e", "i_deg"))


def _orbit(cells: dict[str, str], name: str) -> Orbit:
    epoch = number_in(cells, "epoch_jd_tdb")
    if any(key in cells for key in STATE):
        state: Any = [number_in(cells, key) for key in STATE]
    else:
        state = from_elements(
            {key: number_in(cells, key) for key in ELEMENTS if key in cells}, epoch
        )
    joint, force, considered = _joint(cells), None, None
    errors = joint[6:] if joint is not None and COVARIANCE[-1] in cells else None
    if "nongrav_law" in cells or any(key in cells for key in FORCE):
        a1, a2, a3 = (number_in(cells, key) for key in FORCE)
        law, delayed, _ = cells.get("nongrav_law", "").lower().partition(_DELAYED)
        delay = number_in(cells, "delay_days") if delayed or "delay_days" in cells else 0.0
        of_delay: Any = [number_in(cells, key) for key in _OF_DELAY if _OF_DELAY[-1] in cells]
        force = NonGravity(a1, a2, a3, law, errors, delay, of_delay or None)
    elif "considered_law" in cells:
        considered = NonGravity(law=cells["considered_law"].lower(), covariance=errors)
    light = {key: number_in(cells, key) for key in TRAITS[-3:] if key in cells}
    return Orbit(
        epoch,
        state,
        None if joint is None else joint[:6, :6],
        cells.get("model", "planets").lower(),
        object=name,
        name=unguard_cell(cells.get("name", "")),
        nongrav=force,
        h_mag=light.get("h_mag"),
        g_slope=light.get("g_slope", USUAL_G),
        comet_slope=light.get("comet_slope"),
        considered=considered,
        nuclear=NuclearMagnitude(*(number_in(cells, key) for key in ("m2", "k2")))
        if "m2" in cells
        else None,
    )


def _contradiction(cells: dict[str, str], orbit: Orbit) -> str:
    """What to say of a row that gives its orbit in several ways, if they disagree."""
    stated = STATE[0] in cells
    pairs = [("q_au", "tp_jd_tdb")] * stated
    # Near a parabola, a and the mean anomaly hold too few digits to be compared.
    if (stated or "q_au" in cells or "tp_jd_tdb" in cells) and orbit.elements.e < 0.99:
        pairs.append(("a_au", "mean_anomaly_deg"))
    if all(_agrees(cells, (*pair, *SHAPE), orbit) for pair in pairs):
        return ""
    if stated:
        return (
            "the elements disagree with the state, which was used; "
            "to use the elements, delete the columns x_au to vz_au_per_day"
        )
    return "a_au and mean_anomaly_deg disagree with q_au and tp_jd_tdb, which were used"


def _agrees(cells: dict[str, str], keys: tuple[str, ...], orbit: Orbit) -> bool:
    if not all(key in cells for key in keys):
        return True
    try:
        state = from_elements({key: number_in(cells, key) for key in keys}, orbit.epoch)
    except InputError:
        return False
    with np.errstate(all="ignore"):
        gaps, sizes = (abs(six).reshape(2, 3).max(1) for six in (state - orbit.state, orbit.state))
    return bool((gaps <= AGREEMENT * sizes).all())


def _joint(cells: dict[str, str]) -> Any:
    """The covariance of the state and the force, or None."""
    given = [index for index, key in enumerate(COVARIANCE) if key in cells]
    if not given:
        return None
    keys = COVARIANCE[:OF_STATE] if given[-1] < OF_STATE else COVARIANCE
    i, j = (indices[: len(keys)] for indices in TRIANGLE)
    joint = np.zeros((9, 9))
    joint[i, j] = joint[j, i] = [number_in(cells, key) for key in keys]
    return joint
