import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trisight as ts
from support.orbits import as_fit, bits, orbits, read, simulated, with_everything, written

FROZEN = Path(__file__).with_name("simulated_version_1.json")
KEYS = {
    *("format_version", "object", "status", "message", "model", "epoch_jd_tdb", "state"),
    *("covariance", "elements", "sigmas", "rms_arcsec", "n_obs", "n_used", "alternatives"),
}


def strict(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@given(st.lists(orbits(), max_size=3))
def test_json_is_strict_ascii_and_restores_every_bit(some):
    text = written(some, "json")
    assert text.isascii() and len(strict(text)) == len(some)
    assert [*map(bits, read(text))] == [*map(bits, some)]


def test_every_entry_has_the_same_keys_whether_or_not_the_fit_failed():
    items = [as_fit(simulated()), as_fit(None, "failed", name="lost"), simulated(e=1.0)]
    good, failed, bare = strict(written(items, "json"))
    assert set(good) >= KEYS and list(good) == list(failed) == list(bare)
    assert (good["n_obs"], good["n_used"], good["arc_days"]) == (3, 2, 28.0)
    assert good["rms_arcsec"] == pytest.approx(0.3)
    assert good["elements"]["a_au"] == pytest.approx(2.1 / 0.8)
    assert (failed["state"], failed["rms_arcsec"], failed["alternatives"]) == (None, None, [])


def test_a_file_of_version_1_stays_readable():
    with pytest.warns(ts.TrisightWarning, match="lost: its fit failed"):
        found = ts.read_orbits(FROZEN, alternatives=True)
    comet, best, other, short = found
    assert [orbit.object for orbit in found] == ["P/2025 A1", "2025 AB1", "2025 AB1", "=1+1"]
    entries = json.loads(FROZEN.read_text())
    assert comet.state.tolist() == entries[0]["state"] and comet.epoch == 2460800.5
    assert comet.covariance.tolist() == entries[0]["covariance"]
    assert comet.nongrav.covariance.tolist() == entries[0]["nongrav"]["covariance"]
    assert (comet.nongrav.law, comet.nongrav.a2) == ("marsden", entries[0]["nongrav"]["a2"])
    assert (comet.h_mag, comet.g_slope, comet.comet_slope, comet.model) == (11.5, 0.2, 4.0, "full")
    assert [best.elements.q_au, other.elements.q_au] == pytest.approx([2.1, 0.8], abs=1e-12)
    assert short.samples.states.tolist() == entries[2]["samples"]["states"]
    assert short.samples.weights.tolist() == entries[2]["samples"]["weights"]


def test_no_key_of_version_1_is_ever_dropped():
    old, new = json.loads(FROZEN.read_text())[0], strict(written(with_everything("x"), "json"))[0]
    assert set(old) <= set(new)
    assert all(set(old[key]) <= set(new[key]) for key in ("elements", "sigmas", "nongrav"))


def test_alternatives_come_only_when_asked_for():
    best, other = simulated(), with_everything("2025 AB1", q=0.8)
    text = written(as_fit(best, "ambiguous", [other]), "json")
    assert [*map(bits, read(text))] == [bits(best)]
    assert [*map(bits, read(text, alternatives=True))] == [bits(best), bits(other)]


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_failed_fit_is_a_warning_among_others_and_an_error_alone(format):
    text = written([as_fit(None, "failed", name="lost"), as_fit(simulated())], format)
    with pytest.warns(ts.TrisightWarning, match=r"lost: its fit failed \(too few nights\)"):
        assert len(read(text)) == 1
    with pytest.raises(ts.InputError, match="too few nights"):
        read(text, "lost")


def test_a_later_version_asks_for_an_upgrade():
    with pytest.raises(ts.InputError, match=r"format_version 3.*upgrade"):
        read('[{"format_version": 3, "anything": "else"}]')


def test_json_that_another_program_saved_again_reads_the_same():
    orbit = with_everything("x")
    entry = {**json.loads(written(orbit, "json"))[0], "note": "a key from the future"}
    line = json.dumps(entry)
    for text in (json.dumps([entry], indent=2, sort_keys=True), line, f"{line}\n{line}\n"):
        assert bits(read(text)[-1]) == bits(orbit)


def test_a_file_cut_anywhere_is_refused():
    text = written([simulated(), simulated()], "json")
    for end in range(30, len(text) - 1, 13):
        with pytest.raises(ts.InputError, match="cut short"):
            read(text[:end])
    with pytest.raises(ts.InputError, match="cut short"):
        read(text.removesuffix("\n]\n"))


def test_entries_that_straddle_the_readers_pieces_are_whole():
    states = simulated().state + np.random.default_rng(0).normal(size=(4000, 6)) * 1e-5
    cloud = simulated(samples=ts.orbit.Samples(states, np.ones(4000)))
    text = written([cloud] * 5, "json")
    assert len(text) > 2**21 and [*map(bits, read(text))] == [bits(cloud)] * 5


def test_a_damaged_entry_is_named():
    entries = json.loads(written([simulated(), simulated()], "json"))
    entries[1]["state"].pop()
    with pytest.raises(ts.InputError, match="entry 2: state must have the shape"):
        read(json.dumps(entries))


def test_a_real_fit_predicts_the_same_after_saving(data):
    fit = ts.fit(data / "real" / "2024YR4.obs")
    dates = fit.orbit.epoch + np.array([10.0, 400.0])
    before, after = fit.orbit.ephemeris(dates), read(written(fit, "json"))[0].ephemeris(dates)
    assert np.array_equal(before.ra_deg, after.ra_deg)
    assert np.array_equal(before.sigma_major_arcsec, after.sigma_major_arcsec)


def test_sorted_keys_may_put_long_alternatives_before_the_version():
    states = simulated().state + np.random.default_rng(0).normal(size=(1000, 6)) * 1e-5
    cloud = simulated(samples=ts.orbit.Samples(states, np.ones(1000)))
    entries = json.loads(written(as_fit(simulated(), "ambiguous", [cloud]), "json"))
    assert bits(read(json.dumps(entries, sort_keys=True), alternatives=True)[1]) == bits(cloud)


def test_a_parabola_with_samples_has_no_semi_major_axis():
    orbit = with_everything("x", q=37.702801530845264, e=1.0, i=176.16266777182935, days=0.0)
    (entry,) = strict(written(orbit, "json"))
    assert (entry["elements"]["a_au"], entry["sigmas"]["a_au"]) == (None, None)


def test_a_huge_covariance_overflows_no_check():
    (entry,) = json.loads(written(with_everything("x"), "json"))
    entry["covariance"][0][0] = 1e308
    assert read(json.dumps(entry))[0].covariance[0, 0] == 1e308
    entry["covariance"][0][1], entry["covariance"][1][0] = 1e308, -1e308
    with pytest.raises(ts.InputError, match="must be symmetric"):
        read(json.dumps(entry))
