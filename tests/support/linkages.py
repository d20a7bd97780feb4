"""Surveys whose truth is known, real and simulated, and the score of a linking."""

import csv
import gzip
from collections import Counter

import numpy as np

import trisight as ts
from support.catalogues import SURVEY

#: 2025 September 22 at Palomar's midnight, when the opposition is at RA 0.
MIDNIGHT = 2460940.82
GM = 2.959122082841196e-4
#: The share of a Julian date at which it is noon there.
NOON = 0.325


def ztf(name):
    """The detections of one of ZTF's files without their names, and the file's columns."""
    with gzip.open(SURVEY / f"ztf_{name}.csv.gz", "rt") as file:
        rows = list(csv.DictReader(file))
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    dates, visit = np.unique(columns["obsTime"], return_inverse=True)
    jd_utc = np.array([ts.sky.parse_date(date) for date in dates.tolist()])[visit]
    ra, dec, mag = (columns[key].astype(float) for key in ("ra", "dec", "mag"))
    place = {"ra_deg": ra, "dec_deg": dec, "site": columns["stn"]}
    return ts.Observations(jd_utc=jd_utc, mag=mag, band=columns["band"], **place), columns


def with_strays(obs, truth, seed=1):
    """With as many simulated false detections, each within half a degree of a real one in its
    exposure and as bright as another. Their truth is "", and all rows are shuffled."""
    rng, count = np.random.default_rng(seed), len(obs)
    angle, distance = rng.uniform(0, 360, count), 0.5 * np.sqrt(rng.random(count))
    ra, dec = ts.sky.offset_by((obs.ra_deg, obs.dec_deg), angle, distance)
    strays = obs.replace(ra_deg=ra, dec_deg=dec, mag=rng.permutation(obs.mag), object="")
    order = rng.permutation(2 * count)
    return (obs + strays)[order], np.concatenate([truth, np.full(count, "")])[order]


def ztf_field(seed=1):
    """ZTF's field with as many false detections, and each row's true object."""
    obs, columns = ztf("field")
    return with_strays(obs, columns["truth"], seed)


def findable(obs, truth, nights=3):
    """The objects with two detections or more on each of so many nights."""
    counts = Counter(zip(truth.tolist(), np.floor(obs.jd_utc - NOON).tolist(), strict=True))
    paired = Counter(name for (name, _), count in counts.items() if name and count > 1)
    return {name for name, count in paired.items() if count >= nights}


def score(linkage, truth):
    """The objects that have a pure linkage, and the share of the linkages that are pure."""
    members = {}
    for number, name in zip(linkage.tolist(), truth.tolist(), strict=True):
        members.setdefault(number, set()).add(name)
    members.pop(-1, None)
    pure = [names.pop() for names in members.values() if len(names) == 1 and "" not in names]
    return set(pure), len(pure) / max(len(members), 1)


def simulated_survey(
    radius_deg, belt, neos=0, seed=1, centre=(0, 0), nights=(0, 3, 7, 11), sigma_arcsec=0.15
):
    """A simulated survey of one round field from Palomar, and each row's true object.

    It has two visits a night, and misses one detection in ten. A square degree holds `belt`
    asteroids, named "b0" and so on, and `neos` near-Earth objects, "n0", from 0.05 to 1.2 au away.
    """
    rng, wider = np.random.default_rng(seed), radius_deg + 3
    middle = MIDNIGHT + np.mean(nights)
    counts = [round(density * np.pi * wider**2) for density in (belt, neos)]
    far = _states(rng, centre, wider, middle, rng.uniform(1.2, 2.8, counts[0]), 0.08)
    near = _states(rng, centre, wider, middle, 0.05 * 24 ** rng.random(counts[1]), 0.25)
    elements = ts.twobody.to_elements(near, middle)
    near = near[(elements.q_au < 1.3) & (elements.e < 0.9)]
    names = [f"b{k}" for k in range(len(far))] + [f"n{k}" for k in range(len(near))]
    cat = ts.Catalogue.from_states(names, middle, np.vstack([far, near]))
    starts = MIDNIGHT + np.array(nights) + rng.uniform(-0.08, 0.04, len(nights))
    dates = np.r_[starts, starts + rng.uniform(20, 60, len(nights)) / 1440]
    seen = cat.in_field(*centre, radius_deg, dates, "I41")
    kept = rng.random(len(seen)) > 0.1
    miss = sigma_arcsec / 3600 * rng.rayleigh(size=len(seen))
    ra, dec = ts.sky.offset_by((seen.ra_deg, seen.dec_deg), rng.uniform(0, 360, len(seen)), miss)
    obs = ts.Observations(jd_utc=seen.jd_utc, ra_deg=ra, dec_deg=dec, site="I41")
    return obs[kept], seen.object[kept]


def _states(rng, centre, radius_deg, epoch, distances, stirring):
    """States seen evenly over a field, with a circular velocity and a random share of it."""
    count = len(distances)
    cosines = 1 - rng.random(count) * (1 - np.cos(np.radians(radius_deg)))
    places = ts.sky.offset_by(centre, rng.uniform(0, 360, count), np.degrees(np.arccos(cosines)))
    position = ts.sky.body_state("Earth", epoch)[:3] + ts.sky.to_vector(places) * distances[:, None]
    ahead = np.cross([0, -0.3978, 0.9175], position)
    ahead /= np.linalg.norm(ahead, axis=1, keepdims=True)
    speed = np.sqrt(GM / np.linalg.norm(position, axis=1, keepdims=True))
    return np.hstack([position, speed * (ahead + rng.normal(0, stirring, (count, 3)))])
