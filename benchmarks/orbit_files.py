"""Times reading a simulated MPCORB.DAT beside Skyfield, and writing each format."""

import io
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from skyfield.data.mpc import load_mpcorb_dataframe

import trisight as ts

DISTINCT = 2000


def seconds(call: Callable[[], object]) -> float:
    """The CPU time of one call."""
    start = time.process_time()
    call()
    return time.process_time() - start


def orbits() -> list[ts.Orbit]:
    """Seeded main-belt orbits with errors."""
    rng = np.random.default_rng(0)
    limits = {"a_au": (2, 3.5), "e": (0, 0.3), "i_deg": (0, 30)}
    limits |= dict.fromkeys(("node_deg", "peri_deg", "mean_anomaly_deg"), (0, 360))
    elements = {name: rng.uniform(*ends, DISTINCT) for name, ends in limits.items()}
    states = ts.twobody.from_elements(elements, 2460800.5)
    roots = rng.normal(size=(DISTINCT, 6, 6)) * 1e-8
    return [
        ts.Orbit(2460800.5, state, root @ root.T, object="1", h_mag=rng.uniform(10, 20))
        for state, root in zip(states, roots, strict=True)
    ]


def write_catalogue(path: Path, count: int) -> None:
    """`count` lines that repeat a few orbits under numbers of their own."""
    from trisight.observations._designations import pack

    text = io.StringIO()
    ts.write_orbits(orbits(), text, "mpc")
    lines = text.getvalue().splitlines()
    with path.open("w") as file:
        for number in range(1, count + 1):
            line, readable = lines[number % DISTINCT], f"({number})"
            file.write(f"{pack(str(number))}{line[5:166]}{readable:<28}{line[194:]}\n")


def main(count: int) -> None:
    """Print the table."""
    for format in ("json", "csv", "mpc"):
        batches = [orbits() for _ in range(3)]
        best = min(seconds(lambda: ts.write_orbits(b, io.StringIO(), format)) for b in batches)  # noqa: B023
        print(f"write {format:<4} {best / DISTINCT * 1e6:6.0f} us an orbit")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "MPCORB.DAT"
        write_catalogue(path, count)
        one = seconds(lambda: ts.read_orbits(path, 433))
        whole = seconds(lambda: ts.read_orbits(path))
        with path.open("rb") as file:
            peer = seconds(lambda: load_mpcorb_dataframe(file))
    print(f"MPCORB.DAT of {count:,} lines: Skyfield's table of elements {peer:.2f} s")
    print(f"  one object {one:.2f} s ({peer / one:.0f} times as fast)")
    print(f"  every Orbit {whole:.2f} s ({peer / whole:.1f} times as fast)")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
