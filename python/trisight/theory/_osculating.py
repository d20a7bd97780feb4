"""A body's place on its osculating ellipse, and the pieces that every form of the equations shares.

The pieces are vectors in S, T, W, scaled so that none has a divisor e or sin i. So they may be
taken with any perihelion on a circle and any node in the reference plane.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import kepler
from .._base.arrays import Floats


class Ellipse(NamedTuple):
    """The classical elements, each an (n, 1) column."""

    a: Floats
    e: Floats
    i: Floats
    node: Floats
    peri: Floats
    mean_anomaly: Floats

    @property
    def beta(self) -> Floats:
        """sqrt(1 - e²)."""
        return np.sqrt((1 - self.e) * (1 + self.e))

    @property
    def varpi(self) -> Floats:
        """The longitude of perihelion."""
        return self.node + self.peri


class Pieces(NamedTuple):
    """Six (n, 3) arrays of vectors, named for the element that each belongs to."""

    a: Floats
    e: Floats
    i: Floats
    node: Floats
    apse: Floats
    phase: Floats


S, T, W = np.eye(3)


class Place:
    """Where a body is on `ellipse`: distance r, true anomaly v, argument of latitude u."""

    def __init__(self, ellipse: Ellipse) -> None:
        self.ellipse = ellipse
        a, e = ellipse.a, ellipse.e
        half = kepler.eccentric_anomaly(ellipse.mean_anomaly, e) / 2
        x, y = np.sqrt(1 - e) * np.cos(half), np.sqrt(1 + e) * np.sin(half)
        self.r = a * (x * x + y * y)
        self.v = 2 * np.arctan2(y, x)
        self.u = self.v + ellipse.peri
        self.p = a * ellipse.beta**2

    def responses(self, gm: float) -> Pieces:
        """Euler's equations: the rates that a unit S, T, W gives.

        They are those of a, e and i; of the node, times sin i; of the apse line within the plane,
        times e; and the part of the mean anomaly's that does not come from the apse line.
        """
        a, e, r, p = self.ellipse.a, self.ellipse.e, self.r, self.p
        c, cos_v, sin_v = np.sqrt(gm * p), np.cos(self.v), np.sin(self.v)
        return Pieces(
            a=2 * a * a / c * (e * sin_v * S + p / r * T),
            e=(p * sin_v * S + ((p + r) * cos_v + r * e) * T) / c,
            i=r * np.cos(self.u) / c * W,
            node=r * np.sin(self.u) / c * W,
            apse=((p + r) * sin_v * T - p * cos_v * S) / c,
            phase=-2 * r * self.ellipse.beta / c * S,
        )

    def displacements(self) -> Pieces:
        """The position's derivatives by a, e, i, node, ϖ and λ: Subbotin's (8.3) and (8.4).

        The node's is divided by sin i, and that of ϖ by e.
        """
        a, e, beta, r, p = self.ellipse.a, self.ellipse.e, self.ellipse.beta, self.r, self.p
        cos_v, sin_v = np.cos(self.v), np.sin(self.v)
        # (r - a²β/r) / e, with the factor e taken out of the difference.
        lag = -r / beta**3 * (e * (1 + beta**2 / (1 + beta)) + (1 + p / r) * cos_v)
        return Pieces(
            a=r / a * S,
            e=a * ((1 + r / p) * sin_v * T - cos_v * S),
            i=r * np.sin(self.u) * W,
            node=-r * (np.tan(self.ellipse.i / 2) * T + np.cos(self.u) * W),
            apse=lag * T - a * sin_v / beta * S,
            phase=a * e * sin_v / beta * S + a * a * beta / r * T,
        )


def stw_axes(states: Floats) -> Floats:
    """The unit vectors S (radial), T (transverse) and W (normal), as the rows of (..., 3, 3)."""
    position, pole = states[..., :3], np.cross(states[..., :3], states[..., 3:])
    s = position / np.linalg.norm(position, axis=-1, keepdims=True)
    w = pole / np.linalg.norm(pole, axis=-1, keepdims=True)
    return np.stack([s, np.cross(w, s), w], axis=-2)


def applied(matrices: Floats, vectors: Floats) -> Floats:
    """Each matrix times its vector."""
    return np.asarray((matrices * vectors[..., None, :]).sum(axis=-1))
