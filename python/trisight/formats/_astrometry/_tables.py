"""Observations from a dict of arrays, a pandas DataFrame, an astropy Table or a record array."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..._base.arrays import floats, julian_dates, vectors
from ..._base.constants import YEAR_1
from ..._base.files import plain
from ..._base.labels import labels
from ...errors import InputError
from ._cells import parsed, unknown
from ._fields import FIELDS, KINDS, UNKNOWN, Batch, Numbers, key
from ._jpl_radar import is_jpl_heading, jpl_reply
from ._time_headings import HEADINGS

_NAME = "the table"
# The unit to which a Quantity is converted.
_UNITS = {
    **dict.fromkeys(("ra_deg", "dec", "raStar", "decStar", "pa", "rmsPA"), "deg"),
    **dict.fromkeys(("rmsRA", "rmsDec", "deltaRA", "deltaDec", "dist", "precDec"), "arcsec"),
    **dict.fromkeys(("precision_ra_arcsec", "precision_dec_arcsec", "rmsDist"), "arcsec"),
    **dict.fromkeys(("rmsTime", "precision_time_s"), "s"),
    **dict.fromkeys(HEADINGS, "day"),
    "mag": "mag",
    **dict.fromkeys(("delay_us", "rmsDelay"), "us"),
    **dict.fromkeys(("doppler", "rmsDoppler"), "Hz"),
    "delay": "s",
    "frq": "MHz",
}


def table_batch(table: Any) -> Batch:
    """The rows of `table`, numbered from 1."""
    given: dict[str, Any] = {}
    others, named = [], list(_columns(table))
    if is_jpl_heading(headings := [heading for heading, _ in named]):
        return _jpl_rows(headings, [np.asarray(values, object) for _, values in named])
    for heading, values in named:
        field = FIELDS.get(key(heading))
        if field in ("ra", "ra_hours") and getattr(values, "unit", None) is not None:
            field = "ra_deg"
        if field is None:
            others.append(heading)
        elif field in given and key(heading) == given[field][0]:
            raise InputError(f"{_NAME} has two columns named {heading}: rename or remove one")
        elif field not in given or key(heading) == field.lower():
            given[field] = key(heading), _array(field, values)
    lengths = {field: len(array) for field, (_, array) in given.items() if array.ndim}
    if len(set(lengths.values())) > 1:
        counts = ", ".join(f"{field} {length}" for field, length in lengths.items())
        raise InputError(f"the columns of {_NAME} differ in length: {counts}")
    rows = max(lengths.values(), default=1)
    columns = {f: _column(f, np.broadcast_to(array, rows)) for f, (_, array) in given.items()}
    columns[UNKNOWN] = unknown([heading for heading in others if heading != "line"], rows)
    return Batch(np.arange(1, rows + 1, dtype=np.int64), columns, [], standard=False)


def _jpl_rows(headings: list[str], arrays: list[Any]) -> Batch:
    try:
        rows = np.column_stack(np.broadcast_arrays(*arrays))
    except ValueError:
        raise InputError(f"the columns of {_NAME} differ in length") from None
    return jpl_reply({"fields": headings, "data": rows.tolist()})


def _columns(table: Any) -> Iterator[tuple[str, Any]]:
    """Each column under its heading. One that knows what it is goes under that field's name."""
    if hasattr(table, "reset_index") and hasattr(table, "index"):
        table = table.reset_index() if set(table.index.names) - {None, *table.columns} else table
        items = table.items()
    elif isinstance(table, Mapping):
        items = table.items()
    elif headings := getattr(getattr(table, "dtype", None), "names", None):
        items = ((heading, table[heading]) for heading in headings)
    elif hasattr(table, "columns"):
        items = ((heading, table[heading]) for heading in table.columns)
    else:
        raise InputError(
            f"cannot read observations from {type(table).__name__}; give a path, an open file, "
            "a dict of arrays, a DataFrame or a Table"
        )
    for heading, values in items:
        field = FIELDS.get(key(str(heading)), "")
        if hasattr(values, "jd1") and field in HEADINGS:
            yield "jd", julian_dates(values, heading, "utc")
        elif KINDS.get(field) == "time" and _are_julian_dates(values):
            yield f"jd {HEADINGS[field].scale}", values
        elif hasattr(values, "transform_to"):
            yield from (("ra_deg", values.icrs.ra.deg), ("dec", values.icrs.dec.deg))
        elif heading == "observer_position":
            axes = np.moveaxis(vectors(values, heading, 3), -1, 0)
            yield from zip(("pos1", "pos2", "pos3"), axes, strict=True)
        else:
            yield str(heading), values


def _are_julian_dates(values: Any) -> bool:
    """As text, their last digits would pass for their precision."""
    is_float = getattr(getattr(values, "dtype", None), "kind", "") == "f"
    return is_float and bool((np.asarray(values) > YEAR_1).any())


def _array(field: str, values: Any) -> Any:
    if KINDS[field] in ("number", "rounded") and getattr(values, "unit", None) is not None:
        if field.startswith("pos"):
            raise InputError(f"{field} takes its unit from sys; give it as plain numbers")
        values = floats(values, field, _UNITS.get(field, ""))
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.empty((0, 0))
    if array.ndim > 1:
        raise InputError(f"the column {field} must have one value for each row")
    if np.ma.is_masked(values) and isinstance(values, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(values), None, array.astype(object))  # type: ignore[call-overload]
    return array


def _column(field: str, array: Any) -> Any:
    kind = array.dtype.kind
    if KINDS[field] in ("number", "rounded") and kind in "fiu":
        values = np.where(np.isfinite(array), array, np.nan).astype(np.float64)
        steps = np.full(len(array), np.nan)
        if kind == "f" and array.itemsize < 8:
            steps = np.abs(np.spacing(np.nan_to_num(array))).astype(np.float64)
        return None if np.isnan(values).all() else Numbers(values, steps, np.empty(0), [])
    if KINDS[field] == "text" and kind == "U" and len(array):
        return labels(array).renamed(lambda text: plain(text).strip())
    if kind == "M":
        array = np.datetime_as_string(array.astype("M8[us]"))
    return parsed(field, array.tolist())
