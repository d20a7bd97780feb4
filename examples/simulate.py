"""Make the simulated example files, and the demo's copy: ``python examples/simulate.py``.

The objects are invented, and the sites are real. Positions come from trisight's own ephemeris, with
seeded Gaussian noise, at times when the object is high in a dark sky.
"""

import io
import warnings
from pathlib import Path

import numpy as np

import trisight as ts
from trisight import sky, twobody

EXAMPLES = Path(__file__).resolve().parent
BUNDLED = EXAMPLES.parent / "python" / "trisight" / "_simulated"
NOTICE = "Simulated observations of {}, made by examples/simulate.py"
START = sky.parse_date("2025-02-20")
# Each site's scatter on one axis, in arcsec.
SCATTER = {"G96": 0.25, "F51": 0.12, "703": 0.5, "H21": 0.3, "J95": 0.35, "W84": 0.1}
# The site and the day of each of the near-Earth object's nights.
NIGHTS = (
    *(("G96", 0), ("J95", 1), ("H21", 2), ("F51", 4), ("703", 7), ("J95", 11)),
    *(("W84", 15), ("H21", 21), ("F51", 27), ("G96", 33)),
)
OUTLIER_ROW, OUTLIER_ARCSEC = 21, 6.0


def near_opposition(name, distance_au, speed, climb, tilt_deg, h_mag, rng):
    """An object near the midnight meridian. Its `speed` and `climb` are shares of the circular."""
    earth = sky.body_state("earth", START)
    outward = earth[:3] / np.linalg.norm(earth[:3])
    forward = earth[3:] / np.linalg.norm(earth[3:])
    north, tilt = np.cross(outward, forward), np.radians(tilt_deg)
    position = earth[:3] + distance_au * (outward + 0.25 * forward + rng.normal(0, 0.05, 3))
    circular = np.sqrt(twobody.GM_SUN / np.linalg.norm(position))
    velocity = speed * (np.cos(tilt) * forward + np.sin(tilt) * north) + climb * outward
    return ts.Orbit(START, [*position, *(circular * velocity)], object=name, h_mag=h_mag)


def best_time(orbit, code, day):
    """When on that day the object is highest with the Sun 18 degrees down."""
    times = START + day + np.arange(96) / 96
    sun = sky.to_direction(-sky.body_state("earth", times)[:, :3])
    dark = sky.site(code).altitude_azimuth_deg(times, *sun)[0] < -18
    return times[np.where(dark, orbit.ephemeris(times, code).altitude_deg, -90).argmax()]


def night(orbit, code, day, count, rng):
    """`count` positions about a quarter of an hour apart."""
    times = best_time(orbit, code, day) + (np.arange(count) - 1 + rng.uniform(0, 0.2, count)) / 96
    times = np.round(times, 5)
    seen = orbit.ephemeris(times, code)
    east, north = rng.normal(0, SCATTER[code] / 3600, (2, count))
    return ts.Observations(
        object=orbit.object,
        jd_utc=times,
        ra_deg=np.round(seen.ra_deg + east / np.cos(np.radians(seen.dec_deg)), 6),
        dec_deg=np.round(seen.dec_deg + north, 6),
        site=code,
        mag=np.round(seen.mag + rng.normal(0, 0.15, count), 1),
        band="V",
        mode="CCD",
        catalog="Gaia2",
    )


def as_text(obs, format, notice):
    """The file's content, under a comment that says what it is."""
    text = io.StringIO()
    with warnings.catch_warnings(action="ignore"):  # that 80 columns round the angles
        ts.write_observations(obs, text, format)
    return f"{'COM' if format == 'obs80' else '#'} {NOTICE.format(notice)}\n{text.getvalue()}"


def main():
    rng = np.random.default_rng(1930)
    truth = near_opposition("SIM0001", 0.22, 1.1, -0.22, 7, 21.4, rng)
    obs = ts.Observations.concatenate(night(truth, *when, 4, rng) for when in NIGHTS)
    obs.dec_deg[OUTLIER_ROW] += OUTLIER_ARCSEC / 3600
    for folder in (EXAMPLES, BUNDLED):
        (folder / "simulated.obs").write_text(as_text(obs, "obs80", "an invented object"))
    rows = zip(
        sky.format_date(obs.jd_utc, "millisecond"), obs.ra_deg, obs.dec_deg, obs.site, strict=True
    )
    plain = "".join(f"{utc}Z,{ra:.6f},{dec:.6f},{site}\n" for utc, ra, dec, site in rows)
    header = f"# {NOTICE.format('an invented object')}\nobsTime,ra,dec,stn\n"
    (EXAMPLES / "simulated.csv").write_text(header + plain)
    ts.write_orbits(truth, BUNDLED / "truth.json")

    newcomer = near_opposition("SIM0002", 0.45, 1.02, -0.2, 11, 20.2, rng)
    tracklet = night(newcomer, "G96", 0, 4, rng)
    (EXAMPLES / "simulated_tracklet.obs").write_text(as_text(tracklet, "obs80", "one night"))

    nights = []
    for number, distance in enumerate([0.3, 0.7, *rng.uniform(1.2, 2.2, 8), 4.2, 1.6], 101):
        motion = rng.normal((1, 0, 0), (0.05, 0.07, 9))
        h_mag = 20.3 - 5 * np.log10(distance * (1 + distance))
        orbit = near_opposition(f"SIM0{number}", distance, *motion, h_mag, rng)
        days = (0,) if number == 112 else (0, 3, 9, 20)
        nights += [night(orbit, "F51", day, 3, rng) for day in days]
    survey = ts.Observations.concatenate(nights)
    survey = survey[survey.jd_utc.argsort()]
    (EXAMPLES / "simulated_survey.csv").write_text(as_text(survey, "csv", "12 invented objects"))


if __name__ == "__main__":
    main()
