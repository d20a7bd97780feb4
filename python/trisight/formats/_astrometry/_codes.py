"""The one-character codes of 80-column records, and the words that ADES has for them."""

from __future__ import annotations

from ...observations._designations import BASE_62

#: Column 15, for each mode. The first is the one to write.
MODES = {
    "CCD": "CcDSVW",
    "CMO": "B",
    "PHO": " PAZ",
    "ENC": "e",
    "MER": "T",
    "MIC": "M",
    "OCC": "E",
    "PMT": "H",
    "NOR": "N",
    "VID": "n",
}
#: Column 14 in the order of the programmes' numbers. A letter there is taken for a note.
PROGRAMS = "0123456789!\"#$%&'()*+,-./[\\]^_`{|}~:;<=>?@"


def program_name(symbol: str) -> str:
    """The ADES name of the programme that column 14 stands for, or ""."""
    return "0" + BASE_62[PROGRAMS.index(symbol)] if len(symbol) == 1 and symbol in PROGRAMS else ""
