"""A night with a wrong clock, date or site, or of another object, gives no wrong `ok` orbit."""

import numpy as np
import pytest

import trisight as ts
from support.references import mahalanobis_squared
from support.skies import kepler_orbit, nights, sightings, state

BELT = (2.6, 0.12, 9.0, 200.0, 30.0, 15.0)


def spoiled(obs, rows, days=0.0, north_deg=0.0):
    return obs.replace(jd_utc=obs.jd_utc + rows * days, dec_deg=obs.dec_deg + rows * north_deg)


def misses(fit):
    orbits = [fit.orbit, *fit.alternatives]
    return [mahalanobis_squared(one, state(kepler_orbit(*BELT), one.epoch)) for one in orbits]


@pytest.fixture(scope="module")
def eros(data):
    """Real nights of 2020 and 2021: five of ATLAS on Mauna Loa, and three of ZTF."""
    obs = ts.read_observations(data / "real" / "433.obs")
    obs = obs[(obs.jd_utc > 2459020) & (obs.jd_utc < 2459200)]
    day, rows = np.floor(obs.jd_utc), []
    for site, count in (("T08", 5), ("I41", 3)):
        days, sizes = np.unique(day[obs.site == site], return_counts=True)
        days = np.setdiff1d(days[sizes >= 3], day[rows])
        for one in days[np.linspace(0, len(days) - 1, count).astype(int)]:
            rows += np.flatnonzero((day == one) & (obs.site == site))[:4].tolist()
    return obs[rows]


@pytest.mark.parametrize("night", range(4))
@pytest.mark.parametrize("slip", [{"days": 1}, {"days": -1 / 24}, {"north_deg": 0.03}], ids=str)
def test_whichever_of_four_nights_is_bad_the_true_orbit_is_given(night, slip):
    obs = sightings(kepler_orbit(*BELT), nights(0, 6, 15, 24))
    fit = ts.fit(spoiled(obs, np.arange(12) // 3 == night, **slip), model="two-body")
    assert np.min(misses(fit)) < 25
    assert fit.status == ("ambiguous" if fit.alternatives else "ok")
    assert "well-determined" not in fit.remarks
    assert len({orbit.epoch for orbit in [fit.orbit, *fit.alternatives]}) == 1


@pytest.mark.parametrize("night", range(6))
def test_among_six_nights_only_the_bad_one_is_rejected(night):
    obs, bad = sightings(kepler_orbit(*BELT), nights(0, 6, 15, 24, 36, 50)), np.arange(18) // 3
    fit = ts.fit(spoiled(obs, bad == night, days=1 / 24), model="two-body")
    assert fit.status == "ok" and misses(fit)[0] < 25
    assert np.array_equal(fit.residuals.used, bad != night)
    assert "wrong-clock" in fit.remarks


def test_the_order_of_the_rows_changes_no_choice():
    obs = sightings(kepler_orbit(*BELT), nights(0, 6, 15, 24))
    obs = spoiled(obs, np.arange(12) >= 9, days=1 / 24)
    one, other = (ts.fit(rows, model="two-body") for rows in (obs, obs[np.arange(12)[::-1]]))
    assert one.status == "ambiguous" and one.message == other.message
    assert np.array_equal(one.orbit.state, other.orbit.state)


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        (-1 / 24, "wrong-clock", "fit if an hour is added"),
        (5 / 24, "wrong-clock", "fit if 5 hours are taken off"),
        (1, "wrong-date", "fit as the day before"),
        (-30, "wrong-date", "fit if 30 days are added"),
        ("E12", "wrong-site", "fit as site T08"),
    ],
)
def test_the_cause_is_named_and_the_data_stay_as_given(eros, change, code, words):
    bad = np.floor(eros.jd_utc) == np.floor(eros.jd_utc[8])
    if isinstance(change, str):
        obs = eros.replace(site=np.where(bad, change, eros.site))
    else:
        obs = spoiled(eros, bad, change)
    fit = ts.fit(obs)
    assert code in fit.remarks and f"{obs.site[8]}'s positions of 2020-" in fit.message
    assert words in fit.message
    assert np.array_equal(fit.residuals.used, ~bad)
    assert np.array_equal(fit.observations.jd_utc, obs.jd_utc)
    assert np.array_equal(fit.observations.site, obs.site)


def test_a_sites_clock_that_is_wrong_on_every_night_is_named(eros):
    fit = ts.fit(spoiled(eros, eros.site == "I41", -1 / 24))
    assert np.array_equal(fit.residuals.used, eros.site != "I41")
    assert "I41's positions of" in fit.message and "an hour is added" in fit.message


def test_no_cause_is_named_for_a_neighbour(eros):
    fit = ts.fit(spoiled(eros, np.floor(eros.jd_utc) == np.floor(eros.jd_utc[8]), north_deg=0.03))
    assert fit.status == "ok" and "nights-rejected" in fit.remarks
    assert [code for code in fit.remarks if code.startswith("wrong")] == []


def test_a_site_that_saw_another_object_on_many_nights_is_not_just_dropped():
    own = sightings(kepler_orbit(*BELT), nights(0, 6, 15, 24))
    other = sightings(kepler_orbit(2.3, 0.2, 4, 190, 45, 10), nights(3, 10)).replace(site="G96")
    with pytest.raises(ts.FitError, match="of one object"):
        ts.fit(own + other, model="two-body")


@pytest.mark.parametrize(("days", "checked"), [((0, 12, 24), False), ((0, 6, 15, 24, 36), True)])
def test_nights_that_do_not_check_each_other_are_never_well_determined(days, checked):
    fit = ts.fit(sightings(kepler_orbit(*BELT), nights(*days), 0.05), model="two-body")
    assert fit.status == "ok"
    assert fit.remarks == (("well-determined",) if checked else ("one-orbit", "unchecked"))


@pytest.mark.parametrize("days", [(0, 1, 2, 40), (0, 1, 2, 3, 4, 40), (*range(7), 60)])
def test_a_lone_night_far_from_the_others_is_unchecked(days):
    fit = ts.fit(sightings(kepler_orbit(*BELT), nights(*days)), model="two-body")
    assert fit.status == "ok" and "unchecked" in fit.remarks


def test_nights_check_each_other_when_their_errors_are_not_round():
    obs = sightings(kepler_orbit(*BELT), nights(0, 6, 15, 24, 36), 0.05)
    obs = obs.replace(rms_ra_arcsec=0.3, rms_dec_arcsec=0.05, rms_corr=0.4)
    fit = ts.fit(obs, model="two-body")
    assert fit.status == "ok" and "unchecked" not in fit.remarks


def test_an_offset_that_hides_within_generous_sigmas_widens_the_errors():
    obs = sightings(kepler_orbit(*BELT), nights(0, 6, 12, 18, 24, 40), 0.1)
    obs = obs.replace(rms_ra_arcsec=0.5, rms_dec_arcsec=0.5)
    assert ts.fit(obs, model="two-body").remarks == ("well-determined",)
    fit = ts.fit(spoiled(obs, np.arange(18) >= 15, north_deg=2.5 / 3600), model="two-body")
    assert fit.remarks == ("one-orbit", "strained-night") and fit.n_used == 18
    assert misses(fit)[0] < 25


def test_a_night_dated_a_day_late_leaves_the_clean_twins_orbit(data):
    fit = ts.fit(data / "faults" / "4n_day_404414.csv")
    assert fit.orbit.elements.a_au == pytest.approx(2.725, abs=0.001)
    assert "G45's positions of 2017-03-03 fit as the day before" in fit.message


@pytest.mark.parametrize("file", ["3n_month_456537.csv", "3n_day_433.csv", "3n_day_353049.csv"])
def test_an_absurd_orbit_through_three_nights_is_refused(data, file):
    [fit] = ts.fit_many(data / "faults" / file)
    assert fit.status == "failed" and "times and sites" in fit.message


def test_one_night_in_three_that_is_far_off_is_a_poor_fit_though_the_median_is_small(data):
    [fit] = ts.fit_many(data / "faults" / "3n_day_353049.csv")
    assert fit.remarks[0] == "poor-fit"


@pytest.mark.parametrize(("file", "e"), [("1I.obs", 1.2), ("3I.csv", 6.14)])
@pytest.mark.parametrize("name", [None, "nameless"])
def test_three_nights_of_an_interstellar_object_are_believed(data, file, e, name):
    obs = ts.read_observations(data / "real" / file)
    obs = obs[obs.observer_frame == ""]
    day = np.floor(obs.jd_utc)
    days = np.unique(day)
    obs = obs[np.isin(day, days[[0, len(days) // 2, -1]])]
    fit = ts.fit(obs.replace(object=name) if name else obs, merge=True)
    assert fit.status == "ok"
    assert fit.orbit.elements.e == pytest.approx(e, abs=0.01 + 3 * fit.orbit.sigmas.e)


def test_two_nights_each_of_two_objects_are_not_joined(data):
    fit = ts.fit(data / "faults" / "mixed_2_2.csv")
    assert fit.status == "ambiguous" and "bad-night" in fit.remarks
    rms = [orbit.residuals(fit.observations[:7]).rms_arcsec for orbit in fit.alternatives]
    assert np.min(rms) < 1


def test_two_nights_of_one_season_are_linked_to_a_third_ten_years_later(data):
    fit = ts.fit(data / "faults" / "276049_site_A13.csv")
    assert (fit.status, fit.n_used) == ("ok", 14)
    assert fit.rms_arcsec == pytest.approx(0.28, abs=0.01)
