"""The one-character codes of 80-column records, and the words that ADES has for them."""

from __future__ import annotations

from ...observations._designations import BASE_62

_CATALOGS = """a USNOA1 b USNOSA1 c USNOA2 d USNOSA2 o USNOB1 s USNOB2 v NOMAD S URAT1 T URAT2
    5 UBSC e UCAC1 r UCAC2 u UCAC3 q UCAC4 Y UCAC5 U Gaia1 V Gaia2 W Gaia3 X Gaia3E 3 Gaia_Int
    6 Gaia_2016 h GSC1.0 i GSC1.1 j GSC1.2 k GSC2.2 M GSC2.3 m GSCACT z GSC f Tyc1 g Tyc2 y Hip1
    x Hip2 l ACT L 2MASS N SDSS7 n SDSS8 w CMC14 Q CMC15 Z ATLAS2 1 PS1_DR1 2 PS1_DR2 p PPM
    t PPMXL O SSTRC1 R SSTRC4 P MPOSC3 A AC B SAO1984 C SAO D AGK3 E FK4 F ACRS G LickGas H Ida93
    I Perth70 J COSMOS K Yale 0 IHW 4 GZ"""
#: Column 72.
CATALOGS = dict(zip(_CATALOGS.split()[::2], _CATALOGS.split()[1::2], strict=True))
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

_LOOSE = str.maketrans("", "", " -_.")
_BY_LOOSE_NAME = {
    **{name.lower().translate(_LOOSE): name for name in CATALOGS.values()},
    **{f"gaiadr{release}": f"Gaia{release}" for release in "123"},
    **{"gaiaedr3": "Gaia3E", "usnob10": "USNOB1", "usnoa20": "USNOA2", "unk": ""},
}


def catalog_name(text: str) -> str:
    """The ADES name of a star catalogue, from its code or a loose spelling; "" for UNK."""
    return CATALOGS.get(text) or _BY_LOOSE_NAME.get(text.lower().translate(_LOOSE), text)


def program_name(symbol: str) -> str:
    """The ADES name of the programme that column 14 stands for, or ""."""
    return "0" + BASE_62[PROGRAMS.index(symbol)] if len(symbol) == 1 and symbol in PROGRAMS else ""
