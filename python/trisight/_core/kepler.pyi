from numpy.typing import ArrayLike

from .._base.arrays import Floats

__all__ = ["convert", "convert_one", "sin_cos", "sin_cos_one"]

def convert_one(source: str, target: str, angle: ArrayLike, e: ArrayLike) -> float | None: ...
def convert(
    source: str, target: str, angle: Floats, e: Floats, out: Floats, threads: int | None
) -> int | None: ...
def sin_cos_one(mean: ArrayLike, e: ArrayLike) -> tuple[float, float] | None: ...
def sin_cos(
    mean: Floats, e: Floats, sin: Floats, cos: Floats, threads: int | None
) -> int | None: ...
