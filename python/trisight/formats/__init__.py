"""Reading and writing files of observations and of orbits. Names are imported on first use."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._astrometry._read import read_observations
    from ._astrometry._write import write_observations
    from ._catalogues._read import read_catalogue
    from ._orbits._dispatch import read_orbits
    from ._residuals import write_residuals
    from ._write_orbits import write_orbits

__all__ = [
    "read_catalogue",
    "read_observations",
    "read_orbits",
    "write_observations",
    "write_orbits",
    "write_residuals",
]

_HOMES = {
    "read_catalogue": "_catalogues._read",
    "read_observations": "_astrometry._read",
    "read_orbits": "_orbits._dispatch",
    "write_observations": "_astrometry._write",
    "write_orbits": "_write_orbits",
    "write_residuals": "_residuals",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return list(__all__)
