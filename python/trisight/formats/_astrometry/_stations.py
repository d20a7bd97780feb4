"""The radar stations."""

from __future__ import annotations

import re

from ._spellings import site_code

#: The MPC's code for each of JPL's numbers. Its -14 is the Deep Space Network's DSS 14.
_CODES = {
    **{1: "251", 2: "254", 9: "256", 13: "252", 14: "253", 25: "257", 34: "272"},
    **{35: "263", 36: "264", 38: "255", 43: "265", 47: "271", 73: "259", 74: "287"},
}
#: Each transmitter's frequencies in MHz, with the month from which each was usual.
_FREQUENCIES = {
    "251": {"": 2380.0},
    "252": {"": 2388.0, "1990-01": 7190.0},
    "253": {"": 8510.0, "1999-09": 8560.0},
    "254": {"": 7840.0},
}


def station(text: str) -> str:
    """The MPC's code for a station. JPL's number stays as it is if the station has none."""
    if found := re.search(r"(?:DSS[- ]?|(?<!\w)-)0*([0-9]{1,3})\b", text):
        return _CODES.get(int(found[1]), f"-{found[1]}")
    code = site_code(text)
    # Old tables have this code for EISCAT. It is now a spacecraft's.
    return "259" if code == "273" else code


def usual_frequency_mhz(transmitter: str, iso_date: str) -> float:
    """What a station transmitted at. For one that is not listed, that of Goldstone's DSS 14."""
    periods = _FREQUENCIES.get(transmitter, _FREQUENCIES["253"])
    return periods[max(start for start in periods if start <= iso_date)]
