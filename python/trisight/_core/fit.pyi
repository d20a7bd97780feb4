from collections.abc import Callable
from typing import Any, TypeAlias

from .data import Almanac

__all__ = ["fit_all", "residuals"]

_Columns: TypeAlias = dict[str, Any]

def fit_all(
    almanac: Almanac,
    observations: _Columns,
    objects: _Columns,
    choices: _Columns,
    threads: int | None,
    watch: Callable[[], None] | None,
) -> _Columns: ...
def residuals(
    almanac: Almanac, observations: _Columns, orbit: _Columns, debias: bool
) -> _Columns: ...
