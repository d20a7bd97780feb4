"""Small invented files of astrometry, and comparing what is read from them."""

import io
import warnings

import numpy as np

import trisight as ts
from support.strict import assert_close_or_blank, assert_equal

RECORDS = """\
     K24Y04R* C2024 12 25.30494112 43 47.961-00 30 00.55         17.3 GW     024
     K24Y04R 2C2024 12 26.42232 09 30 31.27 -07 15 21.8          16.1 Gq     703
     K24Y04R  S2024 12 27.50000 08 54 24.99 +42 59 21.9                L     C51
     K24Y04R  s2024 12 27.50000 1 - 3000.0000 + 5046.9579 + 4682.8243        C51
00433         V2023 08 26.19193220 55 41.10 -08 18 29.6          15.1 VV     270
00433         v2023 08 26.1919321 237.76096  +38.11385    120                270
"""
RADAR = [
    "04179         R1992 11 27.986111   7124915200                  8510 253 JPLRS253",
    "04179         r1992 11 27.986111C        10000                      253 JPLRS253",
]
TABLE = """\
provID,obsTime,ra,dec,stn,rmsRA,rmsDec,mag,astCat,remarks
2024 YR4,2024-12-25T07:19:06.86Z,190.949838,-0.508208,024,0.2,0.3,17.3,Gaia3,Müller
2024 YR4,2024-12-03T20:08:08.25Z,142.630296,-7.256044,703,,,16,UCAC4,
433,2023-08-26T04:36:22.92Z,313.921251,8.308222,G96,,,,,
"""


def read(content):
    """The observations in a text, or in the bytes of a file."""
    return ts.read_observations(
        io.BytesIO(content.encode() if isinstance(content, str) else content)
    )


def written(obs, format):
    """The text, and all that was said about it."""
    text = io.StringIO()
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        ts.write_observations(obs, text, format)
    return text.getvalue(), "\n".join(str(warning.message) for warning in said)


def assert_same(found, expected, ignoring=("line",), seconds=1e-4, degrees=1e-9):
    """Every column agrees, and there is something to compare."""
    assert len(found) == len(expected) > 0
    for name, column in expected.columns().items():
        if name.startswith(ignoring):
            continue
        if column.dtype.kind == "f":
            tolerance = seconds / 86400 if name == "jd_utc" else degrees
            assert_close_or_blank(getattr(found, name), column, 0, tolerance, err_msg=name)
        else:
            assert_equal(getattr(found, name), column, err_msg=name)
    assert np.isfinite([found.jd_utc, found.ra_deg, found.dec_deg]).all()
    assert np.isfinite(found.observer_position[found.observer_frame != ""]).all()


def assert_same_radar(found, expected, ignoring=("line",), within=0):
    """Likewise for two tables of radar."""
    assert len(found) == len(expected) > 0
    for name, column in expected.columns().items():
        if name in ignoring:
            continue
        if column.dtype.kind == "f":
            tolerance = 0 if name == "jd_utc" else within
            assert_close_or_blank(getattr(found, name), column, 0, tolerance, err_msg=name)
        else:
            assert_equal(getattr(found, name), column, err_msg=name)
