"""Fitting all the objects of a table in one call of the extension."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import julian_dates
from .._base.data import almanac, check_covered, checked_model
from .._core.fit import fit_all
from ..errors import InputError
from ..observations import Observations
from ..observations._designations import is_comet
from ..observations._radar import NO_RADAR, native_radar
from ..observations._reduction import check_debiased
from ..observations._slices import runs, slices
from ..observations._table import native, owners, with_radar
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
    obs, names, sizes, n_radar = (
        _grouped(obs) if name is None else (obs, [name], [len(obs)], [len(obs.radar)])
    )
    objects = {"n_obs": sizes, "n_radar": n_radar, "comet": list(map(is_comet, names))}
    choices = chosen._asdict() | {"debias": chosen.debias is not False}
    choices["start"] = start and start._fields()
    rows = native(obs) | {"radar": native_radar(obs.radar) if len(obs.radar) else None}
    found = fit_all(almanac(), rows, objects, choices, threads, watch)
    check_debiased(chosen.debias, found["n_debiased"], len(obs))

    parts = runs(sizes)
    named = np.array(names, str).repeat(found["n_orbits"])
    about = {"object": named, "model": np.array(found["orbit_models"], str)}
    orbits, fits = iter(Catalogue(found["orbits"] | about)), []
    verdicts = (found[key] for key in ("status", "message", "model", "remarks", "n_orbits"))
    tables = slices(obs, parts, n_radar)
    each = zip(names, *verdicts, _split(found["residuals"], parts), tables, strict=True)
    for name, status, message, model, remarks, count, residuals, own in each:
        best = next(orbits) if count else None
        others = list(islice(orbits, max(count - 1, 0)))
        fields = name, status, message, model, best, others, residuals, own, remarks
        fits.append(Fit(*fields, _epoch_was_chosen=chosen.epoch is not None))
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
