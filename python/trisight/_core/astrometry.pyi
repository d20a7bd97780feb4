from typing import Any, TypeAlias

from .data import Almanac

__all__ = ["CATALOGS", "catalog_name", "reduce", "tile"]

_Columns: TypeAlias = dict[str, Any]

CATALOGS: dict[str, str]

def reduce(almanac: Almanac, observations: _Columns, debias: bool) -> _Columns: ...
def catalog_name(text: str) -> str: ...
def tile(ra_rad: float, dec_rad: float) -> int: ...
