from pathlib import Path

import pytest

import trisight as ts


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture(scope="session")
def tracklet(examples):
    return ts.fit(examples / "simulated_tracklet.obs")


@pytest.fixture(scope="session")
def routine(examples):
    return ts.fit(examples / "simulated.obs")


@pytest.fixture(scope="session")
def aa(data):
    """2014 AA, which was seen for an hour, and hit the next day."""
    return ts.fit(data / "real/2014AA.obs")
