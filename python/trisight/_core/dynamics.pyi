from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .data import Almanac

__all__ = ["carry", "ephemerides", "propagate"]

_Floats: TypeAlias = NDArray[np.float64]
_Columns: TypeAlias = dict[str, Any]

def propagate(
    almanac: Almanac, model: str, starts: _Columns, jd_tdb: _Floats, threads: int | None
) -> _Columns: ...
def carry(
    almanac: Almanac, catalogue: _Columns, jd_tdb: float, threads: int | None
) -> _Columns: ...
def ephemerides(
    almanac: Almanac,
    catalogue: _Columns,
    jd_utc: _Floats,
    itrf_km: Sequence[float],
    threads: int | None,
) -> _Columns: ...
