"""The ADES fields, the other headings that stand for them, and a batch of rows as parsed."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.labels import Flags, Labels, blank
from ._time_headings import HEADINGS, SCALE_FIRST

#: The optional numbers of an Observations, and their ADES fields.
NUMBER_FIELDS = {
    "rms_ra_arcsec": "rmsRA",
    "rms_dec_arcsec": "rmsDec",
    "rms_corr": "rmsCorr",
    "rms_time_s": "rmsTime",
    "mag": "mag",
}
#: An optical record's fields, in the order that the standard fixes.
OPTICAL = (
    *("permID", "provID", "artSat", "trkSub", "obsID", "obsSubID", "trkID", "trkMPC", "mode"),
    *("stn", "sys", "ctr", "pos1", "pos2", "pos3", "vel1", "vel2", "vel3", "posCov11"),
    *("posCov12", "posCov13", "posCov22", "posCov23", "posCov33", "prog", "obsTime", "rmsTime"),
    *("ra", "dec", "rmsRA", "rmsDec", "rmsCorr", "astCat", "mag", "rmsMag", "band", "fltr"),
    *("photCat", "photAp", "nucMag", "logSNR", "seeing", "exp", "rmsFit", "nStars", "ref", "disc"),
    *("subFrm", "subFmt", "precTime", "precRA", "precDec", "uncTime", "notes", "remarks"),
    *("orbProd", "orbID", "resRA", "resDec", "selAst", "sigRA", "sigDec", "sigCorr", "sigTime"),
    *("biasRA", "biasDec", "biasTime", "photProd", "resMag", "selPhot", "sigMag", "biasMag"),
    *("photMod", "deprecated"),
)
#: Likewise a radar record's, without those of an earlier fit.
RADAR_FIELDS = (
    *("permID", "provID", "artSat", "trkSub", "obsID", "trx", "rcv", "prog", "obsTime", "doppler"),
    *("rmsDoppler", "delay", "rmsDelay", "logSNR", "com", "frq", "ref", "remarks"),
)
#: The numbers of a Radar, and their fields. ADES has `delay` instead, in seconds.
RADAR_NUMBERS = {
    "delay_us": "delay_us",
    "doppler_hz": "doppler",
    "frequency_mhz": "frq",
    "sigma_delay_us": "rmsDelay",
    "sigma_doppler_hz": "rmsDoppler",
}
_NUMBERS = (
    *("pos1", "pos2", "pos3", "rmsTime", "rmsRA", "rmsDec", "rmsCorr", "mag", "precTime", "precRA"),
    *("precDec", "raStar", "decStar", "deltaRA", "deltaDec", "dist", "pa", "precision_time_s"),
    *("precision_ra_arcsec", "precision_dec_arcsec", "rmsDist", "rmsPA"),
    *("delay", *RADAR_NUMBERS.values()),
)
#: How each field's cells are parsed.
KINDS = {
    **dict.fromkeys((*OPTICAL, "obsCenter", "object", "timeScale"), "text"),
    **dict.fromkeys(("trx", "rcv", "com", "surface"), "text"),
    # The columns of an 80-column record, as astroquery names them.
    **dict.fromkeys(("number", "desig", "comettype", "note1", "note2"), "text"),
    **dict.fromkeys(_NUMBERS, "number"),
    **dict.fromkeys(("ra", "dec", "ra_deg", "ra_hours"), "rounded"),
    **{field: "rounded" if "jd" in form else "time" for field, (form, _) in HEADINGS.items()},
}
_ALIASES = {
    "object": "designation name objid objectid objectname target targetname ssobjectid",
    "stn": "site station obscode observatory observatorycode mpccode sitecode stationcode",
    "timeScale": "timesys timesystem",
    "disc": "discovery",
    "ra": "raj2000 rightascension",
    "ra_deg": "radegrees",
    "ra_hours": "rah rahr rahrs rahour rahms",
    "dec": "decdeg decdegrees decdms decj2000 declination decl",
    "rmsRA": "rmsraarcsec",
    "rmsDec": "rmsdecarcsec",
    "rmsTime": "rmstimes",
    "astCat": "catalog catalogue",
    "prog": "program",
    "mag": "magnitude",
    "sys": "observerframe",
    "trx": "transmitter",
    "rcv": "receiver",
    "doppler": "dopplerhz",
    "frq": "frequencymhz",
    "rmsDelay": "sigmadelayus",
    "rmsDoppler": "sigmadopplerhz",
}


def key(heading: str) -> str:
    """A heading's letters and digits, in lower case."""
    return re.sub("[^a-z0-9]", "", heading.lower())


#: The field that each heading's key stands for.
FIELDS = {
    **{field.lower().replace("_", ""): field for field in KINDS},
    **{alias: field for field, aliases in _ALIASES.items() for alias in aliases.split()},
    **SCALE_FIRST,
}
#: The fields that are carried along as text, for the writers.
DETAILS = tuple(
    field
    for field in OPTICAL
    if KINDS[field] == "text"
    and field not in ("mode", "stn", "sys", "ctr", "prog", "astCat", "band", "deprecated")
)
#: The reason with which the extension passes over a line of an 80-column radar record.
RADAR = "a radar record: only directions are used"
OFFSET = "an offset from another body, not a position"
#: The column that holds the lines of an ADES header, as PSV writes them.
CONTEXT = "#"
#: The column that holds the headings that were not read, one a line.
UNKNOWN = "?"


class Numbers(NamedTuple):
    """A numeric column, NaN where a cell is empty or odd."""

    #: For times, seconds of the day.
    values: Floats
    #: The unit of each value's last digit; empty unless the column is "rounded" or "time".
    steps: Floats
    #: For times, the Julian date of the day's beginning; otherwise empty.
    days: Floats
    #: The row and text of each cell that is spelled unusually.
    odd: list[tuple[int, str]]

    def rows(self, kept: Flags) -> Numbers:
        """Some of the rows."""
        places = (kept.cumsum() - 1).tolist() if self.odd else []
        values, steps, days = (array[kept] if len(array) else array for array in self[:3])
        return Numbers(values, steps, days, [(places[r], text) for r, text in self.odd if kept[r]])


class Batch(NamedTuple):
    """Rows as parsed, by field. A field that has a heading and no filled cell is None."""

    lines: NDArray[np.int64]
    columns: dict[str, Any]
    skipped: list[tuple[int, str]]
    #: The format fixes each field's unit.
    standard: bool = True
    #: Each name is in the field for its kind, in its standard spelling.
    sorted_names: bool = False
    #: The radar rows, if the format sets them apart. Otherwise they are among the others.
    radar: Batch | None = None

    def rows(self, kept: Flags) -> Batch:
        """Some of the rows, and none of the lines that were skipped."""
        columns = {field: cells and cells.rows(kept) for field, cells in self.columns.items()}
        return self._replace(lines=self.lines[kept], columns=columns, skipped=[])

    def text(self, field: str) -> Labels:
        """A text column, blank if it is absent."""
        return self.columns.get(field) or blank(len(self.lines))


def column(cells: dict[str, Any] | None) -> Labels | Numbers | None:
    """A column as the extension hands it over."""
    if cells is None:
        return None
    return Labels(**cells) if "codes" in cells else Numbers(**cells)
