"""Measures `planetary.evolve` beside `planetary.integrate` and `Orbit.states`, over a century."""

import timeit

import numpy as np

import trisight as ts
from trisight.theory import planetary, planets, secular

# An invented orbit in the outer belt, near that of (3666).
ELEMENTS = {"a_au": 3.12, "e": 0.13, "i_deg": 2.4, "node_deg": 120, "peri_deg": 55}
EPOCH = 2458254.0
DATES = EPOCH + np.linspace(0, 36525, 101)


def main() -> None:
    orbit = ts.Orbit(EPOCH, ts.twobody.from_elements(ELEMENTS | {"mean_anomaly_deg": 57}, EPOCH))
    jupiter = planetary.third_body(
        planets.system().gm[5], lambda t: ts.sky.body_state("jupiter", t)[:, :3]
    )
    start = planetary.from_states(orbit.state)
    jobs = {
        "`integrate`, Jupiter": lambda: planetary.integrate(start, DATES, jupiter, epoch=EPOCH),
        "`evolve`, Jupiter": lambda: planetary.evolve(orbit, DATES),
        "`evolve`, eight planets": lambda: planetary.evolve(orbit, DATES, None),
        "`Orbit.states`": lambda: orbit.states(DATES),
        "`secular.rates`, eight planets": lambda: secular.rates(orbit),
    }
    times = {name: min(timeit.repeat(job, number=1, repeat=5)) for name, job in jobs.items()}
    print("| Job | ms | Times faster than the first |\n|---|--:|--:|")
    for name, seconds in times.items():
        print(f"| {name} | {1e3 * seconds:.3g} | {next(iter(times.values())) / seconds:.0f} |")


if __name__ == "__main__":
    main()
