"""Reading and writing radar, in each format."""

import gzip
import json
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.table import QTable
from lxml import etree

import trisight as ts
from support.astrometry_files import RADAR, RECORDS, TABLE, assert_same_radar, read, written
from trisight.observations import Radar

FIRST = "     K24Y04R  R2000 01 01.500012   12345678901 -      123456   23801251      256"
SECOND = "     K24Y04R  r2000 01 01.500012S          25            2    25    251      256"
PAIR = f"{FIRST}\n{SECOND}\n"
JPL = (
    "(2024 YR4)\t2000-01-01 12:00:01\t12345678.901\t0.25\tus\t2380.125\t-9\t-1\tP\n"
    "(2024 YR4)\t2000-01-01 12:00:01\t-1234.56\t2\tHz\t2380.125\t-9\t-1\tP\n"
)
FIELDS = ["des", "epoch", "value", "sigma", "units", "freq", "rcvr", "xmit", "bp"]
CELLS = [line.split("\t") for line in JPL.splitlines()]
ADES = (
    "provID|trx|rcv|obsTime|delay|rmsDelay|doppler|rmsDoppler|com|frq\n"
    "2024 YR4|251|256|2000-01-01T12:00:01Z|12.345678901|0.25|||0|2380.125\n"
    "2024 YR4|251|256|2000-01-01T12:00:01Z|||-1234.56|2|0|2380.125\n"
)
EXPECTED = Radar(
    object="2024 YR4",
    jd_utc=2451545 + 1 / 86400,
    transmitter="251",
    receiver="256",
    delay_us=[12345678.901, np.nan],
    doppler_hz=[np.nan, -1234.56],
    frequency_mhz=2380.125,
    sigma_delay_us=0.25,
    sigma_doppler_hz=2,
    surface=True,
)


def jpl_table(order, mark):
    return "".join(mark.join(row[n] for n in order) + "\n" for row in (FIELDS, *CELLS))


SPELLINGS = {
    "80 columns": PAIR,
    "joined": FIRST + SECOND,
    "swapped": f"{SECOND}\n{FIRST}",
    "converted from XML": PAIR.replace("R2000", "Q2000").replace("r2000", "q2000"),
    "in a reply": f"> {FIRST.strip()}\n> {SECOND.strip()}\n",
    "on a web page": f"<pre>{PAIR.replace(' ', '&nbsp;')}".rstrip() + "</pre>",
    "PSV": f"# version=2017\n{ADES}",
    "CSV": ADES.replace("|", ","),
    "CSV with decimal commas": ADES.replace("|", ";").replace(".", ","),
    "one row for both": ADES.replace("||0|2380.125\n2024 YR4|251|256|2000-01-01T12:00:01Z|||", ""),
    "JSON": pd.DataFrame(EXPECTED.columns()).to_json(orient="records", double_precision=12),
    "JPL": JPL,
    "JPL with blanks": JPL.replace("\t", "  "),
    "JPL with the MPC's codes": JPL.replace("-9\t-1", "256\t251"),
    "JPL with names": JPL.replace("-9\t-1", "Green Bank (-9)\tArecibo (-1)"),
    "JPL with a heading": "Object Epoch (UTC) Measurement Sigma Units freq rcvr xmit bp\n" + JPL,
    "JPL in another order": jpl_table([4, 7, 6, 0, 1, 2, 3, 8, 5], ","),
    "JPL's JSON": json.dumps({"fields": FIELDS[::-1], "data": [row[::-1] for row in CELLS]}),
    "JPL's records": json.dumps([dict(zip(FIELDS, row, strict=True)) for row in CELLS]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_echoes_however_it_is_saved(spelling):
    text = SPELLINGS[spelling]
    windows = text.replace("\n", "\r\n")
    for saved in (text, windows.encode("utf-16"), gzip.compress(windows.encode("utf-8-sig"))):
        obs = read(saved)
        assert (len(obs), obs.skipped) == (0, [])
        assert_same_radar(obs.radar, EXPECTED)


def test_tables_in_memory_are_read_with_their_units():
    given = QTable(EXPECTED.columns())
    given["delay"] = given["delay_us"].value / 1000 * units.ms
    del given["delay_us"]
    for table in (given, EXPECTED.columns(), pd.DataFrame(CELLS, columns=FIELDS)):
        assert_same_radar(ts.read_observations(table).radar, EXPECTED, within=1e-8)


@pytest.mark.parametrize("texts", [*permutations([RECORDS, TABLE, PAIR, JPL, ADES], 2)])
def test_radar_may_follow_or_precede_any_format_in_one_file(texts):
    whole, apart = read("".join(texts)), [read(text) for text in texts]
    assert (len(whole), whole.skipped) == (sum(map(len, apart)), [])
    assert len(whole.radar) == sum(len(part.radar) for part in apart)


def test_the_mpcs_lines_agree_with_their_ades_twin(data):
    lines, twin = (
        ts.read_observations(data / f"formats/a4179_radar.{ending}") for ending in ("mpc", "psv")
    )
    assert (len(twin.radar), lines.skipped, twin.skipped) == (56, [], [])
    assert_same_radar(lines.radar, twin.radar)
    assert lines.radar.line[:4].tolist() == [1, 3, 5, 5]
    shuffled = sorted((data / "formats/a4179_radar.mpc").read_text().splitlines())
    assert_same_radar(read("\n".join(shuffled)).radar, twin.radar)


@pytest.mark.parametrize(
    ("file", "counts", "row", "cells"),
    [
        ("1566.obs", (1245, 11), 0, ("1566", "252", "253", 115417.1, 1.0, 2388, True)),
        ("433.json", (0, 6), 0, ("433", "251", "251", -1.3, 3.0, 430, True)),
        ("433.json", (0, 6), 2, ("433", "253", "253", 179356850.89, 25.0, 8560, False)),
        ("101955_2011.tsv", (0, 6), 1, ("101955", "251", "251", 197293588.79, 2.0, 2380, False)),
    ],
)
def test_real_files_give_what_is_printed_in_them(data, file, counts, row, cells):
    obs = ts.read_observations(data / "radar" / file)
    one = obs.radar[row]
    numbers = (
        np.fmax(one.delay_us, one.doppler_hz),
        np.fmax(one.sigma_delay_us, one.sigma_doppler_hz),
    )
    columns = one.object, one.transmitter, one.receiver, *numbers, one.frequency_mhz, one.surface
    assert (len(obs), len(obs.radar), obs.skipped) == (*counts, [])
    assert tuple(column[0] for column in columns) == cells


def test_an_rwo_range_and_rate_become_a_delay_and_a_doppler_shift():
    rows = (
        " 433  R s   2000 01 01 12:00:00  1498962.29000 0.1 0.14990 F 0.0 0.1 253 252  0.2 1\n"
        " 433  V c   2000 01 01 12:00:00   129510.34186 0.1 1.29510 F 0.0 -1  -9  1\n"
        " 433  V c   2000 01 01 12:00:00   129510.34186 0.1 1.29\n"
    )
    obs = read(rows)
    radar = obs.radar
    # Light covers the range in 5 s, and the rate is 5 millionths of its speed.
    assert (radar.delay_us[0], radar.doppler_hz[1]) == pytest.approx((1e7, -23800), abs=1e-5)
    assert (radar.sigma_delay_us[0], radar.sigma_doppler_hz[1]) == pytest.approx((1, 0.238), 1e-4)
    assert (radar.transmitter.tolist(), radar.receiver.tolist()) == (["253", "251"], ["252", "256"])
    assert (radar.surface.tolist(), radar.jd_utc.tolist()) == ([True, False], [2451545] * 2)
    assert obs.skipped == [(3, "the .rwo record is damaged or cut short")]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("101955 Bennu (1999 RQ36)", "101955"),
        ("1714 Sy (1951 OA)", "1714"),
        ("153814 (2001 WN5)", "153814"),
        ("2016 YC8", "2016 YC8"),
        ("103P/Hartley 2", "103P"),
        ("73P/Schwassmann-Wachmann 3-C", "73P-C"),
        ("C/1996 B2 (Hyakutake)", "C/1996 B2"),
        ("Phobos", "Phobos"),
    ],
)
def test_jpls_full_names_are_the_optical_rows_names(typed, name):
    assert read(JPL.replace("(2024 YR4)", typed)).radar.object.tolist() == [name] * 2


def test_a_number_and_a_designation_are_linked_both_ways():
    numbered = JPL.replace("(2024 YR4)", "900001 (2024 YR4)")
    obs = read(RECORDS + PAIR + numbered)
    assert (obs.object[0], obs.radar.object.tolist()) == ("900001", ["900001"] * 4)


@pytest.mark.parametrize(("typed", "code"), [("273", "259"), ("-73", "259"), ("-86", "-86")])
def test_stations_that_are_special(typed, code):
    assert read(JPL.replace("-9", typed)).radar.receiver.tolist() == [code] * 2


def test_jpls_numbers_are_those_of_the_published_list(data):
    stations = pd.read_csv(data / "radar/stations.csv", dtype=str).dropna(subset="mpc_code")
    text = "".join(JPL.replace("-9", number) for number in stations.jpl_code)
    assert read(text).radar.receiver[::2].tolist() == stations.mpc_code.tolist()


@pytest.mark.parametrize(
    ("text", "sound", "damaged", "reason"),
    [
        (ADES, "|-1234.56|2|", "|-1234.56||", "sigma of the Doppler shift is missing"),
        (ADES, "|0.25|", "|0|", "sigma of the delay is not a positive"),
        (ADES, "|2|0|2380.125", "|2|0|", "frequency is missing"),
        (ADES, "12.345678901", "", "no delay and no Doppler"),
        (ADES, "12.345678901", "12.3x", "not a number"),
        (ADES, "12.345678901", "12345678.901", "in the right unit?"),
        (ADES, "251|256", "|", "both missing"),
        (ADES, "|||0|", "|||2|", "bounce point"),
        (ADES, "01-01T", "13-41T", "not a date"),
        (JPL, "2380.125", "2,380", "below 20 MHz"),
        (JPL, "us", "ms", "units are 'ms'"),
        (JPL, "Hz", "km", "units are 'km'"),
        (JPL, "\t2380.125\t-9\t-1\t", "\t2380.125\t-9\tP\t", "transmitter is neither"),
    ],
)
def test_a_damaged_row_costs_only_itself(text, sound, damaged, reason):
    lines = (text + text.splitlines()[-1]).replace(sound, damaged, 1)
    obs = read(lines)
    [(line, why)] = obs.skipped
    assert reason in why
    assert len(obs.radar) == 2
    assert line not in obs.radar.line


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        (FIRST, "second line, with its sigmas, is missing"),
        (SECOND, "first line is missing"),
        (PAIR.replace("25  ", "    ", 1), "sigma of the delay is missing"),
        (PAIR.replace("345678", "34x678"), "not a number"),
        (PAIR.replace("01 01.5", "02 31.5"), "columns 16-32"),
    ],
)
def test_a_damaged_pair_costs_only_itself(lines, reason):
    obs = read("\n".join([*RADAR, lines]))
    [(line, why)] = obs.skipped
    assert (line, reason in why, obs.radar.object.tolist()) == (3, True, ["4179"])


def test_one_station_stands_for_both_with_a_warning():
    with pytest.warns(ts.TrisightWarning, match="line 2 and 1 more: only one station"):
        assert read(ADES.replace("|256|", "||")).radar.receiver.tolist() == ["251"] * 2


def test_an_optical_table_may_have_columns_named_like_radars():
    obs = read("name,obsTime,ra_deg,dec,stn,delay,receiver\nx,2024-01-01T01:02:03,1,2,G96,3,CCD\n")
    assert (len(obs), len(obs.radar)) == (1, 0)
    assert "the column 'delay'" in written(obs, "csv")[1]


@pytest.mark.parametrize("format", ["obs80", "psv", "xml", "csv"])
def test_radar_comes_back_from_every_format_and_nothing_is_said_of_it(data, format):
    files = "radar/1566.obs", "radar/99942_2005_2013.json", "formats/a4179_radar.psv"
    obs = ts.read_observations([data / file for file in files], EXPECTED)
    text, said = written(obs, format)
    assert "radar" not in said
    assert (len(read(text)), text.count("JPLRS") > 60) == (1245, True)
    assert_same_radar(read(text).radar, obs.radar)


def test_the_lines_that_are_written_are_in_the_mpcs_columns():
    assert written(read("\n".join(RADAR)), "obs80")[0].splitlines() == RADAR
    first, second = written(EXPECTED, "obs80")[0].splitlines()
    assert (first, second[:33], second[62:]) == (FIRST, SECOND[:33], SECOND[62:])


def test_radars_columns_come_last_in_csv():
    plain, mixed = (written(read(text), "csv")[0] for text in (TABLE, TABLE + JPL))
    added = ",trx,rcv,doppler,rmsDoppler,delay,rmsDelay,com,frq"
    assert mixed.splitlines()[0] == plain.splitlines()[0] + added


@pytest.mark.parametrize("name", ["mine", "a name <too> long & odd", "=1+1"])
def test_odd_radar_is_valid_ades_and_stays_with_its_optical_rows(data, name):
    odd = EXPECTED.replace(receiver="-86", frequency_mhz=[np.nan, 430], sigma_delay_us=1 / 3)
    obs = read(TABLE).replace(radar=odd).replace(object=name)
    text, said = written(obs, "xml")
    schema = etree.XMLSchema(etree.parse(data / "formats/ades-xsd/general.xsd"))
    schema.assertValid(etree.fromstring(text.encode()))
    for phrase in ("'-86' to 'XXX'", "rounds rmsDelay by up to 3.3e-05 us", "usual one (1 row)"):
        assert phrase in said
    for format in ("obs80", "psv", "xml", "csv"):
        copy = read(written(obs, format)[0])
        assert len({*copy.object, *copy.radar.object}) == 1, format


def test_what_80_columns_round_is_said():
    _, said = written(EXPECTED.replace(jd_utc=2451545 + 1.25 / 86400), "obs80")
    assert "for radar rounds obsTime by up to 0.25 s" in said


def test_radar_without_a_sigma_is_not_written():
    with pytest.raises(ts.InputError, match="sigma of the delay is missing"):
        written(EXPECTED.replace(sigma_delay_us=np.nan), "psv")


@pytest.mark.parametrize("spelling", ["80 columns", "PSV", "JPL", "JPL's JSON"])
def test_a_file_of_radar_alone_is_converted_and_is_no_orbit(tmp_path, run, spelling):
    (tmp_path / "in").write_text(SPELLINGS[spelling])
    status, output, messages = run("convert", tmp_path / "in", "--to", "xml")
    assert (status, messages) == (0, "")
    assert_same_radar(read(output).radar, EXPECTED)
    with pytest.raises(ts.InputError, match="no orbits, but observations"):
        ts.read_orbits(tmp_path / "in")
