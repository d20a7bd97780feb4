"""Reading any file of orbits into a Catalogue."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import Any

from ..._base.files import Source, name_of
from ...errors import InputError
from ...orbit import Catalogue
from ...orbit._columns import Columns, joined
from .._orbits import _lines
from .._orbits._dispatch import module_of, opened
from .._orbits._entries import Reading
from . import _our_rows, _their_rows
from ._blocks import in_batches

_MPCORB_WIDTH = 202
# The formats that come in bulk. Any other is read an orbit at a time.
_READERS: dict[str, Callable[[Any, Reading], Iterator[Columns]]] = {
    "_lines": _lines.parts,
    "_csv": _our_rows.parts,
    "_tables": _their_rows.parts,
    "_lists_json": _their_rows.parts_of_json,
    "_parquet": lambda file, reading: module_of("_parquet").parts(file, reading),
}


def read_catalogue(source: Source) -> Catalogue:
    """The orbits of any file that `read_orbits` takes, with the same values, as columns.

    A damaged line or a failed fit is warned of and listed in `skipped`. A file that gives no orbit
    is an InputError.
    """
    reading = Reading(name_of(source), None)
    reading.skipped = []
    kind, content = opened(source, reading)
    if kind in _READERS:
        columns = joined(_READERS[kind](content, reading), _lines_in(source) * (kind == "_lines"))
    else:
        columns = joined(in_batches(module_of(kind).decode(content, reading)))
    found = len(columns.get("epoch", ())) > 0
    reading.conclude(found, stacklevel=3)
    if not found:
        raise InputError(f"{reading.name} holds no orbit")
    catalogue = Catalogue(columns)
    catalogue.skipped = reading.skipped
    return catalogue


def _lines_in(source: Source) -> int:
    """As many as an MPCORB.DAT of this size would have."""
    is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)
    return os.path.getsize(source) // _MPCORB_WIDTH if is_file else 0  # type: ignore[arg-type]
