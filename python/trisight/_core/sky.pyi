from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .data import Almanac

__all__ = [
    "body_states",
    "geodetic",
    "horizontal",
    "itrf_km",
    "orientation",
    "site_states",
    "sky_axes",
    "station",
]

_Floats: TypeAlias = NDArray[np.float64]
_Columns: TypeAlias = dict[str, Any]

def body_states(almanac: Almanac, name: str, jd_tdb: _Floats) -> _Floats: ...
def site_states(almanac: Almanac, itrf_km: Sequence[float], jd_utc: _Floats) -> _Floats: ...
def horizontal(almanac: Almanac, itrf_km: Sequence[float], columns: _Columns) -> _Columns: ...
def orientation(almanac: Almanac, jd_utc: _Floats) -> _Columns: ...
def station(almanac: Almanac, code: str) -> _Columns | None: ...
def geodetic(itrf_km: Sequence[float]) -> dict[str, float]: ...
def itrf_km(
    lon_deg: float, lat_deg: float, height_m: float
) -> tuple[float, float, float] | None: ...
def sky_axes(directions: _Floats) -> _Columns: ...
