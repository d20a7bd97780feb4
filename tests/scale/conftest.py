import csv
from itertools import groupby, islice

import pytest

import trisight as ts
from support.references import rows
from support.surveys import bits
from trisight.cli import main

_HOPELESS = "hopeless,2020-03-01T08:00:00Z,150.0,10.0,0.2,0.2,I41,CCD,Gaia2\n"


@pytest.fixture(scope="session")
def survey(data):
    """300 simulated objects."""
    return data / "simulated" / "survey.csv"


@pytest.fixture(scope="session")
def many(survey):
    """Enough objects for one call of the extension to take seconds."""
    obs = ts.read_observations(survey)
    return ts.Observations.concatenate(obs.replace(object=obs.object + c) for c in "abcdefgh")


@pytest.fixture(scope="session")
def truth(data):
    with open(data / "simulated" / "truth.csv") as file:
        return {row["object"]: row for row in csv.DictReader(file)}


@pytest.fixture(scope="session")
def blocks(survey):
    """The survey's header, and the lines of each of its first 14 objects."""
    header, *lines = survey.read_text().splitlines(keepends=True)
    objects = groupby(lines, lambda line: line.partition(",")[0])
    return header, ["".join(own) for _, own in islice(objects, 14)]


@pytest.fixture(scope="session")
def small(blocks, tmp_path_factory):
    """14 objects and, in third place, one that has a single observation."""
    header, objects = blocks
    path = tmp_path_factory.mktemp("small") / "small.csv"
    path.write_text("".join([header, *objects[:2], _HOPELESS, *objects[2:]]))
    return path


@pytest.fixture(scope="session")
def one(blocks, tmp_path_factory):
    header, objects = blocks
    path = tmp_path_factory.mktemp("one") / "one.csv"
    path.write_text(header + objects[2])
    return path


@pytest.fixture(scope="session")
def small_bits(small):
    return [bits(fit) for fit in ts.fit_many(small, threads=1)]


@pytest.fixture(scope="session")
def survey_csv(survey, tmp_path_factory):
    """What an unbroken run writes for the whole survey."""
    path = tmp_path_factory.mktemp("unbroken") / "orbits.csv"
    assert main(["fit", str(survey), "-o", str(path)]) == 0
    assert all(float(row["sigma_q_au"]) > 0 for row in rows(path))
    return path.read_bytes()


@pytest.fixture
def run(capsys):
    """`trisight fit` in this process: its exit status, output and messages."""

    def fit(*words):
        status = main(["fit", *map(str, words)])
        return status, *capsys.readouterr()

    return fit
