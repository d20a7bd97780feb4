"""The orbits through three sightings as an orbit file, with all that the text says."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from ..fitting._three.findings import Candidate, Findings
from ..formats._orbits._json import FRAME, entry_of
from ..formats._orbits._summary import QUALITY, Summary
from .working import Block, as_data, plain


def three_json(findings: Findings, steps: Iterable[Block]) -> str:
    """One entry: the best orbit, with those not ruled out as its alternatives."""
    track, found, candidates = findings.track, findings.found, findings.candidates
    kept = findings.possible()
    warnings = [*filter(None, [found.reason[0]]), *findings.shortfalls]
    said = [f"a two-body orbit through three sightings, by the {findings.method} method"]
    message = "; ".join([*said, *warnings, *kept[0].doubts] if kept else warnings)
    status = "ambiguous" if len(kept) > 1 else None if kept else "failed"
    verdict = {"object": track.name, "status": status, "message": message, "model": "two-body"}
    orbits = [findings.orbit(one) for one in kept]
    summary = Summary(verdict, dict.fromkeys(QUALITY), orbits[0] if kept else None, orbits[1:])
    three = {
        "method": findings.method,
        "equinox": track.equinox,
        "observations": findings.three + 1,
        "jd_tdb": track.jd_tdb[findings.three],
        "ra_deg": findings.directions[0],
        "dec_deg": findings.directions[1],
        "sites": [track.sites[row] for row in findings.three],
        "bend_arcsec": found.bend_arcsec[0],
        "judges": findings.judges,
        "warnings": warnings,
        "orbits": [_listed(findings, one) for one in candidates],
        "steps": as_data(steps),
    }
    entry = entry_of(summary) | {"three_sightings": plain(three)}
    return FRAME[0] + json.dumps(entry, allow_nan=False) + FRAME[2]


def _listed(findings: Findings, one: Candidate) -> dict[str, Any]:
    rms, median = one.others_arcsec or (None, None)
    return {
        "distances_au": findings.found.distances[one.place],
        "sigma_distance_au": one.sigma_distance_au,
        "epoch_jd_tdb": findings.found.epoch[one.place],
        "elements": vars(one.elements),
        "follows_observer": findings.found.follows_observer[one.place],
        "worst_arcsec": one.worst_arcsec,
        "others_rms_arcsec": rms,
        "others_median_arcsec": median,
        "warnings": one.doubts,
    }
