"""However a file is arranged, its orbit is the same."""

import random
from pathlib import Path

import pytest

import trisight as ts
from support.astrometry_files import RADAR, read
from support.strict import assert_close

LINES = (Path(__file__).parents[2] / "examples/simulated.obs").read_text().splitlines()
SUPERSEDED = LINES[5][:14] + "x" + LINES[5][15:32] + "00" + LINES[5][34:]
ARRANGED = {
    "shuffled": random.Random(1).sample(LINES, len(LINES)),
    "every line twice": LINES + LINES,
    "among other records": ["COD G96", *LINES[:9], "", *RADAR, SUPERSEDED, *LINES[9:]],
}


def fitted(lines):
    return ts.fit(read("\n".join(lines)), epoch=2460740.5)


@pytest.mark.parametrize("arranged", ARRANGED)
def test_order_repeats_and_other_records_change_neither_the_orbit_nor_its_errors(arranged):
    found, clean = fitted(ARRANGED[arranged]), fitted(LINES)
    assert found.n_used == clean.n_used
    assert_close(found.orbit.state, clean.orbit.state, rtol=0, atol=1e-10)
    assert_close(found.orbit.covariance, clean.orbit.covariance, rtol=1e-6)


@pytest.mark.parametrize(("catalog", "told"), [("", True), ("mine", True), ("q", False)])
def test_the_report_says_when_the_correction_for_bias_had_nothing_to_go_on(catalog, told):
    fit = ts.fit(read("\n".join(LINES)).replace(catalog=catalog))
    assert ("no bias could be removed" in str(fit)) == told
