"""What the plots of fits and orbits share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._report.fits import name_of
from ..errors import InputError
from ..orbit import Orbit, Samples
from ..orbit._fit import Fit
from ._canvas import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._base.arrays import Floats

MOST_OBJECTS = 12


def orbits_of(subject: Any) -> list[Orbit]:
    """The orbits of an Orbit, a Fit with its alternatives, or a list of these."""
    if isinstance(subject, Orbit):
        return [subject]
    if isinstance(subject, Fit):
        if subject.orbit is None:
            raise InputError(f"{name_of(subject.object)} has no orbit to draw: {subject.message}")
        return [subject.orbit, *subject.alternatives]
    if not isinstance(subject, list | tuple) or not subject:
        raise InputError(f"give an Orbit, a Fit or a list of them, not {type(subject).__name__}")
    orbits = [orbit for item in subject for orbit in orbits_of(item)]
    if len({orbit.object for orbit in orbits}) > MOST_OBJECTS:
        raise InputError(f"one plot shows at most {MOST_OBJECTS} objects: choose fewer")
    return orbits


def title_of(designation: str) -> str:
    """An object's name for a plot. A bare number gets the customary brackets."""
    return f"({designation})" if designation.isdigit() else literal(name_of(designation))


def names_of(orbits: list[Orbit]) -> tuple[str, list[str]]:
    """A title for all the orbits, and a label for each."""
    objects = [title_of(orbit.object) for orbit in orbits]
    numbers = [objects[: k + 1].count(name) for k, name in enumerate(objects)]
    if len(set(objects)) == 1:
        return objects[0], [f"orbit {k}" for k in numbers] if len(orbits) > 1 else ["orbit"]
    # Matplotlib leaves a label out of the legend if it starts with an underscore.
    labels = [
        f" {name}" + f", orbit {number}" * (objects.count(name) > 1)
        for name, number in zip(objects, numbers, strict=True)
    ]
    return f"{len(set(objects))} objects", labels


def likely_states(samples: Samples, count: int) -> Floats:
    """At most `count` of the states, spread evenly through their probability."""
    places = samples.weights.cumsum().searchsorted((np.arange(count) + 0.5) / count)
    states: Floats = samples.states[np.unique(places)]
    return states


def legend_below(ax: Axes, columns: int, *entries: Any) -> None:
    """A legend under the axes' labels, where it hides nothing."""
    if not (entries or ax.get_legend_handles_labels())[0]:
        return
    place: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "borderaxespad": 4.2,
    }
    legend = ax.legend(*entries, ncols=columns, fontsize="small", frameon=False, **place)
    handles: list[Any] = legend.legend_handles
    for handle in handles:
        if hasattr(handle, "set_markersize"):
            handle.set(markersize=max(handle.get_markersize(), 5), alpha=1)
