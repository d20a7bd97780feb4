"""The table of radar, and how it goes along with the optical rows."""

import io
import pickle

import numpy as np
import pytest
from astropy import units
from astropy.time import Time

import trisight as ts
from support.astrometry_files import RADAR, RECORDS, assert_same_radar, read, written
from trisight.formats._astrometry._stream import object_batches
from trisight.observations import Radar
from trisight.observations._radar import native_radar

DAY = 2460000.5


def echoes(names, days, **columns):
    given = {"transmitter": "253", "receiver": "256", "delay_us": 1e7, "sigma_delay_us": 1.0}
    return Radar(object=names, jd_utc=DAY + np.array(days), **given | columns)


def sightings(names, days, **columns):
    given = {"ra_deg": 100.0, "dec_deg": 5.0, "site": "G96"}
    return ts.Observations(object=names, jd_utc=DAY + np.array(days), **given | columns)


def days_of(radar):
    return (radar.jd_utc - DAY).tolist()


def test_scalars_are_spread_and_astropy_is_converted():
    radar = Radar(
        jd_utc=Time(["2000-01-01T12:00:00", "2000-01-02T00:00:00"]),
        transmitter=253,
        receiver="256",
        delay_us=[2, np.nan] * units.s,
        doppler_hz=[np.nan, -3] * units.kHz,
        frequency_mhz=8.5 * units.GHz,
        sigma_delay_us=1,
        sigma_doppler_hz=2,
    )
    native = native_radar(radar)
    assert native["jd_utc"].tolist() == [2451545.0, 2451545.5]
    assert (radar.delay_us[0], radar.doppler_hz[1], radar.frequency_mhz[1]) == (2e6, -3000, 8500)
    assert np.isnan([radar.sigma_delay_us[1], radar.sigma_doppler_hz[0]]).all()
    assert (radar.transmitter.tolist(), radar.line.tolist()) == (["253"] * 2, [1, 2])
    assert (native["surface"].dtype, native["line"].dtype) == (bool, np.int64)
    assert "-3000.0000     2.0000 Hz  253 to 256" in repr(radar)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"doppler_hz": [np.nan, 1]}, "row 1 has both .* a row of its own"),
        ({"delay_us": [1, np.nan]}, "row 1 has neither"),
        ({"delay_us": [1, 2, 3]}, "the table needs"),
        ({"delay": 1}, "Radar has no column delay; it has"),
        ({"delay_us": 1 * units.km}, "delay_us must be real numbers in us"),
    ],
)
def test_wrong_columns_are_refused(columns, message):
    with pytest.raises(ts.InputError, match=message):
        echoes("a", [1, 2], **columns)


def test_radar_survives_joining_replacing_and_pickling():
    obs = sightings("a", [1, 9], radar=echoes("a", [2, 3]))
    both = pickle.loads(pickle.dumps(obs + sightings("b", [1]) + obs.replace(mag=9)))
    assert (len(both), days_of(both.radar)) == (5, [2, 3, 2, 3])
    assert repr(both).startswith("5 observations and 4 radar measurements of 2 objects\n")
    assert both.replace(object="c").radar.object.tolist() == ["c"] * 4
    assert len(both.replace(radar=None).radar) == 0
    assert days_of(both.radar[both.radar.jd_utc > DAY + 2] + both.radar[0]) == [3, 3, 2]
    assert_same_radar(ts.read_observations(sightings("a", [1]), obs.radar).radar, obs.radar)


def test_radar_without_names_is_that_of_the_one_object():
    assert sightings("a", [1], radar=echoes("", [2])).radar.object.tolist() == ["a"]


def test_the_shared_empty_table_cannot_be_changed():
    with pytest.raises(AttributeError, match="replace"):
        sightings("a", [1]).radar.delay_us = [1.0]


@pytest.mark.parametrize(
    ("rows", "days"),
    [
        (slice(None), [0, 2, 4, 6, 7, 8]),
        ([0, 1, 2], [0, 2, 4, 6]),
        ([0, 2, 3], [0, 2, 4, 6, 7]),
        ([0, 1], [0, 2]),
        ([2, 1, 3], [4, 6, 7]),
        (slice(3, None), [7]),
        ([], []),
    ],
)
def test_a_selection_cuts_the_radar_only_where_it_cuts_the_arc(rows, days):
    radar = echoes(list("aaaabc"), [0, 2, 4, 6, 7, 8])
    assert days_of(sightings(list("aaab"), [1, 3, 5, 1], radar=radar)[rows].radar) == days


@pytest.fixture
def survey(tmp_path):
    """A file of radar, and one of 30 objects whose rows are mingled. Object n has n % 3 echoes."""
    optical = sightings([f"o{n}" for n in range(30)] * 2, np.arange(60))
    owners = [n for turn in (1, 2) for n in reversed(range(30)) if n % 3 >= turn]
    radar = echoes(["alone", *(f"o{n}" for n in owners)], np.arange(len(owners) + 1) + 100)
    for name, table in (("radar.csv", radar), ("optical.csv", optical)):
        ts.write_observations(table, tmp_path / name)
    return [tmp_path / "radar.csv", tmp_path / "optical.csv"]


@pytest.mark.parametrize("threads", [1, 2])
def test_each_object_of_a_survey_gets_its_own_radar_in_file_order(survey, threads):
    fits = pickle.loads(pickle.dumps(list(ts.fit_many(survey, threads=threads))))
    assert [fit.object for fit in fits] == [*(f"o{n}" for n in range(30)), "alone"]
    assert [len(fit.observations.radar) for fit in fits] == [0, 1, 2] * 10 + [1]
    assert [len(fit.observations) for fit in fits] == [2] * 30 + [0]
    for fit in fits:
        radar = fit.observations.radar
        assert set(radar.object) <= {fit.object}
        assert (np.diff(radar.line) > 0).all()
    assert ts.fit_table(survey)["object"][-1] == "alone"


def test_batches_that_are_read_twice_keep_each_objects_radar(survey, monkeypatch):
    monkeypatch.setattr("trisight.formats._astrometry._stream._KEPT_ROWS", 0)
    *batches, last = object_batches(survey, rows=6)
    assert [len(batch.radar) for batch in batches] == [3] * 10
    assert all(set(batch.radar.object) < set(batch.object) for batch in batches)
    assert (len(last), last.radar.object.tolist()) == (0, ["alone"])


def test_a_record_whose_lines_are_megabytes_apart_is_streamed_whole(tmp_path):
    (tmp_path / "far.obs").write_text(f"{RADAR[0]}\n{RECORDS * 9000}{RADAR[1]}\n")
    batches = object_batches(tmp_path / "far.obs")
    assert (batches.names, batches.skipped) == (["2024 YR4", "433", "4179"], [])
    assert list(batches)[-1].radar.sigma_delay_us.tolist() == [10.0]


def test_fit_takes_the_name_of_radar_that_is_alone():
    with pytest.raises(ts.FitError, match=r"^4179: "):
        ts.fit(io.StringIO("\n".join(RADAR)))


@pytest.mark.parametrize(
    ("options", "counts"),
    [(["--object", "o5"], (2, 2)), (["--object", "alone"], (0, 1)), (["--merge"], (60, 31))],
)
def test_the_command_hands_the_chosen_object_all_of_its_radar(survey, options, counts):
    from trisight.cli._fit_input import chosen_sources

    [batch] = chosen_sources(survey, (*options, None)[1], "--merge" in options)
    assert (len(batch), len(batch.radar)) == counts
    assert len({*batch.object, *batch.radar.object}) == 1


@pytest.mark.parametrize("format", ["text", "json", "csv"])
def test_the_command_reports_an_object_with_radar_alone(survey, run, format):
    status, output, _ = run("fit", survey[0], "--object", "alone", "--format", format)
    assert (status, "alone" in output) == (1, True)


def test_a_selection_keeps_the_fields_that_are_only_carried_along():
    obs = read(RECORDS + "\n".join(RADAR))
    assert "JPLRS" in written(pickle.loads(pickle.dumps(obs.radar[[0]])), "psv")[0]
