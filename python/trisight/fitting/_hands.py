"""The keywords by which a user overrules a fit, checked against the observations."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.labels import Flags, labels
from .._base.text import first_few, printable
from ..errors import InputError, TrisightWarning
from ..observations import Observations
from ..observations._choices import USUAL_REJECT_CHI2, Choices, Ruling, ruling_on
from ..observations._designations import canonical
from ..observations._selection import spelled_out
from ..orbit import Catalogue, Orbit
from ..orbit._parts import number
from ..sky._sites import is_listed

if TYPE_CHECKING:
    from ..formats._astrometry._stream import ObjectBatches
    from ._settings import Settings

_LARGEST_SIGMA_ARCSEC = 3600.0
_NAMES_SHOWN = 3


def choices_for(
    tables: Iterable[Observations],
    exclude: Any = None,
    keep: Any = None,
    sigmas: Any = None,
    reject_chi2: Any = USUAL_REJECT_CHI2,
) -> Choices:
    """Choices in words. `tables` are gone through once for each that needs it."""
    limit = math.inf if str(reject_chi2) == "inf" else number(reject_chi2, "reject_chi2")
    if limit <= 0:
        raise InputError(f"reject_chi2 must be above 0, not {limit:g}; inf rejects nothing")
    out, kept = (
        spelled_out(_words(*pair), tables) for pair in ((exclude, "exclude"), (keep, "keep"))
    )
    return Choices(out, kept, _sigmas({} if sigmas is None else sigmas, tables), limit)


def overruled(chosen: Settings, batches: ObjectBatches, start: Any, *choices: Any) -> Settings:
    """The settings of a survey, with the saved orbits to `start` from and its `choices`."""
    chosen = chosen._replace(choices=choices_for(batches, *choices))
    if start is None:
        return chosen
    return chosen._replace(starts=orbits_for(batches.names, start, "the fit starts from nothing"))


def ruling_for(
    obs: Observations, exclude: Any, keep: Any, sigmas: Any, reject_chi2: Any
) -> tuple[Choices, Ruling | None]:
    """The same for one table, whose rows may also be given by a mask or by their numbers."""
    if exclude is None and keep is None:
        return choices_for([obs], None, None, sigmas, reject_chi2), None
    (out, out_rows), (kept, kept_rows) = _split(exclude, "exclude", obs), _split(keep, "keep", obs)
    choices = choices_for([obs], out, kept, sigmas, reject_chi2)
    return choices, ruling_on(obs, choices, (out_rows, kept_rows))


def orbits_for(names: list[str], saved: Any, otherwise: str) -> dict[str, Orbit]:
    """The orbit of each object among those `saved`. A lone orbit serves a lone object of any name.

    A warning says what is done `otherwise` for those that have none.
    """
    from ..formats import read_catalogue

    if isinstance(saved, str | os.PathLike) or hasattr(saved, "read"):
        saved = read_catalogue(saved)
    elif not isinstance(saved, Catalogue):
        saved = Catalogue.from_orbits([saved] if isinstance(saved, Orbit) else saved)
    if len(names) == len(saved) == 1:
        return {names[0]: saved[0]}
    wanted = {canonical(name): name for name in names} | {name: name for name in names}
    rows = np.flatnonzero(np.isin(saved.object, list(wanted)) & np.isfinite(saved.epoch))
    found = {wanted[orbit.object]: orbit for orbit in saved[rows[::-1]]}
    if missing := [name for name in names if name not in found]:
        shown = first_few(map(repr, missing), len(missing), _NAMES_SHOWN)
        if not found:
            raise InputError(f"none of the saved orbits is that of {shown}: check the file")
        warnings.warn(f"there is no saved orbit of {shown}; {otherwise}", TrisightWarning, 3)
    return found


def _words(given: Any, name: str) -> list[str]:
    words = [] if given is None else [given] if isinstance(given, str) else given
    if not isinstance(words, Iterable) or not all(isinstance(word, str) for word in words):
        raise InputError(
            f'for many objects, {name} takes words, such as ["G96", "2024-12-27", "line:17"]'
        )
    return list(words)


def _split(given: Any, name: str, obs: Observations) -> tuple[list[str], Flags]:
    """The words among what is `given`, and the mask of the rest."""
    mask, words = np.zeros(len(obs), bool), []
    if isinstance(given, slice):
        given = range(len(obs))[given]
    if given is None or isinstance(given, str):
        return _words(given, name), mask
    if not isinstance(given, np.ndarray) or given.dtype.kind in "OU":
        items = list(given) if np.iterable(given) else [given]
        words = [str(item) for item in items if isinstance(item, str)]
        given = [item for item in items if not isinstance(item, str)]
    rows = np.atleast_1d(given)
    if rows.dtype.kind == "b" and rows.shape == mask.shape:
        return words, rows
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise InputError(
            f"{name} must be a mask of all {len(obs):,} observations, their row numbers, or words "
            'such as "G96"'
        )
    for row in rows[(rows >= len(obs)) | (rows < -len(obs))][:1]:
        raise InputError(
            f"{name} has the row {row}, and the rows are 0 to {len(obs) - 1}; for a line of the "
            f'file, write "line:{row}"'
        )
    mask[rows.astype(np.intp)] = True
    return words, mask


def _sigmas(given: Any, tables: Iterable[Observations]) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise InputError(f'sigmas must be a dict such as {{"G96": 0.5}}, not {given!r}')
    sites = {site for table in tables for site in labels(table.site).names} if given else set()
    sigmas = {}
    for typed, value in given.items():
        site = str(typed) if str(typed) in sites else str(typed).strip().upper().zfill(3)
        sigmas[site] = number(value, f"the sigma of site {printable(site)}", "arcsec")
        if not 0 < sigmas[site] <= _LARGEST_SIGMA_ARCSEC:
            raise InputError(
                f"the sigma of site {printable(site)} is {sigmas[site]:g} arcsec: give one above 0 "
                f"and up to {_LARGEST_SIGMA_ARCSEC:g}, or exclude the site"
            )
        if site not in sites:
            if not is_listed(site):
                raise InputError(f"a sigma is given for {site!r}, which is no site: check its code")
            notice = f"a sigma is given for site {site}, which has no observation here"
            warnings.warn(notice, TrisightWarning, 5)
    return sigmas
