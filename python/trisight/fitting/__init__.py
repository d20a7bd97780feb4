"""From observations to orbits."""

from __future__ import annotations

import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import checked_threads
from ..errors import FitError, InputError, TrisightWarning
from ..formats import read_observations
from ..formats._astrometry._stream import object_batches
from ..observations import Observations
from ..observations._choices import USUAL_REJECT_CHI2
from ..observations._designations import chief
from ..observations._table import owners
from ..orbit import Orbit
from ..orbit._fit import Fit
from ._batch import fit_batch
from ._compare import Comparison, compare
from ._hands import overruled, ruling_for
from ._pipeline import checked_executor
from ._settings import settings
from ._survey import Survey

if TYPE_CHECKING:
    from numpy.typing import NDArray

__all__ = ["Comparison", "Fit", "Fits", "compare", "fit", "fit_many", "fit_table"]

_NAMES_SHOWN = 4


def fit(
    obs: Any,
    model: str = "auto",
    epoch: Any = None,
    merge: bool = False,
    nongrav: str | Sequence[str] = "auto",
    start: Orbit | None = None,
    *,
    debias: bool | None = None,
    radar: bool = True,
    radius_km: Any = None,
    law: str | None = None,
    delay_days: Any = None,
    constrain: Mapping[str, Any] | None = None,
    exclude: Any = None,
    keep: Any = None,
    sigmas: Mapping[str, Any] | None = None,
    reject_chi2: float = USUAL_REJECT_CHI2,
) -> Fit:
    """The orbit of one object, from Observations or anything that `read_observations` takes.

    `model` is "two-body", "planets", "full" or "auto", which is "full" where the data can feel the
    16 heavy asteroids and else "planets". The fit's `model` names the one used.

    `epoch` is a Julian date in TDB; by default it is near the median observation. `merge` takes all
    rows as one object's, whatever their designations. `start` is an orbit to refine. `debias`
    removes the star catalogues' known errors first unless False; True warns if there are none.

    `nongrav` is "auto" (fit a non-gravitational force only if the data demand one), "off", "on", or
    the terms to fit, such as "A1,A2"; "DT" among them is the delay. `law` is "water", "co" or
    "inverse-square", and `delay_days` a delay to keep; by default the fit chooses both.

    `constrain` holds elements at the epoch: {"e": 1.0}, or any of "a_au", "q_au" and "i_deg".

    Radar is fitted unless `radar` is False. `radius_km` is for echoes from the surface; by default
    it is guessed from H. Radar alone needs a `start`, whose covariance is then the prior.

    `exclude` fits as if some rows were not there, and `keep` never rejects some. Each is a mask of
    `obs`, row numbers, or words: "G96", "line:17", "2024-12-27", "night:2024-12-27",
    "2024-12-27..2024-12-30", "G96@2024-12-27". `sigmas` gives sites' errors in arcseconds, as in
    {"G96": 0.5}. `reject_chi2` is the limit for an outlier.

    Raises `FitError`, saying why, if there is no orbit; its `fit` has the best attempt's residuals.
    Lines that could not be read are listed in the fit's `observations.skipped`.
    """
    chosen = settings(model, epoch, nongrav, debias, radar, radius_km, law, delay_days, constrain)
    if not isinstance(start, Orbit | None):
        raise InputError(f"start must be an Orbit, such as fit.orbit, not {type(start).__name__}")
    obs = read_observations(obs)
    if not merge:
        obs = _without_strangers(obs)
    names = owners(obs)[0]
    if len(names) > 1 and not merge:
        shown = ", ".join(map(repr, names[:_NAMES_SHOWN])) + ", ..." * (len(names) > _NAMES_SHOWN)
        raise InputError(
            f"{obs.source or 'the table'} holds {len(names)} objects ({shown}): use fit_many, "
            "or merge=True if they are one"
        )
    name, (choices, ruling) = chief(names), ruling_for(obs, exclude, keep, sigmas, reject_chi2)
    chosen = chosen._replace(choices=choices, starts={name: start} if start else None)
    [found] = fit_batch(obs, chosen, 1, name, ruling)
    found.observations.skipped = list(obs.skipped)
    if found.status == "failed":
        attempt = found if np.isfinite(found.residuals.chi2).any() else None
        raise FitError(f"{name or obs.source or 'the object'}: {found.message}", fit=attempt)
    return found


def fit_many(
    obs: Any,
    model: str = "auto",
    threads: int | None = None,
    executor: Any = None,
    *,
    epoch: Any = None,
    nongrav: str | Sequence[str] = "auto",
    debias: bool | None = None,
    radar: bool = True,
    radius_km: Any = None,
    law: str | None = None,
    delay_days: Any = None,
    constrain: Mapping[str, Any] | None = None,
    exclude: Any = None,
    keep: Any = None,
    sigmas: Mapping[str, Any] | None = None,
    reject_chi2: float = USUAL_REJECT_CHI2,
    start: Any = None,
) -> Fits:
    """A Fit for every object, in order of first appearance, each as soon as it is ready.

    An object without an orbit has the status "failed", and stops nothing. Those with radar alone
    come last. Files are read as they are needed. `executor` is a `concurrent.futures.Executor` or a
    Dask client to send chunks of objects to; `threads` is then the number that each chunk may use,
    by default 1. The results depend on neither. The other arguments are those of `fit`, but
    `exclude` and `keep` take only words, and `start` is any orbits or a file of them: each object
    starts from the one of its name.
    """
    chosen = settings(model, epoch, nongrav, debias, radar, radius_km, law, delay_days, constrain)
    survey = _survey_of(obs, threads, executor)
    chosen = overruled(chosen, survey.batches, start, exclude, keep, sigmas, reject_chi2)
    return Fits(survey.results(chosen, list), survey.batches.total, survey.batches.skipped)


def fit_table(
    obs: Any,
    model: str = "auto",
    threads: int | None = None,
    executor: Any = None,
    *,
    epoch: Any = None,
    nongrav: str | Sequence[str] = "auto",
    debias: bool | None = None,
    radar: bool = True,
    radius_km: Any = None,
    law: str | None = None,
    delay_days: Any = None,
    constrain: Mapping[str, Any] | None = None,
    exclude: Any = None,
    keep: Any = None,
    sigmas: Mapping[str, Any] | None = None,
    reject_chi2: float = USUAL_REJECT_CHI2,
    start: Any = None,
) -> dict[str, NDArray[Any]]:
    """What `fit_many` finds, as NumPy columns with one row an object: `pandas.DataFrame(table)`.

    The columns are those of `trisight fit --format csv`. What is not known is NaN or the empty
    text. If some lines of a file could not be read, a warning says how many.
    """
    from ._table import columns_of, joined

    chosen = settings(model, epoch, nongrav, debias, radar, radius_km, law, delay_days, constrain)
    survey = _survey_of(obs, threads, executor)
    chosen = overruled(chosen, survey.batches, start, exclude, keep, sigmas, reject_chi2)
    if (skipped := survey.batches.skipped) and not isinstance(obs, Observations):
        notice = f"{len(skipped):,} left out of {survey.batches.source}; {_first(skipped)}"
        warnings.warn(f"{notice}. read_observations(...).skipped lists all", TrisightWarning, 2)
    return joined(survey.results(chosen, columns_of))


class Fits(Iterator[Fit]):
    """The fits of `fit_many`, which can be gone through once."""

    #: How many objects there are in all.
    total: int
    #: One (line, reason) for each record of the input that was not read.
    skipped: list[tuple[int, str]]

    def __init__(
        self, chunks: Generator[list[Fit], None, None], total: int, skipped: list[tuple[int, str]]
    ) -> None:
        self.total, self.skipped = total, skipped
        self._chunks, self._fits = chunks, chain.from_iterable(chunks)

    def __next__(self) -> Fit:
        return next(self._fits)

    def close(self) -> None:
        """Give up the fits that have not been taken. Dropping the iterator does the same."""
        self._chunks.close()
        self._fits = chain()


def _without_strangers(obs: Observations) -> Observations:
    """The radar of objects that have no positions, where others have, goes to `skipped`."""
    if not obs.radar or not len(obs) or (own := np.isin(obs.radar.object, obs.object)).all():
        return obs
    others = zip(obs.radar.line[~own].tolist(), obs.radar.object[~own].tolist(), strict=True)
    why = "the radar record is of {!r}, which has no positions here; merge=True takes it in"
    lines = dict.fromkeys((line, why.format(name)) for line, name in others)
    return obs.replace(radar=obs.radar[own], skipped=sorted([*obs.skipped, *lines]))


def _survey_of(obs: Any, threads: int | None, executor: Any) -> Survey:
    threads, executor = checked_threads(threads), checked_executor(executor)
    batches = object_batches(obs)
    if batches.skipped and not batches.total:
        raise InputError(f"{batches.source} has no usable observation; {_first(batches.skipped)}")
    return Survey(batches, threads, executor)


def _first(skipped: list[tuple[int, str]]) -> str:
    return "line {}: {}".format(*skipped[0])
