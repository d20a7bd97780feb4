from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import trisight as ts
from support import almanac as sky
from trisight import plots
from trisight.orbit import Samples
from trisight.planning import finder

START = 2460665.5
ARCSEC_AU = np.radians(1 / 3600)


def scattered(east_north_arcsec, weights):
    """An object 1 au away at RA 0, Dec 0, where east is y and north is z."""
    orbit = sky.near_earth(START, (1, 0, 0))
    states = np.tile(orbit.state, (len(weights), 1))
    states[:, 1:3] += ARCSEC_AU * np.array(east_north_arcsec)
    return replace(orbit, samples=Samples(states, np.array(weights, float)))


def test_the_field_holds_the_weight_of_the_samples_inside_it():
    places = [(0, 0), (50, 0), (0, 50), (-20, -20), (9000, 0)]
    found = finder(scattered(places, [40, 30, 20, 9, 1]), START, "500", (2, 1))
    offsets = np.column_stack([found.east_arcsec, found.north_arcsec])
    assert offsets == pytest.approx(np.array(places), rel=1e-3, abs=0.05)
    assert found.share_in_field == pytest.approx(0.79) and 60 < found.reach_arcsec < 100


def test_a_covariance_gives_the_same_gaussian_draws_each_time():
    errors = np.diag([1e-30, (30 * ARCSEC_AU) ** 2, (10 * ARCSEC_AU) ** 2, *[1e-30] * 3])
    orbit = sky.near_earth(START, (1, 0, 0), covariance=errors)
    found, again = (finder(orbit, START, "500", 1) for _ in range(2))
    assert found.east_arcsec.tolist() == again.east_arcsec.tolist() and not found.hits.any()
    assert [found.east_arcsec.std(), found.north_arcsec.std()] == pytest.approx([30, 10], rel=0.1)
    assert found.share_in_field == pytest.approx(stats.chi(1).cdf(1), abs=0.06)
    bare = finder(replace(orbit, covariance=None), START, "500", 10)
    assert len(bare.weights) == 0 and np.isnan(bare.share_in_field) and bare.reach_arcsec > 300


def test_the_samples_that_hit_are_marked_on_the_map(aa):
    date = ts.sky.parse_date("2014-01-01T18:00")
    found = finder(aa, date, "G96", (30, 20))
    assert found.weights[found.hits].sum() == pytest.approx(aa.impact.probability)
    [ax] = plots.sky_path(aa, date, "G96", field_arcmin=(30, 20)).axes
    safe, hits = ax.collections
    assert (len(hits.get_offsets()), len(safe.get_offsets())) == (
        found.hits.sum(),
        (~found.hits).sum(),
    )
    labels = " ".join(text.get_text() for text in ax.get_legend().texts)
    assert f"30' x 20': {found.share_in_field:.0%}" in labels


@pytest.mark.parametrize("dec_deg", [0, 60, -89.99])
def test_the_map_beside_a_path_draws_the_field_at_its_true_size(dec_deg):
    orbit = sky.like_a_star(START, 0.01, dec_deg)
    figure = plots.sky_path(orbit, START + np.arange(3), field_arcmin=(30, 20))
    figure.draw_without_rendering()
    [ax] = figure.axes[0].child_axes
    [outline] = (line.get_xydata() for line in ax.lines if "field" in line.get_label())
    sides = np.linalg.norm(np.diff(ax.transData.transform(outline[[0, 25, 50]]), axis=0), axis=1)
    assert sides[0] / sides[1] == pytest.approx(1.5, rel=0.01)


@pytest.mark.parametrize("field", [0, (1, 2, 3), np.nan, "wide"])
def test_a_bad_field_is_refused(routine, field):
    with pytest.raises(ts.InputError, match="field"):
        finder(routine, START, "500", field)
