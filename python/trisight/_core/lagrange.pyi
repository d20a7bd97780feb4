from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["roots"]

_Floats: TypeAlias = NDArray[np.float64]
_Columns: TypeAlias = dict[str, Any]

def roots(
    p: _Floats, q: _Floats, r: _Floats, cos_psi: _Floats, threads: int | None
) -> _Columns: ...
