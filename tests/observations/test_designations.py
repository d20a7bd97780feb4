"""The pairs are the Minor Planet Center's published examples."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import trisight as ts
from support.astrometry_files import RECORDS, read
from trisight.observations._designations import canonical, pack, unpack

PAIRS = {
    "00433": "433",
    "A0345": "100345",
    "z9999": "619999",
    "~0000": "620000",
    "~0KoK": "700000",
    "~zzzz": "15396335",
    "K07Tf8A": "2007 TA418",
    "J95X00A": "1995 XA",
    "J04O00A": "A904 OA",
    "J10B00C": "A910 BC",
    "_QC0000": "2026 CA620",
    "_QC00WH": "2026 CB700",
    "PLS2040": "2040 P-L",
    "T1S3138": "3138 T-1",
    "0002P": "2P",
    "0003D": "3D",
    "0004I": "4I",
    "CJ95A010": "C/1995 A1",
    "PK23B00A": "P/2023 BA",
    "C_QD000N": "C/2026 DY620",
    "PJ94P01b": "P/1994 P1-B",
    "0141P      d": "141P-D",
    "0073P     ac": "73P-AC",
    "J013S": "Jupiter XIII",
    "SK20J010": "S/2020 J 1",
}
LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"
REST = RECORDS.split("\n")[1][12:]


@pytest.mark.parametrize(("packed", "name"), PAIRS.items())
def test_published_designations_pack_unpack_and_are_read_from_their_columns(packed, name):
    assert (unpack(packed), pack(name)) == (name, packed)
    columns = packed.ljust(12) if len(packed) == 5 else packed.rjust(12)
    assert read(columns + REST).object.tolist() == [name]


@pytest.mark.parametrize(
    "name",
    ["2025 B-C", "2025 IA", "2025 BI", "0", "15396336", "C/2020 A620", "1999 AA620", "", "٤٣٣"],
)
def test_a_name_with_no_packed_form_is_an_error_and_never_a_guess(name):
    with pytest.raises(ts.InputError, match="no packed form"):
        pack(name)


@pytest.mark.parametrize("name", ["A11pl3Z", "P10pqB2", "A10Bc3D", "N009ags", "=1+1", "ab"])
def test_a_temporary_name_stays_as_typed(name):
    assert read(f"     {name:<7}{REST}").object.tolist() == [name]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("2024yr4", "2024 YR4"),
        ("(433) Eros", "433"),
        ("433.0", "433"),
        ("73p-c", "73P-C"),
        ("1P/Halley", "1P"),
        ("c/1995 o1 (Hale-Bopp)", "C/1995 O1"),
        ("1910 BC", "A910 BC"),
        ("K24Y04R", "2024 YR4"),
    ],
)
def test_loose_spellings_name_the_standard_designation(typed, name):
    assert canonical(typed) == name


@given(st.integers(1, 15_396_335))
def test_every_number_round_trips_in_five_columns(number):
    assert len(pack(str(number))) == 5
    assert unpack(pack(str(number))) == str(number)


@given(
    st.integers(2000, 2059),
    st.sampled_from(LETTERS[:-1]),
    st.sampled_from(LETTERS),
    st.integers(0, 99_999),
)
def test_every_provisional_designation_round_trips_in_seven_columns(year, half, letter, cycle):
    name = f"{year} {half}{letter}{cycle or ''}"
    assert len(pack(name)) == 7
    assert unpack(pack(name)) == name


def test_a_number_and_a_designation_that_share_a_line_name_one_object():
    names = ["     K04M04N", "99942K04M04N", "99942       ", "    CK19Q040", "0002IK19Q040"]
    obs = read("".join(f"{name}{REST}\n" for name in [*names, "     K04M05N"]))
    assert obs.object.tolist() == ["99942"] * 3 + ["2I"] * 2 + ["2004 MN5"]


def test_a_link_in_one_file_names_the_rows_of_another(tmp_path):
    (tmp_path / "a").write_text(f"     K04M04N{REST}\n")
    (tmp_path / "b").write_text(
        "permID,provID,obsTime,ra,dec\n99942,2004 MN4,2005-01-01T00:00:01,99,9"
    )
    assert ts.read_observations(tmp_path / "a", tmp_path / "b").object.tolist() == ["99942"] * 2


def test_a_track_name_or_a_designation_shared_by_two_numbers_links_nothing():
    rows = ["1,2004 MN4,", "2,2004 MN4,", ",2004 MN4,", "3,,aa", ",,aa"]
    text = "".join(f"{row},2005-01-01T00:00:01,99,9\n" for row in rows)
    obs = read(f"permID,provID,trkSub,obsTime,ra,dec\n{text}")
    assert obs.object.tolist() == ["1", "2", "2004 MN4", "3", "aa"]
