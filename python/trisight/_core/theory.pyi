from collections.abc import Sequence

from ._types import Columns, Floats, Threads
from .data import Almanac

GM: dict[str, float]

def evolve(
    almanac: Almanac, starts: Columns, jd_tdb: Floats, names: Sequence[str], threads: Threads
) -> Columns: ...
def secular_rates(pairs: Columns, threads: Threads) -> Columns: ...
def stepwise(bodies: Columns, days: Floats, step: float) -> Columns: ...
