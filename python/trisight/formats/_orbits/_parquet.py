"""Orbits in Parquet: a catalogue's columns, bit for bit, with the elements beside them.

Files of every version must stay readable. A column may be added, since the reader ignores those it
does not know.
"""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..._base.constants import USUAL_G
from ..._base.endings import ending_of
from ..._base.files import Source, name_of, replacing
from ..._base.labels import Labels
from ..._core import MODELS
from ..._core.orbit import are_covariances
from ...errors import InputError
from ...orbit import Catalogue, Orbit
from ...orbit._columns import SPARSE, Columns, fields_of
from ...twobody import to_elements
from ._csv import STATE
from ._entries import Entry, Reading, entries_in, refusing
from ._summary import ELEMENTS

try:
    import pyarrow as pa
    import pyarrow.parquet as pq
except ImportError:
    raise InputError('Parquet needs pyarrow: pip install "trisight[parquet]"') from None

VERSION = 1
ROWS_A_GROUP = 2**16

_VERSION_KEY = b"trisight.format_version"
_TEXTS = ("object", "name", "model")
_OPTIONAL = ("h_mag", "g_slope", "comet_slope", "uncertainty_u", "last_jd_utc")
_NUMBER = pa.float64()
_VECTOR, _MATRIX = pa.list_(_NUMBER), pa.list_(pa.list_(_NUMBER))
_FORCE = pa.struct(
    dict.fromkeys(("a1", "a2", "a3", "delay_days"), _NUMBER)
    | {"law": pa.string(), "covariance": _MATRIX, "delay_covariance": _VECTOR}
)
_SCHEMA = pa.schema(
    {
        **dict.fromkeys(_TEXTS, pa.string()),
        **dict.fromkeys(("epoch_jd_tdb", *ELEMENTS, *_OPTIONAL, *STATE), _NUMBER),
        "covariance": _VECTOR,
        "nongrav": _FORCE,
        "considered": _FORCE,
        "samples": pa.struct({"states": _MATRIX, "weights": _VECTOR}),
        "nuclear": pa.struct({"m2": _NUMBER, "k2": _NUMBER}),
    },
    {_VERSION_KEY: str(VERSION)},
)
_READ = [name for name in _SCHEMA.names if name not in ELEMENTS]


def write(parts: Iterable[Columns], target: Source | None) -> None:
    """Write each of `parts` as a group of rows."""
    if ending_of(target) and name_of(target or "").lower().endswith(".gz"):
        raise InputError("Parquet is compressed already: leave .gz out of the name")
    with replacing(target, binary=True) as file:
        if isinstance(file, io.TextIOBase):
            raise InputError("a Parquet file is not text: open it in binary mode")
        with pq.ParquetWriter(file, _SCHEMA, use_dictionary=["model", *_OPTIONAL]) as writer:
            for part in parts:
                writer.write_table(pa.table(_arrays(part), _SCHEMA))


def _arrays(part: Columns) -> dict[str, Any]:
    count, covariance = len(part["epoch"]), part["covariance"]
    numbers = {key: part[key] for key in _OPTIONAL} | dict(zip(STATE, part["state"].T, strict=True))
    numbers |= vars(to_elements(part["state"], part["epoch"])) | {"epoch_jd_tdb": part["epoch"]}
    arrays = {key: pa.array(column, mask=np.isnan(column)) for key, column in numbers.items()}
    arrays |= {key: pa.array(part[key].tolist(), pa.string()) for key in _TEXTS}
    arrays |= {key: pa.nulls(count, _SCHEMA.field(key).type) for key in ("covariance", *SPARSE)}
    if covariance is not None:
        known = ~np.isnan(covariance[:, 0, 0])
        offsets = pa.array(36 * np.append(0, known.cumsum()), pa.int32(), np.append(~known, False))
        arrays["covariance"] = pa.ListArray.from_arrays(offsets, covariance[known].ravel())
    for key in filter(part.get, SPARSE):
        rows = (part[key].get(row) for row in range(count))
        listed = [own and {k: np.asarray(x).tolist() for k, x in own.items()} for own in rows]
        arrays[key] = pa.array(listed, _SCHEMA.field(key).type)
    return arrays


def opened(source: Source, name: str) -> Any:
    """The file for `parts`; or, if it holds some other table than ours, that as pieces of CSV."""
    with _reading(name):
        file = pq.ParquetFile(os.fsdecode(source) if isinstance(source, os.PathLike) else source)
    version = (file.schema_arrow.metadata or {}).get(_VERSION_KEY, b"1").decode("ascii", "replace")
    if version not in map(str, range(1, VERSION + 1)):
        raise InputError(
            f"{name} has format_version {version[:20]!r}, and this trisight reads only up to "
            f"{VERSION}: pip install --upgrade trisight"
        )
    # pandas drops the version, and its user may drop columns.
    names = set(file.schema_arrow.names)
    is_ours = names >= {"epoch_jd_tdb", *STATE} and names & {"covariance", *SPARSE}
    return file if is_ours else _as_text(file, name)


def _as_text(file: Any, name: str) -> Iterator[str]:
    from pyarrow.csv import WriteOptions, write_csv

    flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
    with _reading(name), file:
        for index, batch in enumerate(file.iter_batches(2**12, columns=flat, use_threads=False)):
            write_csv(batch, text := io.BytesIO(), WriteOptions(include_header=not index))
            yield text.getvalue().decode("utf-8", "replace")


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"{name} is Parquet that is damaged or cut short ({error})") from None


def decode(file: Any, reading: Reading) -> Iterator[Entry]:
    """The orbits."""
    for part in parts(file, reading):
        yield from entries_in(part, reading)


def parts(file: Any, reading: Reading) -> Iterator[Columns]:
    """The sound rows, as a catalogue's columns."""
    first, wanted = 1, [name for name in _READ if name in file.schema_arrow.names]
    with _reading(reading.name), file:
        for batch in file.iter_batches(2**14, columns=wanted, use_threads=False):
            yield _sound(_columns(batch), first, reading)
            first += len(batch)


def _columns(batch: Any) -> Columns:
    def column(name: str) -> Any:
        kind = _SCHEMA.field(name).type
        if name not in batch.schema.names or batch[name].null_count == len(batch):
            return pa.nulls(len(batch), kind)
        return batch[name] if name in SPARSE else batch[name].cast(kind)

    def texts(name: str, usual: str) -> Any:
        coded = column(name).fill_null(usual).dictionary_encode()
        return Labels(coded.dictionary.to_pylist(), coded.indices.to_numpy()).texts()

    numbers = {key: column(key).to_numpy(False) for key in ("epoch_jd_tdb", *_OPTIONAL, *STATE)}
    columns = {
        **{key: numbers[key] for key in _OPTIONAL},
        **{key: texts(key, "planets" * (key == "model")) for key in _TEXTS},
        "g_slope": np.where(np.isnan(numbers["g_slope"]), USUAL_G, numbers["g_slope"]),
        "epoch": numbers["epoch_jd_tdb"],
        "state": np.stack([numbers[key] for key in STATE], axis=1),
        "covariance": _covariances(column("covariance")),
    }
    for key in SPARSE:
        own = column(key)
        rows = np.flatnonzero(own.is_valid().to_numpy(False)).tolist()
        columns[key] = dict(zip(rows, own.drop_null().to_pylist(), strict=True))
    return columns


def _covariances(column: Any) -> Any:
    """NaN where there is none, and infinite where it is not 36 numbers."""
    if column.null_count == len(column):
        return None
    lengths = column.value_lengths().fill_null(0).to_numpy()
    entries = column.filter(pa.array(lengths == 36)).flatten().to_numpy(False)
    found = np.where(lengths == 0, np.nan, np.inf).repeat(36).reshape(-1, 6, 6)
    found[lengths == 36] = np.where(np.isnan(entries), np.inf, entries).reshape(-1, 6, 6)
    return found


def _sound(columns: Columns, first: int, reading: Reading) -> Columns:
    """Without the rows that `Orbit` refuses. Only the suspect ones are put to it."""
    state, covariance = columns["state"], columns["covariance"]
    sound = np.isfinite(state).all(axis=1) & state[:, :3].any(axis=1)
    sound &= np.isfinite(columns["epoch"]) & np.isin(columns["model"], MODELS)
    sound &= ~np.isinf([columns[key] for key in _OPTIONAL[:3]]).any(axis=0)
    if covariance is not None:
        sound &= np.isnan(covariance[:, 0, 0]) | are_covariances(covariance)
    for key in SPARSE:
        sound[list(columns[key])] = False
    for row in np.flatnonzero(~sound).tolist():
        with reading.trying(f"row {first + row}"), refusing("its orbit"):
            [fields] = fields_of(columns, range(row, row + 1))
            if covariance is not None and not np.isnan(covariance[row, 0, 0]):
                fields["covariance"] = covariance[row]
            Orbit(**fields)
            for key in filter(fields.get, SPARSE):
                columns[key][row] = vars(fields[key])
            sound[row] = True
    u = columns["uncertainty_u"]
    columns["uncertainty_u"] = np.where(np.isin(u, range(10)), u, np.nan)
    return columns if sound.all() else Catalogue(columns)[sound]._columns
