"""A table of sightings."""

from __future__ import annotations

import builtins
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, floats, julian_dates, vectors
from .._base.labels import Flags, Labels, Texts, blank, joined, labels
from .._base.text import printable
from .._core import astrometry
from ..errors import InputError

_TEXTS = ("object", "site", "mode", "catalog", "program", "band", "observer_frame")
_UNITS = {
    "ra_deg": "deg",
    "dec_deg": "deg",
    "rms_ra_arcsec": "arcsec",
    "rms_dec_arcsec": "arcsec",
    "rms_corr": "",
    "rms_time_s": "s",
    "mag": "mag",
    "precision_time_s": "s",
    "precision_ra_arcsec": "arcsec",
    "precision_dec_arcsec": "arcsec",
}
_ABSENT: dict[str, Any] = {
    **dict.fromkeys(_TEXTS, ""),
    **dict.fromkeys(("jd_utc", *_UNITS, "observer_position"), np.nan),
    "deprecated": False,
    "line": 0,
}
_KINDS = {name: None if absent == "" else type(absent) for name, absent in _ABSENT.items()}
_KINDS["line"] = np.int64
_ROWS_SHOWN = 6


class Errors(NamedTuple):
    """Sigmas on the sky, without the clock's error and the factor for a crowded night."""

    sigma_ra_arcsec: Floats
    sigma_dec_arcsec: Floats
    #: "stated"; assumed for the "site", the "technique" or the "era", or by "default"; or raised to
    #: the "floor" or to the "rounding" of the position.
    source: Texts


class Observations:
    """Sightings as NumPy columns, in file order. What is not known is NaN or the empty text.

    `read_observations` makes one from a file or a table. To make one from arrays, name the columns
    below; a scalar stands for every row. A slice, a mask or an array of indices selects rows.
    """

    #: The unpacked designation ("433", "2024 YR4", "73P-C"), else the name as it was typed.
    object: Texts
    #: The MPC's code for the observatory.
    site: Texts
    jd_utc: Floats
    #: ICRF.
    ra_deg: Floats
    dec_deg: Floats
    #: Stated errors. That of RA is measured on the sky: it includes cos(Dec).
    rms_ra_arcsec: Floats
    rms_dec_arcsec: Floats
    rms_corr: Floats
    #: The random and the systematic error together: `rmsTime` and `uncTime` of ADES.
    rms_time_s: Floats
    mag: Floats
    band: Texts
    #: As ADES spells them: "CCD", "Gaia2", "02".
    mode: Texts
    catalog: Texts
    program: Texts
    #: The unit of the last digit reported. That of RA is in the coordinate, without cos(Dec).
    precision_time_s: Floats
    precision_ra_arcsec: Floats
    precision_dec_arcsec: Floats
    #: For an observer with no fixed site: "ICRF_KM", "ICRF_AU", "WGS84" or "ITRF", as in ADES.
    observer_frame: Texts
    #: (n, 3), in that frame's units.
    observer_position: Floats
    #: Superseded records, which are kept and never fitted.
    deprecated: Flags
    #: The line of the file, or the row of the table, counting from 1.
    line: NDArray[np.int64]
    #: One (line, reason) for each record that was not read. A selection of rows has none.
    skipped: list[tuple[int, str]]
    #: Where the rows came from.
    source: str
    # The other ADES fields, which only the writers use.
    _details: dict[str, Labels]

    def __init__(
        self,
        *,
        jd_utc: ArrayLike,
        ra_deg: ArrayLike,
        dec_deg: ArrayLike,
        site: ArrayLike,
        skipped: Iterable[tuple[int, str]] = (),
        source: str = "",
        **columns: ArrayLike,
    ) -> None:
        columns |= {"jd_utc": jd_utc, "ra_deg": ra_deg, "dec_deg": dec_deg, "site": site}
        arrays = {name: _converted(name, values) for name, values in columns.items()}
        lengths = {
            len(array)
            for name, array in arrays.items()
            if array.ndim > (name == "observer_position")
        }
        rows = max(lengths, default=1) if 0 not in lengths else 0
        arrays.setdefault("line", np.arange(1, rows + 1, dtype=np.int64))
        for name, absent in _ABSENT.items():
            setattr(self, name, _spread(name, arrays.get(name, absent), rows))
        self.skipped, self.source, self._details = list(skipped), source, {}

    @classmethod
    def concatenate(cls, parts: Iterable[Observations]) -> Observations:
        """The rows of `parts`, one table after another."""
        parts = list(parts)
        if not parts:
            return cls(jd_utc=[], ra_deg=[], dec_deg=[], site=[])
        whole = cls.__new__(cls)
        for name in _ABSENT:
            setattr(whole, name, np.concatenate([getattr(part, name) for part in parts]))
        whole.skipped = [entry for part in parts for entry in part.skipped]
        whole.source = ", ".join(dict.fromkeys(part.source for part in parts if part.source))
        whole._details = {
            name: joined([part._details.get(name) or blank(len(part)) for part in parts])
            for name in dict.fromkeys(name for part in parts for name in part._details)
        }
        return whole

    def columns(self) -> dict[str, NDArray[Any]]:
        """The columns by name."""
        return {name: getattr(self, name) for name in _ABSENT}

    def errors(self) -> Errors:
        """Each row's sigmas before a fit, whether stated or assumed, and what decided them."""
        found = astrometry.errors(native(self))
        return Errors(
            found["sigma_ra_arcsec"], found["sigma_dec_arcsec"], np.array(found["source"], str)
        )

    def replace(self, **columns: Any) -> Observations:
        """A table with these columns in place of this one's. The other columns are shared."""
        kept = {"skipped": self.skipped, "source": self.source, **self.columns()}
        changed = Observations(**{**kept, **columns})
        changed._details = dict(self._details)
        return changed

    def __len__(self) -> int:
        return len(self.line)

    def __getitem__(self, index: Any) -> Observations:
        if not isinstance(index, slice):
            index = self._indices(index)
        part = Observations.__new__(Observations)
        part.__dict__ = {name: getattr(self, name)[index] for name in _ABSENT}
        part.skipped, part.source = [], self.source
        part._details = {name: column.rows(index) for name, column in self._details.items()}
        return part

    def __add__(self, other: Observations) -> Observations:
        if not isinstance(other, Observations):
            return NotImplemented
        return Observations.concatenate([self, other])

    def __getstate__(self) -> builtins.object:
        details = {name: column.compact() for name, column in self._details.items()}
        return {**self.__dict__, "_details": details}

    def __repr__(self) -> str:
        names = labels(self.object).names
        of = printable(names[0] or "one object") if len(names) == 1 else f"{len(names):,} objects"
        title = f"{len(self):,} observation{'s' * (len(self) != 1)} of {of}"
        title += f" from {printable(self.source)}" if self.source else ""
        title += f" ({len(self.skipped):,} skipped)" if self.skipped else ""
        return "\n".join([title, *self._table()]) if len(self) else title

    def _indices(self, index: Any) -> NDArray[Any]:
        rows: NDArray[Any] = np.atleast_1d(index)
        if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "biu"):
            raise InputError(
                "select rows with a slice, a mask or indices, such as obs[obs.site == 'G96']; "
                "a column is an attribute, such as obs.ra_deg"
            )
        if rows.dtype.kind == "b" and len(rows) == len(self):
            return np.flatnonzero(rows)
        return rows if rows.size else rows.astype(np.intp)

    def _table(self) -> list[str]:
        from ..sky import format_date

        half = _ROWS_SHOWN // 2
        shown = self if len(self) <= _ROWS_SHOWN else self[[*range(half), *range(-half, 0)]]
        dates = format_date(shown.jd_utc, "millisecond")
        lines = [
            f"{printable(name):<14} {date:<23} {ra:11.6f} {dec:+11.6f}  {printable(site)}"
            for name, date, ra, dec, site in zip(
                shown.object, dates, shown.ra_deg, shown.dec_deg, shown.site, strict=True
            )
        ]
        if len(shown) < len(self):
            lines.insert(half, "...")
        return [f"{'object':<14} {'UTC':<23} {'ra_deg':>11} {'dec_deg':>11}  site", *lines]


def native(obs: Observations) -> dict[str, Any]:
    """The columns by name, each of the type that the extension takes."""
    return {name: np.asarray(getattr(obs, name), kind) for name, kind in _KINDS.items()}


def _converted(name: str, values: Any) -> NDArray[Any]:
    if name not in _ABSENT:
        raise InputError(f"Observations has no column {name}; it has {', '.join(_ABSENT)}")
    if name == "jd_utc":
        return julian_dates(values, name, "utc")
    if name == "observer_position":
        return vectors(values, name, 3)
    if name in _UNITS:
        return floats(values, name, _UNITS[name])
    try:
        return np.asarray(values, dtype=np.int64 if name == "line" else type(_ABSENT[name]))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} cannot be made a column: {error}") from None


def _spread(name: str, values: Any, rows: int) -> NDArray[Any]:
    shape = (rows, 3) if name == "observer_position" else (rows,)
    array: NDArray[Any] = np.asarray(values)
    if array.shape == shape:
        return array
    if array.shape not in ((), shape[1:]):
        raise InputError(f"{name} has the shape {array.shape}, where the table needs {shape}")
    return np.full(shape, array)
