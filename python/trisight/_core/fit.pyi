from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .dynamics import System

__all__ = ["fit_all", "residuals"]

def fit_all(
    system: System,
    sightings: Floats,
    ends: NDArray[np.int64],
    comets: NDArray[np.bool_],
    nongrav: str,
    start: list[float] | None,
    threads: int | None,
    watch: Callable[[], None] | None,
) -> tuple[list[tuple[str, str, int]], Floats, Floats, Floats]: ...
def residuals(system: System, orbit: list[float], sightings: Floats) -> Floats: ...
