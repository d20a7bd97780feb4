import gzip
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from astropy.time import Time

import trisight as ts
from support.astrometry_files import RADAR, RECORDS, TABLE, assert_same, read
from support.strict import assert_close_or_blank

LINES = RECORDS.splitlines()
XML = """<?xml version="1.0"?>
<ades version="2022"><optical><provID>2024 YR4</provID><stn>G96</stn><sys/><pos1></pos1>
<obsTime>2024-12-25T07:19:06.86Z</obsTime><ra>190.5</ra><dec>-0.5</dec>{}</optical></ades>
"""


def test_records_give_the_values_in_their_columns():
    obs = read(RECORDS)
    assert obs.object.tolist() == ["2024 YR4"] * 3 + ["433"]
    assert obs.site.tolist() == ["024", "703", "C51", "270"]
    assert obs.line.tolist() == [1, 2, 3, 5]
    assert obs.jd_utc[0] == pytest.approx(Time("2024-12-25").jd + 0.304941, abs=1e-9)
    assert obs.ra_deg[0] == pytest.approx(15 * (12 + 43 / 60 + 47.961 / 3600), abs=1e-12)
    assert (obs.mag[1], obs.band[1], obs.catalog[1], obs.program[1]) == (16.1, "G", "UCAC4", "02")
    assert obs.skipped == []


def test_an_optional_number_is_nan_just_where_it_was_left_blank():
    records, table = read(RECORDS), read(TABLE)
    assert_close_or_blank(records.mag, np.array([17.3, 16.1, np.nan, 15.1]))
    assert_close_or_blank(table.mag, np.array([17.3, 16, np.nan]))
    assert_close_or_blank(table.rms_ra_arcsec, np.array([0.2, np.nan, np.nan]))
    assert_close_or_blank(table.rms_dec_arcsec, np.array([0.3, np.nan, np.nan]))


def test_a_sign_belongs_to_its_number_even_on_zero_degrees_or_across_blanks():
    obs = read(RECORDS.replace("-00 30 00.55", "-00 30 00.0 "))
    assert obs.dec_deg[0] == -0.5
    assert obs.observer_position[2].tolist() == [-3000.0, 5046.9579, 4682.8243]


def test_a_roving_observer_has_a_layout_of_its_own():
    obs = read(RECORDS)
    assert obs.observer_frame.tolist() == ["", "", "ICRF_KM", "WGS84"]
    assert obs.observer_position[3].tolist() == [237.76096, 38.11385, 120.0]


def test_two_lines_pair_without_the_discovery_asterisk_and_when_joined():
    first, second = LINES[2][:12] + "*" + LINES[2][13:], LINES[3]
    for text in (f"{first}\n{second}", first + second, f"{second}\n{first}"):
        assert_same(read(text), read(RECORDS)[2])


def test_a_line_without_its_partner_is_never_given_a_position():
    obs = read("\n".join([LINES[2], LINES[5]]))
    assert obs.observer_frame.tolist() == [""]
    assert [line for line, _ in obs.skipped] == [2]


@pytest.mark.parametrize(
    ("fields", "ra", "dec", "steps"),
    [
        ("1938 11 28.972   04 50.1     +19 48      ", 72.525, 19.8, (86.4, 90, 60)),
        ("1938 11 28       04 50 06    -19 48.5    ", 72.525, -19.8 - 1 / 120, (86400, 15, 6)),
    ],
)
def test_reduced_precision_is_read_and_recorded(fields, ra, dec, steps):
    obs = read(LINES[1][:15] + fields + LINES[1][56:])
    assert (obs.ra_deg[0], obs.dec_deg[0]) == pytest.approx((ra, dec), abs=1e-12)
    found = obs.precision_time_s[0], obs.precision_ra_arcsec[0], obs.precision_dec_arcsec[0]
    assert found == pytest.approx(steps)


def test_records_that_are_not_sightings_are_explained_by_line_number():
    superseded, bad = LINES[1][:14] + "x" + LINES[1][15:], LINES[1].replace("30 31.27", "3O 31.27")
    obs = read(
        "\n".join(["COD G96", LINES[0], "", *RADAR, superseded, bad, "Regards", LINES[1][:70]])
    )
    assert obs.line.tolist() == [2, 6]
    assert obs.deprecated.tolist() == [False, True]
    reasons = dict(obs.skipped)
    assert (list(reasons), obs.radar.line.tolist()) == ([7, 8, 9], [4])
    assert "columns 33-44" in reasons[7]


def test_a_record_that_is_commented_out_is_counted_and_makes_no_object():
    obs = read(f"#{RECORDS[1:]}")
    assert (obs.line.tolist(), obs.skipped) == ([2, 3, 5], [(1, "commented out")])


def test_loose_ades_is_read_without_truncation():
    obs = read(
        "# version=2022\nprovid|stn|sys|ctr|pos1|pos2|pos3|obstime|RA|DEC|nucMag|deprecated\n"
        "2024 YR4|250|ICRF_KM|399.0|-123456789.123|1|2|2024-12-25T07:19:06Z|1|2|True|False\n"
    )
    assert obs.observer_position.tolist() == [[-123456789.123, 1, 2]]
    assert obs.deprecated.tolist() == [False]


def test_empty_xml_elements_and_local_ones_are_passed_over():
    obs = read(XML.format("<localUse><ra>3</ra></localUse><remarks>a &amp; b</remarks>"))
    assert (obs.ra_deg[0], obs.observer_frame[0], obs.line[0]) == (190.5, "", 2)


def test_headers_may_recur_with_other_columns():
    obs = read(
        "# version=2017\n# observatory\n! mpcCode F51\ntrkSub|obsTime|ra|dec\n"
        "a|2016-08-29T12:32:34Z|100|20\ntrkSub|dec|ra|stn|obsTime\nb|21|101|G96|2016-08-30T12:32:34Z"
    )
    assert (obs.ra_deg.tolist(), obs.site.tolist()) == ([100, 101], ["F51", "G96"])


@pytest.mark.parametrize("offset", ["deltaRA,deltaDec\n{},1.8,0", "dist,pa\n{},1.8,90"])
def test_an_occultation_is_its_star_plus_an_offset_on_the_sky(offset):
    obs = read("stn,obsTime,raStar,decStar," + offset.format("244,2020-09-15T14:02:19Z,100,60"))
    assert (obs.ra_deg[0], obs.dec_deg[0]) == pytest.approx((100.001, 60), abs=1e-9)


@pytest.mark.parametrize(
    "time", ["2016-12-31T23:59:60.5", "2016-12-31T12:00:00", "1999-03-01T01:02:03"]
)
def test_times_are_astropys_on_a_day_with_a_leap_second_too(time):
    jd_utc = read(f"obsTime,ra,dec\n{time}Z,100,0").jd_utc[0]
    assert ts.sky.utc_to_tdb(jd_utc) == pytest.approx(Time(time).tdb.jd, abs=1e-9)


def test_both_spellings_of_a_catalogue_are_one():
    rows = "".join(
        f"2024-01-01T00:00:01,100,0,{name}\n" for name in ("q", "UCAC4", "ucac-4", "", "UNK")
    )
    assert read(f"obsTime,ra,dec,astCat\n{rows}").catalog.tolist() == ["UCAC4"] * 3 + [""] * 2


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("142.630296", "400", "ra is not between"),
        ("-7.256044", "-97", "dec is not between"),
        ("-7.256044", "", "dec is missing"),
        ("-7.256044", "inf", "not an angle"),
        ("2024-12-03", "2024-02-30", "not a date"),
        (",703,", ",703,,,,,,,x", "fields"),
        (",142.630296", "", "fields"),
        (",703,", f",{'7' * 99},", "longer than the limit"),
    ],
)
def test_a_bad_row_is_counted_and_costs_no_other(old, new, reason):
    obs = read(TABLE.replace(old, new))
    assert_same(obs, read(TABLE)[[0, 2]], ignoring=())
    assert [(line, reason in why) for line, why in obs.skipped] == [(3, True)]


def test_a_quoted_cell_may_span_lines_and_a_stray_quote_swallows_none():
    obs = read(TABLE.replace("\n433,", '\n"two\nlines",'))
    assert (obs.object[2], obs.skipped) == ("two\nlines", [])
    stray = TABLE.replace("Müller", '"thin cloud').replace("UCAC4,", "UCAC4").replace("6,,,,,", "6")
    assert_same(read(stray), read(TABLE), ignoring=())


def test_a_last_row_that_was_cut_off_is_not_trusted():
    assert [line for line, _ in read(TABLE[: TABLE.index("8.308") + 3]).skipped] == [4]


def test_an_unreadable_extra_is_reported_and_the_position_kept():
    with pytest.warns(ts.TrisightWarning, match="line 2: rmsRA is not a number"):
        assert len(read(TABLE.replace("0.2,", "good,"))) == 3


def test_a_position_about_an_unknown_body_is_not_taken_as_geocentric():
    obs = read("obsTime,ra,dec,sys,ctr,pos1,pos2,pos3\n2024-01-01T00:00:01,99,0,ICRF_KM,-5,1,2,3")
    assert len(obs) == 0
    assert "geocentric" in obs.skipped[0][1]


@pytest.mark.parametrize(
    ("reply", "clean"),
    [
        ([{"OBS80": RECORDS, "XML": None}], RECORDS),
        ([{"OBS_DF": [{"obs80": line} for line in LINES]}], RECORDS),
        ([{"XML": XML.format("")}], XML.format("")),
        (
            [{"ADES_DF": [{"Obstype": "optical", "provid": "2024 YR4", "stn": "G96", "mag": None,
                           "obstime": "2024-12-25T07:19:06.86Z", "ra": "190.5", "dec": -0.5}]}],
            XML.format(""),
        ),
    ],
)  # fmt: skip
def test_each_form_of_an_mpc_reply_reads_as_its_content(reply, clean):
    assert_same(read(json.dumps(reply)), read(clean))


def test_several_files_of_several_formats_are_read_in_order(tmp_path, monkeypatch):
    (tmp_path / "a.dat").write_bytes(
        gzip.compress(RECORDS[:162].encode()) + gzip.compress(RECORDS[162:].encode())
    )
    (tmp_path / "b.obs").write_text(TABLE + "junk\n", "utf-8")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(XML.format("").encode("utf-16"))))
    with open(tmp_path / "b.obs") as file:
        obs = ts.read_observations([tmp_path / "a.dat", file, "-"])
    assert_same(obs, read(RECORDS) + read(TABLE) + read(XML.format("")), ignoring=())
    assert [(line, "b.obs" in why) for line, why in obs.skipped] == [(5, True)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"obsTime,ra,dec,stn\n", "no observations"),
        (b"Dear all,\nnothing tonight.", "no observations"),
        (b"when,ra,dec,stn\n2024-01-01,1,2,G96", "no column named obsTime.*when"),
        (b"obsTime,ra,dec,RA\n", "two columns named RA"),
        (b"PK\x03\x04...", "save it as CSV"),
        (gzip.compress(RECORDS.encode())[:-20], "cut short"),
        (XML.encode()[:-30], "line 3"),
        (b'[{"OBS80": "abc', "line 1"),
    ],
)
def test_an_unusable_file_gets_one_sentence_that_names_it(tmp_path, content, words):
    (tmp_path / "night").write_bytes(content)
    with pytest.raises(ts.InputError, match=f"night.*{words}"):
        ts.read_observations(tmp_path / "night")


@pytest.mark.parametrize("source", ["no/such/file", ".", 3, None, [], b"x", RECORDS])
def test_what_is_not_a_source_is_an_input_error(source):
    with pytest.raises(ts.InputError):
        ts.read_observations(source)


def test_an_empty_file_among_others_is_only_a_warning():
    with pytest.warns(ts.TrisightWarning, match="empty"):
        assert len(ts.read_observations(io.StringIO(""), io.StringIO(RECORDS))) == 4


def test_reading_records_imports_no_other_library(tmp_path):
    (tmp_path / "a").write_text(RECORDS)
    script = "import sys, trisight; trisight.read_observations(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, tmp_path / "a"], text=True)
    assert not {"erfa", "json", "gzip", "xml", "csv", "pandas", "astropy"} & set(modules.split())


def test_each_ades_pair_reads_to_the_same_observations(data):
    pairs = sorted((data / "formats/ades-pairs").glob("*.psv"))
    assert len(pairs) == 16
    for path in pairs:
        psv, xml = ts.read_observations(path), ts.read_observations(path.with_suffix(".xml"))
        assert [why for _, why in psv.skipped] == [why for _, why in xml.skipped]
        assert (
            len(xml) == path.with_suffix(".xml").read_text("utf-8").count("<optical>") == len(psv)
        )
        if len(xml):
            assert_same(psv, xml, seconds=0, degrees=0)


@pytest.mark.parametrize(("name", "rows"), [("2024YR4", 338), ("3666", 4313)])
def test_an_object_is_the_same_as_records_and_as_csv(data, name, rows):
    a, b = (ts.read_observations(data / f) for f in (f"real/{name}.obs", f"formats/{name}.csv"))
    assert len(a) == len(b) == rows
    a, b = (obs[np.lexsort((obs.jd_utc, obs.site))] for obs in (a, b))
    assert (a.site == b.site).all()
    for column, step, scale in (
        ("jd_utc", "precision_time_s", 86400),
        ("ra_deg", "precision_ra_arcsec", 3600),
        ("dec_deg", "precision_dec_arcsec", 3600),
    ):
        coarser = np.fmax(getattr(a, step), getattr(b, step))
        assert (np.abs(getattr(a, column) - getattr(b, column)) * scale <= 0.501 * coarser).all()
    assert_close_or_blank(a.observer_position, b.observer_position, atol=0.06)
    assert np.isfinite(a.observer_position[a.observer_frame != ""]).all()


def test_every_line_of_the_real_files_is_accounted_for(data):
    paths = [*data.glob("real/**/*.obs"), *data.glob("formats/*.obs")]
    assert len(paths) > 15
    for path in paths:
        obs = ts.read_observations(path)
        records = [line for line in path.read_text().splitlines() if len(line) == 80]
        assert (len(obs) + (obs.observer_frame != "").sum(), obs.skipped) == (len(records), [])


@pytest.mark.filterwarnings("error::trisight.TrisightWarning")
def test_the_real_tables_are_read_whole_and_without_a_warning(data):
    paths = [path for path in data.glob("real/**/*.csv") if "obsTime" in path.read_text()[:200]]
    assert any("&nbsp;" in path.read_text() for path in paths)
    for path in paths:
        obs = ts.read_observations(path)
        assert (len(obs), obs.skipped) == (len(path.read_text().splitlines()) - 1, [])


def test_a_real_reply_reads_as_the_records_in_it(data):
    path = data / "formats/12893.json"
    text = "\n".join(row["original_record"] for row in json.loads(path.read_text()))
    assert_same(ts.read_observations(path), read(text), ignoring=())
