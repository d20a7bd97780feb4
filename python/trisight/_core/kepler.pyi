from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["convert", "convert_one", "sin_cos", "sin_cos_one"]

_Floats: TypeAlias = NDArray[np.float64]

def convert_one(source: str, target: str, angle: ArrayLike, e: ArrayLike) -> float | None: ...
def convert(
    source: str, target: str, angle: _Floats, e: _Floats, out: _Floats, threads: int | None
) -> int | None: ...
def sin_cos_one(mean: ArrayLike, e: ArrayLike) -> tuple[float, float] | None: ...
def sin_cos(
    mean: _Floats, e: _Floats, sin: _Floats, cos: _Floats, threads: int | None
) -> int | None: ...
