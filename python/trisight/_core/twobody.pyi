from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["from_elements", "lambert", "propagate", "propagate_one", "to_elements"]

_Floats: TypeAlias = NDArray[np.float64]

def propagate_one(state: list[float], dt: ArrayLike, gm: ArrayLike) -> _Floats | None: ...
def propagate(
    states: _Floats, dt: _Floats, gm: _Floats, out: _Floats, threads: int | None
) -> int | None: ...
def to_elements(
    states: _Floats, epoch: _Floats, gm: _Floats, out: _Floats, threads: int | None
) -> int | None: ...
def from_elements(
    elements: _Floats, epoch: _Floats, gm: _Floats, out: _Floats, threads: int | None
) -> int | None: ...
def lambert(
    route: tuple[bool, int, bool],
    positions: _Floats,
    dt: _Floats,
    gm: _Floats,
    out: _Floats,
    threads: int | None,
) -> int | None: ...
