"""The crate's example gives the package's orbit."""

import json
import os
import subprocess
import sysconfig
from pathlib import Path

import numpy as np

import trisight as ts
from support.strict import assert_close

ROOT = Path(__file__).resolve().parents[2]


def test_the_example_and_the_package_agree():
    run = subprocess.run(
        ["cargo", "run", "--locked", "--quiet", "--example", "fit"],
        cwd=ROOT,
        env=os.environ | {"TRISIGHT_DATA": sysconfig.get_path("purelib")},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    said = dict(line.split(": ", 1) for line in run.stdout.splitlines())
    fit = ts.fit(ROOT / "examples" / "simulated.csv")
    assert said["status"] == f"ok ({fit.message})"
    assert said["used"] == f"{fit.n_used} of 40"
    assert float(said["epoch_jd_tdb"]) == fit.orbit.epoch
    sigmas = np.sqrt(fit.orbit.covariance.diagonal())
    assert_close((json.loads(said["state"]) - fit.orbit.state) / sigmas, 0, atol=1e-6)
    rows = [json.loads(said[f"covariance {name}"]) for name in ("x", "y", "z", "vx", "vy", "vz")]
    assert_close(rows, fit.orbit.covariance, rtol=1e-6)
