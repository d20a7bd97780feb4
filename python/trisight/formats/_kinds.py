"""Telling files of orbits from one another, and from files of observations."""

from __future__ import annotations

import re

#: What a file of each kind may be, for messages.
OBSERVATIONS = (
    "80-column records, ADES, .rwo, the MPC's JSON, JPL's radar, "
    "or CSV with obsTime, ra, dec and stn"
)
ORBITS = (
    "trisight's JSON or CSV, the MPC's lines, JSON or circulars, JPL's SBDB or Horizons, OrbFit, "
    "Sorcha, layup or XEphem"
)


def _heading(words: str) -> str:
    return rf"(?=[^\n]*?(?<![a-z0-9_])(?:{words})(?![a-z0-9_]))"


#: The header of another program's table of orbits.
TABLE_HEADER = (
    rf"(?im)^(?=[^\n]{{0,9999}}$)(?![^\n]*[0-9]{{5}})(?:{_heading('om|node')}{_heading('e|ecc')}"
    rf"{_heading('w|peri|argperi')}{_heading('a|q')}|{_heading('xdot')}{_heading('format')})"
)
_OUR_KEY = r'"(?:format_version|epoch_jd_tdb)"\s*:'
# Each reader's module, with words of which its files hold one, and a surer sign.
_SIGNS = {
    "_json": (('"',), _OUR_KEY),
    "_mpc_orb_json": (('"',), r'"coefficient_values"\s*:'),
    "_sbdb_json": (
        ('"',),
        r'\(SBDB\) API|"(?:model_pars|ca_data|radar_obs)"\s*:|"elements"\s*:\s*\[\s*\{',
    ),
    "_lists_json": (('"',), r'"(?:Peri|argPeri)"\s*:|"fields"\s*:\s*\[[^]]*"om"'),
    "_csv": (("epoch",), r"(?i)epoch[ _-]jd[ _-]tdb"),
    "_horizons": (
        ("=", "$$soe"),
        r"\$\$SOE|\bEC ?= ?'?[ .0-9](?s:.{0,999})\bOM ?=|\bVX ?= ?[-+ .0-9]",
    ),
    "_orbfit": (
        ("oef", "mjd"),
        r"format *= *'?OEF|(?m:^[> ]*(?:KEP|EQU|CAR|COM) [-+.0-9EDed ]+\n[> ]*MJD )",
    ),
    "_mpec": (("incl.",), r"(?s)Peri\. +[0-9].{0,200}Node +[0-9].{0,200}Incl\. +[0-9]"),
    "_xephem": (
        (",e,", ",h,", ",p,"),
        r"(?m)^[^,\n]+,[ehp](?:,[-+ ./0-9|Ee]*){6},",
    ),
    "_tables": (("om", "node", "xdot"), TABLE_HEADER),
    # An angle, then the inclination and eccentricity of MPCORB, or a comet's date, q and e.
    "_lines": (
        (".",),
        r" [A-L]\d\d[1-9A-C][1-9A-V](?:[ \t]+\d+\.\d+){7}"
        r"|\d{3} +\d\d? +\d\d?\.\d+(?:[ \t]+\d+\.\d{3,}){5}"
        r"|[CPDXA][!-~]{7} +-?\d{1,4} +\d\d? +\d\d?(?:\.\d*)?(?: +\d+\.\d*){2}(?: +[\d.]+){3}",
    ),
}
#: These may stand beside observations: in a circular, or as more columns of a survey's table.
BESIDE_OBSERVATIONS = ("_mpec", "_tables", "_lists_json", "_horizons", "_xephem", "_orbfit")


def orbit_kind(start: str) -> str | None:
    """The module that reads the orbits of a file that begins so, if it holds any."""
    lowered = start.lower()
    for kind, (words, sign) in _SIGNS.items():
        if any(word in lowered for word in words) and re.search(sign, start):
            return kind
    return None


def neither(name: str, wanted: str) -> str:
    """What to say of a file that holds nothing known, and was read for what is `wanted`."""
    other = "orbits" if wanted == "observations" else "observations"
    return (
        f"{name} holds no {wanted}, and no {other} either. Observations are read from "
        f"{OBSERVATIONS}; orbits from {ORBITS}"
    )
