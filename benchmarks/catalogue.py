"""The time and peak memory of a whole simulated MPCORB.DAT: read beside Skyfield, and written.

    python benchmarks/catalogue.py [LINES]

Each job is a process of its own, on one thread. Times are CPU seconds; memory is the whole
process's peak, Python and NumPy included. The exit status is 1 unless the targets are met.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1] / "tests"
LEAST_RATIO, MOST_MB = 20, 600
REPEATS = 3
MEASURE = """
import resource, sys, time
{}
start = time.process_time()
rows = {}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(rows, time.process_time() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)
"""
SIMULATE = f"""
sys.path.insert(0, {str(TESTS)!r})
from support.catalogues import simulated_lines
"""
OURS = "from trisight import read_catalogue, write_orbits"
HELD = OURS + "\ncat = read_catalogue('MPCORB.DAT')"
SBDB = """
import pandas as pd
names = {"epoch_jd_tdb": "epoch", "a_au": "a", "q_au": "q", "e": "e", "i_deg": "i", "h_mag": "H"}
names |= {"node_deg": "om", "peri_deg": "w", "mean_anomaly_deg": "ma", "tp_jd_tdb": "tp"}
table = pd.DataFrame(cat.columns()).rename(columns=names | {"object": "pdes"})
table = table[["pdes", "name", *names.values()]]
table.to_csv("sbdb.csv", index=False)
text = table.to_json(orient="split", index=False, double_precision=15)
open("sbdb.json", "w").write(text.replace('"columns"', '"fields"', 1))
"""
PEER = "from skyfield.data.mpc import load_mpcorb_dataframe"


def measure(folder: str, before: str, job: str, lines: int) -> tuple[float, float]:
    """The seconds and megabytes of `job`, which gives the count of its rows."""
    command = [sys.executable, "-c", MEASURE.format(before, job)]
    one_thread = os.environ | {"TRISIGHT_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    rows, seconds, mb = subprocess.check_output(command, cwd=folder, env=one_thread).split()
    if int(rows) != lines:
        raise SystemExit(f"{job} gave {int(rows):,} rows of {lines:,}")
    return float(seconds), float(mb)


def main(lines: int) -> int:
    with tempfile.TemporaryDirectory() as folder:

        def show(title: str, before: str, job: str, repeats: int = 1) -> tuple[float, float]:
            times, sizes = zip(
                *(measure(folder, before, job, lines) for _ in range(repeats)), strict=True
            )
            print(f"{title:32}{min(times):8.2f} s{max(sizes):7.0f} MB", flush=True)
            return min(times), max(sizes)

        made = f"open('MPCORB.DAT', 'w').writelines(simulated_lines({lines}, 1)) or {lines}"
        measure(folder, SIMULATE, made, lines)
        peer, _ = show("Skyfield", PEER, "len(load_mpcorb_dataframe(open('MPCORB.DAT', 'rb')))")
        ours, mb = show("read MPCORB.DAT", OURS, "len(read_catalogue('MPCORB.DAT'))", REPEATS)
        print(f"{lines:,} lines are read {peer / ours:.1f} times as fast as by Skyfield")
        show("carry 30 days", HELD, "len(cat.at(cat.epoch[0] + 30))")
        for name in ("out.dat", "out.csv", "out.parquet"):
            show(f"write {name}", HELD, f"write_orbits(cat, {name!r}) or len(cat)")
        measure(folder, HELD + SBDB, "len(cat)", lines)
        for name in ("out.csv", "out.parquet", "sbdb.csv", "sbdb.json"):
            show(f"read {name}", OURS, f"len(read_catalogue({name!r}))")
    return int(peer / ours < LEAST_RATIO or mb >= MOST_MB)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_500_000))
