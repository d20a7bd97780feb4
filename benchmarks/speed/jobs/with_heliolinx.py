"""heliolinx's three steps: tracklets, HelioLinC over a grid of hypotheses, and purification."""

import json
from typing import Any

import heliolinx as hl
import numpy as np
from protocol import Array, Job

MJD_ZERO = 2400000.5


def link(
    detections: Array, images: Array, earth: Array, hypotheses: Array, site: str, settings: str
) -> Job:
    """Each row of `detections` is UTC, RA and Dec; of `images`, those and the observer's state;
    of `earth`, a time and a state. States are ecliptic, in km and km/s.

    `linkPlanarity` purifies as well as `linkPurify`, in half the time.
    """
    order = np.argsort(detections[:, 0], kind="stable")
    found = _table(hl.create_hldet, "MJD RA Dec", detections[order])
    found["idstring"], found["index"] = order.astype("S"), np.arange(len(order))
    log = _table(hl.create_hlimage, "MJD RA Dec X Y Z VX VY VZ", images)
    found["obscode"] = log["obscode"] = site
    log["startind"], log["endind"] = (
        np.searchsorted(found["MJD"], log["MJD"], side) for side in ("left", "right")
    )
    earth = _table(hl.create_EarthState, "MJD x y z vx vy vz", earth)
    grid = _table(hl.create_hlradhyp, "HelioRad R_dot R_dubdot", hypotheses)
    configs = hl.MakeTrackletsConfig(), hl.HeliolincConfig(), hl.LinkPurifyConfig()
    pairing, linking, purifying = configs
    for name, value in (json.loads(settings) | {"MJDref": log["MJD"][[0, -1]].mean()}).items():
        for config in configs:
            if hasattr(config, name):
                setattr(config, name, value)

    def call() -> tuple[Array, Array]:
        paired, tracklets, members = hl.makeTracklets(pairing, found, log)
        candidates = hl.heliolinc(linking, log, paired, tracklets, members, grid, earth)
        return paired, hl.linkPlanarity(purifying, log, paired, *candidates)[1]

    def named(result: tuple[Array, Array]) -> dict[str, Array]:
        paired, members = result
        linkage = np.full(len(order), -1)
        linkage[paired["idstring"][members["i2"]].astype(int)] = members["i1"]
        return {"linkage": linkage}

    return call, named


def _table(create: Any, names: str, rows: Array) -> Array:
    table = np.zeros(len(rows), create(1).dtype)
    for name, column in zip(names.split(), rows.T, strict=True):
        table[name] = column - MJD_ZERO * (name == "MJD")
    return table
