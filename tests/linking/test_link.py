"""Detections without names become the objects that ZTF, or a simulation, knows them to be."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import trisight as ts
from support.linkages import MIDNIGHT, findable, score, simulated_survey, with_strays, ztf_field
from support.strict import assert_close, assert_equal


@pytest.fixture(scope="module")
def small():
    obs, truth = with_strays(*simulated_survey(2, 5, 0.5, nights=(0, 2, 3, 5)))
    return obs, truth, ts.link(obs)


def shares(links, obs, truth, kind="", nights=3):
    """Of the findable objects that are linked, and of the linkages that are pure."""
    linked, pure = score(links.linkage, truth)
    wanted = {name for name in findable(obs, truth, nights) if name.startswith(kind)}
    assert len(wanted) >= 10
    return len(linked & wanted) / len(wanted), pure


def test_ztfs_field_is_linked_among_as_many_false_detections(data):
    obs, truth = ztf_field()
    links = ts.link(obs)
    linked, pure = shares(links, obs, truth)
    assert len(findable(obs, truth)) == 1117
    assert linked >= 0.95
    assert pure >= 0.99
    objects = score(links.linkage, truth)[0]
    assert len(objects) > 0.99 * len(links.fits)
    assert np.mean(links.linkage[np.isin(truth, list(objects))] >= 0) > 0.99
    assert np.bincount(links.linkage + 1)[1:].tolist() == [fit.n_obs for fit in links.fits]


@pytest.mark.parametrize(
    ("centre", "nights"),
    [((0, 0), (0, 3, 7, 11)), ((100, 25), (0, 1, 2)), ((0, 90), (0, 7, 14))],
    ids=["opposition", "quadrature", "pole"],
)
def test_near_earth_objects_are_linked_in_a_simulated_survey(centre, nights):
    obs, truth = with_strays(*simulated_survey(14, 0.3, 0.5, centre=centre, nights=nights))
    linked, pure = shares(ts.link(obs), obs, truth, "n")
    assert linked >= 0.85
    assert pure >= 0.99


@pytest.mark.parametrize("sigma", [0.05, 0.6])
def test_the_scatter_is_measured(sigma):
    obs, truth = with_strays(*simulated_survey(2, 8, sigma_arcsec=sigma))
    links = ts.link(obs)
    assert_close(links.sigma_arcsec, 1.5 * sigma, rtol=0.25)
    assert min(shares(links, obs, truth)) > 0.9


def test_neither_regions_nor_threads_nor_the_order_of_rows_change_the_result():
    obs, _ = with_strays(*simulated_survey(35, 0.04, 0.04, centre=(0, 0)))
    whole = ts.link(obs, threads=1)
    with ThreadPoolExecutor(2) as executor:
        shared = ts.link(obs, executor=executor)
    assert len(whole.fits) > 100
    assert_equal(shared.linkage, whole.linkage)
    assert_equal([fit.orbit.state for fit in shared.fits], [fit.orbit.state for fit in whole.fits])
    turned = ts.link(obs[::-1], threads=2).linkage[::-1]
    assert (
        len(set(zip(turned, whole.linkage, strict=True))) == len(set(turned)) == len(whole.fits) + 1
    )


def test_rows_that_share_a_name_stay_together_whatever_the_limits(small):
    obs, truth, _ = small
    names = np.where(truth == "", "", np.char.add(truth, np.floor(obs.jd_utc).astype(str)))
    links = ts.link(obs.replace(object=names), max_length_deg=1e-4)
    assert min(shares(links, obs, truth)) > 0.95
    assert len(set(zip(names, links.linkage, strict=True))) == len(set(names))
    assert ts.link(obs, max_length_deg=1e-4).fits == []


def test_known_objects_are_taken_out_first(small):
    obs, _, links = small
    again = ts.link(obs, catalogue=[fit.orbit for fit in links.fits[:10]])
    assert_equal(again.match[links.linkage >= 0] != "", links.linkage[links.linkage >= 0] < 10)
    assert len(again.fits) == len(links.fits) - 10


@pytest.mark.parametrize("nights", [2, 4])
def test_min_nights_is_heeded(small, nights):
    obs, truth, _ = small
    links = ts.link(obs, nights)
    assert min(shares(links, obs, truth, nights=nights)) > 0.9
    assert min(len(set(np.floor(fit.observations.jd_utc))) for fit in links.fits) == nights


def test_distant_objects_seen_from_two_sites_are_linked_and_stars_are_not():
    distances = np.geomspace(5, 80, 12)
    angles, speeds = np.linspace(-0.02, 0.02, 12), np.sqrt(ts.twobody.GM_SUN / distances)
    states = np.c_[distances, distances * angles, np.zeros((12, 2)), speeds, 0.3 * speeds]
    cat, parts = ts.Catalogue.from_states(np.arange(12), MIDNIGHT, states), []
    for site, days in [("I41", [0, 0.05, 6, 6.05]), ("E12", [2.8, 2.85])]:
        seen = cat.in_field(0, 0, 5, MIDNIGHT + np.array(days), site)
        place = {"ra_deg": seen.ra_deg, "dec_deg": seen.dec_deg, "site": site}
        errors = {"rms_ra_arcsec": 0.1, "rms_dec_arcsec": 0.1}
        parts.append(ts.Observations(jd_utc=seen.jd_utc, object=seen.object, **place, **errors))
    obs = ts.Observations.concatenate(parts)
    stars = obs.replace(ra_deg=1 + 0.1 * obs.object.astype(int), dec_deg=0.3, object="")
    links = ts.link((obs + stars).replace(object=""))
    assert score(links.linkage, (obs + stars).object) == (set(cat.object), 1)


def test_a_crowd_is_refused_with_a_limit_that_would_do():
    rng, count = np.random.default_rng(1), 60_000
    dates = MIDNIGHT + rng.integers(0, 3, count) + 0.04 * rng.integers(0, 3, count)
    ra, dec = rng.uniform(0, 2, (2, count))
    obs = ts.Observations(jd_utc=dates, ra_deg=ra, dec_deg=dec, site="I41")
    with pytest.raises(ts.InputError, match=r"too dense .* max_rate_deg_day=0\.\d+ \(--max-rate\)"):
        ts.link(obs)


def test_nothing_to_link_is_no_error(small):
    for rows in (0, 1, 5):
        links = ts.link(small[0][:rows])
        assert (links.linkage.tolist(), links.fits) == ([-1] * rows, [])
        assert str(links).startswith("0 linkages")


@pytest.mark.parametrize("options", [{"min_nights": 1}, {"min_nights": 2.5}, {"max_gap_hours": 0}])
def test_a_bad_option_is_named(small, options):
    with pytest.raises(ts.InputError, match=next(iter(options))):
        ts.link(small[0], **options)


@pytest.fixture
def nameless(small, tmp_path):
    obs = small[0]
    rows = zip(ts.sky.format_date(obs.jd_utc, "millisecond"), obs.ra_deg, obs.dec_deg, strict=True)
    lines = (f"{date}Z,I41,{ra:.7f},{dec:.7f}\n" for date, ra, dec in rows)
    (tmp_path / "detections.csv").write_text("obsTime,stn,ra,dec\n" + "".join(lines))
    return tmp_path / "detections.csv"


@pytest.mark.parametrize("ending", ["csv", "psv", "xml", "obs"])
def test_the_command_writes_the_detections_under_their_linkages_names(small, nameless, run, ending):
    links, out = small[2], nameless.with_name(f"linked.{ending}")
    status, _, said = run("link", nameless, "-o", out)
    assert (status, f"{len(links.fits)} linkages" in said, "no column" in said) == (0, True, False)
    written = ts.read_observations(out)
    assert written.object.tolist() == links.observations.object.tolist()
    assert_close(written.dec_deg, links.observations.dec_deg, atol=1e-5)


def test_the_command_lists_the_linkages_with_their_lines(small, nameless, run):
    links, entries = small[2], json.loads(run("link", nameless, "--format", "json")[1])
    assert [entry["object"] for entry in entries] == [fit.object for fit in links.fits]
    assert entries[3]["lines"] == (np.flatnonzero(links.linkage == 3) + 2).tolist()
    assert entries[-1]["object"] in run("link", nameless)[1]
    assert run("link", nameless, "--max-rate", "0.01")[1].startswith("0 linkages")
