"""Times linking beside fitting the same objects and beside heliolinx, and scores the linkages.

    python benchmarks/linking.py [--only PART ...]

All times are CPU times on one thread, and every survey has as many false detections as true ones.
An object is findable if it has two detections on each of three nights, and found if a linkage holds
nothing else. heliolinx is installed as run.py installs its peers. The exit status is 1 unless each
part that was asked for ran and met its target.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
from speed import inputs, peers
from speed.contender import Arrays, Contender
from speed.jobs.protocol import GM_SUN, Array
from speed.report import duration

import trisight as ts
from support.linkages import findable, score, simulated_survey, with_strays, ztf_field

MOST_BESIDE_FITS = 20
#: For ten times the area.
MOST_GROWTH = 12
AU_KM = 149597870.7
#: Where they are not heliolinx's own, in degrees, days and km. `imagerad` spans any survey here.
SETTINGS = {"imagerad": 25.0, "mintime": 5 / 1440, "maxtime": 0.25, "max_oop": 3000.0}
#: On a sparse sky, wider clusters find more NEOs for the time than more hypotheses do.
SPARSE = {"clustrad": 3e5, "maxrms": 3e5, "max_oop": 1e4}
#: Shells of hypotheses: their distances in au, their rates as shares of the circular speed, and
#: their inward accelerations in GM/r².
BELT = [((1.9, 2.3, 2.7, 3.1), (-0.1, 0, 0.1), (0,))]
BELT_AND_NEOS = [
    (np.arange(1.1, 1.69, 0.05), np.linspace(-0.6, 0.6, 7), (-0.4, 0.2)),
    (np.arange(1.7, 3.59, 0.1), np.linspace(-0.3, 0.3, 5), (0,)),
]


def timed(call: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least CPU time of some calls, and the result."""
    times = []
    for _ in range(repeats):
        start, result = time.process_time(), call()
        times.append(time.process_time() - start)
    return min(times), result


def show(who: str, seconds: float, linkage: Array, obs: ts.Observations, truth: Array) -> None:
    wanted, (found, purity) = findable(obs, truth), score(linkage, truth)
    print(
        f"  {who}: {duration(seconds)}; {len(found & wanted) / len(wanted):.1%} of "
        f"{len(wanted):,} found; {purity:.1%} of {len(set(linkage) - {-1}):,} linkages pure"
    )
    if near := {name for name in wanted if name.startswith("n")}:
        print(f"    {len(found & near) / len(near):.1%} of {len(near):,} simulated NEOs found")


def linked(obs: ts.Observations, truth: Array, repeats: int = 3) -> float:
    seconds, found = timed(partial(ts.link, obs, threads=1), repeats)
    show(f"trisight, {len(obs):,} detections", seconds, found.linkage, obs, truth)
    return seconds


@cache
def ztf() -> tuple[ts.Observations, Array, float]:
    """The detections, their truth, and the time that linking them takes."""
    inputs.data_file("survey/ztf_field.csv.gz")
    obs, truth = ztf_field()
    return obs, truth, linked(obs, truth)


def fits() -> bool:
    """ZTF's field, beside fitting its findable objects under their true names"""
    obs, truth, ours = ztf()
    rows = np.flatnonzero(np.isin(truth, list(findable(obs, truth))))
    named = obs.replace(object=truth)[rows[truth[rows].argsort(kind="stable")]]
    fitting = timed(lambda: list(ts.fit_many(named, threads=1)))[0]
    print(f"  fit_many: {duration(fitting)}")
    print(f"  linking takes {ours / fitting:.1f} times as long (at most {MOST_BESIDE_FITS})")
    return ours / fitting <= MOST_BESIDE_FITS


def heliolinx_inputs(obs: ts.Observations, shells: list[Any]) -> Arrays:
    def ecliptic_km(states: Array) -> Array:
        turned = ts.sky.transform_vectors(states.reshape(-1, 2, 3), "equatorial", "ecliptic")
        return (turned * [[AU_KM], [AU_KM / 86400]]).reshape(-1, 6)

    def earth(jd_utc: Array) -> Array:
        return ts.sky.body_state("Earth", ts.sky.utc_to_tdb(jd_utc))

    times = np.unique(obs.jd_utc)
    middle = ts.sky.to_direction(ts.sky.to_vector((obs.ra_deg, obs.dec_deg)).mean(axis=0))
    observers = ecliptic_km(earth(times) + ts.sky.site(obs.site[0]).state(times))
    days = np.arange(times[0] - 10, times[-1] + 10)
    grid = [point for shell in shells for point in product(*shell)]
    return {
        "detections": np.column_stack([obs.jd_utc, obs.ra_deg, obs.dec_deg]),
        "images": np.column_stack([times, np.tile(middle, (len(times), 1)), observers]),
        "earth": np.column_stack([days, ecliptic_km(earth(days))]),
        "hypotheses": [(r, share * np.sqrt(GM_SUN / r), pull) for r, share, pull in grid],
        "site": obs.site[0],
    }


def by_heliolinx(obs: ts.Observations, truth: Array, shells: list[Any], **settings: float) -> float:
    given = heliolinx_inputs(obs, shells) | {"settings": json.dumps(SETTINGS | settings)}
    with Contender("with_heliolinx.link", given, peers.HELIOLINX) as peer:
        seconds, linkage = peer.time().cpu, peer.answer()["linkage"]
    show(f"{peers.HELIOLINX}, {len(given['hypotheses'])} hypotheses", seconds, linkage, obs, truth)
    return seconds


def heliolinx() -> bool:
    """ZTF's field, beside heliolinx: with hypotheses for the belt, and for NEOs too"""
    obs, truth, ours = ztf()
    for shells in (BELT, BELT_AND_NEOS):
        print(f"    {by_heliolinx(obs, truth, shells) / ours:.1f} times as long as trisight")
    return True


def scaling() -> bool:
    """A simulated survey, and one of ten times its area"""
    small, large = (linked(*with_strays(*simulated_survey(r, 20, 0.2))) for r in (4.5, 14.23))
    print(f"  {large / small:.1f} times as long (at most {MOST_GROWTH})")
    return large / small <= MOST_GROWTH


def neos() -> bool:
    """A simulated survey that is rich in near-Earth objects"""
    obs, truth = with_strays(*simulated_survey(20, 2, 0.5))
    linked(obs, truth, repeats=1)
    by_heliolinx(obs, truth, BELT_AND_NEOS, **SPARSE)
    return True


def main() -> int:
    parts = {part.__name__: part for part in (fits, heliolinx, scaling, neos)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    met = True
    for name in parser.parse_args().only:
        print(parts[name].__doc__, flush=True)
        try:
            met &= parts[name]()
        except (inputs.NotMeasuredError, peers.WillNotRunError) as error:
            print(f"  not run: {error}")
            met = False
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
