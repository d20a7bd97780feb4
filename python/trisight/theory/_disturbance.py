"""What disturbs the Keplerian motion: a force, or a disturbing function."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, julian_dates, vectors
from ..errors import InputError
from ._callables import RowFunction, differentiate
from ._domain import in_common
from ._forms import Form, form_named
from ._osculating import applied, stw_axes

OfPoints = Callable[[Floats, Floats], ArrayLike]
OfStates = Callable[[Floats, Floats, Floats], ArrayLike]


class Force(NamedTuple):
    """An acceleration as a function of (times, states), and its R of (times, positions), if any."""

    acceleration: Callable[[Floats, Floats], Floats]
    potential: Callable[[Floats, Floats], Floats] | None = None


class ElementFunction(NamedTuple):
    """The partials of a disturbing function, as a function of (times, elements in `form`)."""

    form: Form
    partials: Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, repr=False)
class Disturbance:
    """Everything that acts besides the central attraction. Disturbances add with `+`.

    Make one with a `from_` method. The function given to it is called on n points at once:
    times are (n,), positions and velocities (n, 3), and elements (n, 6).
    """

    _forces: tuple[Force, ...] = ()
    _functions: tuple[ElementFunction, ...] = ()
    _central_gm: frozenset[float] = frozenset()  # from the terms that describe the central body
    _own_units: bool = False  # whether a term is in a gravity field's units, not au and days

    def __post_init__(self) -> None:
        if not (isinstance(self._forces, tuple) and isinstance(self._functions, tuple)):
            raise InputError("make a Disturbance with a from_ method, such as from_force")

    @classmethod
    def from_force(cls, force: OfStates) -> Disturbance:
        """`force(t, position, velocity)` gives the disturbing acceleration in x, y, z."""
        call = RowFunction(force, "force", 3)
        return cls((Force(lambda t, states: call(t, states[:, :3], states[:, 3:])),))

    @classmethod
    def from_stw(cls, force: OfStates) -> Disturbance:
        """`force(t, position, velocity)` gives it as S, T, W: radial, transverse, normal."""
        call = RowFunction(force, "force", 3)

        def acceleration(t: Floats, states: Floats) -> Floats:
            return applied(stw_axes(states).swapaxes(1, 2), call(t, states[:, :3], states[:, 3:]))

        return cls((Force(acceleration),))

    @classmethod
    def from_potential(cls, function: OfPoints, gradient: OfPoints | None = None) -> Disturbance:
        """`function(t, position)` gives R, whose gradient is the disturbing acceleration.

        Without `gradient(t, position)`, R is differentiated numerically.
        """
        value = RowFunction(function, "function")
        given = None if gradient is None else RowFunction(gradient, "gradient", 3)

        def acceleration(t: Floats, states: Floats) -> Floats:
            position = states[:, :3]
            if given is not None:
                return given(t, position)
            reach = np.linalg.norm(position, axis=1, keepdims=True).repeat(3, axis=1)
            return differentiate(value, t, position, reach / 4)

        return cls((Force(acceleration, value),))

    @classmethod
    def from_elements(
        cls, function: OfPoints, partials: OfPoints | None = None, *, form: str = "anomaly"
    ) -> Disturbance:
        """`function(t, elements)` gives R in the elements of `form`, as an expansion does.

        Without `partials(t, elements)`, R is differentiated numerically. Either way the partial
        by a is taken with the sixth element fixed. Only Lagrange's equations in `form` take it.
        """
        own, value = form_named(form), RowFunction(function, "function")

        def numerical(t: Floats, elements: Floats) -> Floats:
            return differentiate(value, t, elements, own.room(own.ellipse(elements)) / 2)

        slopes = numerical if partials is None else RowFunction(partials, "partials", 6)
        return cls((), (ElementFunction(own, slopes),))

    def __add__(self, other: Disturbance) -> Disturbance:
        if not isinstance(other, Disturbance):
            return NotImplemented
        return Disturbance(
            self._forces + other._forces,
            self._functions + other._functions,
            self._central_gm | other._central_gm,
            self._own_units or other._own_units,
        )

    def __repr__(self) -> str:
        return f"<Disturbance of {len(self._forces) + len(self._functions)} term(s)>"

    def acceleration(self, t: ArrayLike, states: ArrayLike) -> Floats:
        """The disturbing acceleration in x, y, z, at (..., 6) `states`."""
        if self._functions:
            raise InputError("a disturbing function given in elements has no acceleration")
        check_units(self, t)
        shape, t, states = _timed(t, vectors(states, "states", 6))
        terms = (force.acceleration(t, states) for force in self._forces)
        return sum(terms, np.zeros((len(t), 3))).reshape(*shape, 3)

    def potential(self, t: ArrayLike, positions: ArrayLike) -> Floats:
        """The disturbing function R at (..., 3) `positions`."""
        functions = [force.potential for force in self._forces if force.potential]
        if self._functions or len(functions) < len(self._forces):
            raise InputError("only a disturbance made of potentials has a potential")
        check_units(self, t, positions)
        shape, t, positions = _timed(t, vectors(positions, "positions", 3, "au"))
        terms = (function(t, positions) for function in functions)
        return sum(terms, np.zeros(len(t))).reshape(shape)[()]


def check_units(disturbance: Disturbance, *values: object) -> None:
    """Refuse astropy's objects, which become au and days, where the units are a field's own."""
    if disturbance._own_units and any(hasattr(x, "unit") or hasattr(x, "jd1") for x in values):
        raise InputError(
            "with a rotating_field, give plain numbers in the field's own units (km and seconds "
            "for the Standard Earth), not astropy quantities or times"
        )


def _timed(t: ArrayLike, points: Floats) -> tuple[tuple[int, ...], Floats, Floats]:
    shape, (t, points) = in_common(t=julian_dates(t, "t", "tdb")[..., None], points=points)
    return shape, t[:, 0], points
