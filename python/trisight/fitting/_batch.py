"""Fitting all the objects of a table in one call of the extension."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np

from .._base.data import almanac
from .._core.fit import fit_all
from ..observations import Observations
from ..observations._choices import Ruling, lasting, ruled, ruling_on
from ..observations._designations import is_comet
from ..observations._radar import NO_RADAR
from ..observations._reduction import check_debiased
from ..observations._slices import runs, slices
from ..observations._table import owners, with_radar
from ..orbit import Catalogue
from ..orbit._fit import Fit
from ..residuals._rows import _split
from ._settings import Settings


def fit_batch(
    obs: Observations,
    chosen: Settings,
    threads: int | None = None,
    name: str | None = None,
    ruling: Ruling | None = None,
    watch: Callable[[], None] | None = None,
) -> list[Fit]:
    """A Fit for each object of `obs` in order of first appearance, or one for all under `name`.

    A `ruling` on that one's rows replaces what the chosen words come to. `watch` is called now
    and then during a long call, and raises to end it.
    """
    obs, names, sizes, n_radar = (
        _grouped(obs) if name is None else (obs, [name], [len(obs)], [len(obs.radar)])
    )
    objects: dict[str, Any] = {
        "n_obs": sizes,
        "n_radar": n_radar,
        "comet": list(map(is_comet, names)),
    }
    starts, choices, debias = chosen.starts or {}, chosen.choices, chosen.debias is not False
    objects["start"] = {k: starts[name]._fields() for k, name in enumerate(names) if name in starts}
    if ruling is None and choices:
        ruling = ruling_on(obs, choices)
    control = chosen._asdict() | {"debias": debias, "reject_chi2": choices.reject_chi2}
    columns = ruled(obs, choices.sigmas, ruling)
    found = fit_all(almanac(), columns, objects, control, threads, watch)
    check_debiased(chosen.debias, found["n_debiased"], len(obs))

    parts = runs(sizes)
    named = np.array(names, str).repeat(found["n_orbits"])
    about = {"object": named, "model": np.array(found["orbit_models"], str)}
    orbits, fits = iter(Catalogue(found["orbits"] | about)), []
    keys = "status", "message", "model", "remarks", "n_orbits", "resisting"
    tables = slices(obs, parts, n_radar)
    each = zip(
        names,
        *map(found.__getitem__, keys),
        _split(found, parts, n_radar),
        tables,
        parts,
        strict=True,
    )
    beside: dict[str, Any] = {"_epoch_was_chosen": chosen.epoch is not None, "_debias": debias}
    for name, status, message, model, remarks, count, resisting, residuals, own, rows in each:
        best = next(orbits) if count else None
        others = list(islice(orbits, max(count - 1, 0)))
        fields = name, status, message, model, best, others, residuals, own, remarks
        made = choices if ruling is None else lasting(own, choices, ruling.optical[rows])
        fits.append(Fit(*fields, dict(chosen.constrain), made, resisting, **beside))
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
