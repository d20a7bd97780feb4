"""A comet's errors hold what is not known of it: its outgassing, its coma and its kind of orbit."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import trisight as ts
from support.references import in_sigmas, offsets_arcsec
from support.strict import assert_close


@pytest.fixture(scope="module")
def distant(data):
    """C/2021 G2, whose perihelion is at 5 au."""
    obs = ts.read_observations(data / "real" / "C_2021_G2.csv")
    return obs[np.argsort(obs.jd_utc)[::10]]


@pytest.fixture(scope="module")
def fit(distant):
    return ts.fit(distant, merge=True)


def year_after(fit):
    return fit.orbit.ephemeris(fit.observations.jd_utc.max() + 365).sigma_major_arcsec


def test_later_real_positions_lie_where_the_errors_say(data):
    tool = data.parent / "tools" / "honesty.py"
    run = subprocess.run([sys.executable, tool, "later"], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def test_outgassing_widens_the_errors_and_leaves_the_orbit(distant, fit):
    plain = ts.fit(distant, merge=True, nongrav="off")
    assert "outgassing-considered" in fit.remarks and "may-outgas" in plain.remarks
    assert fit.orbit.nongrav is None and plain.orbit.considered is None
    sigmas = np.sqrt(plain.orbit.covariance.diagonal())
    assert_close((fit.orbit.state - plain.orbit.state) / sigmas, 0, atol=0.01)
    assert year_after(fit) > 1.5 * year_after(plain)
    assert "allowed for in the errors" in str(fit)


def test_a_force_asked_for_at_five_au_acts_there(distant):
    forced, plain = (ts.fit(distant, merge=True, nongrav=rule) for rule in ("on", "off"))
    assert forced.orbit.nongrav.law == "inverse-square"
    # The data have narrowed each term to a tenth of its prior, or less.
    assert 0 < np.min(forced.orbit.nongrav.sigmas) <= np.max(forced.orbit.nongrav.sigmas) < 3e-8
    assert forced.rms_arcsec < 0.9 * plain.rms_arcsec
    again = ts.fit(distant, merge=True, start=forced.orbit).orbit.nongrav
    assert again.sigmas == pytest.approx(forced.orbit.nongrav.sigmas, rel=0.1)


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_the_considered_force_is_saved(fit, tmp_path, ending):
    ts.write_orbits([fit], tmp_path / f"orbit.{ending}")
    [orbit] = ts.read_orbits(tmp_path / f"orbit.{ending}")
    assert orbit.nongrav is None
    assert year_after(replace(fit, orbit=orbit)) == pytest.approx(year_after(fit), rel=1e-9)


def test_the_considered_force_goes_along_to_another_epoch(fit):
    date = fit.orbit.epoch + 300
    for moved in (fit.orbit.at(date), ts.Catalogue.from_orbits([fit.orbit]).at(date)[0]):
        assert moved.nongrav is None
        assert year_after(replace(fit, orbit=moved)) == pytest.approx(year_after(fit), rel=1e-3)


def test_a_considered_force_is_not_fitted_by_starting_from_it_and_yields_to_one_given(distant, fit):
    assert ts.fit(distant, merge=True, start=fit.orbit).remarks == fit.remarks
    assert replace(fit.orbit, nongrav=ts.orbit.NonGravity(1e-8)).considered is None
    with pytest.raises(ts.InputError, match="must be 0"):
        replace(fit.orbit, considered=ts.orbit.NonGravity(1e-8))


def test_a_comets_name_keeps_it_inside_the_ellipse_of_two_nights(data):
    whole = ts.read_observations(data / "real" / "C_2017_K2.csv")
    day = np.floor(whole.jd_utc)
    days, inside = np.unique(day[whole.observer_frame == ""]), {"C/2017 K2": [], "nameless": []}
    for chosen in zip(days[::8], days[1::8], days[6::8], strict=False):
        first, second, third = (np.flatnonzero(day == one)[:3] for one in chosen)
        if chosen[1] - chosen[0] > 5 or chosen[2] - chosen[1] > 30:
            continue
        obs, later = whole[np.r_[first, second]], whole[third[:1]]
        for name, found in inside.items():
            eph = ts.fit(obs.replace(object=name)).orbit.ephemeris(later.jd_utc[0], later.site[0])
            miss = offsets_arcsec(later.ra_deg[0], later.dec_deg[0], eph.ra_deg, eph.dec_deg)
            found.append(np.hypot(*in_sigmas(eph, *miss)) < 3)
    assert len(inside["nameless"]) > 15
    assert np.mean(inside["C/2017 K2"]) > 0.93 and np.mean(inside["nameless"]) < 0.8


def test_ranging_finds_the_sungrazer_and_not_only_its_mirror(data):
    orbit = ts.fit(data / "faults" / "kreutz_stated_errors.csv").orbit
    elements = ts.twobody.to_elements(orbit.samples.states, orbit.epoch)
    kreutz = (abs(elements.i_deg - 144.5) < 5) & (abs(elements.q_au - 0.0055) < 0.001)
    assert orbit.samples.weights[kreutz].sum() > 0.9
