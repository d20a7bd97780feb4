"""The headings of a column of times, each of which may name a time scale."""

from __future__ import annotations

from typing import NamedTuple

#: Each scale, by the words for it.
SCALES = {"utc": "utc", "ut": "utc", "tai": "tai", "tt": "tt", "tdt": "tt", "tdb": "tdb"}

# Each form of time with its headings, the most trusted first. In a FITS header, DATE is when the
# file was made. In a survey's table, an epoch may be that of an orbit.
_FORMS = (
    ("obsTime", ("obsTime", "observationtime")),
    ("jd", ("jd", "juliandate", "jdobs", "obsjd", "jdmid", "fieldjd", "datetimejd")),
    ("mjd", ("mjd", "midpointmjd", "mjdmid", "mjdavg", "mjdobs", "obsmjd", "fieldmjd")),
    ("date", ("dateobs", "obsdate", "datetime", "date", "timestamp")),
    ("time", ("time", "timeobs", "", "midpoint", "epoch")),
)


class Heading(NamedTuple):
    """What a heading says of its column."""

    #: "jd" and "mjd" are numbers. The others are text: a date, a time of day or both.
    form: str
    scale: str


#: By field: a heading's letters, and then those of its scale. UTC is trusted before the others.
HEADINGS = {
    stem + word: Heading(form, scale)
    for scale in dict.fromkeys(SCALES.values())
    for form, stems in _FORMS
    for stem in stems
    for word in [""] * (scale == "utc") + [word for word in SCALES if SCALES[word] == scale]
    if stem + word
}
#: The field of each heading that has its scale first.
SCALE_FIRST = {
    word + stem.lower(): stem + word
    for stem in ("obsTime", "jd", "mjd", "datetime", "date", "time")
    for word in SCALES
}
