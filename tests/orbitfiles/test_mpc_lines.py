import io
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skyfield.api import load
from skyfield.constants import GM_SUN_Pitjeva_2005_km3_s2 as GM
from skyfield.data import mpc

import trisight as ts
from support.orbits import EPOCH, as_fit, bits, read, simulated, written

TIMES = load.timescale(builtin=True)
HEADER = "MINOR PLANET CENTER ORBIT DATABASE\n\nIt has 1.4 million, Eros among them.\n\n---\n"
NAMES = (
    *("1", "433", "100345", "700000", "2024 YR4", "2040 P-L", "A904 OA", "1P", "73P-AC"),
    *("C/1995 O1", "P/1994 P1-B", "2I", "A/2017 U1", "C/2014 UN271", "=1+1", "<b>", "P21vXyz"),
    *("A1234", "my long tracklet name", "1.5"),
)
DEGREES = st.floats(0, 360)


def skyfield_positions(text, dates):
    """(lines, dates, 3), from lines that are all of one kind."""
    file = io.BytesIO(text.encode("ascii"))
    if re.match(r".{14}[ \d]{4} \d\d ", text):
        table, make = mpc.load_comets_dataframe(file), mpc.comet_orbit
    else:
        table, make = mpc.load_mpcorb_dataframe(file), mpc.mpcorb_orbit
    paths = [make(row, TIMES, GM) for _, row in table.iterrows()]
    return np.array([path.at(TIMES.tdb_jd(np.array(dates))).position.au.T for path in paths])


def positions(orbit, dates):
    return ts.twobody.propagate(orbit.state, np.array(dates) - orbit.epoch)[:, :3]


def miss(found, expected):
    """The largest distance between them, as a share of that from the Sun."""
    return (np.linalg.norm(found - expected, axis=-1) / np.linalg.norm(expected, axis=-1)).max()


@pytest.mark.parametrize("name", ["MPCORB.excerpt.DAT", "CometEls.excerpt.txt"])
def test_the_mpcs_lines_are_where_skyfield_puts_them_and_are_written_as_they_came(data, name):
    text, dates = (data / "formats" / name).read_text(), [2459000.5, 2459100.5]
    found = read(text)
    ours = np.array([positions(orbit, dates) for orbit in found])
    assert miss(ours, skyfield_positions(text, dates)) < 1e-8
    for theirs, mine in zip(text.splitlines(), written(found, "mpc").splitlines(), strict=True):
        same = (slice(0, 7), slice(14, 79), slice(92, 103)) if "DAT" in name else (slice(0, 102),)
        assert [mine[part] for part in same] == [theirs[part] for part in same]


def test_names_and_magnitudes_are_read(data):
    planets = ts.read_orbits(data / "formats" / "MPCORB.excerpt.DAT")
    comets = ts.read_orbits(data / "formats" / "CometEls.excerpt.txt")
    assert [(one.object, one.h_mag) for one in planets[:2]] == [("1", 3.4), ("2", 4.2)]
    light = [(one.object, one.h_mag, one.comet_slope) for one in comets]
    assert light == [("C/1995 O1", -2.0, 4.0), ("C/2020 F3", 7.5, 5.2), ("1P", 4.0, 6.0)]
    assert planets[0].comet_slope is None and planets[0].covariance is None


# Half a last digit in each of four angles, and in e and the size, allows these shares. At
# perihelion that of the mean anomaly, 8.7e-8 rad, counts sqrt((1 + e) / (1 - e)**3) times.
@pytest.mark.parametrize(
    ("orbit", "width", "share"),
    [
        (simulated("433", EPOCH + 0.37, h_mag=10.4), 202, 5e-7),
        (simulated("700000", EPOCH - 0.49, q=0.7, e=0.6, i=170), 202, 2e-6),
        (simulated("2026 CB700", q=76.0, e=0.85), 202, 3e-6),
        (simulated("2025 AA", q=1.0, e=0.998), 167, 5e-6),
        (simulated("73P-C", EPOCH + 0.2, q=0.94, e=0.69, comet_slope=6.0), 167, 5e-6),
        (simulated("C/2025 A1", q=0.3, e=1.0, comet_slope=4.0, h_mag=-2.0), 167, 5e-6),
        (simulated("3I", EPOCH + 0.4, q=1.36, e=6.14, i=175.1), 167, 5e-6),
        (simulated("2017 MB7", q=4.4, e=0.998), 167, 5e-6),
        (simulated("my rock", q=120.0, e=12.0), 167, 5e-6),
    ],
    ids=lambda value: getattr(value, "object", ""),
)
def test_skyfield_puts_our_lines_where_we_put_the_orbits(orbit, width, share):
    text, dates = written(as_fit(orbit), "mpc"), [EPOCH, EPOCH + 30]
    assert len(text) == width + 1
    assert miss(skyfield_positions(text, dates)[0], positions(orbit.at(EPOCH), dates)) < share
    assert read(text)[0].object == orbit.object


@pytest.mark.parametrize("name", ["2024YR4.obs", "1I.obs", "243P.csv"])
def test_skyfield_puts_real_fits_where_we_do(data, name):
    fit = ts.fit(data / "real" / name, merge=True)
    text = written(fit, "mpc")
    dates = [read(text)[0].epoch]
    assert miss(skyfield_positions(text, dates)[0], fit.orbit.at(dates[0]).state[None, :3]) < 5e-6


def test_skyfield_finds_each_field_of_a_fit():
    fit = as_fit(simulated("99942", q=0.746, e=0.191, i=0.1, h_mag=19.09))
    row = mpc.load_mpcorb_dataframe(io.BytesIO(written(fit, "mpc").encode())).iloc[0]
    assert (row.designation, row.magnitude_H, row.epoch_packed) == ("(99942)", 19.09, "K2553")
    assert (row.observations, row.observation_period) == (2, "28 days")
    assert (row.rms_residual_arcseconds, row.last_observation_date) == (0.3, 20250502)
    assert row.hex_flags == "8802"  # hazardous, near-Earth, Aten
    assert row.mean_daily_motion_degrees == pytest.approx(
        0.9856076686 * (0.746 / 0.809) ** -1.5, 1e-5
    )


@given(
    name=st.sampled_from(NAMES),
    q=st.floats(0.1, 50),
    e=st.floats(0, 0.9) | st.floats(1, 4),
    i=st.floats(0, 180),
    node=DEGREES,
    peri=DEGREES,
    days=st.floats(-5, 5),
    h_mag=st.none() | st.floats(-5, 35),
    comet_slope=st.none() | st.just(3.0),
)
def test_lines_round_trip_to_their_precision(name, **elements):
    orbit = simulated(name, **elements)
    (back,) = read(written(orbit, "mpc"))
    assert (back.object, back.epoch) == (name, EPOCH)
    assert miss(back.state[:3], orbit.state[:3]) < 6e-5  # 5e-5 day at 0.1 au and e = 4
    assert back.h_mag == (None if orbit.h_mag is None else pytest.approx(orbit.h_mag, abs=0.051))


def test_rounding_carries_into_the_next_turn_and_the_next_year():
    assert "  0.00000 " in written(simulated(peri=359.999999), "mpc")[36:48]
    comet = simulated("1P", 2460676.5, days=-1e-6, comet_slope=4.0)
    assert written(comet, "mpc")[14:29] == "2025 01  1.0000"


def test_an_impactor_gets_the_midnight_before_it_hits():
    epoch = EPOCH + 0.7
    earth = ts.sky.body_state("earth", epoch)
    falling = ts.Orbit(epoch, earth + np.array([1e-3, 0, 0, -1e-2, 0, 0]), object="x")
    assert read(written(falling, "mpc"))[0].epoch == EPOCH


def test_what_no_line_can_hold_is_left_out_with_a_warning():
    items = [as_fit(None, "failed", name="lost"), simulated("far", 1e9, model="two-body")]
    with pytest.warns(ts.TrisightWarning) as caught:
        text = written([*items, simulated()], "mpc")
    assert text.count("\n") == 1 and re.search("far.*lost", str([str(w.message) for w in caught]))


@pytest.fixture
def catalogue(data):
    """Both of the MPC's excerpts under a header, with three more lines."""
    names = ("MPCORB.excerpt.DAT", "CometEls.excerpt.txt")
    planets, comets = ((data / "formats" / name).read_text() for name in names)
    more = written([simulated(name) for name in ("433", "2024 YR4", "100001")], "mpc")
    more = more.replace("(433)     ", "(433) Eros").replace(
        "(100001)         ", "(100001) 1982 UC3"
    )
    return f"{HEADER}{planets}\n{more}{comets}"


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("433", [433, "433", "00433", "(433)", "Eros", "EROS", "(433) Eros", "433 Eros", " 433 "]),
        ("1", [1, "ceres"]),
        ("2024 YR4", ["2024 YR4", "2024yr4", "K24Y04R", "k24y04r"]),
        ("100001", ["A0001", "1982 UC3", "J82U03C"]),
        ("1P", ["1P", "1p", "0001P", "1P/Halley", "Halley"]),
        ("C/1995 O1", ["C/1995 O1", "CJ95O010", "Hale-Bopp", "C/1995 O1 (Hale-Bopp)", "1995 O1"]),
    ],
)
def test_an_object_is_found_by_any_spelling(catalogue, name, spellings, recwarn):
    for spelling in spellings:
        assert [orbit.object for orbit in read(catalogue, spelling)] == [name], spelling
    assert not recwarn


@pytest.mark.parametrize("absent", ["43", "Ero", "2024 YR", "Williams", ""])
def test_part_of_a_name_finds_nothing(catalogue, absent):
    with pytest.raises(ts.InputError, match=f"no orbit of '{absent}'"):
        read(catalogue, absent)


@pytest.mark.parametrize(
    "paste",
    [
        str.strip,
        lambda line: " ".join(line.split()),
        lambda line: re.sub("  +", "\t", line),
        lambda line: "> " + line,
        lambda line: line.replace(" ", "\u00a0"),
    ],
)
def test_pasted_lines_read_the_same(catalogue, paste, recwarn):
    pasted = "\n".join(["Dear all,", *map(paste, catalogue.splitlines()), "Clear skies"])
    assert [*map(bits, read(pasted))] == [*map(bits, read(catalogue))]
    assert not recwarn


def test_a_line_cut_short_is_refused_or_has_the_same_name_and_state(catalogue, recwarn):
    lines = catalogue.splitlines()
    for line in (lines[5], lines[11], lines[-3], lines[-1]):
        (whole,) = read(line)
        for end in range(len(line)):
            try:
                (cut,) = read(line[:end])
            except ts.InputError:
                continue
            assert (cut.object, cut.epoch, *cut.state) == (whole.object, whole.epoch, *whole.state)


def test_a_damaged_line_is_counted_and_named(catalogue):
    damaged = catalogue.replace("0.2299723", "0.22997Z3").replace("K205V 125", "K202V 125")
    with pytest.warns(ts.TrisightWarning, match="over 2 .*line 7: .*line 8: .*no date 2020-02-31"):
        assert len(read(damaged)) == 8


def test_lines_far_down_a_file_keep_their_numbers():
    text = written(simulated("5"), "mpc") * 12_000 + written(simulated("6"), "mpc")[:60]
    with pytest.raises(ts.InputError, match="line 12001: "):
        read(text, 6)


def test_a_comet_without_an_epoch_is_unperturbed():
    line = written(simulated("C/2025 A1", e=1.0, comet_slope=4.0), "mpc")
    (comet,) = read(line[:81] + " " * 8 + line[89:])
    assert (comet.model, comet.epoch) == ("two-body", EPOCH - 40)
    assert np.linalg.norm(comet.state[:3]) == pytest.approx(2.1)
