"""The sets of elements, each with its Lagrange and its Euler-Gauss equations.

Elements are (n, 6). The sixth rate here leaves out the mean motion: it is that of M0 or of ε.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from .._base.arrays import Floats
from ._domain import one_of
from ._osculating import Ellipse, Place, T, W

# Below this, a small divisor would cost half of the digits.
SINGULAR = 1e-8


class Form(ABC):
    """One set of elements."""

    name: str
    trouble: str
    describes_singular = False  # whether the elements stay finite where the equations do not

    @abstractmethod
    def ellipse(self, elements: Floats) -> Ellipse:
        """The classical elements."""

    @abstractmethod
    def elements(self, ellipse: Ellipse) -> Floats:
        """The inverse of `ellipse`."""

    @abstractmethod
    def singular(self, ellipse: Ellipse, within: float = SINGULAR) -> Any:
        """Where the equations have a small divisor, which `trouble` describes."""

    @abstractmethod
    def room(self, ellipse: Ellipse) -> Floats:
        """How far each element can move and stay in its range, (n, 6)."""

    @abstractmethod
    def lagrange(self, ellipse: Ellipse, gm: float) -> Floats:
        """The (n, 6, 6) matrix that turns the partials of R into rates."""

    @abstractmethod
    def gauss(self, place: Place, gm: float) -> Floats:
        """The (n, 6, 3) matrix that turns S, T, W into rates."""

    @abstractmethod
    def partials(self, place: Place) -> Floats:
        """The (n, 6, 3) matrix that turns S, T, W into the partials of R."""


class _Classical(Form):
    describes_singular = True
    trouble = (
        'has a small divisor at e = 0 and at sin i = 0; convert the elements to form="equinoctial" '
        '(or "retrograde", near i = pi), which is regular there'
    )

    def singular(self, ellipse: Ellipse, within: float = SINGULAR) -> Any:
        return np.minimum(ellipse.e, np.sin(ellipse.i))[:, 0] < within

    def room(self, ellipse: Ellipse) -> Floats:
        a, e, i = ellipse[:3]
        return np.hstack([a, np.minimum(e, 1 - e), np.sin(i), np.ones((len(a), 3))])


class _Anomaly(_Classical):
    """a, e, i, Ω, ω, M: Subbotin's (8.5)."""

    name = "anomaly"

    def ellipse(self, elements: Floats) -> Ellipse:
        return Ellipse(*elements.T[..., None])

    def elements(self, ellipse: Ellipse) -> Floats:
        return np.hstack(ellipse)

    def lagrange(self, ellipse: Ellipse, gm: float) -> Floats:
        (a, e, i), beta = ellipse[:3], ellipse.beta
        brackets = {
            (0, 5): 2 * a,
            (1, 4): -beta / e,
            (1, 5): beta**2 / e,
            (2, 3): -1 / (beta * np.sin(i)),
            (2, 4): 1 / (beta * np.tan(i)),
        }
        return _antisymmetric(brackets, np.sqrt(gm * a))

    def gauss(self, place: Place, gm: float) -> Floats:
        rate, ellipse = place.responses(gm), place.ellipse
        node, apse = rate.node / np.sin(ellipse.i), rate.apse / ellipse.e
        peri, anomaly = apse - np.cos(ellipse.i) * node, rate.phase - ellipse.beta * apse
        return np.stack([rate.a, rate.e, rate.i, node, peri, anomaly], axis=1)

    def partials(self, place: Place) -> Floats:
        by, i, r = place.displacements(), place.ellipse.i, place.r
        node = r * (np.cos(i) * T - np.sin(i) * np.cos(place.u) * W)
        return np.stack([by.a, by.e, by.i, node, r * T, by.phase], axis=1)


class _Longitude(_Classical):
    """a, e, i, Ω, ϖ, λ: Subbotin's (8.6)."""

    name = "longitude"

    def ellipse(self, elements: Floats) -> Ellipse:
        a, e, i, node, varpi, longitude = elements.T[..., None]
        return Ellipse(a, e, i, node, varpi - node, longitude - varpi)

    def elements(self, ellipse: Ellipse) -> Floats:
        return np.hstack([*ellipse[:4], ellipse.varpi, ellipse.varpi + ellipse.mean_anomaly])

    def lagrange(self, ellipse: Ellipse, gm: float) -> Floats:
        (a, e, i), beta = ellipse[:3], ellipse.beta
        brackets = {
            (0, 5): 2 * a,
            (1, 4): -beta / e,
            (1, 5): -e * beta / (1 + beta),
            (2, 3): -1 / (beta * np.sin(i)),
            (2, 4): -np.tan(i / 2) / beta,
            (2, 5): -np.tan(i / 2) / beta,
        }
        return _antisymmetric(brackets, np.sqrt(gm * a))

    def gauss(self, place: Place, gm: float) -> Floats:
        rate, (_, e, i) = place.responses(gm), place.ellipse[:3]
        twist = np.tan(i / 2) * rate.node
        epoch = rate.phase + e / (1 + place.ellipse.beta) * rate.apse + twist
        node, varpi = rate.node / np.sin(i), rate.apse / e + twist
        return np.stack([rate.a, rate.e, rate.i, node, varpi, epoch], axis=1)

    def partials(self, place: Place) -> Floats:
        by, (_, e, i) = place.displacements(), place.ellipse[:3]
        return np.stack([by.a, by.e, by.i, np.sin(i) * by.node, e * by.apse, by.phase], axis=1)


class _Equinoctial(Form):
    """a, h, k, p, q, λ, after Broucke and Cefola, "On the equinoctial orbit elements"."""

    name = "equinoctial"
    trouble = 'is singular at i = pi; use form="retrograde", which is regular there'

    def ellipse(self, elements: Floats) -> Ellipse:
        a, h, k, p, q, longitude = elements.T[..., None]
        e, tangent = np.hypot(h, k), np.hypot(p, q)
        node = np.where(tangent == 0, 0.0, np.arctan2(p, q))
        varpi = np.where(e == 0, node, np.arctan2(h, k))
        return Ellipse(a, e, 2 * np.arctan(tangent), node, varpi - node, longitude - varpi)

    def elements(self, ellipse: Ellipse) -> Floats:
        h, k = _turned(ellipse.varpi, ellipse.e, 0.0)
        p, q = _turned(ellipse.node, np.tan(ellipse.i / 2), 0.0)
        return np.hstack([ellipse.a, h, k, p, q, ellipse.varpi + ellipse.mean_anomaly])

    def singular(self, ellipse: Ellipse, within: float = SINGULAR) -> Any:
        return np.pi - ellipse.i[:, 0] < within

    def room(self, ellipse: Ellipse) -> Floats:
        gap, tilt = 1 - ellipse.e, 1 / np.cos(ellipse.i / 2)
        return np.hstack([ellipse.a, gap, gap, tilt, tilt, np.ones_like(gap)])

    def lagrange(self, ellipse: Ellipse, gm: float) -> Floats:
        a, h, k, p, q, _ = self.elements(ellipse).T[..., None]
        beta, c = ellipse.beta, 1 + p * p + q * q
        twist = c / (2 * beta)
        brackets = {
            (0, 5): 2 * a,
            (1, 2): beta,
            (1, 3): k * p * twist,
            (1, 4): k * q * twist,
            (1, 5): -h * beta / (1 + beta),
            (2, 3): -h * p * twist,
            (2, 4): -h * q * twist,
            (2, 5): -k * beta / (1 + beta),
            (3, 4): c * twist / 2,
            (3, 5): -p * twist,
            (4, 5): -q * twist,
        }
        return _antisymmetric(brackets, np.sqrt(gm * a))

    def gauss(self, place: Place, gm: float) -> Floats:
        rate, ellipse = place.responses(gm), place.ellipse
        twist, lever = np.tan(ellipse.i / 2) * rate.node, 2 * np.cos(ellipse.i / 2) ** 2
        h, k = _turned(ellipse.varpi, rate.e, rate.apse + ellipse.e * twist)
        p, q = _turned(ellipse.node, rate.i / lever, rate.node / lever)
        epoch = rate.phase + ellipse.e / (1 + ellipse.beta) * rate.apse + twist
        return np.stack([rate.a, h, k, p, q, epoch], axis=1)

    def partials(self, place: Place) -> Floats:
        by, ellipse = place.displacements(), place.ellipse
        lever = 2 * np.cos(ellipse.i / 2) ** 2
        h, k = _turned(ellipse.varpi, by.e, by.apse)
        p, q = _turned(ellipse.node, lever * by.i, lever * by.node)
        return np.stack([by.a, h, k, p, q, by.phase], axis=1)


class _Retrograde(Form):
    """The equinoctial set with ϖ = ω - Ω and cot(i/2): that of the orbit's mirror image in y."""

    name = "retrograde"
    trouble = 'is singular at i = 0; use form="equinoctial", which is regular there'
    _direct = _Equinoctial()
    _signs: Floats = np.array([1.0, 1, 1, -1, 1, 1])

    def ellipse(self, elements: Floats) -> Ellipse:
        return _mirrored(self._direct.ellipse(elements * self._signs))

    def elements(self, ellipse: Ellipse) -> Floats:
        return self._direct.elements(_mirrored(ellipse)) * self._signs

    def singular(self, ellipse: Ellipse, within: float = SINGULAR) -> Any:
        return self._direct.singular(_mirrored(ellipse), within)

    def room(self, ellipse: Ellipse) -> Floats:
        return self._direct.room(_mirrored(ellipse))

    def lagrange(self, ellipse: Ellipse, gm: float) -> Floats:
        return self._direct.lagrange(_mirrored(ellipse), gm) * np.outer(self._signs, self._signs)

    def gauss(self, place: Place, gm: float) -> Floats:
        mirror = Place(_mirrored(place.ellipse))
        return self._direct.gauss(mirror, gm) * np.outer(self._signs, [1, 1, -1])

    def partials(self, place: Place) -> Floats:
        mirror = Place(_mirrored(place.ellipse))
        return self._direct.partials(mirror) * np.outer(self._signs, [1, 1, -1])


_FORMS = {form.name: form for form in (_Anomaly(), _Longitude(), _Equinoctial(), _Retrograde())}


def form_named(name: str) -> Form:
    """The set of elements called `name`."""
    return _FORMS[one_of(name, "form", _FORMS)]


def _antisymmetric(upper: dict[tuple[int, int], Floats], divisor: Floats) -> Floats:
    matrix = np.zeros((len(divisor), 6, 6))
    for (row, column), entry in upper.items():
        matrix[:, row, column] = entry[:, 0]
    return (matrix - matrix.swapaxes(1, 2)) / divisor[..., None]


def _turned(angle: Floats, along: Floats, across: Floats | float) -> tuple[Floats, Floats]:
    """The sine and cosine components of a vector given along and across the direction `angle`."""
    sin, cos = np.sin(angle), np.cos(angle)
    return sin * along + cos * across, cos * along - sin * across


def _mirrored(ellipse: Ellipse) -> Ellipse:
    return ellipse._replace(i=np.pi - ellipse.i, node=-ellipse.node)
