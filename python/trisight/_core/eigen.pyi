from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["eig"]

_Floats: TypeAlias = NDArray[np.float64]
_Columns: TypeAlias = dict[str, Any]

def eig(matrices: _Floats, threads: int | None) -> _Columns: ...
