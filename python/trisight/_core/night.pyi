from collections.abc import Sequence

from ._types import Columns
from .data import Almanac

def plan(almanac: Almanac, catalogue: Columns, options: Columns) -> Columns: ...
def dots(
    almanac: Almanac, orbit: Columns, observer: Columns, centre_deg: Sequence[float]
) -> Columns: ...
