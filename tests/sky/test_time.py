import time
import warnings

import erfa
import numpy as np
import pytest
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

from trisight import InputError
from trisight.sky import format_date, parse_date, tdb_to_utc, utc_to_tdb

# One double holds a Julian date to 40 microseconds.
TICK_S = 4.1e-5
STEPS = np.array(
    [sum(erfa.cal2jd(year, month, 1)) for year, month, _ in erfa.leap_seconds.get().tolist()][1:]
)


def offset_s(jd_utc):
    return (utc_to_tdb(jd_utc) - jd_utc) * 86400


def test_tdb_is_astropys_from_1960_on_and_beside_every_step_of_utc():
    beside = STEPS[:, None] + [-1.5, -1.0, -0.5, -1e-4, 0.0, 1e-6]
    jd = np.append(np.linspace(2436934.5, 2461000.0, 3000), beside)
    expected = Time(format_date(jd, "millisecond"), scale="utc").tdb
    jd = np.array([parse_date(text) for text in format_date(jd, "millisecond")])
    # Astropy has the whole millisecond, and we have the Julian date nearest to it.
    clock_s = (jd - 0.5) % 1 * 86400
    expected_s = ((expected.jd1 - jd) + expected.jd2) * 86400 + (clock_s - clock_s.round(3))
    assert offset_s(jd) == pytest.approx(expected_s, abs=TICK_S)


def test_tai_was_4_782322_seconds_ahead_on_1_july_1966():
    jd = 2439307.5
    tdb_minus_tt = erfa.dtdb(jd, 0.0, 0.0, 0.0, 0.0, 0.0)
    assert offset_s(jd) == pytest.approx(4.782322 + 32.184 + tdb_minus_tt, abs=TICK_S)


def test_times_before_1960_are_ut1_with_the_tabulated_delta_t():
    years = np.array([1800, 1820, 1840, *range(1860, 1961, 10)])
    table = [13.7, 12.0, 5.7, 7.9, 1.6, -5.4, -5.9, -2.7, 10.5, 21.2, 24.0, 24.3, 29.1, 33.1]
    assert offset_s(sum(erfa.cal2jd(years, 1, 1)) - 1) == pytest.approx(table, abs=0.7)


def test_delta_t_has_no_jump_of_a_second_between_1550_and_utc():
    assert np.abs(np.diff(offset_s(np.arange(2287185.0, 2437000.0, 10.0)))).max() < 0.5


def test_future_dates_keep_the_last_offset_and_raise_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        jd = parse_date("2600-01-01T12:00")
        assert format_date(tdb_to_utc(utc_to_tdb(jd))) == "2600-01-01T12:00:00"
        assert offset_s(jd) == pytest.approx(offset_s(parse_date("2026-01-01")), abs=2.01)
        assert offset_s(parse_date("2026-01-01")) == pytest.approx(69.184, abs=2e-3)


def test_tdb_to_utc_inverts_utc_to_tdb():
    jd = np.append(np.linspace(2290000.0, 2680000.0, 2000), STEPS[:, None] + [-1e-6, 0.0, 1e-6])
    assert tdb_to_utc(utc_to_tdb(jd)) == pytest.approx(jd, abs=1.2 * TICK_S / 86400)


def test_nonsense_gives_nan_and_spares_its_neighbours():
    found = utc_to_tdb([np.nan, np.inf, -np.inf, 1e300, 2460000.5])
    assert np.isnan(found[:4]).all()
    assert found[4] == utc_to_tdb(2460000.5)
    assert utc_to_tdb([]).shape == (0,)


def test_an_astropy_time_is_converted_whatever_its_scale():
    instant = Time("2020-05-05T05:05:05", scale="tai")
    assert utc_to_tdb(instant) == pytest.approx(instant.tdb.jd, abs=1e-9)
    assert tdb_to_utc(instant) == pytest.approx(instant.utc.jd, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-14T21:00:00Z",
        "2025-03-14 21:00",
        " 2025/3/14 21 UTC ",
        "2025-03-14T23:30+02:30",
        "2025-03-15T01:00:00,0+04",
        "2025 Mar 14.875",
        "2025 03 14.875",
        "2025-march-14.875",
        "JD 2460749.375",
        "2460749.375",
        "mjd60748.875",
        "60748.875",
        "2025-03-14T21:01:09.1855 TDB",
    ],
)
def test_every_spelling_of_a_date_is_read(text):
    assert parse_date(text) == pytest.approx(2460749.375, abs=2e-9)


def test_now_is_the_clocks_time():
    assert parse_date("now") == pytest.approx(Time(time.time(), format="unix").jd, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        *("", "tomorrow", "03/04/2024", "2025", "20250314", "2025-02-30", "2025-13-01", "nan"),
        *("2025-03-14T24:00", "2025-03-14T23:59:60", "2016-12-31T12:00:60", "JD 1e9", "0000-01-01"),
    ],
)
def test_what_is_not_a_date_is_refused(text):
    with pytest.raises(InputError, match="cannot read the date"):
        parse_date(text)


@pytest.mark.parametrize(
    "text", ["2016-12-31T23:59:60.500", "2016-12-31T12:00:00.000", "1972-06-30T23:59:60.000"]
)
def test_the_day_of_a_leap_second_holds_the_instants_that_astropy_finds(text):
    assert utc_to_tdb(parse_date(text)) == pytest.approx(Time(text).tdb.jd, abs=1e-9)
    assert tdb_to_utc(Time(text)) == pytest.approx(parse_date(text), abs=1e-9)
    assert format_date(Time(text), "millisecond") == text


def test_noon_is_a_whole_julian_date_on_the_day_of_a_leap_second_too():
    assert parse_date("2016-12-31T12:00") == 2457754.0


@given(st.floats(1721425.5, 5373484.0))
def test_a_written_date_reads_back(jd):
    assert parse_date(format_date(jd, "millisecond")) == pytest.approx(jd, abs=6e-4 / 86400)


def test_rounding_carries_instead_of_printing_sixty():
    jd = 2460676.5 - 0.2 / 86400
    assert format_date(jd) == "2025-01-01T00:00:00"
    assert format_date(jd, "minute") == "2025-01-01T00:00"
    assert format_date(jd, "day") == "2024-12-31"
    assert format_date([[jd, np.nan]], "day").tolist() == [["2024-12-31", "JD nan"]]
