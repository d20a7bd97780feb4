from numpy.typing import ArrayLike

from ._types import Floats, Threads

def propagate_one(state: list[float], dt: ArrayLike, gm: ArrayLike) -> Floats | None: ...
def propagate(
    states: Floats, dt: Floats, gm: Floats, out: Floats, threads: Threads
) -> int | None: ...
def to_elements(
    states: Floats, epoch: Floats, gm: Floats, out: Floats, threads: Threads
) -> int | None: ...
def from_elements(
    elements: Floats, epoch: Floats, gm: Floats, out: Floats, threads: Threads
) -> int | None: ...
def lambert(
    route: tuple[bool, int, bool],
    positions: Floats,
    dt: Floats,
    gm: Floats,
    out: Floats,
    threads: Threads,
) -> int | None: ...
