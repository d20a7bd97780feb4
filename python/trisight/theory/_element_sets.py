"""Checking elements, and passing between their sets and states."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import twobody
from .._base.arrays import Floats, vectors
from .._base.constants import OBLIQUITY
from ..twobody import GM_SUN
from ._domain import gravity, in_common, refuse
from ._forms import Form, form_named
from ._osculating import Ellipse, applied, stw_axes

# `twobody` pairs ecliptic elements with equatorial states. Here both share one frame, so its turn
# about x is undone.
_COS, _SIN = np.cos(OBLIQUITY), np.sin(OBLIQUITY)
_TILT = np.kron(np.eye(2), [[1, 0, 0], [0, _COS, -_SIN], [0, _SIN, _COS]]).astype(np.float64)


def checked(elements: ArrayLike, form: Form, *, regular: bool = False) -> Floats:
    """`elements`, which must be of ellipses and, if `regular`, clear of the form's singularity."""
    refuse(
        isinstance(elements, twobody.Elements) or hasattr(elements, "elements"),
        "give an Orbit to planetary.evolve or secular.rates. Here elements are an array in the "
        "forces' frame: from_states(orbit.state) is on the equator, like sky.body_state, whereas "
        "orbit.elements are on the ecliptic",
    )
    elements = vectors(elements, "elements", 6)
    refuse(np.isinf(elements).any(axis=-1), "elements must be finite")
    shape, ellipse = elements.shape[:-1], form.ellipse(elements.reshape(-1, 6))
    a, e, i = (column.reshape(shape) for column in ellipse[:3])
    refuse(
        (a <= 0) | (e < 0) | (e >= 1),
        f'the elements, read as form="{form.name}", must be of an ellipse: a > 0 and 0 <= e < 1',
    )
    refuse((i < 0) | (i > np.pi), "the inclination must lie in [0, pi], in radians")
    if regular:
        refuse(form.singular(ellipse).reshape(shape), f'form="{form.name}" {form.trouble}')
    return elements


def states_of(ellipse: Ellipse, gm: float) -> Floats:
    """The (n, 6) states."""
    angles = np.degrees(ellipse[2:])[..., 0]
    named = dict(zip(("i_deg", "node_deg", "peri_deg", "mean_anomaly_deg"), angles, strict=True))
    named.update(a_au=ellipse.a[:, 0], e=ellipse.e[:, 0])
    return applied(_TILT.T, twobody.from_elements(named, 0.0, gm))


def convert(elements: ArrayLike, form: str, to: str) -> Floats:
    """`elements` of the set `form`, in the set `to`.

    From a regular set, Ω is 0 in the reference plane and ω is 0 on a circle.
    """
    source = form_named(form)
    elements = checked(elements, source)
    return _elements_of(source.ellipse(elements.reshape(-1, 6)), form_named(to), elements.shape)


def to_states(elements: ArrayLike, *, form: str = "anomaly", gm: float = GM_SUN) -> Floats:
    """The (..., 6) positions and velocities, by Subbotin's (8.7)."""
    own = form_named(form)
    elements = checked(elements, own)
    return states_of(own.ellipse(elements.reshape(-1, 6)), gravity(gm)).reshape(elements.shape)


def from_states(states: ArrayLike, *, form: str = "anomaly", gm: float = GM_SUN) -> Floats:
    """The osculating elements of (..., 6) `states`, which must lie on ellipses; |M| <= π."""
    states, gm = vectors(states, "states", 6), gravity(gm)
    refuse(np.isinf(states).any(axis=-1), "states must be finite")
    conic = twobody.to_elements(applied(_TILT, states), 0.0, gm)
    refuse(conic.e >= 1, "the state is not on an ellipse, which these elements need; check gm")
    angles = np.radians([conic.i_deg, conic.node_deg, conic.peri_deg])
    anomaly = -conic.tp_jd_tdb * np.sqrt(gm / conic.a_au**3)
    columns = (np.reshape(x, (-1, 1)) for x in (conic.a_au, conic.e, *angles, anomaly))
    return _elements_of(Ellipse(*columns), form_named(form), states.shape)


def to_stw(states: ArrayLike, accelerations: ArrayLike) -> Floats:
    """The radial, transverse and normal components of (..., 3) `accelerations` at `states`."""
    states, accelerations = vectors(states, "states", 6), vectors(accelerations, "accelerations", 3)
    shape, (flat, pulls) = in_common(states=states, accelerations=accelerations)
    radial = ~np.cross(flat[:, :3], flat[:, 3:]).any(axis=-1)
    refuse(radial.reshape(shape), "motion along a radius has no transverse or normal direction")
    return applied(stw_axes(flat), pulls).reshape(*shape, 3)


def _elements_of(ellipse: Ellipse, form: Form, shape: tuple[int, ...]) -> Floats:
    if not form.describes_singular:
        refuse(form.singular(ellipse).reshape(shape[:-1]), f'form="{form.name}" {form.trouble}')
    return form.elements(ellipse).reshape(shape)
