"""Fitting all the objects of a table in one call of the extension."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, julian_dates
from .._base.labels import labels
from .._core.fit import fit_all
from ..ephemeris import _photometry
from ..errors import ImpactError, InputError
from ..observations._sightlines import sightlines
from ..orbit import Orbit
from ..orbit._fit import Fit
from ..orbit._parts import exactly
from ..residuals import _COLUMNS, Residuals, _sightings, _split
from ..sky._bodies import check_covered, system
from ._parts import Verdict, observations_of, orbits_of

if TYPE_CHECKING:
    from ..observations import Observations

_RULES = ("auto", "off", "on")
_COMET = re.compile(r"[CPDX]/-?\d|\d+[PD]($|[-/])")


class Settings(NamedTuple):
    """The choices that apply to every object of a run."""

    model: str
    epoch: float | None
    nongrav: str
    debias: bool | None


def settings(model: str, epoch: Any, nongrav: str, debias: bool | None) -> Settings:
    """The choices, refused at once if they cannot be met."""
    system(model)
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
    merge: bool = False,
    start: Orbit | None = None,
    watch: Callable[[], None] | None = None,
) -> list[Fit]:
    """A Fit for each object of `obs` in order of first appearance, or one for all if `merge`.

    `watch` is called now and then during a long call, and raises to end it.
    """
    obs, names, ends = _grouped(obs, merge)
    sizes = np.diff(ends, prepend=0)
    comets = np.array([_is_comet(name) for name in names], dtype=bool)
    lines = sightlines(obs, chosen.debias, merge)
    verdicts, orbits, samples, table = fit_all(
        *(system(chosen.model), _sightings(lines), ends, comets),
        *(chosen.nongrav, None if start is None else start._row(), threads, watch),
    )
    table, owner = table.reshape(-1, _COLUMNS), np.arange(len(names)).repeat(sizes)
    parts = list(map(slice, (ends - sizes).tolist(), ends.tolist()))
    reasons: list[dict[int, str]] = [{} for _ in names]
    for row, reason in lines.reasons.items():
        reasons[owner[row]][row - parts[owner[row]].start] = reason
    traits = _traits(obs, table, owner, names, comets)
    each = zip(
        verdicts,
        orbits_of(orbits, samples, verdicts, traits, chosen.model),
        _split(table, parts, reasons),
        observations_of(obs, parts),
        strict=True,
    )
    return [_fit(name, chosen, *found) for name, found in zip(names, each, strict=True)]


def _fit(
    name: str,
    chosen: Settings,
    verdict: Verdict,
    orbits: list[Orbit],
    residuals: Residuals,
    obs: Observations,
) -> Fit:
    status, message, _ = verdict
    if status == "failed" and residuals.reasons:
        message += _unusable(obs, residuals.reasons)
    if chosen.epoch is not None:
        orbits, message = _at_epoch(orbits, chosen.epoch, message)
    best = orbits[0] if orbits else None
    return Fit(name, status, message, chosen.model, best, orbits[1:], residuals, obs)


def _grouped(obs: Observations, merge: bool) -> tuple[Observations, list[str], Any]:
    """The rows object by object, the objects' names, and where each one's rows end."""
    objects = labels(obs.object)
    if merge:
        return obs, [_chief(list(objects.names))], np.array([len(obs)], dtype=np.int64)
    if (objects.codes[1:] < objects.codes[:-1]).any():
        obs = obs[objects.codes.argsort(kind="stable")]
    return obs, list(objects.names), np.bincount(objects.codes).cumsum(dtype=np.int64)


def _chief(names: list[str]) -> str:
    """Of one object's names: a number before a designation before any other, then by spelling."""

    def rank(name: str) -> tuple[bool, bool, bool, str]:
        numbered = re.fullmatch(r"\d+([PDI](-[A-Z]+)?)?", name)
        return not numbered, not _is_comet(name), not re.match(r"\w{4} ", name), name or "~"

    return min(names, key=rank, default="")


def _is_comet(name: str) -> bool:
    return _COMET.match(name) is not None


def _traits(
    obs: Observations, table: Floats, owner: Any, names: list[str], comets: Any
) -> Iterator[dict[str, Any]]:
    """For each object, the fields that all its orbits share."""
    slopes = np.where(comets, _photometry.DEFAULT_COMET_SLOPE, np.nan)
    used, distance, r, phase = table[:, 3:].T
    above = _photometry.above_absolute(r, distance, phase, _photometry.DEFAULT_G, slopes[owner])
    above[used == 0] = np.nan
    magnitudes = _photometry.absolute_magnitudes(obs, above, owner, len(names))
    for name, h, comet in zip(names, magnitudes.tolist(), comets.tolist(), strict=True):
        yield {
            "object": name,
            "h_mag": h if h == h else None,
            "g_slope": _photometry.DEFAULT_G,
            "comet_slope": _photometry.DEFAULT_COMET_SLOPE if comet else None,
        }


def _unusable(obs: Observations, reasons: dict[int, str]) -> str:
    row, reason = next(iter(reasons.items()))
    return f" ({len(reasons)} of {len(obs)} could not be used; line {obs.line[row]}: {reason})"


def _at_epoch(orbits: list[Orbit], epoch: float, message: str) -> tuple[list[Orbit], str]:
    try:
        return [orbit.at(epoch) for orbit in orbits], message
    except ImpactError as error:
        return orbits, f"{message}; the epoch is not the one asked for, as {error}"
