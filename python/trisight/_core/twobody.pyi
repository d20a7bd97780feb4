from numpy.typing import ArrayLike

from .._base.arrays import Floats

__all__ = ["from_elements", "lambert", "propagate", "propagate_one", "to_elements"]

def propagate_one(state: list[float], dt: ArrayLike, gm: ArrayLike) -> Floats | None: ...
def propagate(
    states: Floats, dt: Floats, gm: Floats, out: Floats, threads: int | None
) -> int | None: ...
def to_elements(
    states: Floats, epoch: Floats, gm: Floats, out: Floats, threads: int | None
) -> int | None: ...
def from_elements(
    elements: Floats, epoch: Floats, gm: Floats, out: Floats, threads: int | None
) -> int | None: ...
def lambert(
    route: tuple[bool, int, bool],
    positions: Floats,
    dt: Floats,
    gm: Floats,
    out: Floats,
    threads: int | None,
) -> int | None: ...
