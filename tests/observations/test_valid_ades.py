"""Whatever is written as ADES is valid under the IAU's general.xsd."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import trisight as ts
from support.astrometry_files import read, written
from support.strict import assert_close

pytestmark = pytest.mark.filterwarnings("ignore::trisight.TrisightWarning")

XS = {"xs": "http://www.w3.org/2001/XMLSchema"}


@pytest.fixture(scope="module")
def rules(data):
    return etree.parse(data / "formats" / "ades-xsd" / "general.xsd")


@pytest.fixture(scope="module")
def valid(rules):
    """The XML of observations and what was said of it, once that and the PSV have been checked."""
    schema = etree.XMLSchema(rules)

    def check(obs):
        (xml, said), (psv, _) = written(obs, "xml"), written(obs, "psv")
        tree, twin = etree.fromstring(xml.encode()), tree_of(psv)
        schema.assertValid(tree)
        assert leaves(twin) == leaves(tree)
        return tree, said

    return check


def tree_of(psv):
    """A PSV file's fields as elements in their order, by the standard's rules for its lines."""
    root = etree.Element("ades")
    for line in psv.split("\n")[1:-1]:
        cells = [cell.strip() for cell in line.split("|")]
        if line[0] in "#!":
            pairs = [line[2:].partition(" ")[::2]]
        elif all(re.match("[a-z]", cell) for cell in cells):
            header, pairs = cells, []
        else:
            pairs = zip(header, cells, strict=True)
        for name, text in pairs:
            etree.SubElement(root, name).text = text
    return root


def leaves(tree):
    return [(one.tag, one.text) for one in tree.iterdescendants() if one.text and not len(one)]


def test_every_file_of_observations_becomes_valid_ades(data, valid):
    examples, count = Path(__file__).parents[2] / "examples", 0
    for path in sorted([*data.rglob("*.*"), *examples.glob("*.*")]):
        try:
            obs = ts.read_observations(path)
        except ts.InputError:
            continue
        tree, _ = valid(obs)
        assert len(tree.findall(".//optical")) == len(obs), path
        assert len(tree.findall(".//radar")) == len(obs.radar), path
        count += 1
    assert count > 120


ODD = st.sampled_from(
    [
        *("", "1", "0", "-1", "007", "+.5", "1,5", "1e-9", "1e30", "0.999999999999999", "99999.99"),
        *("123456.789012345678", "-0.0000001", "True", "X", "a", "*", "B1950.0", "a|b", "é", "<&>"),
        *("\x07", "long " * 70, "Gaia_2016", "ICRF_KM", "WGS84", "433", "Jupiter XIII", "Mars 1"),
        *("2024 YR4", "1904 OA", "I/2017 U1", "C/390 Q1", "73P-AC", "S/2003 (65803) 1", "#1"),
    ]
)


@settings(max_examples=150)
@given(data=st.data())
def test_a_table_of_any_cells_becomes_valid_ades(rules, valid, data):
    fields = set(rules.xpath("/xs:schema/xs:element/@name", namespaces=XS))
    fields -= {
        "obsTime",
        "ra",
        "dec",
        "ctr",
        "trx",
        "rcv",
        "obsCenter",
        "raStar",
        "pos1",
        "pos2",
        "pos3",
    }
    usual = data.draw(ODD)
    odd = st.dictionaries(st.sampled_from(sorted(fields | {"object"})), ODD, max_size=25)
    row = st.fixed_dictionaries(
        {
            "jd": st.floats(1721426, 5373000)
            | st.floats(2457754.49998, 2457754.5)
            | st.just(2439125.4999999),
            "ra_deg": st.floats(0, 360),
            "dec": st.floats(-90, 90),
            **dict.fromkeys(("pos1", "pos2", "pos3"), st.floats(-1e15, 1e15)),
        }
    )
    rows = data.draw(st.lists(st.tuples(row, odd), min_size=1, max_size=3))
    base = dict.fromkeys(sorted(fields), usual) | {"sys": "ICRF_KM", "mode": "CCD", "stn": "G96"}
    obs = ts.read_observations([base | own | fixed for fixed, own in rows])
    tree, _ = valid(obs)
    copy = read(etree.tostring(tree)) if len(obs) else obs
    assert len(set(copy.object)) == len(set(obs.object))


HEADER_LINES = st.tuples(
    st.sampled_from(["COD", "CON", "OBS", "MEA", "TEL", "NET", "COM", "ACK"]),
    ODD
    | st.sampled_from(
        ["G96", "0-m lens", '14" SCT', "2.2-m f/0 a very long name of a design + CCD"]
    ),
)


@given(lines=st.lists(HEADER_LINES, max_size=8), first=st.booleans())
def test_any_header_becomes_valid_ades(valid, lines, first):
    whole = ["COD G96\nCON A\nMEA B\nTEL 1-m reflector + CCD\n"]
    drawn = [f"{code} {text}\n" for code, text in lines]
    record = "     K24Y04R  C2024 12 26.42232 09 30 31.271-07 15 21.76         16.5 GV     G96\n"
    tree, _ = valid(read("".join(whole + drawn if first else drawn + whole) + record))
    assert len(tree.findall("obsBlock")) >= first


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("1.5-m f/1.6 reflector + CCD", ["reflector", "1.5", "CCD", "1.6"]),
        ("35cm Schmidt-Cassegrain + CMOS + f/6.3 reducer", ["Schmidt-Cassegrain", "0.35", "CMOS"]),
        ("10-inch refractor", ["refractor", "0.254", "unknown"]),
    ],
)
def test_a_telescope_is_mapped_and_comes_back_as_typed(data, valid, line, parts):
    text = re.sub("TEL .*", f"TEL {line}", (data / "faults" / "header.obs").read_text())
    tree, said = valid(read(text))
    assert ([one.text for one in tree.find(".//telescope")], said) == (parts, "")
    assert written(read(etree.tostring(tree)), "obs80")[0] == text


def test_a_header_that_lacks_a_required_group_is_left_out_and_that_is_said(data, valid):
    tree, said = valid(ts.read_observations(data / "faults" / "new_site_xxx.obs"))
    assert tree.find("obsBlock") is None
    assert "this lacks measurers" in said


def test_wide_numbers_are_rounded_and_the_loss_is_named(data, valid):
    tree, said = valid(ts.read_observations(data / "faults" / "wide_numbers.csv"))
    texts = [tree.findtext(f".//{field}") for field in ("rmsRA", "rmsTime", "mag", "pos1")]
    assert texts == ["0.12346", "0.333333", "16.5123", "-5530.30412346"]
    assert re.search("rounds mag .*rmsRA .*rmsDec .*rmsCorr .*rmsTime .*position", said)


def test_valid_names_stay_as_they_were_read(data, valid):
    tree, said = valid(ts.read_observations(data / "faults" / "moons.psv"))
    names = [[row.findtext(field) for field in ("permID", "provID", "trkSub")] for row in tree]
    expected = [
        ["Jupiter 13", None, None],
        ["(65803) 1", "S/2003 (65803) 1", None],
        ["Mars 1", None, None],
    ]
    assert (names, said) == (expected, "")


def test_other_names_get_stand_ins_that_stay_distinct(valid):
    names = ["a very long name", "", "T000001", "I/2017 U1", "a very long name", "Saturn IX"]
    tree, said = valid(
        ts.Observations(object=names, jd_utc=2460000.5, ra_deg=1, dec_deg=2, site="G96")
    )
    assert [row[0].text for row in tree] == [
        "T000002",
        "T000003",
        "T000001",
        "T000004",
        "T000002",
        "Saturn 9",
    ]
    assert "'a very long name' to 'T000002'" in said


def test_the_precision_of_an_old_time_is_kept(data, valid):
    text = (data / "faults" / "old_precision.psv").read_text()
    obs = read(text + "".join(text.splitlines(True)[-1].replace("694", n) for n in ("4167", "69")))
    tree, said = valid(obs)
    steps = [[row.findtext(f"prec{what}") for what in ("Time", "RA", "Dec")] for row in tree]
    assert (steps, said) == ([[n, "6", "60"] for n in ("41667", "694", "4167", "69")], "")
    assert_close(obs.precision_time_s, [3600, 60, 360, 6], 0.01)
    assert "the coarse precision of obsTime" in written(obs, "obs80")[1]


def test_a_band_becomes_the_letter_of_its_kind(data):
    obs = ts.read_observations(data / "faults" / "bands.psv")
    obs = obs + obs[[0] * 6].replace(band=np.array(["Sg", "Vj", "Ao", "Lr", "Ks", "clear"]))
    assert "".join(line[70] for line in written(obs, "obs80")[0].splitlines()) == "VGGgVorK "
