import csv
import io

import numpy as np
import pytest

import trisight as ts
from support import almanac as sky
from support.references import horizons_vectors, offsets_arcsec
from trisight.sky import Spacecraft

START = 2460665.5


def test_hubbles_real_positions_of_oumuamua_are_met_only_from_hubble(data):
    obs = ts.read_observations(data / "real/1I.obs")
    orbit, own = ts.fit(obs, merge=True).orbit, obs[obs.site == "250"]
    seen = orbit.ephemeris(own.jd_utc, Spacecraft(own.jd_utc, own.observer_position))
    misses = [
        np.median(np.hypot(*offsets_arcsec(own.ra_deg, own.dec_deg, one.ra_deg, one.dec_deg)))
        for one in (seen, orbit.ephemeris(own.jd_utc))
    ]
    assert misses[0] < 0.1 and misses[1] > 2
    assert np.isnan([seen.rate_arcsec_min, seen.altitude_deg, seen.sun_altitude_deg]).all()


@pytest.mark.filterwarnings("ignore:spacecraft is near a planet")
def test_from_an_orbit_the_view_is_skyfields_from_mars():
    def riding(name):
        state = (sky.planets()[name] - sky.planets()["sun"]).at(sky.scale().tdb_jd(START))
        return ts.Orbit(START, [*state.xyz.au, *state.velocity.au_per_d], model="two-body")

    seen = riding("venus").ephemeris(START, riding("mars barycenter"))
    mars = sky.planets()["mars barycenter"].at(sky.instant(START))
    ra, dec, _ = mars.observe(sky.planets()["venus"]).radec()
    assert np.hypot(*offsets_arcsec(seen.ra_deg, seen.dec_deg, 15 * ra.hours, dec.degrees)) < 0.02
    assert "in space" in str(seen)


def moon_rows(step_days):
    dates = START + np.arange(0, 4.01, step_days)
    state = (sky.planets()["moon"] - sky.planets()["earth"]).at(sky.instant(dates))
    return dates, state.xyz.km.T, state.velocity.km_per_s.T


def test_between_its_rows_a_spacecraft_is_where_skyfield_has_it():
    dates, positions, velocities = moon_rows(0.03125)
    found = Spacecraft(*(column[::-1] for column in moon_rows(0.25))).state(dates) * 149_597_870.7
    assert np.abs(found[:, :3] - positions).max() < 0.05
    assert np.abs(found[:, 3:] / 86_400 - velocities).max() < 1e-5


def test_a_position_that_is_not_known_is_never_guessed(data):
    dates, positions, velocities = moon_rows(0.25)
    epochs, states = next(iter(horizons_vectors(data / "horizons/vectors_28_objects.csv").values()))
    orbit = ts.Orbit(epochs[0], states[0])
    for site, date, said in [
        (Spacecraft(dates, positions, velocities), START + 5, "its rows run from"),
        (Spacecraft(dates, positions), START + 0.1, "velocities too"),
        (Spacecraft(*moon_rows(4)), START + 1, "too far apart"),
        (Spacecraft(dates, positions, 1000 * velocities), START + 0.1, "km/s"),
        ("C51", START, "--spacecraft FILE"),
    ]:
        with pytest.raises(ts.InputError, match=said):
            orbit.ephemeris(date, site)
    with pytest.raises(ts.InputError, match="in km"):
        Spacecraft(dates, positions / 1.5e8)
    with pytest.warns(ts.TrisightWarning, match="thrust or drag"):
        orbit.ephemeris(START, sky.near_earth(START, (1e-3, 0, 0), (0, 9e-4, 0)))


def test_the_command_takes_vectors_or_an_orbit(run, routine, tmp_path):
    target, vectors, own = tmp_path / "a.json", tmp_path / "moon.csv", tmp_path / "craft.json"
    ts.write_orbits([routine], target)
    heading = "jd_utc,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s"
    np.savetxt(
        vectors, np.column_stack(moon_rows(0.25)), delimiter=",", header=heading, comments=""
    )
    craft = sky.near_earth(START, (0.1, 0, 0))
    ts.write_orbits([craft], own)
    words = ("ephem", target, "--at", f"JD{START + 0.1}", "--format", "csv", "--spacecraft")
    for file, site in ((vectors, Spacecraft(*moon_rows(0.25))), (own, craft)):
        [row] = csv.DictReader(io.StringIO(run(*words, file)[1]))
        assert float(row["ra_deg"]) == pytest.approx(
            routine.orbit.ephemeris(START + 0.1, site).ra_deg, abs=1e-8
        )
    assert run(*words, vectors, "--observable")[0] == run(*words, own, "-o", own)[0] == 2
    plain, text = run(*words, vectors), vectors.read_text()
    vectors.write_text("The Moon\n" + text.replace(",", ";").replace(".", ",").upper())
    assert run(*words, vectors) == plain
    vectors.write_text(text + "soon,1,2\n")
    assert "moon.csv, line 19" in run(*words, vectors)[2]
