"""The benchmarks of fields and of linking, on small inputs and without any peer."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

from support.catalogues import REAL_LINES
from support.linkages import simulated_survey

sys.path.insert(0, str(Path(__file__).parents[2] / "benchmarks"))

import fields
from speed import peers


@pytest.mark.skipif(not REAL_LINES.exists(), reason="../shared/data is missing")
def test_a_peer_that_cannot_be_had_is_not_run_and_meets_no_target(monkeypatch, capsys, tmp_path):
    def refuse(peer):
        raise peers.WillNotRunError(str(peer), "it is broken")

    monkeypatch.setattr(peers, "require", refuse)
    monkeypatch.setenv("ASTCHECK", str(tmp_path / "absent"))
    assert fields.main(100) == 1
    assert capsys.readouterr().out.count("not run:") == 2


def test_heliolinx_is_given_the_observer_in_km_on_the_ecliptic():
    obs, _ = simulated_survey(1, 5)
    # By path, since tests/linking has the same name.
    script = runpy.run_path(str(Path(fields.__file__).with_name("linking.py")))
    states = script["heliolinx_inputs"](obs, script["BELT"])["images"][:, 3:]
    assert np.linalg.norm(states[:, :3], axis=1) == pytest.approx(1.5e8, rel=0.01)
    assert np.linalg.norm(states[:, 3:], axis=1) == pytest.approx(30, abs=1)
    assert np.abs(states[:, 2]).max() < 30_000
