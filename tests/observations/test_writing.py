import csv
import gzip
import io
import os
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trisight as ts
from support.astrometry_files import RECORDS, TABLE, assert_same, read, written
from trisight._base.files import replacing
from trisight.cli import main

ADES = ["psv", "xml", "csv"]


def one(**columns):
    usual = {"object": "433", "site": "G96", "mode": "CCD", "jd_utc": 2460000.5}
    return ts.Observations(**{**usual, "ra_deg": 100.0, "dec_deg": 10.0, **columns})


def tables(**more):
    names = [
        "433",
        "700000",
        "2024 YR4",
        "2026 CB700",
        "73P-AC",
        "C/1995 O1",
        "1I",
        "P10pqB2",
        "<b>",
    ]
    row = {
        "object": st.sampled_from(names),
        "site": st.sampled_from(["024", "G96", "500"]),
        "jd_utc": st.floats(2378496.5, 2488069.5) | st.floats(2457753.5, 2457754.5),
        "ra_deg": st.floats(0, 360, exclude_max=True),
        "dec_deg": st.floats(-90, 90),
        "mode": st.sampled_from(["CCD", "CMO", "PHO", "MER", "OCC"]),
        "catalog": st.sampled_from(["", "Gaia3E", "2MASS"]),
        "program": st.sampled_from(["", "01", "02", "0F"]),
        "band": st.sampled_from(["", "V", "r"]),
        "mag": st.just(np.nan) | st.integers(-100, 3000).map(lambda n: n / 100),
    }
    rows = st.lists(st.fixed_dictionaries(row | more), min_size=1, max_size=4)
    return rows.map(lambda rows: ts.Observations(**{k: [r[k] for r in rows] for k in rows[0]}))


def assert_round_trip(obs, format, seconds, degrees):
    text, _ = written(obs, format)
    with warnings.catch_warnings(action="ignore", category=ts.TrisightWarning):
        copy = read(text)
    turns = np.round((obs.ra_deg - copy.ra_deg) / 360)
    copy = copy.replace(ra_deg=copy.ra_deg + 360 * turns)
    assert_same(copy, obs, ("line", "precision"), seconds, degrees)
    return text


@given(
    obs=tables(
        object=st.sampled_from(["433", "73P-AC", "A904 OA", "=1+1", "<b>", 'a,"b" & é', "#1"]),
        rms_ra_arcsec=st.floats(1e-6, 100) | st.just(np.nan),
        rms_corr=st.floats(-0.99, 0.99),
        deprecated=st.booleans(),
        observer_frame=st.sampled_from(["ICRF_KM", "ICRF_AU", "ITRF", "WGS84"]),
        observer_position=st.tuples(*[st.floats(-1e10, 1e10)] * 3),
    )
)
def test_csv_keeps_every_name_and_digit(obs):
    assert_round_trip(obs, "csv", seconds=0, degrees=1e-9)


@pytest.mark.parametrize("format", ["psv", "xml"])
@given(
    obs=tables(
        object=st.sampled_from(["433", "73P-AC", "A904 OA", "Jupiter XIII", "Mars 1", "a (b)"]),
        rms_ra_arcsec=st.integers(1, 99_999).map(lambda n: n / 1000) | st.just(np.nan),
        rms_corr=st.integers(-999, 999).map(lambda n: n / 1000),
        deprecated=st.booleans(),
        observer_frame=st.sampled_from(["ICRF_KM", "ICRF_AU", "ITRF", "WGS84"]),
        observer_position=st.tuples(*[st.integers(-(10**12), 10**12).map(lambda n: n / 1e4)] * 3),
    )
)
def test_ades_keeps_whatever_the_standard_has_room_for(format, obs):
    obs = obs.replace(band=np.where(np.isnan(obs.mag), "", obs.band))
    assert_round_trip(obs, format, seconds=0, degrees=1e-9)


@given(tables().filter(lambda obs: (obs.jd_utc % 1 < 0.4999).all() or (obs.jd_utc % 1 > 0.5).all()))
def test_records_round_trip_to_their_last_digit(obs):
    text = assert_round_trip(obs, "obs80", seconds=0.0433, degrees=0.00751 / 3600)
    assert {len(line) for line in text.splitlines()} == {80}


@pytest.mark.parametrize("format", ADES)
def test_records_come_back_from_ades_as_they_were(format):
    text = RECORDS.replace("237.76096  +38.11385 ", "237.760960 +38.113850")
    text += "00433         A1893 10 29.413   06 08.9     +53 39                      HA053802\n"
    assert written(read(written(read(text), format)[0]), "obs80") == (text, "")


def test_real_records_keep_their_times_and_angles_digit_for_digit(data):
    path = data / "real/3666.obs"
    copy = read(written(ts.read_observations(path), "psv")[0])
    lines = [text.splitlines() for text in (path.read_text(), written(copy, "obs80")[0])]
    before, after = (
        [line[:12] + line[15:56] for line in part if line[14] not in "sv"] for part in lines
    )
    assert before == after


def test_rounding_carries_and_never_prints_sixty():
    obs = one(ra_deg=359.99999999, dec_deg=19.9999999, jd_utc=2460676.4999999)
    assert written(obs, "obs80")[0][15:56] == "2025 01 01.00000000 00 00.000+20 00 00.00"
    assert written(one(dec_deg=-0.5), "obs80")[0][44:56] == "-00 30 00.00"


def test_a_leap_second_is_written_as_one():
    obs = read("obsTime,ra,dec\n2016-12-31T23:59:60.25Z,100,0")
    assert "2016-12-31T23:59:60.25Z" in written(obs, "psv")[0]


def test_a_twelve_digit_offset_is_rounded_to_fit():
    obs = one(observer_frame="ICRF_KM", observer_position=[-123456789.123, 1234567.891, 0])
    text, _ = written(obs, "obs80")
    assert [len(line) for line in text.splitlines()] == [80, 80]
    assert read(text).observer_position * 149597870.7 == pytest.approx(obs.observer_position, abs=1)


def test_a_terrestrial_position_becomes_a_roving_record():
    text, _ = written(one(observer_frame="ITRF", observer_position=[-10, 6378.237, 0]), "obs80")
    assert read(text).observer_position.tolist() == [[350, 0, 100]]


def test_what_the_target_cannot_hold_is_said():
    _, said = written(read(TABLE.replace("remarks", "airmass")), "obs80")
    assert "leaves out rmsRA (1 row), rmsDec (1 row), the column 'airmass'" in said
    assert "rounds obsTime by up to" in said
    assert written(read(TABLE), "xml")[1] == ""


def test_names_too_long_for_their_columns_stay_distinct():
    names = ["a very long name 1", "a very long name 2", "T000001", "eight_ch"]
    text, said = written(one(object=names), "obs80")
    assert read(text).object.tolist() == ["T000002", "T000003", "T000001", "eight_ch"]
    assert "'a very long name 1' to 'T000002'" in said


def test_an_observers_own_name_is_not_made_a_number():
    text, _ = written(read("trkSub,obsTime,ra,dec\n12,2024-01-01T00:00:01,100,0"), "obs80")
    assert text.startswith("     12     ")


def test_a_submission_header_survives_ades():
    header = "COD 703\nCON A. Müller\nOBS A. Müller, B. Lee\nMEA B. Lee\n"
    header += "TEL 0.7-m f/1.8 Schmidt + CCD\nCOM clouds\n"
    xml, _ = written(read(written(read(header + RECORDS), "psv")[0]), "xml")
    assert [e.text for e in ElementTree.fromstring(xml).find(".//observers")] == [
        "A. Müller",
        "B. Lee",
    ]
    assert written(read(xml), "obs80")[0].startswith(header)
    assert "leaves out the header" in written(read(xml), "csv")[1]


def test_names_stay_text_in_csv_in_xml_and_in_a_terminal():
    obs = one(object=["=1+1", "<b>", "\x1b[2J", "a|b"], dec_deg=-5)
    rows = list(csv.DictReader(io.StringIO(written(obs, "csv")[0])))
    assert (rows[0]["trkSub"], float(rows[0]["dec"])) == ("'=1+1", -5)
    assert ElementTree.fromstring(written(obs, "xml")[0])[1].findtext("remarks") == "named <b>"
    assert not any("\x1b" in "".join(written(obs, format)) for format in [*ADES, "obs80"])
    assert "|named a/b\n" in written(obs, "psv")[0]


def test_a_row_that_is_no_observation_is_refused_by_its_number():
    with pytest.raises(ts.InputError, match="row 1"):
        written(one(dec_deg=[1, np.nan]), "csv")


def test_a_file_is_replaced_only_once_the_new_one_is_complete(tmp_path):
    target = tmp_path / "out"
    target.write_text("old")
    target.chmod(0o640)
    with pytest.raises(KeyboardInterrupt), replacing(target) as file:
        file.write("half")
        raise KeyboardInterrupt
    assert (target.read_text(), os.listdir(tmp_path)) == ("old", ["out"])
    (tmp_path / "link").symlink_to(target)
    with replacing(tmp_path / "link") as file:
        file.write("new")
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


def test_an_input_is_never_overwritten_under_any_name(tmp_path, capsys):
    source = tmp_path / "in.obs"
    source.write_text(RECORDS)
    (tmp_path / "link.csv").symlink_to(source)
    assert main(["convert", str(source), "-o", str(tmp_path / "link.csv")]) == 2
    assert "never overwritten" in capsys.readouterr().err
    with pytest.raises(ts.InputError, match="never overwritten"):
        ts.write_observations(ts.read_observations(source)[:2], source)
    assert source.read_text() == RECORDS


def test_the_ending_of_a_name_chooses_the_format_and_compression(tmp_path):
    ts.write_observations(read(RECORDS), tmp_path / "out.psv.gz")
    assert gzip.decompress((tmp_path / "out.psv.gz").read_bytes()).startswith(b"# version=2022\n")
    with pytest.raises(ts.InputError, match="which format"):
        ts.write_observations(read(RECORDS), tmp_path / "out")


@pytest.mark.filterwarnings("always::trisight.TrisightWarning")
def test_convert_prints_the_result_and_says_what_it_left_out(tmp_path, capsys):
    (tmp_path / "in").write_text(f"Dear Anna\n{RECORDS}")
    assert main(["convert", str(tmp_path / "in"), "--to", "csv"]) == 0
    out, err = capsys.readouterr()
    assert_same(read(out), read(RECORDS))
    assert "line 1: not an observation" in err
