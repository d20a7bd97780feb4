"""The time and peak memory of reading simulated observations, at one size and at ten times it.

    python benchmarks/reading.py [ROWS]

Each read is a process of its own. Times are CPU seconds, the least of three; memory is the whole
process's peak, Python and NumPy included.
"""

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROWS_AN_OBJECT = 30
REPEATS = 3
SITES = ("G96", "703", "F51", "T05", "W68", "I41")
HEADER = "permID,provID,trkSub,mode,stn,obsTime,ra,dec,rmsRA,rmsDec,astCat,mag,band\n"
MEASURE = """
import resource, sys, time
from trisight import read_observations
from trisight.formats._astrometry._stream import object_batches
start = time.process_time()
rows = {}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(rows, time.process_time() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)
"""
WAYS = {
    "whole": "len(read_observations(sys.argv[1]))",
    "in batches": "sum(map(len, object_batches(sys.argv[1])))",
}


def simulated(rows: int, kind: str) -> Iterator[str]:
    """Random positions, with each object's rows together."""
    draw = random.Random(1).randrange
    if kind == "CSV":
        yield HEADER
    for row in range(rows):
        number, site, mag = row // ROWS_AN_OBJECT + 1, SITES[draw(6)], 15 + draw(80) / 10
        year, month, day = 2000 + draw(25), 1 + draw(12), 1 + draw(28)
        hour, minute, second = draw(24), draw(60), draw(60_000) / 1000
        if kind == "CSV":
            time = f"{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:06.3f}Z"
            place = f"{draw(360_000_000) / 1e6:.6f},{draw(-60_000_000, 60_000_000) / 1e6:.6f}"
            yield f"{number},,,CCD,{site},{time},{place},0.15,0.12,Gaia2,{mag:.1f},G\n"
        else:
            date = f"{year} {month:02} {day:02}.{draw(10**6):06}"
            place = f"{hour:02} {minute:02} {second:06.3f}"
            place += f"+{draw(60):02} {draw(60):02} {draw(6000) / 100:05.2f}"
            yield f"{number % 100_000:05}         C{date}{place}{mag:13.1f} GV~0abc{site}\n"


def measure(path: Path, way: str, rows: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    command = [sys.executable, "-c", MEASURE.format(WAYS[way]), str(path)]
    runs = [subprocess.check_output(command, text=True).split() for _ in range(REPEATS)]
    if any(int(run[0]) != rows for run in runs):
        raise SystemExit(f"{path} was not read whole")
    return min(float(run[1]) for run in runs), max(float(run[2]) for run in runs)


def main(rows: int) -> None:
    print(f"{'':22}{rows // 10:>12,} rows{rows:>16,} rows   ratio of times")
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("80-column", "CSV"):
            paths = {count: Path(folder, f"{count}") for count in (rows // 10, rows)}
            for count, path in paths.items():
                with path.open("w") as file:
                    file.writelines(simulated(count, kind))
            for way in WAYS:
                small, large = (measure(path, way, count) for count, path in paths.items())
                figures = "".join(f"{s:9.2f} s {mb:5.0f} MB " for s, mb in (small, large))
                print(f"{kind + ', ' + way:22}{figures}{large[0] / small[0]:9.1f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
