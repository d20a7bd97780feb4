"""A field holds exactly what the ephemerides of the whole catalogue put there."""

import csv
import io
import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

import trisight as ts
from support.catalogues import REAL_LINES
from support.impactors import passing
from support.strict import assert_close, assert_equal

NIGHT = 2459112.8
ARCSEC = 1 / 3600


@pytest.fixture(scope="module")
def real(data):
    return ts.read_catalogue(REAL_LINES)


def brute_force(cat, fields, site):
    """The field, the orbit and the columns of each object in each field, in a field's order."""
    ra, dec, radius, jd_utc = np.broadcast_arrays(*fields)
    all = ts.ephemerides(cat, jd_utc, site)
    separation = ts.sky.separation_deg((ra, dec), (all.ra_deg, all.dec_deg))
    orbit, field = np.nonzero(separation <= radius)
    order = np.lexsort((separation[orbit, field], field))
    rows = orbit[order], field[order]
    columns = {name: getattr(all, name)[rows] for name in ("ra_deg", "dec_deg", "mag")}
    return {"orbit": rows[0], "field": rows[1], **columns}, separation[rows]


def assert_as_brute_force(cat, fields, site="500", **options):
    seen = cat.in_field(*fields, site, **options)
    columns, separation = brute_force(cat, fields, site)
    for name, column in columns.items():
        assert_equal(getattr(seen, name), column)
    assert_close(seen.separation_arcsec, 3600 * separation, atol=1e-6)
    assert seen.object.tolist() == cat.object[seen.orbit].tolist()
    return seen


@pytest.mark.parametrize(("site", "nights"), [("I41", 0.3), ("E12", 6), ("500", 900)])
def test_random_fields_hold_what_brute_force_finds(real, site, nights):
    rng, cat = np.random.default_rng(1), real[:]
    ra, dec = rng.uniform(-20, 380, 100), np.degrees(np.arcsin(rng.uniform(-0.6, 0.6, 100)))
    radius = 10 ** rng.uniform(-0.5, 1, 100)
    ra[:5], dec[:5], radius[:5] = [0, 360, 0, 77, 10], [0, 3, 90, -90, 5], [4, 4, 50, 50, 180]
    fields = ra, dec, radius, NIGHT + nights * rng.uniform(-0.5, 0.5, 100)
    seen = assert_as_brute_force(cat, fields, site, threads=2)
    assert np.bincount(seen.field)[:5].all()
    assert (seen.field == 4).sum() == len(cat)


@pytest.mark.parametrize("days", [0, -90, 300, -700, 2500])
def test_no_object_is_lost_from_a_field_of_one_arcsecond_at_either_end_of_a_night(real, days):
    """One field at a time leaves the bounds to do the work, and all but the first use the index."""
    dates = np.floor(real.epoch[0] + days) + np.array([0.001, 0.998])
    places = ts.ephemerides(real, dates)
    for date, ra, dec in zip(dates, places.ra_deg.T, places.dec_deg.T, strict=True):
        cat = real[:]
        for rows in [slice(0, 1), slice(1, 40), slice(40, None)]:
            seen = cat.in_field(ra[rows], dec[rows], ARCSEC, date)
            assert seen.orbit.tolist() == list(range(len(cat)))[rows]


@pytest.mark.parametrize(("miss_km", "speed"), [(7000, 20), (9000, 3), (38_000, 7), (400_000, 30)])
def test_a_close_flyby_is_followed_across_the_sky(miss_km, speed):
    orbit, date = passing(np.random.default_rng(miss_km), miss_km, speed, 0.2, 1)
    cat = ts.Catalogue.from_orbits([replace(orbit, h_mag=25.0)])
    dates = date + np.sinh(np.linspace(-6, 6, 101)) / 100
    path = orbit.ephemeris(dates, "G96")
    assert ts.sky.separation_deg(*zip(path.ra_deg[::100], path.dec_deg[::100], strict=True)) > 60
    for aside, count in [(0.9, len(dates)), (1.1, 0)]:
        centres = ts.sky.offset_by((path.ra_deg, path.dec_deg), 40, aside * ARCSEC)
        assert len(assert_as_brute_force(cat, (*centres, ARCSEC, dates), "G96")) == count
    for ra, dec, date in zip(path.ra_deg, path.dec_deg, dates, strict=True):
        assert len(cat.in_field(ra, dec, ARCSEC, date, "G96")) == 1


def test_an_impactor_is_seen_until_it_hits_and_then_warned_of():
    date = 2460940.7
    state = ts.sky.body_state("Earth", date) + np.array([0, 0, 1e-3, 0, 0, -0.008])
    cat = ts.Catalogue.from_states("falling", date, [state])
    with pytest.warns(ts.TrisightWarning, match="falling hits the Earth"):
        seen = cat.in_field(0, 90, 1, date + np.array([-0.05, 0.05, 0.2]))
    assert (seen.field.tolist(), seen.impacts[0].body) == ([0, 1], "Earth")


@pytest.mark.parametrize("model", ["two-body", "full"])
def test_each_orbit_keeps_its_model(real, model):
    cat = ts.Catalogue.from_states(real.object, real.epoch, real.state, real.h_mag, model)[:300]
    assert len(assert_as_brute_force(cat, (np.arange(0, 360, 20), 0, 12, NIGHT), "I41")) > 50


def test_a_catalogue_that_has_an_index_can_still_be_pickled(real):
    fields = [22], 4, 10, NIGHT
    count = len(real.in_field(*fields))
    assert len(assert_as_brute_force(pickle.loads(pickle.dumps(real)), fields)) == count > 0


def test_no_orbits_or_no_fields_give_an_empty_table(real):
    assert len(real[:0].in_field(0, 0, 1, NIGHT)) == len(real.in_field([], 0, 1, NIGHT)) == 0
    assert "0 objects in 1 field" in str(real.in_field(0, 90, 1, NIGHT))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ((0, 91, 1, NIGHT), "dec_deg must be from -90 to 90"),
        ((0, 0, 0, NIGHT), "radius_deg must be above 0"),
        (([0, np.nan], 0, 1, NIGHT), "ra_deg has no value at index 1"),
        (([0, 1], [0, 1, 2], 1, NIGHT), "do not broadcast"),
        ((0, 0, 1, 59112.8), "jd_utc"),
    ],
)
def test_a_bad_field_is_refused(real, fields, words):
    with pytest.raises(ts.InputError, match=words):
        real.in_field(*fields)


def test_the_command_finds_an_asteroid_where_ztf_saw_it(data, run, tmp_path):
    """(5647) was at RA 337.613398, Dec +25.814427."""
    words = "field", REAL_LINES, "--radius", 0.1, "--at", "2020-09-20T04:35:55", "--site", "I41"
    place = "--ra", "22:30:27.216", "--dec", "25.814427"
    (entry,) = json.loads(run(*words, *place, "--format", "json")[1])
    (row,) = csv.DictReader(io.StringIO(run(*words, *place, "--format", "csv")[1]))
    assert entry["object"] == row["object"] == "5647"
    assert entry["separation_arcsec"] == float(row["separation_arcsec"]) < 0.6
    status, text, _ = run(*words, *place, "--plot", tmp_path / "field.png")
    assert (status, "22 30 27.2" in text) == (0, True)
    assert (tmp_path / "field.png").read_bytes().startswith(b"\x89PNG")
    assert "0 objects" in run(*words, "--ra", "22.5", "--dec", "-04:10:00")[1]
    assert "--ra 40:00:00 is not" in run(*words, "--ra", "40:00:00", "--dec", "0")[2]
