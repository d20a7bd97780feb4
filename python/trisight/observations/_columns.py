"""What the tables of optical and of radar rows share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import floats, julian_dates, vectors
from .._base.labels import Labels, Texts, blank, joined, labels
from .._base.text import printable
from ..errors import InputError

_ROWS_SHOWN = 6


class Table:
    """Named NumPy columns of one length."""

    #: Each column's value in a row that has none, and the units of the columns of numbers.
    _absent: ClassVar[dict[str, Any]]
    _units: ClassVar[dict[str, str]]
    #: Of a selection and of a column, for a message.
    _examples: ClassVar[tuple[str, str]]
    line: NDArray[np.int64]
    # The other ADES fields, which only the writers use.
    _details: dict[str, Labels]

    def columns(self) -> dict[str, NDArray[Any]]:
        """The columns by name."""
        return {name: getattr(self, name) for name in self._absent}

    def __len__(self) -> int:
        return len(self.line)

    def __getstate__(self) -> object:
        details = {name: column.compact() for name, column in self._details.items()}
        return {**self.__dict__, "_details": details}

    def _fill(self, columns: Mapping[str, Any]) -> None:
        """Take these columns, of which a scalar stands for every row."""
        arrays = {name: self._converted(name, values) for name, values in columns.items()}
        lengths = {
            len(array)
            for name, array in arrays.items()
            if array.ndim > (name == "observer_position")
        }
        rows = max(lengths, default=1) if 0 not in lengths else 0
        arrays.setdefault("line", np.arange(1, rows + 1, dtype=np.int64))
        for name, absent in self._absent.items():
            vars(self)[name] = _spread(name, arrays.get(name, absent), rows)
        vars(self)["_details"] = {}

    def _converted(self, name: str, values: Any) -> NDArray[Any]:
        if name not in self._absent:
            known = ", ".join(self._absent)
            raise InputError(f"{type(self).__name__} has no column {name}; it has {known}")
        if name == "jd_utc":
            return julian_dates(values, name, "utc")
        if name == "observer_position":
            return vectors(values, name, 3)
        if name in self._units:
            return floats(values, name, self._units[name])
        try:
            return np.asarray(values, np.int64 if name == "line" else type(self._absent[name]))
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"{name} cannot be made a column: {error}") from None

    @classmethod
    def _selected(cls, table: Self, index: Any) -> Self:
        if not isinstance(index, slice):
            index = table._indices(index)
        part = cls.__new__(cls)
        details = {name: column.rows(index) for name, column in table._details.items()}
        vars(part).update({name: getattr(table, name)[index] for name in cls._absent})
        vars(part)["_details"] = details
        return part

    @classmethod
    def _joined(cls, parts: Sequence[Self]) -> Self:
        whole = cls.__new__(cls)
        for name in cls._absent:
            vars(whole)[name] = np.concatenate([getattr(part, name) for part in parts])
        vars(whole)["_details"] = {
            name: joined([part._details.get(name) or blank(len(part)) for part in parts])
            for name in dict.fromkeys(name for part in parts for name in part._details)
        }
        return whole

    def _indices(self, index: Any) -> NDArray[Any]:
        rows: NDArray[Any] = np.atleast_1d(index)
        if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "biu"):
            raise InputError(
                "select rows with a slice, a mask or indices, such as {}; "
                "a column is an attribute, such as {}".format(*self._examples)
            )
        if rows.dtype.kind == "b" and len(rows) == len(self):
            return np.flatnonzero(rows)
        return rows if rows.size else rows.astype(np.intp)

    def _shown(self, title: str, heading: str, rest: Callable[[int], str]) -> str:
        """The first and last rows under a title: each one's object and time, then the `rest`."""
        from ..sky import format_date

        half, columns = _ROWS_SHOWN // 2, self.columns()
        rows = list(range(len(self)) if len(self) <= _ROWS_SHOWN else range(-half, half))
        rows.sort(key=lambda row: row % len(self))
        dates = format_date(columns["jd_utc"][rows], "millisecond") if rows else []
        lines = [
            f"{printable(columns['object'][row]):<14} {date:<23} {rest(row)}"
            for row, date in zip(rows, dates, strict=True)
        ]
        if len(rows) < len(self):
            lines.insert(half, "...")
        return "\n".join([title, *[f"{'object':<14} {'UTC':<23} {heading}"] * bool(rows), *lines])


def kinds_of(absent: Mapping[str, Any]) -> dict[str, Any]:
    """The type that the extension takes each column in."""
    kinds = {name: None if value == "" else type(value) for name, value in absent.items()}
    return kinds | {"line": np.int64}


def whose(*columns: Texts) -> str:
    """The object that these columns name, or how many they name."""
    names = list({name: None for column in columns for name in labels(column).names})
    return printable(names[0] or "one object") if len(names) == 1 else f"{len(names):,} objects"


def _spread(name: str, values: Any, rows: int) -> NDArray[Any]:
    shape = (rows, 3) if name == "observer_position" else (rows,)
    array: NDArray[Any] = np.asarray(values)
    if array.shape == shape:
        return array
    if array.shape not in ((), shape[1:]):
        raise InputError(f"{name} has the shape {array.shape}, where the table needs {shape}")
    return np.full(shape, array)
