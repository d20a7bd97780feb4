"""A file gives the same observations however it was saved, typed or pasted."""

import csv
import gzip
import io
import json
import unicodedata
import warnings

import pytest

import trisight as ts
from support.astrometry_files import RECORDS, TABLE, assert_same, read
from trisight.observations._reduction import reduced

pytestmark = pytest.mark.filterwarnings("error::trisight.TrisightWarning")


def written_as(format):
    text = io.StringIO()
    with warnings.catch_warnings(action="ignore"):
        ts.write_observations(read(TABLE), text, format)
    return text.getvalue()


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def quoted(text):
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows(csv.reader(io.StringIO(text)))
    return out.getvalue()


def in_one_cell(line):
    return '"' + line.replace('"', '""') + '"'


def sample(format):
    if format == "json":
        return json.dumps(list(csv.DictReader(io.StringIO(TABLE))), indent=1) + "\n"
    return {"obs80": RECORDS, "csv": TABLE}.get(format) or written_as(format)


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last ending": lambda text: text.rstrip("\n"),
    "blank lines": lambda text: f"\n\n{text}\n \n",
    "DOS end mark": lambda text: text + "\x1a",
    "gzip of UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "those in Windows-1252": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "a code fence": lambda text: f"```\n{text}```\n",
    "text around": lambda text: f"Dear Anna,\nthe positions:\n\n{text}\nClear skies & more\n",
}
PASTED = {
    "leading blanks lost": each_line(str.lstrip),
    "indented": each_line(lambda line: f"    {line}  "),
    "decimal commas": lambda text: text.replace(".", ","),
    "empty cells behind": each_line(lambda line: line + ";;;"),
    "web page": lambda text: f"<html><body><pre>{text}</pre></body></html>",
    "web page's source": each_line(lambda line: line.replace(" ", "&nbsp;") + "<br>"),
    "typographic minus": lambda text: text.replace("-", "\u2212"),
    "tabs": lambda text: text.replace("00433   ", "00433\t"),
    "submission header": lambda text: f"COD 703\nCON A. Müller\nOBS A, B\nCOM ra, dec, mag\n{text}",
    "lower-case site": lambda text: text.replace("C51", "c51"),
    "prose like a header": lambda text: f"date, ra, dec, mag\n{text}",
}
TYPED = {
    "upper case": str.upper,
    "lower case": str.lower,
    "title and empty rows": lambda text: f"Run of 2024,,,\n,,,\n{text},,,,,,,,,\n,,,,,,,,,\n",
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons": lambda text: "sep=;\n" + text.replace(",", ";"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: quoted(text).replace(".", ","),
    "blanks after commas": lambda text: text.replace(",", ", "),
    "trailing commas lost": each_line(lambda line: line.rstrip(",")),
    "trailing commas added": each_line(lambda line: line + ",,"),
    "more remarks": lambda text: (
        text.replace("remarks", "remarks,Remarks").replace("er\n", "er,x\n").replace(",\n", ",,\n")
    ),
    "full-width digits": lambda text: text.replace("1", "\uff11"),
    "an index column": each_line(lambda line: ("" if "obsTime" in line else "7") + "," + line),
    "a cell of two lines": lambda text: text.replace("Müller", '"thin\ncloud"'),
    "leading zeros dropped": lambda text: text.replace(",024,", ",24,"),
    "codes as floats": lambda text: text.replace(",024,", ",24.0,").replace("\n433,", "\n433.0,"),
    "code kept as text": lambda text: text.replace(",024,", ',="024",'),
    "a web page's empty cells": lambda text: text.replace(",G96,,,", ",G96,,,&nbsp;"),
    "words for empty": lambda text: text.replace(",,,16", ",NaN,#N/A,16").replace(
        "6,,,,,", "6,,,,NULL,"
    ),
    "other headings": lambda text: text.replace(
        "obsTime,ra,dec,stn", "Date (UT),RA (deg),Dec (deg),Site"
    ),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("format", ["obs80", "csv", "psv", "xml", "json"])
def test_any_format_survives_being_saved(format, saved):
    text = sample(format)
    assert_same(read(SAVED[saved](text)), read(text))


@pytest.mark.parametrize("change", [in_one_cell, "> > {}".format])
@pytest.mark.parametrize("format", ["obs80", "csv", "psv"])
def test_lines_may_each_lie_in_one_cell_or_be_quoted_in_a_reply(format, change):
    assert_same(read(each_line(change)(sample(format))), read(sample(format)))


@pytest.mark.parametrize("pasted", PASTED)
def test_records_survive_being_pasted(pasted):
    assert_same(read(PASTED[pasted](RECORDS)), read(RECORDS))


@pytest.mark.parametrize("typed", TYPED)
def test_a_table_survives_a_spreadsheet(typed):
    assert_same(read(TYPED[typed](TABLE)), read(TABLE))


@pytest.mark.parametrize(("name", "page"), [("Шор", "cp1251"), ("中野主一", "cp932")])
def test_another_code_page_gives_the_same_rows_and_a_word_about_its_names(name, page):
    with pytest.warns(ts.TrisightWarning, match="save it as UTF-8"):
        assert_same(read(f"OBS {name}\n{RECORDS}".encode(page)), read(RECORDS))


@pytest.mark.parametrize(("name", "page"), [("Шор", "windows-1251"), ("中野主一", "Shift_JIS")])
def test_xml_is_read_in_the_code_page_that_it_declares(name, page):
    text = written_as("xml").replace("UTF-8", page).replace("2024 YR4", name)
    assert read(text.encode(page, "replace")).object[0] == name


def test_an_accent_stored_apart_from_its_letter_makes_no_second_object():
    text = TABLE.replace("2024 YR4", "Zoë", 1)
    text = text.replace("2024 YR4", unicodedata.normalize("NFD", "Zoë"))
    assert read(text).object.tolist() == ["Zoë", "Zoë", "433"]


def test_a_line_of_json_among_records_or_rows_is_only_a_line_of_text():
    for text in (RECORDS, TABLE):
        assert_same(read(text + '{"seeing": 1.2}\n'), read(text))
    assert_same(read('Night log\n{"seeing": 1.2}\n' + TABLE), read(TABLE))


def test_text_around_the_rows_is_counted():
    for text in map(sample, ("obs80", "csv", "xml", "json")):
        obs = read(f"Dear Anna\n{text}Clear skies\n")
        assert [line for line, _ in obs.skipped] == [1, text.count("\n") + 2]


def test_records_in_any_order_keep_their_second_lines():
    obs = read("\n".join(RECORDS.splitlines()[n] for n in (5, 2, 1, 4, 0, 3)))
    assert_same(obs, read(RECORDS)[[2, 1, 3, 0]])


def dated(*times):
    return read("obsTime;ra;dec;name\n" + "".join(f"{time};100;0;x\n" for time in times))


@pytest.mark.parametrize(
    "time",
    [
        *("2024-12-25 19:30:00", "2024/12/25 19:30:00 UTC", "2024-12-25t19:30:00z"),
        *("2024-12-25T21:30:00+02:00", "2024-12-26T01:00:00+0530", "20241225T193000Z"),
        *("2024-12-25 19:30:00,000", "25.12.2024 19:30:00", "25/12/2024 19:30:00"),
        *("12/25/2024 7:30:00 PM", "25 Dec 2024 19:30:00", "December 25, 2024 19:30:00"),
        *("Wed, 25 Dec 2024 19:30:00 GMT", "2024-Dec-25 19:30:00", "2024 12 25.8125"),
        *("2460670.3125", "60669.8125", "MJD 60669.8125"),
    ],
)
def test_other_spellings_of_a_date_are_the_same_instant(time):
    assert dated(time).jd_utc.tolist() == [2460670.3125]


@pytest.mark.parametrize("day", ["2024-12-25", "25/12/2024", "2024-12-25 00:00:00"])
def test_a_date_and_a_time_may_have_a_column_each(day):
    obs = read(f"date,time,ra,dec,name\n{day},19:30:00,100,0,x\n{day},,100,0,x\n")
    assert (obs.jd_utc.tolist(), [line for line, _ in obs.skipped]) == ([2460670.3125], [3])


def test_one_date_that_has_only_one_reading_settles_the_order_of_all():
    assert dated("03/04/2024 12:00:00", "13/04/2024 12:00:00").jd_utc[0] == 2460404.0
    assert dated("03/04/2024 12:00:00", "04/13/2024 12:00:00").jd_utc[0] == 2460374.0


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (["03/04/2024 12:00:00"], "line 2.*'03/04/2024 12:00:00'.*ambiguous.*day or the month"),
        (["13/04/2024 12:00:00", "04/13/2024 12:00:00"], "ambiguous: line 2.*but line 3"),
        (["25/12/24 12:00:00"], "ambiguous.*two digits"),
        (["45651.8125"], "ambiguous: an MJD, or a spreadsheet"),
    ],
)
def test_an_ambiguous_date_is_never_guessed(times, words):
    with pytest.raises(ts.InputError, match=words):
        dated(*times)


def test_seconds_that_a_spreadsheet_dropped_are_pointed_out():
    with pytest.warns(ts.TrisightWarning, match="no seconds"):
        assert dated("12/25/2024 19:30").precision_time_s.tolist() == [60]


@pytest.mark.parametrize(
    ("heading", "ra", "dec"),
    [
        ("ra", "12 30 36.0", "-00 30 00"),
        ("ra", "12:30:36", "-0:30"),
        ("ra", "12h30m36s", "-0°30′00″"),
        ("ra", "187d39m", "- 0.5"),
        ("ra_hours", "12.51", "-5e-1"),
    ],
)
def test_angles_may_be_sexagesimal_or_in_declared_hours(heading, ra, dec):
    obs = read(f"obsTime,{heading},dec\n2024-12-25T19:30:00,{ra},{dec}")
    assert (obs.ra_deg[0], obs.dec_deg[0]) == pytest.approx((187.65, -0.5), abs=1e-12)


def test_right_ascensions_that_could_be_hours_or_degrees_are_said_to_be():
    text = "obsTime,ra,dec\n2024-12-25T19:30:00,12.51,3"
    with pytest.warns(ts.TrisightWarning, match=r"hours or in degrees.*ra_hours or ra_deg"):
        assert read(text).ra_deg.tolist() == [12.51]
    assert read(text.replace("ra", "ra_deg")).ra_deg.tolist() == [12.51]
    with pytest.raises(ts.InputError, match=r"line 2.*hours or degrees"):
        read(text.replace("12.51", "187:39:00"))


def test_zeros_that_a_spreadsheet_dropped_from_an_angle_cost_no_weight():
    text = "obsTime,ra,dec,stn\n2024-12-25T19:30:00,190.500000,-7.256044,F51"
    sigmas = [reduced(read(t)).sigma_ra_arcsec[0] for t in (text, text.replace("500000", "5"))]
    assert sigmas == [0.2, 0.2]


@pytest.mark.parametrize("format", ["obs80", "psv", "xml", "csv"])
def test_an_observation_given_twice_counts_once_even_in_another_format(format):
    twice = read(TABLE) + read(written_as(format))
    assert reduced(twice).usable.reshape(2, 3).sum(axis=0).tolist() == [1, 1, 1]
