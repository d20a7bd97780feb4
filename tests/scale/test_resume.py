import json
import os
import shutil
import signal
import sys

import pytest

from support.surveys import PATIENCE_S, paused, start
from trisight.fitting import _survey
from trisight.fitting._checkpoint import Checkpointed

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals and limits")


@pytest.fixture
def interrupted(run, monkeypatch):
    """`trisight fit`, with Ctrl-C pressed once two chunks are written."""
    write = Checkpointed.write

    def fit(*words):
        written = []

        def counted(*arguments):
            written.append(write(*arguments))
            if len(written) == 2:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(Checkpointed, "write", counted)
            patch.setattr(_survey, "_FIRST_SHARE", 40)
            status, _, err = run(*words, "--threads", 1)
        assert status == 130
        return err

    return fit


@pytest.mark.parametrize("format", ["text", "json", "csv", "mpc", "csv --residuals"])
def test_a_run_interrupted_twice_resumes_to_the_same_bytes(
    run, interrupted, small, tmp_path, format
):
    words = small, "--format", *format.split()
    output = tmp_path / "out"
    output.write_text("precious")
    assert "--resume" in interrupted(*words, "-o", output)
    assert "resuming after" in interrupted(*words, "-o", output, "--resume")
    assert output.read_text() == "precious"
    status, _, err = run(*words, "-o", output, "--resume")
    unbroken = run(*words)
    assert (status, output.read_text()) == unbroken[:2]
    assert "15 objects: 14 ok, 1 failed" in err
    assert os.listdir(tmp_path) == ["out"]


@pytest.mark.parametrize("name", ["a.csv.partial", "a.csv.resume"])
@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:-1], lambda b: b[:-9] + b"\0" * 9, lambda b: b + b"[[3, tor", lambda b: b[:5]],
    ids=["cut", "zeroed", "torn", "lost"],
)
def test_files_torn_by_a_power_cut_resume_too(run, interrupted, small, tmp_path, name, damage):
    interrupted(small, "-o", tmp_path / "a.csv")
    (tmp_path / name).write_bytes(damage((tmp_path / name).read_bytes()))
    run(small, "-o", tmp_path / "a.csv", "--resume")
    assert (tmp_path / "a.csv").read_text() == run(small, "--format", "csv")[1]


@pytest.mark.parametrize("change", ["--model two-body", "--format json", "--no-debias", "input"])
def test_a_changed_run_is_refused_and_nothing_is_lost(run, interrupted, small, tmp_path, change):
    source = shutil.copy(small, tmp_path / "in.csv")
    interrupted(source, "-o", tmp_path / "a.csv")
    if change == "input":
        source.write_text(small.read_text().replace("295.38", "295.39"))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    options = change.removeprefix("input").split()
    status, _, err = run(source, "-o", tmp_path / "a.csv", "--resume", *options)
    assert status == 2
    assert f"{change.split()[0]} has changed" in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_journal_of_a_release_with_other_columns_is_refused(run, interrupted, small, tmp_path):
    output, journal = tmp_path / "a.csv", tmp_path / "a.csv.resume"
    interrupted(small, "-o", output)
    header, rest = journal.read_text().split("\n", 1)
    older = {key: value for key, value in json.loads(header).items() if key != "layout"}
    journal.write_text(kept := f"{json.dumps(older)}\n{rest}")
    status, _, err = run(small, "-o", output, "--resume")
    assert (status, journal.read_text()) == (2, kept)
    assert "another release" in err


def test_a_mistaken_command_does_not_discard_an_interrupted_run(run, interrupted, small, tmp_path):
    interrupted(small, "-o", tmp_path / "a.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert run(small, "-o", tmp_path / "a.csv", "--object", "nothing")[0] == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_without_resume_a_run_starts_afresh(run, interrupted, small, one, tmp_path):
    interrupted(small, "-o", tmp_path / "a.csv")
    assert "afresh" in run(one, "-o", tmp_path / "a.csv")[2]
    assert (tmp_path / "a.csv").read_text() == run(one, "--format", "csv")[1]


def test_with_nothing_to_resume_the_run_is_an_ordinary_one(run, one, tmp_path):
    for _ in range(2):
        assert run(one, "-o", tmp_path / "a.json", "--resume") == (0, "", "")
        assert (tmp_path / "a.json").read_text() == run(one, "--format", "json")[1]


@pytest.mark.parametrize("name", ["a.csv.partial", "a.csv.resume"])
def test_another_file_of_the_same_name_is_left_alone(run, one, tmp_path, name):
    (tmp_path / name).write_text("precious")
    status, _, err = run(one, "-o", tmp_path / "a.csv")
    assert (status, "in the way" in err) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "precious"}


@posix
def test_a_killed_run_resumes_and_a_live_one_is_not_disturbed(run, survey, survey_csv, tmp_path):
    output = tmp_path / "a.csv"
    with paused(survey, "-o", output, "--threads", 1):
        assert "another run" in run(survey, "-o", output, "--resume")[2]
    assert not output.exists()
    assert "resuming after" in run(survey, "-o", output, "--resume")[2]
    assert output.read_bytes() == survey_csv


@posix
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_leaves_the_finished_objects_readable(survey, tmp_path, threads):
    output = tmp_path / "a.json"
    with paused(survey, "-o", output, "--threads", threads) as process:
        process.send_signal(signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        _, err = process.communicate(timeout=PATIENCE_S)
    kept = json.loads((tmp_path / "a.json.partial").read_text())
    assert process.returncode == 130
    assert 0 < len(kept) < 300
    assert f"{len(kept)} of 300 objects are done" in err
    assert "Traceback" not in err


@posix
@pytest.mark.parametrize("to_file", [False, True])
def test_a_full_disk_is_a_clear_message(run, small, tmp_path, to_file):
    import resource

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (12_000, 12_000))

    output = tmp_path / "a.csv"
    words = small, "--format", "csv", "--threads", 1, *(["-o", output] * to_file)
    with open(tmp_path / "printed", "w") as printed:
        unwritten = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        process = start(*words, stdout=printed, preexec_fn=fill, env=unwritten)
    _, err = process.communicate(timeout=PATIENCE_S)
    assert process.returncode == 2
    assert err.splitlines()[-1].startswith("trisight: cannot write ")
    if to_file:
        assert not output.exists()
        assert "resuming after" in run(*words, "--resume")[2]
        assert output.read_text() == run(small, "--format", "csv")[1]
