import gzip
import io
import json
import random
import shutil
import sys
from contextlib import suppress

import pytest

import trisight as ts
from support.orbits import as_fit, bits, read, simulated, with_everything, written
from trisight.formats._orbits._dispatch import encoder, sniff

FORMATS = ("json", "csv", "mpc")
ODD_VALUES = [None, True, 0, -1, 1e308, 10**400, "", "x", [], {}, [[]], [None] * 6, {"a": 1}]


def some():
    comet = with_everything("1P", cloud=False, comet_slope=4.0)
    return [as_fit(with_everything("433", cloud=False, e=0.3)), as_fit(comet), simulated()]


@pytest.mark.parametrize("format", FORMATS)
def test_entries_made_one_at_a_time_join_into_the_same_file(format):
    parts = encoder(format)
    entries = [parts.entry(item) for item in some()]
    assert parts.head + parts.separator.join(entries) + parts.tail == written(some(), format)
    assert not any("\n" in entry[:-1] for entry in entries)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: gzip.compress(text.rstrip().encode()),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(format, save):
    text = written(some(), format)
    assert [*map(bits, read(save(text)))] == [*map(bits, read(text))]
    assert [orbit.object for orbit in read(save(text), "00433")] == ["433"]


@pytest.mark.parametrize(
    ("name", "format"), [("a.json", "json"), ("a.CSV.gz", "csv"), ("a.dat", "mpc"), ("a", "json")]
)
def test_the_suffix_chooses_the_format(tmp_path, name, format):
    ts.write_orbits(iter(some()), tmp_path / name)
    opener = gzip.open if name.endswith(".gz") else open
    with opener(tmp_path / name, "rt") as file:
        assert file.read() == written(some(), format)


@pytest.mark.parametrize("format", ["json", "csv"])
def test_no_orbits_round_trip(format):
    assert read(written([], format)) == []


def test_an_error_while_writing_leaves_the_old_file(tmp_path):
    (tmp_path / "a.json").write_text("old")
    with pytest.raises(ts.InputError, match="not NoneType"):
        ts.write_orbits([simulated()] * 300 + [None], tmp_path / "a.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("writer", ["write_orbits", "write_residuals"])
def test_a_fits_input_is_never_overwritten(data, tmp_path, writer):
    path = shutil.copyfile(data / "formats" / "2024YR4.csv", tmp_path / "in.csv")
    before = path.read_bytes()
    with pytest.raises(ts.InputError, match="is an input"):
        getattr(ts, writer)(ts.fit(path), path)
    assert path.read_bytes() == before


def test_orbits_are_told_from_astrometry(data):
    files = [path for part in ("formats", "real") for path in (data / part).rglob("*.*")]
    orbits = {path.name for path in files if sniff(path)[0]}
    assert len(files) > 50 and orbits == {
        *("MPCORB.excerpt.DAT", "CometEls.excerpt.txt", "expected.csv"),
        *("2020AB_mpcorb.json", "2062_mpcorb_v07.json"),
        *("99942_sbdb.json", "67P_sbdb.json", "99942_neocc.ke0"),
    }
    with pytest.raises(ts.InputError, match=r"holds no orbits.*fit them"):
        ts.read_orbits(data / "real" / "2024YR4.obs")


def test_standard_input_can_be_read_after_it_was_sniffed(data, monkeypatch):
    path = data / "formats" / "3666.csv"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    holds_orbits, again = sniff("-")
    assert not holds_orbits and len(ts.read_observations(again)) == len(ts.read_observations(path))
    monkeypatch.setattr(sys, "stdin", io.StringIO(written(simulated(), "mpc") * 6000))
    holds_orbits, again = sniff("-")
    assert holds_orbits and len(ts.read_orbits(again)) == 6000


def mutated(text, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(text) + 1)
        new = rng.choice([*'0199.,;-"[]{}() \t\néİ²e', "", "nan", "9" * 30, text[at // 2 : at]])
        text = text[:at] + new + text[at + rng.choice([0, 1, 1, 1, 8]) :]
    return text


def with_an_odd_value(text, rng):
    document = holder = json.loads(text)
    while True:
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (holder[key] and isinstance(holder[key], list | dict)) or rng.random() < 0.3:
            holder[key] = rng.choice(ODD_VALUES)
            return json.dumps(document)
        holder = holder[key]


@pytest.mark.filterwarnings("ignore::trisight.TrisightWarning")
@pytest.mark.parametrize("kind", [*FORMATS, "mpc_orb"])
def test_a_damaged_file_gives_sound_orbits_or_an_input_error(data, kind, rounds=300):
    if kind == "mpc_orb":
        text = (data / "formats" / "2062_mpcorb_v07.json").read_text()
    else:
        text = written([as_fit(with_everything("x"), "ambiguous", [simulated()]), *some()], kind)
    rng, sound = random.Random(rounds), 0
    for _ in range(rounds):
        damage = with_an_odd_value if text[0] in "[{" and rng.random() < 0.7 else mutated
        found = []
        with suppress(ts.InputError):
            found = read(damage(text, rng), rng.choice([None, None, "433"]), alternatives=True)
        for orbit in found:
            assert bits(ts.Orbit(orbit.epoch, orbit.state)) and isinstance(orbit.object, str)
        sound += bool(found)
    assert 0 < sound < rounds


@pytest.mark.parametrize("format", FORMATS)
def test_a_code_fence_is_passed_over(format, recwarn):
    text = written(some(), format)
    assert [*map(bits, read(f"```{format}\n{text}```\n"))] == [*map(bits, read(text))]
    assert not recwarn
