import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from jpl_debias_2018 import bias_dat

import trisight as ts
from support.sightings import observations
from trisight._core import astrometry
from trisight.observations._reduction import reduced

LETTERS = "abcdegijlmnopqrtuvwLNQRSUY"


def centres():
    """Every pixel's RA and Dec, ring by ring: Górski and others (2005), equations 2 to 9."""
    n, ra, z = 64, [], []
    for ring in range(1, 4 * n):
        k = min(ring, 4 * n - ring, n)
        shift = 0.5 if k < n or (ring - n) % 2 == 0 else 0.0
        height = np.sign(2 * n - ring) * (1 - k * k / (3 * n * n))
        ra.extend((np.arange(4 * k) + shift) * np.pi / (2 * k))
        z.extend([height if k < n else 4 / 3 - 2 * ring / (3 * n)] * 4 * k)
    return np.array(ra), np.arcsin(z)


RA, DEC = centres()
tile = np.vectorize(astrometry.tile)


def test_each_healpix_centre_lies_in_its_own_tile():
    assert (tile(RA, DEC) == np.arange(49152)).all()


def test_the_poles_and_the_seam_have_tiles():
    ra, dec = np.radians([[10.0, 350.0, 360.0, 0.0], [90.0, -90.0, 0.0, 0.0]])
    assert tile(ra, dec).tolist() == [0, 49151, *[tile(ra[3:], dec[3:])[0]] * 2]


def line_at(pixel, letter):
    def sexagesimal(value, digits):
        minutes, seconds = divmod(round(value * 3600, digits), 60)
        return f"{minutes // 60:02.0f} {minutes % 60:02.0f} {seconds:0{digits + 3}.{digits}f}"

    ra, dec = np.degrees([RA[pixel], DEC[pixel]])
    angles = sexagesimal(ra / 15, 3) + "+-"[int(dec < 0)] + sexagesimal(abs(dec), 2)
    return f"00433         C2010 01 01.000000{angles}{'':15}{letter}     I41"


def test_the_correction_is_the_tables_for_every_catalogue_and_beside_its_one_wide_line():
    table = Path(bias_dat).read_text().splitlines()[23:]
    cases = [(p, c) for p in (0, 7000, 28315, 28316, 28317, 49151) for c in range(len(LETTERS))]
    obs = ts.read_observations(io.StringIO("\n".join(line_at(p, LETTERS[c]) for p, c in cases)))
    lines = reduced(obs)
    entries = np.array([table[p].split()[4 * c : 4 * c + 4] for p, c in cases], float)
    corrected = np.array([LETTERS[c] not in "glUY" for _, c in cases])
    expected = (entries[:, :2] + 10 * entries[:, 2:] / 1000) * corrected[:, None]
    east = (
        ((obs.ra_deg - np.degrees(lines.ra_rad) + 180) % 360 - 180) * np.cos(lines.dec_rad) * 3600
    )
    assert east == pytest.approx(expected[:, 0], abs=1e-3)
    assert (obs.dec_deg - np.degrees(lines.dec_rad)) * 3600 == pytest.approx(
        expected[:, 1], abs=1e-3
    )
    assert (lines.debiased == corrected).all()


@pytest.mark.parametrize("spelling", ["q", "UCAC4", "ucac4"])
def test_each_spelling_of_a_catalogue_gets_the_same_sigma_and_bias(spelling):
    usual = {"stn": "G83", "prog": "02"}
    found = reduced(observations({**usual, "astCat": spelling}))
    expected = reduced(observations({**usual, "astCat": "UCAC4"}))
    assert (found.ra_rad[0], found.dec_rad[0], found.sigma_ra_arcsec[0]) == (
        expected.ra_rad[0],
        expected.dec_rad[0],
        0.3,
    )
    assert abs(found.dec_rad[0] - np.radians(10.0)) > 0


@pytest.mark.parametrize(
    ("row", "debias"),
    [
        *(({"astCat": name}, True) for name in ("", "UNK", "Gaia3", "NoSuchCatalogue")),
        ({"astCat": "UCAC2", "mode": "OCC"}, True),
        ({"astCat": "USNOA2"}, False),
    ],
)
def test_a_position_with_no_correction_is_left_alone(row, debias):
    lines = reduced(observations(row), debias)
    assert (lines.ra_rad[0], lines.dec_rad[0], lines.debiased[0]) == (
        *np.radians([150.0, 10.0]),
        False,
    )


@pytest.mark.filterwarnings("error")
def test_only_a_requested_correction_that_touches_nothing_warns():
    orbit = ts.Orbit(epoch=2458909.5, state=[2, 1, 0, -0.005, 0.01, 0])
    blank = observations({"astCat": ""})
    with pytest.warns(ts.TrisightWarning, match="corrected none of 1"):
        orbit.residuals(blank, debias=True)
    orbit.residuals(blank)
    orbit.residuals(observations({"astCat": ""}, {"astCat": "UCAC2", "stn": "G96"}), debias=True)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the list of mapped files")
def test_gaia_positions_open_no_bias_table_and_import_no_erfa(data):
    script = """if True:
        import sys
        import trisight as ts
        list(ts.fit_many(ts.read_observations(sys.argv[1])[:400]))
        print("bias.dat" in open("/proc/self/maps").read(), "erfa" in sys.modules)
    """

    def run(path):
        return subprocess.check_output([sys.executable, "-c", script, data / path], text=True)

    assert run("simulated/survey.csv").split() == ["False", "False"]
    assert run("real/2024YR4.obs").split() == ["True", "False"]
