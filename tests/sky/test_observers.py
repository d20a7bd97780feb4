from concurrent.futures import ThreadPoolExecutor

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.time import Time

import trisight as ts
from support.sightings import observations
from support.strict import assert_equal
from trisight.observations._reduction import Reduced, reduced

AU_KM = 149597870.7
COLUMNS = [name for name in Reduced.__annotations__ if name != "reasons"]


def at(system, x, y, z, stn="C57", **fields):
    return {"stn": stn, "sys": system, "ctr": 399, "pos1": x, "pos2": y, "pos3": z, **fields}


def test_a_spacecrafts_offset_is_neither_rotated_nor_scaled():
    lines = reduced(observations(at("ICRF_KM", 7000, 0, 0), at("ICRF_AU", 0, -0.01, 1, "C49")))
    assert lines.observer_au.tolist() == [[7000 / AU_KM, 0, 0], [0, -0.01, 1]]
    assert lines.usable.all()


def test_roving_and_occultation_observers_turn_with_the_earth():
    place = EarthLocation.from_geodetic(250.5, -33.25, 1500)
    x, y, z = u.Quantity(place.geocentric).to_value(u.km)
    lines = reduced(
        observations(
            at("WGS84", 250.5, -33.25, 1500, "247"),
            at("WGS84", -109.5, -33.25, 1500, "275", mode="OCC"),
            at("ITRF", 250.5, np.hypot(x, y), z, "270"),
        )
    )
    expected = place.get_gcrs_posvel(Time("2020-03-01T08:00:00"))[0].xyz.to_value(u.km)
    assert np.abs(lines.observer_au * AU_KM - expected).max() < 1e-3


@pytest.mark.parametrize("mode", ["OCC", "CCD", ""])
def test_an_occultation_may_be_referred_to_a_point_inside_the_earth(mode):
    lines = reduced(observations(at("ICRF_KM", 1190.0, -323.0, 316.0, "275", mode=mode)))
    assert lines.observer_au[0] * AU_KM == pytest.approx([1190.0, -323.0, 316.0])
    assert (lines.usable[0], lines.sigma_ra_arcsec[0]) == (True, 0.2)


def test_two_rovers_who_see_the_same_thing_are_not_repeats():
    rows = (at("WGS84", lon, 40, 100, "247") for lon in (10, 11, 10))
    assert reduced(observations(*rows)).usable.tolist() == [True, True, False]


@pytest.mark.parametrize("code", ["500", "244", "248"])
def test_a_geocentric_code_is_at_the_geocentre(code):
    lines = reduced(observations({"stn": code}))
    assert (lines.observer_au.tolist(), lines.usable[0]) == ([[0, 0, 0]], True)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"stn": "C57"}, "C57 (TESS) has no fixed place"),
        ({"stn": "247"}, "has no fixed place"),
        ({"stn": "ZZ9"}, "'ZZ9' is not in the MPC's list"),
        (at("ICRF_KM", 0, 0, 0), "incomplete or impossible"),
        (at("ICRF_KM", 0, 0, 0, "275"), "incomplete or impossible"),
        (at("ICRF_KM", 0.001, 0.002, 0), "incomplete or impossible"),
        (at("ICRF_AU", 7000, 0, 0), "incomplete or impossible"),
        (at("WGS84", 40, 250, 0, "247"), "incomplete or impossible"),
        ({"obsTime": "1400-01-01T00:00:00Z"}, "1549-12-31 to 2650-01-25"),
    ],
    ids=str,
)
def test_a_row_with_no_place_is_explained_and_never_put_at_the_geocentre(row, words):
    lines = reduced(observations({}, row))
    assert lines.usable.tolist() == [True, False]
    assert np.isnan(lines.observer_au[1]).all()
    assert words in lines.reasons[1]


def test_a_superseded_record_is_not_usable_and_hides_no_other():
    lines = reduced(observations({"deprecated": "X"}, {}))
    assert lines.usable.tolist() == [False, True]
    assert "superseded" in lines.reasons[0]


def test_an_empty_table_has_no_lines():
    lines = reduced(observations({})[:0])
    assert (lines.observer_au.shape, lines.reasons) == ((0, 3), {})


def test_nan_and_infinity_in_arrays_spoil_only_their_own_rows():
    good, bad = 2460000.5, [np.nan, np.inf, -1e300]
    obs = ts.Observations(
        jd_utc=[good, *bad, *[good] * 4],
        ra_deg=[10.0] * 4 + [np.nan, np.inf, 10.0, 10.0],
        dec_deg=[5.0] * 6 + [91.0, np.inf],
        site="G96",
        catalog="c",
    )
    lines = reduced(obs)
    assert list(lines.reasons) == [1, 2, 3, 4, 5, 6, 7]
    assert lines.debiased[0]
    assert all(np.array_equal(getattr(lines, x)[:1], getattr(reduced(obs[:1]), x)) for x in COLUMNS)


def test_a_1950_plate_is_timed_with_delta_t():
    obs = observations({"obsTime": "1950-01-01T00:00:00Z", "mode": "PHO"})
    assert (reduced(obs).jd_tdb[0] - 2433282.5) * 86400 == pytest.approx(29.1, abs=0.1)


def test_every_real_and_simulated_observation_has_a_line_of_sight(data):
    files = [*(data / "real").rglob("*.obs"), *(data / "real").rglob("*.csv")]
    files = [path for path in files if path.name != "expected.csv"]
    assert len(files) >= 42
    for path in [*files, data / "simulated" / "survey.csv"]:
        lines = reduced(ts.read_observations(path))
        odd = {why for why in lines.reasons.values() if "superseded" not in why}
        assert all("repeats" in why for why in odd), path
        assert len(odd) <= 0.02 * len(lines.usable), path
        assert all(np.isfinite(getattr(lines, name)[lines.usable]).all() for name in COLUMNS), path


def test_the_same_observations_in_two_formats_count_once(data):
    obs = ts.read_observations([data / "real" / "2024YR4.obs", data / "formats" / "2024YR4.csv"])
    alone = ts.read_observations(data / "formats" / "2024YR4.csv")
    assert reduced(obs).usable.sum() == reduced(alone).usable.sum()
    assert len(obs) == 2 * len(alone)


def test_a_rows_values_depend_on_neither_its_neighbours_nor_its_place(data):
    own = ts.read_observations(data / "real" / "2024YR4.obs")
    order = np.random.default_rng(8).permutation(len(own))
    alone, shuffled = reduced(own), reduced(own[order])
    # Of two equal copies, the first is kept.
    single = ~np.isin(own.jd_utc, own.jd_utc[~alone.usable])
    for name in COLUMNS:
        assert_equal(getattr(alone, name)[single], getattr(shuffled, name)[order.argsort()][single])
    mixed = own + ts.read_observations(data / "real" / "2020NB1.obs").replace(object="other")
    mixed = mixed[np.random.default_rng(8).permutation(len(mixed))]
    [together] = [fit for fit in ts.fit_many(mixed) if fit.object == "2024 YR4"]
    assert_equal(together.orbit.state, ts.fit(own).orbit.state)


def test_threads_get_the_same_lines_and_leave_the_observations_unchanged(data):
    obs = ts.read_observations(data / "real" / "3666.obs")
    before = obs.ra_deg.copy()
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(reduced, [obs] * 6)
    assert all(np.array_equal(first.observer_au, x.observer_au) for x in others)
    assert np.array_equal(obs.ra_deg, before)
    assert np.abs(first.ra_rad - np.radians(before)).max() > 0
