"""Orbits, fits or a catalogue, as the objects of a night."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.constants import NEO_PERIHELION_AU
from .._base.labels import Indices, Texts
from ..errors import InputError
from ..orbit import Catalogue, Orbit
from ..orbit._columns import columns_of
from ..orbit._fit import Fit
from ..twobody import to_elements


class Subject(NamedTuple):
    """An object with its orbits, the best first; a fit's verdict; and when it was last seen."""

    object: str
    orbits: Sequence[Orbit]
    status: str = ""
    last_jd_utc: float = math.nan


def subject_of(item: Any, name: str) -> Subject:
    """That of an Orbit or a Fit. `name` is what to call anything else."""
    if isinstance(item, Subject):
        return item
    if isinstance(item, Orbit):
        return Subject(item.object, [item])
    if not isinstance(item, Fit):
        raise InputError(
            f"{name} is {type(item).__name__}, not an Orbit or a Fit: read a file with "
            "read_orbits or read_catalogue, or fit it with fit_many"
        )
    orbits = [] if item.orbit is None else [item.orbit, *item.alternatives]
    return Subject(item.object, orbits, item.status, item._dates_used().max(initial=-math.inf))


class Subjects:
    """Many. `catalogue` has the best orbit of each that has one, and `places` says whose."""

    def __init__(self, given: Any) -> None:
        self._each: list[Subject] = []
        if isinstance(given, Catalogue):
            self.catalogue, self.places = given, np.arange(len(given))
            self.object: Texts = given.object
            self.status: Texts = np.broadcast_to("", len(given))
            self.last_jd_utc: Floats = given.last_jd_utc
            return
        is_many = isinstance(given, Iterable) and not isinstance(given, str)
        items = enumerate(given if is_many else [given])
        every = [subject_of(item, "orbits" + f"[{k}]" * is_many) for k, item in items]
        self._each = [one for one in every if one.orbits]
        self.catalogue = Catalogue(columns_of([one.orbits[0] for one in self._each]))
        self.places = np.flatnonzero([bool(one.orbits) for one in every])
        self.object = np.array([one.object for one in every], str)
        self.status = np.array([one.status for one in every], str)
        self.last_jd_utc = np.array([one.last_jd_utc for one in self._each], float)

    def have_errors(self) -> Any:
        """For each row of the catalogue, whether its errors are known."""
        columns = self.catalogue._columns
        known = np.zeros(len(self.catalogue), bool)
        if columns["covariance"] is not None:
            known = ~np.isnan(columns["covariance"][:, 0, 0])
        known[list(columns["samples"])] = True
        return known

    def orbits(self, row: int) -> Sequence[Orbit]:
        """Those of a row of the catalogue."""
        return self._each[row].orbits if self._each else [self.catalogue[row]]

    def neo_probability(self, rows: Indices) -> Floats:
        """That of some rows. An ambiguous fit's orbits count as equally likely."""
        shapes = to_elements(self.catalogue.state[rows], self.catalogue.epoch[rows])
        chances: Floats = (shapes.q_au < NEO_PERIHELION_AU).astype(float)
        for k in np.flatnonzero(self.have_errors()[rows]).tolist():
            chances[k] = np.mean([one.neo_probability for one in self.orbits(int(rows[k]))])
        return chances
