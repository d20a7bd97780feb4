"""The planetary equations and the secular theory, given an Orbit."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import trisight as ts
from support.strict import assert_close, assert_equal
from trisight.theory import planetary, secular

EPOCH = 2460000.5
GM_SUN, GM_JUPITER = 2.9591220828411956e-4, 2.825345825225792e-7
EIGHT = ("Mercury", "Venus", "Earth", "Mars", "Jupiter", "Saturn", "Uranus", "Neptune")


@pytest.fixture(scope="module")
def holman(data):
    """(3666), as JPL has it."""
    with open(data / "real" / "expected.csv") as file:
        [row] = (row for row in csv.DictReader(file) if row["file"] == "3666.obs")
    state = [float(row[axis]) for axis in ("x", "y", "z", "vx", "vy", "vz")]
    return ts.Orbit(float(row["epoch_jd_tdb"]), state, object="3666")


def orbit_of(q, e, i):
    named = {"q_au": q, "e": e, "i_deg": i, "node_deg": 50, "peri_deg": 110}
    return ts.Orbit(EPOCH, ts.twobody.from_elements(named | {"tp_jd_tdb": EPOCH + 300}, EPOCH))


def miss(elements, dates, states):
    offsets = ts.twobody.from_elements(elements, dates) - states
    return np.linalg.norm(offsets[..., :3], axis=-1).max()


@pytest.mark.parametrize("model", ["planets", "full"])
def test_all_planets_keep_3666_within_1e_4_au_for_a_century_each_way(holman, model):
    dates, orbit = holman.epoch + 3652.5 * np.arange(10, -11, -1), replace(holman, model=model)
    states = [orbit.at(date).state for date in dates]
    assert miss(planetary.evolve(orbit, dates, EIGHT), dates, states) < 1e-4


@pytest.mark.parametrize(
    "conic",
    [(2.7, 0.13, 2), (2, 0, 180), (2, 0, 0), (0.6, 0.967, 162), (0.01, 1, 140), (0.25, 1.2, 90)],
)
def test_any_conic_follows_scipys_cartesian_integration_under_jupiter(conic):
    def rates(t, y):
        r, p = y[:3], ts.sky.body_state("jupiter", EPOCH + t)[:3]
        pulls = [x / np.linalg.norm(x) ** 3 for x in (r, p - r, p)]
        return np.r_[y[3:], GM_JUPITER * (pulls[1] - pulls[2]) - GM_SUN * pulls[0]]

    orbit, days = orbit_of(*conic), np.linspace(0, 3650, 38)
    path = solve_ivp(rates, (0, 3650), orbit.state, "DOP853", days, rtol=1e-13, atol=1e-15)
    assert miss(planetary.evolve(orbit, EPOCH + days), EPOCH + days, path.y.T) < 2e-9


@pytest.mark.parametrize("name", ["mercury", "earth", "earth-moon", "jupiter"])
def test_a_planet_does_not_pull_itself_and_stays_with_de440(name):
    history = planetary.evolve(ts.Orbit(EPOCH, ts.sky.body_state(name, EPOCH)), EPOCH + 3650, None)
    truth = ts.sky.body_state(
        name.replace("earth-moon", "earth").replace("earth", "earth-moon"), EPOCH + 3650
    )
    assert miss(history, EPOCH + 3650, truth) < 3e-5


def test_a_close_pass_is_not_stepped_over_and_a_force_left_out_is_warned_of(data):
    [apophis] = ts.read_orbits(data / "formats" / "99942_sbdb.json")
    before, date = apophis.at(2462200.5), 2462300.5
    with pytest.warns(ts.TrisightWarning, match="non-gravitational"):
        after = planetary.evolve(before, date, EIGHT)
    assert_close(after.a_au, before.at(date).elements.a_au, atol=1e-5)
    assert after.a_au - before.elements.a_au > 0.17


def test_an_impact_is_an_error_or_costs_only_the_dates_beyond_it(data):
    orbit = ts.fit(data / "real" / "2008TC3.obs").orbit
    with pytest.raises(ts.ImpactError, match="the Earth at 2008-10-07T02:4"):
        planetary.evolve(orbit, orbit.epoch + 9, "Earth")
    with pytest.warns(ts.TrisightWarning, match="hits the Earth"):
        found = planetary.evolve(
            [orbit, orbit_of(2, 0.1, 5)], [2454740, 2454750], None, on_impact="nan"
        )
    assert np.isnan(found.e).tolist() == [[False, True], [False, False]]


def test_shapes_follow_the_orbits_and_the_dates_whatever_the_threads():
    orbit, dates = orbit_of(2, 0.1, 5), EPOCH + np.array([[400.0, 0, -90], [9, -2000, 400]])
    one = planetary.evolve(orbit, dates, ["jupiter", "MARS"])
    assert one.e[0, 1] == orbit.elements.e and one.e[0, 0] == one.e[1, 2]
    many = planetary.evolve(
        ts.Catalogue.from_orbits([orbit] * 300), dates, ("Mars", "Jupiter"), threads=2
    )
    assert_equal(many.e, np.broadcast_to(one.e, (300, 2, 3)))
    assert_close(planetary.evolve(orbit, dates, ()).a_au, orbit.elements.a_au, rtol=1e-13)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda orbit: planetary.evolve(orbit, EPOCH, "Vulcan"), "choose from Mercury"),
        (lambda orbit: planetary.evolve(orbit, 100.0), "outside the planetary ephemeris"),
        (lambda orbit: planetary.evolve(orbit.state, EPOCH), "must be an Orbit"),
        (lambda orbit: planetary.integrate(orbit, 1, planetary.Disturbance()), "planetary.evolve"),
        (lambda orbit: planetary.to_states(orbit.elements), "on the ecliptic"),
        (lambda orbit: secular.rates(orbit_of(1, 1.1, 5)), "need an ellipse"),
        (lambda orbit: secular.frequencies(["Neptune", "Pluto"]), "leave out Pluto"),
    ],
)
def test_unusable_arguments_are_refused_with_the_cure(call, words):
    with pytest.raises(ts.InputError, match=words):
        call(orbit_of(2, 0.1, 5))


def test_the_plot_unwraps_the_angles_and_keeps_labels_as_text(tmp_path):
    dates = EPOCH + np.linspace(0, 4000, 50)
    steady = planetary.evolve(orbit_of(2, 0.1, 5), dates)
    turning = replace(steady, node_deg=np.linspace(300, 700, 50) % 360)
    path = tmp_path / "a.svg"
    figure = ts.plots.element_history(dates, [steady, turning], labels=[r"$\x$", "_b"], path=path)
    assert_close(figure.axes[4].lines[1].get_ydata(), np.linspace(300, 700, 50))
    assert_close(figure.axes[0].lines[0].get_xdata()[0], 2023.15, atol=0.01)
    assert "_b" in path.read_text() and turning.node_deg.max() < 360
    with pytest.raises(ts.InputError, match="two or more dates"):
        ts.plots.element_history(dates[1:], steady)


def test_mercurys_perihelion_advances_by_newtons_share():
    mercury = ts.Orbit(2451545.0, ts.sky.body_state("mercury", 2451545.0))
    for found in (
        secular.rates(mercury),
        secular.rates(mercury, EIGHT[1:]),
        secular.rates("Mercury"),
    ):
        assert 525 < 100 * found.perihelion_arcsec_yr < 535
    # Simon et al., "Numerical expressions for precession formulae and mean elements".
    assert_close(found.node_arcsec_yr, -4.5152, rtol=2e-3)
    assert_close([found.inclination_arcsec_yr, found.e_per_yr], [-0.21426, 2.0407e-7], rtol=2e-3)


def test_jupiter_turns_3666s_perihelion_forwards(holman):
    assert_close(secular.rates(holman, "Jupiter").perihelion_arcsec_yr, 113, atol=0.5)


@pytest.mark.parametrize("conic", [(1.2, 0.6, 40), (2, 0.2, 150), (9, 0.4, 100)])
def test_the_rates_are_the_mean_of_those_with_jupiter_held_at_each_place(conic):
    def on_ecliptic(states):
        return np.reshape(np.reshape(states, (-1, 3)) @ ts.sky.Frame.ecliptic().matrix.T, (-1, 6))

    orbit, gm = orbit_of(*conic), GM_SUN + GM_JUPITER
    [jupiter] = on_ecliptic(ts.sky.body_state("jupiter", EPOCH))
    period = 2 * np.pi * np.sqrt(planetary.from_states(jupiter, gm=gm)[0] ** 3 / gm)
    pull = planetary.third_body(GM_JUPITER, lambda t: ts.twobody.propagate(jupiter, t, gm)[:, :3])
    [elements] = planetary.from_states(on_ecliptic(orbit.state), form="longitude")
    each = planetary.averaged_rates(elements, pull, period * np.arange(64) / 64, form="longitude")
    _, e, i, node, perihelion, _ = each.mean(axis=0) * 365.25
    expected = [*np.degrees([node, perihelion, i]) * 3600, e]
    assert_close(list(vars(secular.rates(orbit, "Jupiter")).values()), expected, rtol=1e-6)


def test_an_orbit_near_a_planets_is_warned_of_and_an_undefined_angle_is_nan():
    with pytest.warns(ts.TrisightWarning, match="comes near that of Jupiter"):
        found = secular.rates([orbit_of(5, 0.05, 10), orbit_of(2.5, 0, 0)], "Jupiter")
    assert (
        np.isnan([found.node_arcsec_yr, found.perihelion_arcsec_yr]).tolist() == [[False, True]] * 2
    )


def test_the_eight_planets_modes_are_the_published_ones_in_their_usual_order():
    """Murray and Dermott, Solar System Dynamics, after Brouwer and van Woerkom."""
    modes = secular.frequencies()
    assert modes.planets == EIGHT
    assert_close(modes.g_arcsec_yr, [5.46, 7.34, 17.33, 18.0, 3.7, 22.3, 2.7, 0.633], rtol=0.01)
    assert_close(
        modes.s_arcsec_yr, [-5.2, -6.57, -18.74, -17.63, 0, -25.7, -2.9, -0.678], rtol=0.01
    )
    assert_close(modes.s_shapes[:, 4], 1, rtol=1e-9)


def test_jupiter_and_saturn_alone_have_the_textbooks_modes():
    """Murray and Dermott, section 7.3, in degrees a year."""
    modes = secular.frequencies(["Saturn", "Jupiter"])
    assert_close(modes.g_arcsec_yr / 3600, [9.63435e-4, 6.09908e-3], rtol=2e-3)
    assert_close(modes.s_arcsec_yr / 3600, [0, -7.06251e-3], rtol=2e-3)
