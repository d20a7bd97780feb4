"""The integrator and the ephemeris against JPL Horizons."""

import erfa
import numpy as np
import pytest

import trisight as ts
from support.references import apart_km, by_object, horizons_vectors, numbers, offsets_arcsec


@pytest.fixture(scope="module")
def vectors(data):
    tables = horizons_vectors(data / "horizons" / "vectors_28_objects.csv")
    gravitational = {name: table for name, table in tables.items() if not name.startswith("1I")}
    assert len(gravitational) == 27
    return gravitational


@pytest.fixture(scope="module")
def seen(data, vectors):
    """Horizons's rows and our ephemeris, for each object and site."""
    pairs = []
    for name, table in by_object(data / "horizons" / "radec_28_objects.csv").items():
        for site in ("X05", "W84") if name in vectors else ():
            own = [row for row in table if row["station"] == site]
            dates, states = vectors[name]
            light = {"h_mag": float(own[0]["H"]), "g_slope": float(own[0]["G"])}
            orbit = ts.Orbit(epoch=dates[45], state=states[45], **light)
            pairs.append((own, orbit.ephemeris(numbers(own, "mjd_utc") + 2_400_000.5, site)))
    assert len(pairs) == 54
    return pairs


@pytest.mark.parametrize(("model", "limit_km"), [("planets", 0.56), ("full", 0.017)])
@pytest.mark.parametrize("start", [0, 45])
def test_sixty_days_agree_with_horizons(vectors, model, limit_km, start):
    for name, (dates, states) in vectors.items():
        ours = ts.propagate(states[start], dates[start], dates, model)
        assert apart_km(ours, states).max() < limit_km, name


def test_isis_holds_for_130_years(data):
    [(dates, states)] = horizons_vectors(data / "horizons" / "vectors_42_long.csv").values()
    middle = len(dates) // 2
    assert dates[-1] - dates[0] > 129 * 365.25
    assert apart_km(ts.propagate(states[middle], dates[middle], dates, "full"), states).max() < 90


@pytest.mark.parametrize("name", ["2008 TC3", "2014 AA", "2024 BX1", "2024 MK", "2023 DW"])
def test_close_approaches_agree_with_horizons(data, name):
    dates, states = horizons_vectors(data / "horizons" / "vectors_neos.csv")[name]
    middle = len(dates) // 2
    assert apart_km(ts.propagate(states[middle], dates[middle], dates, "full"), states).max() < 5


def test_positions_on_the_sky_agree_with_horizons(seen):
    for table, eph in seen:
        miss = offsets_arcsec(eph.ra_deg, eph.dec_deg, *numbers(table, ["ra_deg", "dec_deg"]).T)
        assert np.hypot(*miss).max() < 8e-5, table[0]["object"]


@pytest.mark.parametrize(
    ("ours", "theirs", "tolerance"),
    [
        ("distance_au", "delta_au", 1e-8),
        ("sun_distance_au", "r_au", 1e-8),
        ("elongation_deg", "elongation_deg", 2e-4),
        ("phase_deg", "phase_deg", 2e-4),
    ],
)
def test_the_other_columns_agree_with_horizons(seen, ours, theirs, tolerance):
    worst = np.max([np.abs(getattr(eph, ours) - numbers(table, theirs)) for table, eph in seen])
    assert worst < tolerance


def test_magnitudes_agree_with_horizons(seen):
    for table, eph in seen:
        rounding = np.where(eph.phase_deg > 120, 0.5, 0.001)  # Horizons drops the decimals there
        assert (np.abs(eph.mag - numbers(table, "V")) < rounding).all(), table[0]["object"]


def test_rates_agree_with_horizons_on_its_equator_of_date(seen):
    for table, eph in seen:
        pole = erfa.pnm00b(eph.jd_utc, 0.0)[:, 2]
        turn = erfa.pas(np.radians(eph.ra_deg), np.radians(eph.dec_deg), *erfa.c2s(pole))
        ours = (eph.dec_rate_arcsec_h + 1j * eph.ra_rate_arcsec_h) * np.exp(-1j * turn)
        theirs = numbers(table, ["dec_rate_arcsec_h", "ra_rate_cosdec_arcsec_h"]) @ [1, 1j]
        # Horizons adds the change of aberration: 0.08 by the day's turn, 0.02 by the year's.
        assert np.abs(ours - theirs).max() < 0.1, table[0]["object"]
        as_printed = eph.dec_rate_arcsec_h + 1j * eph.ra_rate_arcsec_h
        assert np.abs(as_printed / theirs - 1).max() < 0.0021, table[0]["object"]
