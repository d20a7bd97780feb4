"""One object's sight lines: from astrometry, or from a textbook's table."""

from __future__ import annotations

import io
import warnings
from collections import Counter
from dataclasses import dataclass, field

import erfa
import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import OBLIQUITY
from ..._base.files import name_of, text_pieces, whole_text
from ...errors import InputError, TrisightWarning
from ...formats import read_observations
from ...formats._astrometry._textbook import is_textbook, read_textbook
from ...observations import Observations
from ...observations._designations import canonical
from ...observations._reduction import reduced
from ...sky import body_state

_TEXTBOOK_SIGMA_ARCSEC = 1.0
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Track:
    """One object's observations, in file order."""

    name: str
    jd_tdb: Floats
    directions: Floats
    #: Heliocentric, au.
    observers: Floats
    sigma_arcsec: Floats
    sites: list[str]
    #: Why each row that cannot be used cannot.
    reasons: dict[int, str]
    equinox: str = "J2000"
    #: Of the ecliptic of that equinox, radians.
    obliquity: float = OBLIQUITY
    #: The axes of that equinox, as rows of ICRF components.
    axes: Floats = field(default_factory=lambda: np.eye(3))

    def usable(self) -> np.ndarray:
        """The rows that can be used, in order of time."""
        rows = np.setdiff1d(np.arange(len(self.jd_tdb)), list(self.reasons))
        return rows[np.argsort(self.jd_tdb[rows], kind="stable")]

    def take(self, rows: np.ndarray) -> tuple[Floats, Floats, Floats]:
        """The times, directions and observers of `rows`."""
        return self.jd_tdb[rows], self.directions[rows], self.observers[rows]


def read_track(path: str, wanted: str | None, merge: bool) -> Track:
    """The track of the `wanted` object, of all rows if `merge`, or else of the best observed."""
    name = name_of(path)
    text = whole_text(text_pieces(path), name)
    if is_textbook(text):
        book = read_textbook(text, name)
        sigma, sites = np.full(len(book.jd_tdb), _TEXTBOOK_SIGMA_ARCSEC), [""] * len(book.jd_tdb)
        return Track(name, sigma_arcsec=sigma, sites=sites, reasons={}, **book._asdict())
    file = io.StringIO(text)
    file.name = name
    obs = read_observations(file)
    if obs.skipped:
        line, why = obs.skipped[0]
        _warn(f"{name}: {len(obs.skipped)} of its records were not read; line {line}: {why}")
    return _astrometry(obs if merge else _one_object(obs, wanted))


def _warn(message: str) -> None:
    warnings.warn(message, TrisightWarning, stacklevel=2)


def _one_object(obs: Observations, wanted: str | None) -> Observations:
    names = [name for name, _ in Counter(obs.object.tolist()).most_common()]
    if wanted is None and len(names) > 1:
        cure = "name another with --object, or join them with --merge"
        _warn(f"{obs.source} holds {len(names)} objects; taking {names[0]}: {cure}")
    if wanted is None:
        return obs[obs.object == names[0]] if names else obs
    for name in (wanted, canonical(wanted)):
        if name in names:
            return obs[obs.object == name]
    some = ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
    raise InputError(f"{obs.source} holds no object {wanted!r}; it has {some}")


def _astrometry(obs: Observations) -> Track:
    lines = reduced(obs)
    earth = body_state("earth", np.where(lines.usable, lines.jd_tdb, np.nan))[:, :3]
    with np.errstate(invalid="ignore"):
        directions = erfa.s2c(lines.ra_rad, lines.dec_rad)
    name = str(obs.object[0]) if len(obs) and obs.object[0] else obs.source
    observers, sigma = (
        earth + lines.observer_au,
        np.maximum(lines.sigma_ra_arcsec, lines.sigma_dec_arcsec),
    )
    return Track(name, lines.jd_tdb, directions, observers, sigma, obs.site.tolist(), lines.reasons)
