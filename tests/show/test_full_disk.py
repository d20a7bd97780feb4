"""Output that does not arrive whole is an error, whichever command prints it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

resource = pytest.importorskip("resource")

OBSERVATIONS = str(Path(__file__).parents[2] / "examples" / "simulated.obs")


@pytest.mark.parametrize(
    "words",
    [
        ["convert", OBSERVATIONS, "--to", "csv"],
        ["ephem", OBSERVATIONS, "--format", "json"],
        ["fit", OBSERVATIONS, "--format", "spk", "--span", "2025-01-01", "2025-02-01"],
        ["gauss", OBSERVATIONS],
        ["roots", "2.01", "2", "1", "0.1"],
        ["table", "xi"],
        ["reproduce", "subbotin", "--format", "json"],
        ["demo", "--observations"],
        ["fit", "--help"],
    ],
    ids=lambda words: " ".join(word for word in words if word != OBSERVATIONS),
)
def test_a_full_disk_is_noticed_without_buffering(tmp_path, words):
    with open(tmp_path / "out", "wb") as file:
        run = subprocess.run(
            [sys.executable, "-B", "-u", "-m", "trisight", *words],
            stdout=file,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, "PYTHONUNBUFFERED": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        )
    assert (run.returncode, (tmp_path / "out").stat().st_size) == (2, 100)
    assert run.stderr.endswith("trisight: cannot write the output: File too large\n")
