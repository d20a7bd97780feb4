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
#: The last digits that RA may have in seconds of time, and Dec in arcseconds.
ANGLE_STEPS = (0.001, 0.01, 0.1, 0.6, 1, 6, 60)
#: The `com` of ADES for each letter of a radar bounce: centre of mass, surface, or peak of power.
BOUNCES = {"C": "1", "S": "0", "P": "0"}

_MODE_OF = {note: mode for mode, notes in MODES.items() for note in notes}


def first_note(note: str) -> dict[str, str]:
    """What column 14 says, by ADES field."""
    return {"notes": note if note.isalpha() else "", "prog": program_name(note)}


def second_note(kind: str) -> dict[str, str]:
    """What column 15 says, by ADES field."""
    return {
        "mode": "OFF" if kind == "O" else _MODE_OF.get(kind, ""),
        "subFrm": "B1950.0" if kind == "A" else "",
        "deprecated": "X" if kind in ("X", "x") else "",
    }


def program_name(symbol: str) -> str:
    """The ADES name of the programme that column 14 stands for, or ""."""
    return "0" + BASE_62[PROGRAMS.index(symbol)] if len(symbol) == 1 and symbol in PROGRAMS else ""
