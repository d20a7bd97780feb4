import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from skyfield.api import Star, load_file

import trisight as ts
from support import almanac as sky
from support.almanac import SECOND
from support.impactors import clones
from trisight.orbit import Samples
from trisight.planning import evening

DECEMBER = 2460665.5


def night(orbits, day, site, *limits, **options):
    return ts.night(orbits, evening(day, site), site, *limits, **options)


@pytest.mark.parametrize(
    ("site", "day", "sun_deg"),
    [
        (sky.RUBIN, "2024-12-21", -12),
        (sky.RUBIN, "2016-12-31", -18),
        (sky.FIJI_WEST, "2024-12-21", -12),
        (sky.FIJI_EAST, "2024-12-21", -12),
        (sky.SVALBARD, "2024-12-21", -12),
        (sky.SVALBARD, "2024-03-18", -12),
        (sky.DOME_A, "2024-06-21", -18),
    ],
)
def test_dusk_and_dawn_are_skyfields(site, day, sun_deg):
    noon, plan = ts.sky.parse_date(day) + 0.5 - site[0] / 360, night([], day, site, 20, sun_deg)
    sun = sky.planets()["sun"]
    ends = sky.changes(lambda jd: sky.altitude_deg(site, sun, jd) < sun_deg, noon, noon + 1)
    # Skyfield's search counts the leap second of 2016.
    assert [plan.dusk_jd_utc, plan.dawn_jd_utc] == pytest.approx(ends, abs=2 * SECOND, rel=0)
    assert plan.evening == day and not plan.endless
    minutes = np.linspace(*ends, 500)
    moon = sky.altitude_deg(site, sky.planets()["moon"], minutes)
    assert plan.moon_up_share == pytest.approx(np.mean(moon > 0), abs=0.02)


def test_the_night_is_the_one_in_progress_or_else_the_next():
    plan = night([], "2024-12-21", sky.RUBIN)
    dates = plan.dusk_jd_utc - 0.5, plan.dusk_jd_utc + 0.1, plan.dawn_jd_utc - 1e-4
    assert {ts.night([], jd, sky.RUBIN).dusk_jd_utc for jd in dates} == {plan.dusk_jd_utc}
    assert ts.night([], plan.dawn_jd_utc + 1e-4, sky.RUBIN).evening == "2024-12-22"
    assert night([], "2024-12-21T00:00", sky.RUBIN).evening == "2024-12-20"
    assert night([], "2024 Dec 21", sky.RUBIN).evening == "2024-12-21"


def test_a_polar_summer_has_no_night_and_says_so():
    plan = night([sky.like_a_star(DECEMBER, 0, 80, object="A")], "2024-06-21", sky.SVALBARD)
    sun = sky.altitude_deg(sky.SVALBARD, sky.planets()["sun"], 2460483 + np.linspace(0, 1, 1441))
    assert len(plan) == 0 and np.isnan(plan.dusk_jd_utc) and plan.evening == "2024-06-21"
    assert plan.sun_lowest_deg == pytest.approx(sun.min(), abs=1e-3)
    assert plan.unseen.reason.tolist() == ["no-night"] and "never" in str(plan)


@pytest.mark.parametrize("site", [sky.DOME_A, (0, -90, 2800)])
def test_a_polar_winters_night_runs_from_noon_to_noon(site):
    plan = night([sky.like_a_star(DECEMBER, 0, -70)], "2024-06-21", site)
    noon = 2460483.0 - site[0] / 360
    assert plan.endless and plan.evening == "2024-06-21"
    assert [plan.dusk_jd_utc, plan.dawn_jd_utc] == pytest.approx([noon, noon + 1], abs=0.003, rel=0)
    assert (plan.first_jd_utc[0], plan.last_jd_utc[0]) == (plan.dusk_jd_utc, plan.dawn_jd_utc)


def stretches(plan, row):
    names = "first_jd_utc", "last_jd_utc", "other_first_jd_utc", "other_last_jd_utc"
    ends = np.array([getattr(plan, name)[row] for name in names])
    return np.sort(ends[np.isfinite(ends)])


def skyfields(plan, is_seen, step_minutes=2):
    dusk, dawn = plan.dusk_jd_utc, plan.dawn_jd_utc
    inner = sky.changes(is_seen, dusk, dawn, step_minutes).tolist()
    return [dusk] * bool(is_seen(dusk)) + inner + [dawn] * bool(is_seen(dawn))


@pytest.mark.parametrize("site", [sky.RUBIN, sky.FIJI_EAST, sky.SVALBARD, (25, 69, 0)])
def test_rising_setting_and_the_best_time_are_skyfields(site):
    rng = np.random.default_rng(3)
    places = [
        (270, 30),
        (270, 25),
        *zip(rng.uniform(0, 360, 10), rng.uniform(-60, 60, 10), strict=True),
    ]
    plan = night([sky.like_a_star(DECEMBER, *place) for place in places], "2024-12-21", site)
    assert sorted([*plan.orbit, *plan.unseen.orbit]) == list(range(12))
    assert set(plan.unseen.reason) == {"low"} and (np.diff(plan.best_jd_utc) >= 0).all()
    minutes = np.linspace(plan.dusk_jd_utc, plan.dawn_jd_utc, 300)
    for index, (ra, dec) in enumerate(places):
        star = Star(ra_hours=ra / 15, dec_degrees=dec)
        highest = sky.altitude_deg(site, star, minutes).max()
        assert (highest > 20) == (index in plan.orbit)
        for row in np.flatnonzero(plan.orbit == index):
            ends = skyfields(plan, lambda jd, star=star: sky.altitude_deg(site, star, jd) > 20, 10)
            assert stretches(plan, row) == pytest.approx(ends, abs=2 * SECOND, rel=0)
            best = sky.altitude_deg(site, star, plan.best_jd_utc[row])
            assert (
                plan.altitude_deg[row] == pytest.approx(best, abs=1e-3) and best > highest - 0.005
            )
    # In the long northern nights, those opposite the midnight meridian set and rise again.
    assert np.isfinite(plan.other_first_jd_utc).any() == (site[1] > 0)


def test_an_object_that_is_up_for_a_few_minutes_is_found():
    star, minutes = Star(ra_hours=6, dec_degrees=39), DECEMBER + np.linspace(0.1, 0.3, 2000)
    limit = sky.altitude_deg(sky.RUBIN, star, minutes).max() - 0.001
    orbit = sky.like_a_star(DECEMBER, 90, 39)
    plan = night(orbit, "2024-12-20", sky.RUBIN, limit)
    assert 2 < 1440 * (plan.last_jd_utc[0] - plan.first_jd_utc[0]) < 5
    assert len(night(orbit, "2024-12-20", sky.RUBIN, limit + 0.002)) == 0


def test_a_close_flyby_is_followed_across_the_sky_and_through_the_shadow(tmp_path):
    orbit = sky.near_earth(DECEMBER + 0.2, (0, 6e-4, 2.6e-4), (0.003, 0, -0.001))
    ts.write_orbits([orbit], tmp_path / "a.bsp", start=DECEMBER - 1, stop=DECEMBER + 1)
    planets = sky.planets()
    path = planets["sun"] + load_file(tmp_path / "a.bsp").segments[0]

    def is_seen(jd):
        is_lit = (path - planets["earth"]).at(sky.instant(jd)).is_sunlit(planets)
        where = (path - sky.standing(sky.RUBIN)).at(sky.instant(jd))
        return is_lit & (where.altaz()[0].degrees > 20)

    plan = night(orbit, "2024-12-20", sky.RUBIN)
    ends = skyfields(plan, is_seen)
    assert len(ends) == 4 and stretches(plan, 0) == pytest.approx(ends, abs=62 * SECOND, rel=0)
    assert plan.max_exposure_s[0] * plan.rate_arcsec_min[0] == pytest.approx(120)


def test_an_impactor_is_listed_until_it_is_lost_and_then_as_gone(data):
    fit = ts.fit(data / "real/2008TC3.obs")
    plan, later = (night(fit, day, "J95") for day in ("2008-10-06", "2008-10-07"))
    # It entered the shadow about an hour before its impact at 02:46 UTC.
    assert "01:44" < ts.sky.format_date(plan.last_jd_utc[0])[11:] < "01:51"
    assert plan.impact_probability[0] == 1 and plan.impacts[0].body == "Earth"
    assert later.unseen.reason.tolist() == ["impact"] and "2008-10-07T02:46" in str(later)


def test_the_chance_of_an_impact_is_the_share_of_the_samples_that_hit(aa):
    cloud = ts.Catalogue.from_states("", aa.orbit.epoch, aa.orbit.samples.states)
    with pytest.warns(ts.TrisightWarning, match="hit"):
        hits = [hit.orbit for hit in ts.ephemerides(cloud, aa.orbit.epoch + 30).impacts]
    for given in (aa, aa.orbit, ts.Catalogue.from_orbits([aa.orbit])):
        plan = night(given, "2013-12-31", "G96")
        assert plan.impact_probability == pytest.approx([aa.orbit.samples.weights[hits].sum()])
    assert plan.impact_body[0] == "Earth" and 0.9 < plan.impact_probability[0] < 1


@pytest.mark.parametrize("body", ["Earth", "Moon"])
@pytest.mark.parametrize("speed_km_s", [0.5, 2, 12, 50])
def test_no_grazing_sample_is_lost_by_the_quick_look(body, speed_km_s):
    rng, gm, radius = (
        np.random.default_rng(1),
        *{"Earth": (398_600, 6378), "Moon": (4903, 1737)}[body],
    )
    # Each skims the surface, half of them just beneath it; from some days before.
    for days in (1, 2):
        aside, ahead = np.linalg.qr(rng.normal(size=(3, 2)))[0].T
        speed = np.sqrt(speed_km_s**2 + 2 * gm / radius) * 86_400
        state = np.r_[1.01 * radius * aside, speed * ahead] / 149_597_870.7
        orbit = ts.Orbit(DECEMBER, ts.sky.body_state(body, DECEMBER) + state).at(
            DECEMBER - days / 2 - 0.4
        )
        states = orbit.state + rng.normal(0, [5e-6] * 3 + [0] * 3, (100, 6))
        with warnings.catch_warnings(action="ignore"):
            cloud = ts.Catalogue.from_states("", orbit.epoch, states)
            hits = ts.ephemerides(cloud, DECEMBER + 29).impacts
        plan = ts.night(
            replace(orbit, samples=Samples(states, np.ones(100))), orbit.epoch, "568", -90
        )
        share = sum(hit.body == body for hit in hits) / 100
        assert share > 0.1 and plan.impact_probability == pytest.approx([share])


def test_a_short_arcs_uncertainty_holds_nine_tenths_of_its_samples(aa, tracklet):
    days = [(aa, "2013-12-31", "G96"), (aa, "2014-01-01", "L01")]
    days += [(tracklet, f"2025-02-{day}", "G96") for day in (17, 20, 23, 28)]
    for fit, day, site in days:
        plan, samples = night(fit, day, site), fit.orbit.samples
        with warnings.catch_warnings(action="ignore"):
            cloud = ts.Catalogue.from_states("", fit.orbit.epoch, samples.states)
            each = ts.ephemerides(cloud, plan.best_jd_utc[0], site)
        apart = 3600 * ts.sky.separation_deg(
            (plan.ra_deg, plan.dec_deg), (each.ra_deg, each.dec_deg)
        )
        known = np.isfinite(apart)
        radius = np.quantile(
            apart[known], 0.9, weights=samples.weights[known], method="inverted_cdf"
        )
        assert plan.uncertainty_arcsec[0] == pytest.approx(radius, rel=0.02)
        assert plan.neo_probability[0] == fit.orbit.neo_probability


@pytest.mark.parametrize(
    ("minor", "sigmas"), [(1, stats.chi(2).ppf(0.9)), (1e-4, stats.chi(1).ppf(0.9))]
)
def test_a_covariances_uncertainty_holds_nine_tenths_of_a_gaussian(minor, sigmas):
    errors = np.diag([1e-10, 1e-30, 1e-10 * minor**2, 1e-30, 1e-30, 1e-30])
    plan = night(sky.near_earth(DECEMBER + 0.2, (0, 1, 0), covariance=errors), "2024-12-20", "X05")
    assert plan.uncertainty_arcsec[0] == pytest.approx(sigmas * np.degrees(1e-5) * 3600, rel=1e-3)
    assert plan.impact_probability[0] == 0


def test_an_ambiguous_fits_uncertainty_reaches_its_other_orbit(routine):
    rival = replace(
        routine.orbit, state=clones(routine.orbit, 1, np.random.default_rng(0))[0] + 1e-3
    )
    plan = night(replace(routine, status="ambiguous", alternatives=[rival]), "2025-03-25", "G96")
    there = rival.ephemeris(plan.best_jd_utc[0], "G96")
    apart = ts.sky.separation_deg((plan.ra_deg, plan.dec_deg), (there.ra_deg, there.dec_deg))
    assert plan.uncertainty_arcsec == pytest.approx(3600 * apart) and "ambiguous" in str(plan)


def test_a_catalogues_limit_of_magnitude_loses_no_object(data):
    catalogue = ts.read_catalogue(data / "survey/mpcorb_2020.dat")
    plan = night(catalogue, "2020-09-20", "I41", max_mag=16.5)
    dates = np.linspace(plan.dusk_jd_utc + SECOND, plan.dawn_jd_utc - SECOND, 150)
    rows = np.flatnonzero(
        ts.ephemerides(catalogue, dates, "I41").is_observable(max_mag=16.5).any(1)
    )
    assert len(rows) > 300 and set(rows) <= set(plan.orbit) and len(plan) <= len(rows) + 2
    assert plan.mag.max() <= 16.5 and len(plan) + len(plan.unseen) == len(catalogue)
    assert np.isnan([plan.uncertainty_arcsec, plan.impact_probability]).all()
    assert (plan.neo_probability == (catalogue.elements.q_au < 1.3)[plan.orbit]).all()


def test_an_object_with_no_orbit_or_a_lost_one_keeps_its_place(routine):
    failed, lost = next(ts.fit_many(routine.observations[:1])), replace(routine.orbit, epoch=2e6)
    with pytest.warns(ts.TrisightWarning, match="outside"):
        plan = night(iter([failed, lost, routine]), "2025-03-25", "G96")
    assert plan.orbit.tolist() == [2] and plan.failures[0].orbit == 1
    assert plan.unseen.reason.tolist() == ["no-orbit", "lost"]
    ours, _ = plan.altitudes_deg(plan.best_jd_utc)
    assert ours[0] == pytest.approx(plan.altitude_deg)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"site": "500"}, "geocentre has no horizon"),
        ({"site": sky.like_a_star(DECEMBER, 0, 0)}, "spacecraft has no horizon"),
        ({"jd_utc": np.nan}, "finite"),
        ({"jd_utc": [DECEMBER, DECEMBER]}, "one number"),
        ({"jd_utc": 60665.0}, "outside"),
        ({"min_altitude_deg": 95}, "from -90 to 90"),
        ({"max_mag": np.nan}, "faintest magnitude"),
        ({"trail_arcsec": 0}, "above 0"),
        ({"orbits": "orbits.json"}, "read_orbits"),
    ],
)
def test_bad_arguments_are_refused(change, said):
    with pytest.raises(ts.InputError, match=said):
        ts.night(**{"orbits": [], "jd_utc": DECEMBER, "site": "568"} | change)
