from collections.abc import Callable

from ._types import Columns, Threads
from .data import Almanac

def fit_all(
    almanac: Almanac,
    observations: Columns,
    objects: Columns,
    choices: Columns,
    threads: Threads,
    watch: Callable[[], None] | None,
) -> Columns: ...
def residuals(
    almanac: Almanac, observations: Columns, orbit: Columns, debias: bool, radius_km: float | None
) -> Columns: ...
def misses(
    almanac: Almanac, observations: Columns, orbit: Columns, debias: bool
) -> list[float]: ...
def clocks(
    almanac: Almanac, observations: Columns, orbit: Columns, debias: bool, rows: Columns
) -> Columns: ...
