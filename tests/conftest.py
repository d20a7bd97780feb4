import os
from pathlib import Path

import pytest
from hypothesis import settings

import trisight as ts
from trisight.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of outside data, which lies beside the checkout and is never copied into it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        outcome = pytest.fail if os.environ.get("TRISIGHT_REQUIRE_DATA") else pytest.skip
        outcome("the outside test data are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).resolve().parents[1] / "examples"


@pytest.fixture(scope="session")
def tracklet(examples):
    return ts.fit(examples / "simulated_tracklet.obs")


@pytest.fixture(scope="session")
def routine(examples):
    return ts.fit(examples / "simulated.obs")


@pytest.fixture
def run(capsys):
    """Runs a command, and gives its exit status, output and messages."""

    def command(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return command
