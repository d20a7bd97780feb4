"""The orbits through three sightings, in words and figures."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .._base.constants import DAY_S
from .._base.text import printable
from ..sky import format_date, tdb_to_utc
from .working import sexagesimal

if TYPE_CHECKING:
    from ..fitting._three.findings import Candidate, Findings
    from ..triplets import TripletOrbits


def heading(findings: Findings) -> Iterator[str]:
    """The lines that show the three sightings."""
    track, three, found = findings.track, findings.three, findings.found
    count, unusable = len(track.jd_tdb), len(track.reasons)
    yield f"{printable(track.name)}: {count} observations" + f", {unusable} unusable" * bool(
        unusable
    )
    yield f"\n{'no.':>6}  {'UTC':19}  {'RA':>12}  {'Dec':>12}  ({track.equinox})"
    for row, ra, dec in zip(three, *findings.directions, strict=True):
        hours = round(ra * 240, 3) % DAY_S / 3600
        date, site = format_date(tdb_to_utc(track.jd_tdb[row])), printable(track.sites[row])
        place = f"{sexagesimal(hours, 3):>12}  {'+' * bool(dec >= 0) + sexagesimal(dec, 2):>12}"
        yield f"{row + 1:6}  {date}  {place}  {site}".rstrip()
    days = np.ptp(track.jd_tdb[three])
    yield f'\nThey span {days:.4g} days, and lie {found.bend_arcsec[0]:.2f}" off a great circle.'
    if len(found) and found.reason[0]:
        yield f"Warning: {found.reason[0]}."


def orbits(findings: Findings) -> Iterator[str]:
    """The lines that show the orbits, if there are any."""
    count, judges = len(findings.found), findings.judges
    if count:
        yield (
            f"\nThe {findings.method} method finds {count} orbit{'s' * (count > 1)}: two-body, "
            f"on the ecliptic of {findings.track.equinox}."
        )
    if count > 1 and judges:
        yield f"They are ranked by {judges} other observation{'s' * (judges > 1)}."
    elif count > 1:
        yield "Only a fourth observation can decide between them."
    yield from (f"Warning: {fault}." for fault in findings.shortfalls)
    for rank, candidate in enumerate(findings.candidates, 1):
        yield from _orbit(findings.found, rank, candidate, judges)


def _orbit(found: TripletOrbits, rank: int, one: Candidate, judges: int) -> Iterator[str]:
    i, orbit = one.place, one.elements
    yield f"\nOrbit {rank}" + " (follows the observer's own orbit)" * bool(
        found.follows_observer[i]
    )
    distances = "  ".join(f"{rho:.7f}" for rho in found.distances[i])
    yield f"  distances   {distances} au  (sigma {one.sigma_distance_au:.2g})"
    yield f"  shape       a {orbit.a_au:.7f} au  q {orbit.q_au:.7f} au  e {orbit.e:.7f}"
    angles = f"i {orbit.i_deg:.5f}  node {orbit.node_deg:.5f}  peri {orbit.peri_deg:.5f}"
    yield f"  degrees     {angles}  M {orbit.mean_anomaly_deg:.5f}"
    yield f"  JD, TDB     epoch {found.epoch[i]:.6f}  perihelion {orbit.tp_jd_tdb:.6f}"
    residuals = f'  residuals   the three: within {one.worst_arcsec:.2f}"'
    if one.others_arcsec:
        residuals += '  the {} others: rms {:.2f}", median {:.2f}"'.format(
            judges, *one.others_arcsec
        )
    yield residuals
    yield from (f"  warning     {doubt}" for doubt in one.doubts)
