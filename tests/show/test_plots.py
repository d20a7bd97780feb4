from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import trisight as ts
from trisight import plots, sky
from trisight.orbit import Samples
from trisight.plots._figures import save_fit

EPOCH = 2460700.5


def line(ax, label):
    [found] = [one for one in ax.lines if one.get_label().startswith(label)]
    return found


def passing(offset, velocity):
    """An orbit that is `offset` from the Earth, and moves at `velocity` against it."""
    state = sky.body_state("earth", EPOCH) + np.array([*offset, *velocity])
    return ts.Orbit(EPOCH, state, np.diag([1e-10] * 3 + [1e-12] * 3))


def test_residuals_are_drawn_by_site_with_the_outlier_marked(routine):
    ra, dec = plots.residuals(routine).axes
    at_site = routine.observations.site == "G96"
    assert np.array_equal(line(ra, "site G96").get_ydata(), routine.residuals.ra_arcsec[at_site])
    assert line(dec, "rejected").get_ydata() == pytest.approx([6.0], abs=1.0)
    assert str(line(ra, "site G96").get_xdata()[0]).startswith("2025-02-20T08:16")


def test_each_plot_draws_on_the_callers_axes(routine):
    figure = Figure()
    a, b, c = figure.subplots(3)
    assert plots.residuals(routine, ax=a) is plots.orbit(routine.orbit, ax=b) is figure
    assert plots.sky_path(routine, EPOCH + np.arange(3), ax=c) is figure
    assert len(figure.axes) == 3 and a.lines and b.lines and c.lines


def test_a_circle_in_the_ecliptic_is_drawn_as_that_circle():
    speed, tilt = 0.01720209895 / 2**0.5, np.radians(84381.448 / 3600 + 1e-6)
    orbit = ts.Orbit(EPOCH, [2, 0, 0, 0, speed * np.cos(tilt), speed * np.sin(tilt)])
    [ax] = plots.orbit(orbit).axes
    radii = np.hypot(*line(ax, "orbit").get_data())
    north = radii[np.isfinite(radii)]  # the southern half is a line of its own
    assert len(north) > 0.4 * len(radii) and north == pytest.approx(2, abs=1e-6)
    assert {"Earth", "Mars"} <= {text.get_text() for text in ax.texts}


def test_an_ambiguous_fit_shows_each_orbit(ambiguous):
    for figure in (plots.orbit(ambiguous), plots.sky_path(ambiguous, EPOCH + np.arange(40))):
        labels = [text.get_text() for text in figure.axes[0].get_legend().texts]
        assert {"orbit 1", "orbit 2"} <= set(labels)


def test_a_short_arc_shows_its_cloud_in_place_of_ellipses(tracklet):
    [ax] = plots.sky_path(tracklet, [2460727.5, 2460728.5], "G96").axes
    notes = [one.get_label().split() for one in ax.lines if "enlarged" in one.get_label()]
    scale = float(notes[0][2]) if notes else 1
    seen = tracklet.orbit.ephemeris(2460728.5, "G96")
    cloud = line(ax, "samples, 2025-02-22").get_data()
    off_arcsec = 3600 * sky.separation_deg((seen.ra_deg, seen.dec_deg), cloud) / scale
    assert np.mean(off_arcsec < 3 * seen.sigma_major_arcsec) > 0.97
    assert np.mean(off_arcsec < seen.sigma_minor_arcsec) < 0.9
    assert not any("ellipse" in one.get_label() for one in ax.lines)


def test_one_stray_sample_swamps_neither_the_ellipse_nor_the_frame():
    orbit, sigma_au = passing([1, 0, 0], [0, 0.001, 0]), 1e-4
    states = orbit.state + np.random.default_rng(5).normal(0, [sigma_au] * 3 + [0] * 3, (300, 6))
    states[0, 1] += 1
    orbit = replace(orbit, samples=Samples(states, np.ones(300)))
    seen, sigma_arcsec = orbit.ephemeris(EPOCH), np.degrees(sigma_au) * 3600
    axes = [seen.sigma_major_arcsec, seen.sigma_minor_arcsec]
    assert axes == pytest.approx([sigma_arcsec] * 2, rel=0.2)
    [ax] = plots.sky_path(orbit, EPOCH).axes
    assert 4 < np.ptp(ax.get_ylim()) * 3600 / sigma_arcsec < 12


def test_a_steep_orbit_is_framed_by_its_plan():
    north = 30 * np.array([0, -np.sin(np.radians(23.44)), np.cos(np.radians(23.44))])
    [ax] = plots.orbit(
        ts.Orbit(EPOCH, [*north + np.array([2, 0, 0]), 5e-4, *-north[1:] / 6e3])
    ).axes
    assert 2 < ax.get_xlim()[1] < 5


def test_the_ellipse_has_the_ephemeris_size_and_angle(routine):
    seen = routine.orbit.ephemeris(2460800.5)
    [ax] = plots.sky_path(routine, 2460800.5).axes
    outline = tuple(max(ax.lines, key=lambda one: len(one.get_xdata())).get_data())
    centre = seen.ra_deg, seen.dec_deg
    radii = 3600 * sky.separation_deg(centre, outline)
    assert radii.max() == pytest.approx(3 * seen.sigma_major_arcsec, rel=1e-3)
    assert radii.min() == pytest.approx(3 * seen.sigma_minor_arcsec, rel=1e-3)
    bearing = sky.position_angle_deg(centre, outline)[radii.argmax()]
    assert bearing % 180 == pytest.approx(seen.sigma_angle_deg, abs=0.1)


def test_a_path_across_zero_hours_is_unbroken_with_east_to_the_left():
    figure = plots.sky_path(passing([0.1, 0, 0], [0, 0.003, 0]), EPOCH + np.linspace(-3, 3, 30))
    figure.draw_without_rendering()
    [ax] = figure.axes
    assert np.abs(np.diff(line(ax, "path").get_xdata())).max() < 1
    assert 0 < ax.get_xlim()[0] - ax.get_xlim()[1] < 20
    ticks = {text.get_text(): text.get_position()[0] % 360 for text in ax.get_xticklabels()}
    assert (ticks["0h00m"], ticks["23h40m"]) == pytest.approx((0, 355))


@pytest.mark.parametrize(("sign", "pole"), [(1, "north"), (-1, "south")])
def test_a_path_over_a_pole_is_smooth_and_not_mirrored(sign, pole):
    orbit, dates = passing([1e-3, 0, sign * 0.05], [0, 0.004, 0]), EPOCH + np.linspace(-3, 3, 60)
    [ax] = plots.sky_path(orbit, dates).axes
    x, y = line(ax, "path").get_data()
    steps = np.hypot(np.diff(x), np.diff(y))
    assert pole in ax.get_xlabel() and steps.max() < 1.2 * steps.min()
    # It moves east. From inside the sphere, that is clockwise round the north pole.
    assert np.sign(x[29] * y[30] - y[29] * x[30]) == -sign


def test_several_objects_are_each_named(routine):
    other = replace(routine.orbit, object="_other", covariance=None)
    [ax] = plots.sky_path([routine, other], EPOCH + np.arange(3)).axes
    assert {text.get_text().strip() for text in ax.texts} == {"SIM0001", "_other"}


def test_a_name_is_never_read_as_mathematics(routine, tmp_path):
    name = r"$\nonsense{$"
    fit = replace(routine, object=name, orbit=replace(routine.orbit, object=name))
    save_fit(fit, tmp_path / "fit.png")
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_what_cannot_be_drawn_is_refused_in_words(routine, failed, tmp_path):
    for draw in (plots.residuals, plots.orbit):
        with pytest.raises(ts.InputError, match="has no orbit"):
            draw(failed)
        with pytest.raises(ts.InputError, match=r"not .*str"):
            draw("file.obs")
    with pytest.raises(ts.InputError, match="folder does not exist"):
        plots.orbit(routine, path=tmp_path / "none" / "orbit.png")


def test_an_outlier_on_a_logarithmic_scale_has_a_tick_near_it(routine):
    dec = plots.residuals(routine).axes[1]
    assert dec.get_yscale() == "symlog" and 3 in dec.get_yticks() and 6 < dec.get_ylim()[1] < 12


@pytest.mark.parametrize("days", [1, 90, 700])
def test_dates_on_a_path_do_not_overlap(routine, days):
    figure = plots.sky_path(routine, 2460760.8 + np.linspace(0, days, 90), "G96")
    figure.draw_without_rendering()
    boxes = [Text.get_window_extent(text) for text in figure.axes[0].texts]
    assert len(boxes) >= 3 and all(box.count_overlaps(boxes) == 1 for box in boxes)
