"""The errors to assume when none are stated.

Vereš, Farnocchia, Chesley and Chamberlin, "Statistical analysis of astrometric errors for the most
productive asteroid surveys" (2017), with later surveys and spacecraft added. Arcseconds an axis.
"""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats
from ..._base.labels import Flags, Labels
from ._groups import groups

_1890, _1950, _1995 = 2411368.5, 2433282.5, 2449718.5

_BY_SITE = {
    code: sigma
    for sigma, codes in {
        0.2: "F51 F52",
        0.3: "645 673 H01",
        0.4: "J04 K91 K92 K93 Q63 Q64 V37 W85 W86 W87 E10 F65",
        0.5: "G96 689 950 W84",
        0.6: "G45 608",
        0.75: "D29 E12",
        0.8: "699 T05 T07 T08 M22 W68",
        1.0: "704 C51 J75",
        1.3: "250",
        2.0: "247 270",
        60.0: "249 C49 C50",
    }.items()
    for code in codes.split()
}
# Sigma before, the Julian date of the change, sigma after.
_IMPROVED = {
    "703": (1.0, 2456658.5, 0.8),
    "691": (0.6, 2452640.5, 0.5),
    "644": (0.6, 2452883.5, 0.4),
}
_BY_CATALOG = {
    "568": {"USNOB1": 0.5, "USNOB2": 0.5, "PPMXL": 0.2, "Gaia": 0.1},
    "T09": {"Gaia": 0.1},
    "T12": {"Gaia": 0.1},
    "T14": {"Gaia": 0.1},
    "Y28": {"PPMXL": 0.3, "Gaia": 0.3},
}
# One observer's programme at a shared site, as column 14 and as ADES spell it.
_PROGRAMS = {"G83": ("2", "02"), "309": ("&", "0F")}
_IN_PROGRAM = {"UCAC4": 0.3, "PPMXL": 0.3, "Gaia": 0.2}
_BY_MODE = {"MER": 0.5, "ENC": 0.75, "VID": 1.0, "PMT": 0.2, "MIC": 2.0, "OCC": 0.2}
_PHOTOGRAPHIC = ("PHO", "NOR")
_UNKNOWN = ("", "UNK")


def assumed_sigma(
    jd_utc: Floats,
    sites: Labels,
    modes: Labels,
    catalogs: Labels,
    programs: Labels,
    in_space: Flags,
) -> Floats:
    """Each row's sigma. A row of unknown mode is taken for a plate before 1995, else for a CCD."""
    columns = (sites, modes, catalogs, programs)
    kind = in_space.astype(np.intp)
    for column in columns:
        kind = kind * len(column.names) + column.codes
    example, _, index = groups(kind)
    cases = ([column.names[code] for code in column.codes[example].tolist()] for column in columns)
    rules = list(map(_rule, *cases, in_space[example].tolist()))
    plates_until, before, change, after = np.array(rules).reshape(-1, 4).T.take(index, axis=1)
    plate = np.where(jd_utc < _1890, 10.0, np.where(jd_utc < _1950, 5.0, 2.5))
    return np.where(jd_utc < plates_until, plate, np.where(jd_utc < change, before, after))


def _rule(
    site: str, mode: str, catalog: str, program: str, in_space: bool
) -> tuple[float, float, float, float]:
    """The date until which such a row counts as a plate; then sigma, a date, and sigma after it."""
    if mode in _BY_MODE:
        return _1890, _BY_MODE[mode], 0.0, _BY_MODE[mode]
    # Nothing electronic is older than 1950, whatever a converter wrote as its mode.
    plates_until = np.inf if mode in _PHOTOGRAPHIC else _1995 if mode in _UNKNOWN else _1950
    if site in _IMPROVED:
        return plates_until, *_IMPROVED[site]
    by_catalog = _IN_PROGRAM if program in _PROGRAMS.get(site, ()) else _BY_CATALOG.get(site, {})
    sigma = (
        by_catalog.get("Gaia" if catalog.startswith("Gaia") else catalog)
        or _BY_SITE.get(site)
        or (1.5 if in_space or catalog in _UNKNOWN else 1.0)
    )
    return plates_until, sigma, 0.0, sigma
