from collections.abc import Sequence

from ._types import Columns, Floats, Threads
from .data import Almanac

def propagate(
    almanac: Almanac, model: str, starts: Columns, jd_tdb: Floats, threads: Threads
) -> Columns: ...
def carry(almanac: Almanac, catalogue: Columns, jd_tdb: float, threads: Threads) -> Columns: ...
def ephemerides(
    almanac: Almanac, catalogue: Columns, jd_utc: Floats, itrf_km: Sequence[float], threads: Threads
) -> Columns: ...
