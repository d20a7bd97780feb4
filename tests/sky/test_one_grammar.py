"""A date means the same in a file's cell as in an option."""

import io
import warnings

import pytest

import trisight as ts

#: 2024-12-25T19:30:00 UTC, when TT was 69.184 s ahead.
JD = 2460670.3125


def in_a_file(text):
    table = f'provID,obsTime,ra,dec,stn\n2024 YR4,"{text}",10.5,20.5,500\n'
    with warnings.catch_warnings(action="ignore"):  # that it has no seconds
        obs = ts.read_observations(io.StringIO(table))
    for _, why in obs.skipped:
        raise ts.InputError(why)
    return obs.jd_utc[0]


@pytest.mark.parametrize("read", [in_a_file, ts.sky.parse_date])
@pytest.mark.parametrize(
    "text",
    [
        *("2024-12-25T19:30:00Z", "2024-12-25 19:30:00.000", "2024-12-25T19:30", "20241225T193000"),
        *("2024-12-25T21:30:00+02:00", "2024-12-25T19:31:09.184 TT", "2024-12-25T19:30:0.0"),
        *("2024/12/25 19:30:00", "25.12.2024 19:30:00", "12/25/2024 7:30:00 PM", "MJD 60669.8125"),
        *("25 Dec 2024 19:30:00", "2024 Dec 25.8125", "2024 12 25.8125", "JD2460670.3125"),
    ],
)
def test_a_spelling_is_read_alike(read, text):
    assert read(text) == pytest.approx(JD, abs=1e-9, rel=0)


@pytest.mark.parametrize("read", [in_a_file, ts.sky.parse_date])
@pytest.mark.parametrize(
    "text",
    [
        *("2023-02-29T00:00:00", "2024-12-25T24:00:01", "2024-12-25T19:60:00", "03/04/2024 19:30"),
        *("2024-12-25T19:30:005", "2024-12-25T19:30:.5", "2024-12-25T19:30:61", "25/12/24 19:30"),
    ],
)
def test_what_is_no_date_is_refused_alike(read, text):
    with pytest.raises(ts.InputError, match=r"date|ambiguous"):
        read(text)
