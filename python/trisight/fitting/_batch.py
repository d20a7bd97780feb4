"""Fitting all the objects of a table in one call of the extension."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

import numpy as np

from .._base.data import almanac
from .._core.fit import fit_all
from ..observations import Observations
from ..observations._designations import is_comet
from ..observations._radar import NO_RADAR
from ..observations._reduction import check_debiased, native_with_radar
from ..observations._slices import runs, slices
from ..observations._table import owners, with_radar
from ..orbit import Catalogue, Orbit
from ..orbit._fit import Fit
from ..residuals import _split
from ._settings import Settings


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
    obs, names, sizes, n_radar = (
        _grouped(obs) if name is None else (obs, [name], [len(obs)], [len(obs.radar)])
    )
    objects = {"n_obs": sizes, "n_radar": n_radar, "comet": list(map(is_comet, names))}
    choices = chosen._asdict() | {"debias": chosen.debias is not False}
    choices["start"] = start and start._fields()
    found = fit_all(almanac(), native_with_radar(obs), objects, choices, threads, watch)
    check_debiased(chosen.debias, found["n_debiased"], len(obs))

    parts = runs(sizes)
    named = np.array(names, str).repeat(found["n_orbits"])
    about = {"object": named, "model": np.array(found["orbit_models"], str)}
    orbits, fits = iter(Catalogue(found["orbits"] | about)), []
    verdicts = (found[key] for key in ("status", "message", "model", "remarks", "n_orbits"))
    tables = slices(obs, parts, n_radar)
    each = zip(names, *verdicts, _split(found, parts, n_radar), tables, strict=True)
    for name, status, message, model, remarks, count, residuals, own in each:
        best = next(orbits) if count else None
        others = list(islice(orbits, max(count - 1, 0)))
        fields = name, status, message, model, best, others, residuals, own, remarks
        fits.append(
            Fit(*fields, dict(chosen.constrain), _epoch_was_chosen=chosen.epoch is not None)
        )
    return fits


def _grouped(obs: Observations) -> tuple[Observations, list[str], list[int], list[int]]:
    """The rows object by object, the objects' names, and each one's optical and radar counts."""
    (names, codes, echoed), radar = owners(obs), obs.radar
    if (codes[1:] < codes[:-1]).any():
        obs = with_radar(obs, NO_RADAR)[codes.argsort(kind="stable")]
    if radar:
        obs = with_radar(obs, radar[echoed.argsort(kind="stable")])
    sizes, n_radar = (np.bincount(of, minlength=len(names)).tolist() for of in (codes, echoed))
    return obs, names, sizes, n_radar
