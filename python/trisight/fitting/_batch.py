"""Fitting all the objects of a table in one call of the extension."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate, islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import julian_dates
from .._base.data import almanac, check_covered, checked_model
from .._base.labels import labels
from .._core.fit import fit_all
from ..errors import InputError
from ..observations import Observations
from ..observations._designations import is_comet
from ..observations._reduction import check_debiased
from ..observations._slices import slices
from ..observations._table import native
from ..orbit import Catalogue, Orbit
from ..orbit._fit import Fit
from ..orbit._parts import exactly
from ..residuals import _split

_RULES = ("auto", "off", "on")


class Settings(NamedTuple):
    """The choices that apply to every object of a run."""

    model: str
    epoch: float | None
    nongrav: str
    debias: bool | None


def settings(model: str, epoch: Any, nongrav: str, debias: bool | None) -> Settings:
    """The choices, refused at once if they cannot be met."""
    almanac()
    checked_model(model, "auto")
    if not isinstance(nongrav, str) or nongrav not in _RULES:
        raise InputError(f"nongrav must be one of {', '.join(_RULES)}, not {nongrav!r}")
    if epoch is not None:
        epoch = float(exactly(julian_dates(epoch, "epoch", "tdb"), "epoch", ()))
        check_covered(epoch, "epoch")
    return Settings(model, epoch, nongrav, None if debias is None else bool(debias))


def fit_batch(
    obs: Observations,
    chosen: Settings,
    threads: int | None = None,
    name: str | None = None,
    start: Orbit | None = None,
    watch: Callable[[], None] | None = None,
) -> list[Fit]:
    """A Fit for each object of `obs` in order of first appearance, or one for all under `name`.

    `watch` is called now and then during a long call, and raises to end it.
    """
    obs, names, sizes = _grouped(obs) if name is None else (obs, [name], [len(obs)])
    objects = {"n_obs": sizes, "comet": list(map(is_comet, names))}
    choices = chosen._asdict() | {"debias": chosen.debias is not False}
    choices["start"] = start and start._fields()
    found = fit_all(almanac(), native(obs), objects, choices, threads, watch)
    check_debiased(chosen.debias, found["n_debiased"], len(obs))

    parts = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
    owners = np.array(names, str).repeat(found["n_orbits"])
    about = {"object": owners, "model": np.array(found["orbit_models"], str)}
    orbits, fits = iter(Catalogue(found["orbits"] | about)), []
    verdicts = (found[key] for key in ("status", "message", "model", "remarks", "n_orbits"))
    each = zip(names, *verdicts, _split(found["residuals"], parts), slices(obs, parts), strict=True)
    for name, status, message, model, remarks, count, residuals, own in each:
        best = next(orbits) if count else None
        others = list(islice(orbits, max(count - 1, 0)))
        fields = name, status, message, model, best, others, residuals, own, remarks
        fits.append(Fit(*fields, _epoch_was_chosen=chosen.epoch is not None))
    return fits


def _grouped(obs: Observations) -> tuple[Observations, list[str], list[int]]:
    """The rows object by object, the objects' names, and how many rows each has."""
    objects = labels(obs.object)
    if (objects.codes[1:] < objects.codes[:-1]).any():
        obs = obs[objects.codes.argsort(kind="stable")]
    return obs, objects.names, np.bincount(objects.codes).tolist()
