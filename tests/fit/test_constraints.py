"""Elements that are held, on arcs too short to fix them."""

import json

import numpy as np
import pytest

import trisight as ts
from support.references import mahalanobis_squared
from support.skies import kepler_orbit, nights, sightings, state
from support.strict import assert_close

TRUE = {"a_au": 2.6, "q_au": 2.6 * 0.88, "e": 0.12, "i_deg": 9.0}
BELT = kepler_orbit(2.6, 0.12, 9.0, 200.0, 30.0, 15.0)


def held(obs, *names, **others):
    return ts.fit(obs, model="two-body", constrain={name: TRUE[name] for name in names} | others)


@pytest.mark.parametrize("days", [(0,), (0, 2), (0, 2, 5)])
@pytest.mark.parametrize(
    "names", [*((name,) for name in TRUE), ("q_au", "i_deg"), ("a_au", "e"), ("q_au", "e", "i_deg")]
)
def test_every_orbit_has_the_elements_and_the_true_one_is_within_the_errors(names, days):
    fit = held(sightings(BELT, nights(*days)), *names)
    assert "held" in fit.remarks and "held-disputed" not in fit.remarks and fit.rms_arcsec < 0.3
    orbits, later = [fit.orbit, *fit.alternatives], sightings(BELT, [40], 0)
    for orbit in orbits:
        states = np.vstack([orbit.state, *([orbit.samples.states] if orbit.samples else [])])
        elements = ts.twobody.to_elements(states, orbit.epoch)
        for name in names:
            assert_close(getattr(elements, name), TRUE[name], 1e-6)
    misses = [orbit.residuals(later) for orbit in orbits]
    sigmas = [orbit.ephemeris(later.jd_utc).sigma_major_arcsec for orbit in orbits]
    assert (
        min(np.hypot(m.ra_arcsec, m.dec_arcsec) / s for m, s in zip(misses, sigmas, strict=True))
        < 3
    )


def test_holding_an_element_is_conditioning_on_it():
    obs = sightings(BELT, nights(0, 10, 20, 30))
    free, fit = ts.fit(obs, model="two-body").orbit, held(obs, "a_au")
    r, v, gm = free.state[:3], free.state[3:], 2.9591220828411956e-4
    slopes = 2 * free.elements.a_au**2 * np.r_[r / np.linalg.norm(r) ** 3, v / gm]
    gain = free.covariance @ slopes / (slopes @ free.covariance @ slopes)
    sigmas = np.sqrt(free.covariance.diagonal())
    expected = free.state + gain * (2.6 - free.elements.a_au)
    assert_close((fit.orbit.state - expected) / sigmas, 0, atol=0.05)
    left = free.covariance - np.outer(gain, slopes @ free.covariance)
    assert_close(fit.orbit.covariance.diagonal(), left.diagonal(), 0.05)
    assert mahalanobis_squared(free, state(BELT, free.epoch)) < 20
    assert "2.6000000 held" in " ".join(str(fit).split())


def test_one_night_gives_a_circle():
    obs = sightings(kepler_orbit(3.0, 1e-9, 9.0, 200.0, 30.0, 15.0), [0, 0.1, 0.2], 0.05)
    fit = held(obs, e=0)
    assert fit.orbit.elements.e < 1e-7
    assert abs(fit.orbit.elements.a_au - 3) < 3 * fit.orbit.sigmas.a_au < 0.3


def test_a_parabola_fixes_a_new_comet(data, run):
    whole = ts.read_observations(data / "real" / "C_2020_H3.csv")
    first = whole[whole.jd_utc < whole.jd_utc.min() + 2.5]
    fit = ts.fit(first, constrain={"e": 1.0}, epoch=2458970.5)
    assert fit.status == "ok" and fit.orbit.elements.e == pytest.approx(1, abs=1e-10)
    assert fit.orbit.sigmas.q_au < 0.5 * ts.fit(first).orbit.sigmas.q_au
    assert "follows from what was held" in str(fit) and "bound" not in str(fit)
    # JPL's orbit from the whole arc.
    row = [0.30272350514812274, -2.2868193891575417, -0.40798927016483216]
    assert np.linalg.norm(fit.orbit.states(2458966.89)[:3] - row) < 0.15
    options = "--constrain", "e=1", "--format", "json"
    [entry] = json.loads(run("fit", data / "real" / "C_2020_H3.csv", *options)[1])
    assert entry["constraints"] == {"e": 1} and entry["elements"]["e"] == pytest.approx(
        1, abs=1e-10
    )


def test_a_constraint_that_the_observations_contradict_is_blamed_and_no_night_is():
    obs = sightings(BELT, nights(0, 10, 20, 30, 40))
    free = ts.fit(obs, model="two-body").orbit
    fit = held(obs, a_au=free.elements.a_au + 6 * free.sigmas.a_au)
    assert fit.remarks[0] == "one-orbit" and fit.remarks[-2:] == ("held", "held-disputed")
    assert "contradicted" not in fit.remarks
    with pytest.raises(ts.FitError, match="held to e = 1; the observations contradict that"):
        held(obs, e=1)


@pytest.mark.parametrize(
    ("constrain", "words"),
    [
        ({"node_deg": 3}, "cannot be held"),
        ({"a": 2, "a_au": 2}, "at most once"),
        ({"e": -0.1}, "negative"),
        ({"e": np.nan}, "finite"),
        ({"i_deg": 180}, "between 0 and 180"),
        ({"a_au": 2, "e": 1}, "a must be positive"),
        ({"a_au": 2, "q_au": 3}, "less than a"),
        ({"a_au": 2, "q_au": 1, "e": 0.5}, "only two"),
        ("e=1", "a dict"),
    ],
)
def test_what_no_orbit_can_have_is_refused(constrain, words):
    with pytest.raises(ts.InputError, match=words):
        ts.fit("examples/simulated.obs", constrain=constrain)


@pytest.mark.parametrize(("text", "words"), [("e", "as in e=1"), ("e=1,e=2", "twice")])
def test_the_command_refuses_a_constraint_that_it_cannot_read(run, text, words):
    status, _, said = run("fit", "examples/simulated.obs", "--constrain", text)
    assert status == 2 and words in said
