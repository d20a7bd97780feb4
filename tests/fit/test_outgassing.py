"""The laws of outgassing and sunlight, against paths that SciPy integrates."""

import functools
import json

import numpy as np
import pytest

import trisight as ts
from support.orbits import bits, read, simulated, written
from support.pushed import LAWS, path, sighted
from support.references import apart_km
from support.skies import EPOCH, nights
from support.strict import assert_close, assert_equal
from trisight.orbit import NonGravity

COMET = simulated(q=1.5, e=0.7, days=400.0).state
TERMS = np.array([8e-8, -2e-8, 1e-8])
DAYS = nights(*range(1, 800, 10))


@functools.cache
def comet(law, delay=0.0, terms=tuple(TERMS)):
    return sighted("P/2020 A1", path(COMET, np.array(terms), law, 801, delay), DAYS)


def fitted(obs, **how):
    return ts.fit(obs, model="two-body", **how)


def terms_of(force):
    return force.a1, force.a2, force.a3


@pytest.mark.parametrize("delay", [0.0, 30.0, -20.0])
@pytest.mark.parametrize("law", LAWS)
def test_propagate_takes_a_force(law, delay):
    days, pushes = np.array([250.0, 800.0]), [TERMS, np.zeros(3)]
    force = {"nongrav": pushes, "law": law, "delay_days": delay}
    pushed, plain = ts.propagate([COMET] * 2, EPOCH, EPOCH + days, "two-body", **force)
    assert apart_km(pushed, path(COMET, TERMS, law, 800, delay)(days).T).max() < 0.05
    assert apart_km(plain, ts.twobody.propagate(COMET, days)).max() < 0.001
    assert apart_km(pushed, plain)[-1] > 1e4


def test_propagate_and_an_orbit_agree_among_the_planets():
    orbit = ts.Orbit(EPOCH, COMET, nongrav=NonGravity(*TERMS, "water"))
    assert orbit.nongrav.law == "marsden"
    assert_equal(ts.propagate(COMET, EPOCH, EPOCH + 500, nongrav=TERMS), orbit.states(EPOCH + 500))


@pytest.mark.parametrize(
    ("force", "words"),
    [
        ({"nongrav": [1e-9, 0]}, "A1, A2 and A3"),
        ({"nongrav": np.zeros((3, 3))}, "one for each state"),
        ({"nongrav": TERMS, "law": "methane"}, "'water'.*'co'"),
    ],
)
def test_propagate_refuses_a_force_that_is_not_one(force, words):
    with pytest.raises(ts.InputError, match=words):
        ts.propagate([COMET] * 2, EPOCH, EPOCH + 1, **force)


@pytest.mark.parametrize(
    ("law", "name", "words"),
    [
        ("water", "marsden", "water ice"),
        ("co", "co", "volatile"),
        ("inverse-square", "inverse-square", "1/r^2"),
    ],
)
def test_the_fit_chooses_the_law_and_names_it(law, name, words):
    fit = fitted(comet(law))
    assert (fit.orbit.nongrav.law, fit.orbit.nongrav.delay_days) == (name, 0)
    assert_close(terms_of(fit.orbit.nongrav), TERMS, atol=1.5e-9)
    assert words in fit.message and words in str(fit.orbit)


def test_a_law_that_is_asked_for_is_the_one_used():
    assert fitted(comet("water"), law="co").orbit.nongrav.law == "co"
    start = fitted(comet("water")).orbit
    assert fitted(comet("water"), law="co", start=start).orbit.nongrav.law == "co"


def test_a_delay_is_found_kept_or_forbidden():
    obs = comet("water", 35.0)
    fit = fitted(obs)
    force = fit.orbit.nongrav
    assert force.law == "marsden" and force.delay_days == pytest.approx(35, abs=1)
    assert force.sigma_delay_days > 0 and "delayed" in fit.remarks and "DT  delay" in str(fit)
    assert fitted(obs, start=fit.orbit).orbit.nongrav.delay_days == pytest.approx(35, abs=1)
    kept = fitted(obs, delay_days=35).orbit.nongrav
    assert (kept.delay_days, kept.sigma_delay_days) == (35, None)
    assert_close(terms_of(kept), TERMS, atol=1.5e-9)
    with pytest.raises(ts.FitError, match="fits only"):
        fitted(obs, nongrav="on", delay_days=0)


@pytest.mark.parametrize("asked", ["A1,A2", "a2 a1", ["A1", "A2"]])
def test_some_terms_can_be_asked_for(asked):
    force = fitted(comet("water", terms=(8e-8, -2e-8, 0)), nongrav=asked).orbit.nongrav
    assert_close(terms_of(force)[:2], TERMS[:2], atol=1.5e-9)
    assert (force.a3, force.sigmas[2], force.delay_days) == (0, 0, 0)


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({"nongrav": "A4"}, "A1,A2"),
        ({"nongrav": "DT"}, "A1,A2"),
        ({"nongrav": True}, "auto, off, on"),
        ({"law": "ice"}, "'water'"),
        ({"law": "co", "nongrav": "off"}, "nongrav is off"),
        ({"nongrav": "A1,DT", "delay_days": 3}, "both given and"),
    ],
)
def test_choices_that_cannot_be_met_are_refused(how, words):
    with pytest.raises(ts.InputError, match=words):
        ts.fit(comet("water"), **how)


@pytest.mark.parametrize("format", ["json", "csv"])
@pytest.mark.parametrize(("law", "delay"), [("water", 35.0), ("co", 0.0)])
def test_a_new_force_is_saved_whole(law, delay, format):
    orbit = fitted(comet(law, delay)).orbit
    [again] = read(written(orbit, format))
    assert bits(again.nongrav) == bits(orbit.nongrav)
    assert_equal(again.at(EPOCH + 2000).state, orbit.at(EPOCH + 2000).state)


def test_only_a_file_that_an_earlier_reader_would_mistake_has_a_new_version():
    forces = [None, NonGravity(1e-9), NonGravity(1e-9, law="co"), NonGravity(1e-9, delay_days=5)]
    orbits = [simulated(nongrav=force) for force in forces]
    assert [one["format_version"] for one in json.loads(written(orbits, "json"))] == [1, 1, 2, 2]
    assert ",marsden delayed," in written(orbits[-1], "csv")
    for orbit, again in zip(orbits, read(written(orbits, "horizons")), strict=True):
        assert bits(again.nongrav) == bits(orbit.nongrav)


def test_the_error_of_a_delay_reaches_other_dates():
    errors = {"covariance": np.zeros((3, 9)), "delay_covariance": [0] * 9 + [1.0]}
    force = NonGravity(*TERMS, delay_days=30, **errors)
    orbit = ts.Orbit(EPOCH, COMET, np.zeros((6, 6)), "two-body", nongrav=force).at(EPOCH + 800)
    early, late = (path(COMET, TERMS, "water", 800, delay)(800) for delay in (29.5, 30.5))
    assert_close(np.sqrt(orbit.covariance.diagonal()), abs(late - early), 1e-3)


@pytest.mark.parametrize(
    ("a1", "h_mag", "found"), [(8e-11, 28, True), (0, 28, False), (8e-11, 20, False)]
)
def test_radiation_pressure_is_fitted_on_a_small_body(a1, h_mag, found):
    beside = ts.sky.body_state("earth", EPOCH) + np.array([0.02, 0, 0.01, 0, 1e-4, 2e-4])
    states = path(beside, np.array([a1, 0, 0]), "inverse-square", 301)
    mag = lambda r, distance: h_mag + 5 * np.log10(r * distance) + 2  # noqa: E731
    obs = sighted("2020 AA", states, nights(*range(1, 300, 5)), mag=mag)
    force = fitted(obs).orbit.nongrav
    assert (force is not None) == found
    force = force or fitted(obs, nongrav="A1").orbit.nongrav
    assert force.law == "inverse-square" and force.a2 == 0
    assert abs(force.a1 - a1) < 3 * force.sigmas[0] < 3e-11


def test_oumuamua_has_jpls_push_within_the_errors_under_jpls_law(data):
    force = ts.fit(data / "real" / "1I.obs", merge=True, law="co").orbit.nongrav
    assert (
        force.law == "co"
        and abs(force.a1 - 2.79e-7) < 2 * np.hypot(force.sigmas[0], 0.36e-7) < 2e-7
    )


def test_the_command_takes_the_law_the_terms_and_the_delay(data, run):
    options = "--law", "CO", "--nongrav", "A1,A2", "--delay", "-2", "--format", "json"
    status, out, _ = run("fit", data / "real" / "1I.obs", "--merge", *options)
    force = json.loads(out)[0]["nongrav"]
    assert (status, force["law"], force["a3"], force["delay_days"]) == (0, "co", 0, -2)


def test_total_and_nuclear_magnitudes_are_fitted_apart():
    nuclear = np.arange(len(DAYS)) % 3 > 0
    noise = np.random.default_rng(2).normal(0, 0.2, len(DAYS))

    def mag(r, distance):
        own = np.where(nuclear, 14 + 6 * np.log10(r), 8 + 15 * np.log10(r))
        return own + 5 * np.log10(distance) + noise

    states, band = path(COMET, np.zeros(3), "water", 801), np.where(nuclear, "N", "T")
    obs = sighted("P/2020 A1", states, DAYS, mag=mag, band=band)
    orbit = fitted(obs).orbit
    assert_close([orbit.m1, orbit.k1, orbit.nuclear.m2, orbit.nuclear.k2], [8, 15, 14, 6], atol=0.4)
    assert f"(total); M2 = {orbit.nuclear.m2:.1f}" in str(orbit)
    for format in ("json", "csv", "horizons"):
        assert read(written(orbit.at(EPOCH), format))[0].nuclear == orbit.nuclear
    # With no total magnitude, the nuclear law still predicts.
    faint = fitted(obs[nuclear]).orbit
    assert faint.m1 is None
    assert_close(faint.ephemeris(obs.jd_utc[nuclear]).mag, (obs.mag - noise)[nuclear], atol=0.1)
    # A few weeks cannot show a slope.
    assert fitted(obs[:12]).orbit.k1 == pytest.approx(10, abs=1.5)
