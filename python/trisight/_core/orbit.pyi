from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .data import Almanac

__all__ = ["earth_moid_au", "impacts", "is_covariance", "is_finite", "traits"]

_Floats: TypeAlias = NDArray[np.float64]
_Columns: TypeAlias = dict[str, Any]

def is_finite(values: _Floats) -> bool: ...
def is_covariance(matrix: _Floats) -> bool: ...
def traits(orbit: _Columns) -> _Columns: ...
def earth_moid_au(almanac: Almanac, jd_tdb: float, state: Sequence[float]) -> float: ...
def impacts(almanac: Almanac, seen: list[tuple[_Columns, float]]) -> list[_Columns | None]: ...
