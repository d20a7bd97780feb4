from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["FAULTS", "orbits_through"]

_Floats: TypeAlias = NDArray[np.float64]
_Columns: TypeAlias = dict[str, Any]

FAULTS: list[str]

def orbits_through(
    times: _Floats,
    directions: _Floats,
    observers: _Floats,
    method: str,
    gm: float,
    threads: int | None,
) -> _Columns: ...
