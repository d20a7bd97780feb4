import numpy as np
import pytest

import trisight as ts
from support.sightings import observations
from trisight.observations._reduction import reduced


def on(date):
    return {"obsTime": f"{date}T08:00:00.000Z"}


@pytest.mark.parametrize(
    ("row", "sigma"),
    [
        ({"stn": "703", **on("2013-12-31")}, 1.0),
        ({"stn": "703", **on("2014-01-01")}, 0.8),
        ({"stn": "691", **on("2002-12-31")}, 0.6),
        ({"stn": "691", **on("2003-01-01")}, 0.5),
        ({"stn": "644", **on("2003-08-31")}, 0.6),
        ({"stn": "644", **on("2003-09-01")}, 0.4),
        *(({"stn": "F51"}, 0.2), ({"stn": "645"}, 0.3), ({"stn": "W86"}, 0.4)),
        *(({"stn": "G96"}, 0.5), ({"stn": "608"}, 0.6), ({"stn": "E12"}, 0.75)),
        *(({"stn": "699"}, 0.8), ({"stn": "704", "astCat": "UNK"}, 1.0)),
        ({"stn": "568", "astCat": "USNOB1"}, 0.5),
        ({"stn": "568", "astCat": "PPMXL"}, 0.2),
        ({"stn": "568", "astCat": "Gaia3E"}, 0.1),
        ({"stn": "568", "astCat": "UCAC2"}, 1.0),
        ({"stn": "T12"}, 0.1),
        ({"stn": "Y28", "astCat": "PPMXL"}, 0.3),
        ({"stn": "G83", "prog": "02", "astCat": "UCAC4"}, 0.3),
        ({"stn": "309", "prog": "0F"}, 0.2),
        ({"stn": "309", "prog": "01"}, 1.0),
        *(({}, 1.0), ({"astCat": "UNK"}, 1.5), ({"astCat": ""}, 1.5)),
        ({"mode": "PHO", **on("1889-12-31")}, 10.0),
        ({"mode": "PHO", **on("1890-01-01")}, 5.0),
        ({"mode": "PHO", **on("1950-01-01")}, 2.5),
        ({"mode": "", **on("1980-01-01")}, 2.5),
        ({"mode": ""}, 1.0),
        *(({"mode": "MER"}, 0.5), ({"mode": "ENC"}, 0.75), ({"mode": "VID"}, 1.0)),
        ({"mode": "PMT", "stn": "248"}, 0.2),
        ({"mode": "MIC"}, 2.0),
        ({"mode": "OCC", "stn": "244"}, 0.2),
        ({"stn": "C57", "sys": "ICRF_KM", "pos1": 9e4, "pos2": 0, "pos3": 0}, 1.5),
    ],
    ids=str,
)
def test_an_unstated_sigma_is_that_of_veres(row, sigma):
    lines = reduced(observations(row))
    assert (lines.sigma_ra_arcsec[0], lines.sigma_dec_arcsec[0], lines.stated[0]) == (
        sigma,
        sigma,
        False,
    )


@pytest.mark.parametrize("mode", ["PHO", "NOR", "CCD", "UNK", "", "MIC", "MER"])
def test_six_arcseconds_is_an_ordinary_error_in_1885(mode):
    lines = reduced(observations({"mode": mode, "stn": "000", **on("1885-05-05")}))
    assert (6.0 / lines.sigma_dec_arcsec[0]) ** 2 < 7.0


def test_stated_sigmas_are_on_the_sky_and_take_no_second_cosine():
    row = {"dec": "60.0000000", "rmsRA": 0.2, "rmsDec": 0.3, "rmsCorr": -0.4, "rmsTime": 2}
    lines = reduced(observations(row))
    assert (lines.sigma_ra_arcsec[0], lines.sigma_dec_arcsec[0], lines.correlation[0]) == (
        0.2,
        0.3,
        -0.4,
    )
    assert (lines.sigma_time_s[0], lines.stated[0]) == (2.0, True)


def test_a_ccd_position_is_never_trusted_below_0_05_arcseconds_but_an_occultation_is():
    tight = {"rmsRA": 0.004, "rmsDec": 0.06}
    lines = reduced(observations(tight, {**tight, "mode": "OCC", "stn": "244"}))
    assert lines.sigma_ra_arcsec.tolist() == [0.05, 0.004]
    assert lines.sigma_dec_arcsec.tolist() == [0.06, 0.06]


def test_a_strong_correlation_cannot_slip_under_the_floor():
    lines = reduced(observations({"rmsRA": 0.3, "rmsDec": 0.4, "rmsCorr": 0.999}))

    def axes(x, y, correlation):
        return np.linalg.eigh([[x * x, correlation * x * y], [correlation * x * y, y * y]])

    found = axes(lines.sigma_ra_arcsec[0], lines.sigma_dec_arcsec[0], lines.correlation[0])
    stated = axes(0.3, 0.4, 0.999)
    assert found.eigenvalues == pytest.approx([0.05**2, stated.eigenvalues[1]])
    assert found.eigenvectors == pytest.approx(stated.eigenvectors)


@pytest.mark.parametrize("rms", ["0", "-0.2", "99999", ""])
def test_a_senseless_sigma_gives_way_to_the_assumed_one(rms):
    lines = reduced(observations({"rmsRA": rms, "rmsDec": 0.3, "rmsCorr": 0.5}))
    assert (lines.sigma_ra_arcsec[0], lines.sigma_dec_arcsec[0], lines.correlation[0]) == (
        1.0,
        0.3,
        0.0,
    )


def test_a_sigma_is_never_below_the_rounding_of_its_position():
    row = {"dec": "60.0000000", "precRA": 6, "precDec": 60, "precTime": 1000}
    lines = reduced(observations(row))
    assert lines.sigma_ra_arcsec[0] == pytest.approx(45 / 12**0.5)
    assert lines.sigma_dec_arcsec[0] == pytest.approx(60 / 12**0.5)
    assert lines.sigma_time_s[0] == pytest.approx(86.4 / 12**0.5)


def night(count, first_hour=5, **fields):
    start = np.datetime64("2020-03-01T00:00:00.000") + np.timedelta64(first_hour, "h")
    return [{"obsTime": f"{start + np.timedelta64(30 * k, 'm')}Z", **fields} for k in range(count)]


def test_a_crowded_night_counts_as_four_observations():
    rows = night(16) + night(4, stn="G96") + night(9, 29) + night(3, trkSub="other")
    stated = observations(*rows).replace(rms_ra_arcsec=1.0, rms_dec_arcsec=1.0)
    sigmas = [sigma for fit in ts.fit_many(stated) for sigma in fit.residuals.sigma_ra_arcsec]
    assert sigmas == [2.0] * 16 + [1.0] * 4 + [1.5] * 9 + [1.0] * 3


@pytest.mark.parametrize(("site", "first_hour"), [("E12", 10), ("J04", 22), ("568", 8)])
def test_a_night_is_one_night_across_greenwich_noon_or_midnight(site, first_hour):
    assert set(reduced(observations(*night(9, first_hour, stn=site))).crowding) == {1.5}


def test_merged_designations_share_their_nights():
    obs = observations(*night(4), *night(5, 8, trkSub="other"))
    assert set(reduced(obs).crowding) == {1.5}


def test_an_observation_given_twice_counts_once_and_does_not_crowd_its_night():
    lines = reduced(observations(*night(4) * 3))
    assert lines.usable.tolist() == [True] * 4 + [False] * 8
    assert "repeats the observation of line 3" in lines.reasons[9]
    assert set(lines.crowding) == {1.0}


@pytest.mark.parametrize("step", [1, -1])
def test_the_copy_with_stated_errors_is_kept_in_either_order(step):
    coarse = {"obsTime": "2020-03-01T08:00:00Z", "ra": "0.0000", "dec": "10.0000"}
    fine = {"obsTime": "2020-03-01T08:00:00.4Z", "ra": "359.999970", "dec": "10.000040"}
    rows = [coarse, fine, {**fine, "rmsRA": 0.2, "rmsDec": 0.2}]
    assert reduced(observations(*rows[::step])).usable[::step].tolist() == [False, False, True]


@pytest.mark.parametrize(
    "change",
    [
        {"obsTime": "2020-03-01T08:00:00.002Z"},
        {"dec": "10.0000001"},
        {"stn": "G96"},
        {"trkSub": "other"},
    ],
    ids=str,
)
def test_a_different_observation_is_not_a_repeat(change):
    assert [fit.residuals.reasons for fit in ts.fit_many(observations({}, change))] in (
        [{}],
        [{}, {}],
    )
