"""Times finding a simulated catalogue's objects in a night's fields, beside kete and astcheck.

    python benchmarks/fields.py [ORBITS]

All times are CPU times on one thread. kete is installed as run.py installs its peers. astcheck is
Bill Gray's: the program that ASTCHECK names, or else one on the path or of Debian's pluto-lunar.
The exit status is 1 unless both targets are met.
"""

import io
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from speed import inputs, peers
from speed.contender import Contender, race
from speed.jobs.protocol import Array
from speed.report import duration

import trisight as ts
from support.catalogues import simulated_lines

SITE = ts.sky.site("I41")
#: 2020 September 17 at 0 h UTC, three months before the catalogue's epoch.
DAY = 2459109.5
RADIUS_DEG = 1.75
LEAST_BESIDE_KETE = 30
#: A pair that only one program finds must lie this near to the field's edge.
EDGE_ARCSEC = 1.0
#: So many fields are given to astcheck.
FEW = 100
#: The share of pairs that may differ from astcheck's, whose sieve is too narrow in RA.
MOST_UNLIKE = 0.05

#: A field's number and an orbit's.
Pairs = set[tuple[int, ...]]


def night(count: int) -> Array:
    """Each field's RA, Dec, radius and UTC: eight hours near the meridian and the ecliptic."""
    rng, jd_utc = np.random.default_rng(2), DAY + np.linspace(4, 12, count) / 24
    ra = (SITE.sidereal_time_deg(jd_utc) + rng.uniform(-30, 30, count)) % 360
    dec = 23.4 * np.sin(np.radians(ra)) + rng.uniform(-15, 15, count)
    return np.column_stack([ra, dec, np.full(count, RADIUS_DEG), jd_utc])


def off_edge_arcsec(cat: ts.Catalogue, fields: Array, pairs: Pairs) -> float:
    """The furthest that any pair's object is from its field's edge."""
    seen = (cat[[orbit]].in_field(*fields[k, :2], 180, fields[k, 3], SITE) for k, orbit in pairs)
    return max((abs(one.separation_arcsec[0] - RADIUS_DEG * 3600) for one in seen), default=0)


def beside_kete(cat: ts.Catalogue, fields: Array) -> bool:
    given = {"states": cat.state, "epoch": cat.epoch[0], "fields": fields, "site": SITE.code}
    with (
        Contender("with_kete.fields", given, peers.KETE) as kete,
        Contender("ours.fields", given) as trisight,
    ):
        ours, theirs = (timing.cpu for timing in race([trisight, kete], seconds=0))
        found, others = (set(map(tuple, one.answer()["pairs"])) for one in (trisight, kete))
    off_edge = off_edge_arcsec(cat, fields, found ^ others)
    print(f"  trisight {duration(ours)}, {peers.KETE} {duration(theirs)}")
    print(f"  {theirs / ours:.1f} times as fast (at least {LEAST_BESIDE_KETE})")
    print(
        f"  {len(found):,} pairs of field and object; {len(found ^ others)} differ, "
        f'within {off_edge:.2f}" of an edge (at most {EDGE_ARCSEC:g}")'
    )
    return theirs / ours >= LEAST_BESIDE_KETE and off_edge <= EDGE_ARCSEC


def lay_astcheck_files(cat: ts.Catalogue, folder: Path) -> None:
    """astcheck has no perturbations, so it is given the elements of the night itself."""
    elements = cat.at(DAY).elements
    days = ts.sky.format_date(elements.tp_jd_tdb, "day", "tdb")
    columns = {
        "Tp": np.char.replace(days, "-", "").astype(int) + (elements.tp_jd_tdb + 0.5) % 1,
        **{"q": elements.q_au, "e": elements.e, "i": elements.i_deg},
        **{"Om": elements.node_deg, "om": elements.peri_deg, "H": cat.h_mag},
    }
    header = "|".join(f"{name:16}" for name in ["Name", *columns])
    rows = np.column_stack([np.arange(len(cat)), *columns.values()])
    formats = ["%12d    ", *["%16.7f"] * len(columns)]
    np.savetxt(folder / "mpcorb.sof", rows, formats, header=header, comments="")
    x, y, z = np.divide(SITE.itrf_km, 6378.137)
    place = f"{SITE.code} {SITE.lon_deg % 360:9.5f} {np.hypot(x, y):.6f} {z:+.6f}\n"
    (folder / "ObsCodes.html").write_text(place)


def run_astcheck(program: str, fields: Array, folder: Path) -> tuple[float, str]:
    """The CPU time and the output of one process, which takes each centre as an observation."""
    ra, dec, _, jd_utc = fields.T
    names = [f"F{k:04}" for k in range(len(fields))]
    centres = ts.Observations(jd_utc=jd_utc, ra_deg=ra, dec_deg=dec, site=SITE.code, object=names)
    with warnings.catch_warnings(action="ignore", category=ts.TrisightWarning):  # Of rounding.
        ts.write_observations(centres, folder / "centres", "obs80")
    command = [program, "centres", f"-r{RADIUS_DEG * 3600}", "-m99", "-M9999"]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise peers.WillNotRunError("astcheck", f"it stopped with status {done.returncode}")
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, done.stdout


def beside_astcheck(cat: ts.Catalogue, fields: Array) -> bool:
    path = os.pathsep.join([*os.get_exec_path(), "/usr/lib/pluto/lunar"])
    if not (program := shutil.which(os.environ.get("ASTCHECK", "astcheck"), path=path)):
        raise peers.WillNotRunError("astcheck", "install Debian's pluto-lunar, or set ASTCHECK")
    program, fields = os.path.abspath(program), fields[:: len(fields) // FEW]
    seen, times = cat.in_field(*fields.T, SITE), []
    with tempfile.TemporaryDirectory() as name:
        lay_astcheck_files(cat, folder := Path(name))
        run_astcheck(program, fields, folder)
        together, output = run_astcheck(program, fields, folder)
        for field in fields:
            start = time.process_time()
            cat.in_field(*field, SITE, threads=1)
            own = time.process_time() - start
            times.append((own, run_astcheck(program, field[None], folder)[0]))
    ours, theirs = np.median(times, axis=0)
    found = set(zip(seen.field, seen.orbit, strict=True))
    others = {
        (k, int(orbit))
        for k, listed in enumerate(output.split("only one observation")[1:])
        for orbit in re.findall(r"^ +(\d+) ", listed, re.MULTILINE)
    }
    built = " ".join(output.partition("ASTCHECK version")[2].split()[:3])
    print(f"  trisight {duration(ours)}, astcheck {duration(theirs)} (built {built})")
    print(f"  {theirs / ours:.1f} times as fast (at least 1)")
    print(f"  astcheck with all {len(fields)} in one process: {duration(together / FEW)} a field")
    print(
        f"  {len(found):,} pairs of field and object; astcheck lacks {len(found - others)} "
        f"and adds {len(others - found)}"
    )
    return ours <= theirs and len(found ^ others) <= MOST_UNLIKE * len(found)


def main(count: int = 100_000) -> int:
    try:
        inputs.data_file("survey/mpcorb_2020.dat")
    except inputs.NotMeasuredError as error:
        raise SystemExit(f"not run: {error}") from None
    cat = ts.read_catalogue(io.StringIO("".join(simulated_lines(count, seed=1))))
    fields, met = night(1000), True
    for title, compare in {
        f"{count:,} orbits in {len(fields):,} fields of one night": beside_kete,
        f"One more field in that night, the median of {FEW}": beside_astcheck,
    }.items():
        print(title, flush=True)
        try:
            met &= compare(cat, fields)
        except peers.WillNotRunError as error:
            print(f"  not run: {error}")
            met = False
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
