"""Perturbation theory: the planetary equations, secular rates, the linear many-body theory.

The modules are imported on first use.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import (
        geopotential,
        harmonics,
        integrals,
        manybody,
        minimax,
        planetary,
        planets,
        polynomials,
        radial,
        secular,
        special_cases,
    )

__all__ = [
    "geopotential",
    "harmonics",
    "integrals",
    "manybody",
    "minimax",
    "planetary",
    "planets",
    "polynomials",
    "radial",
    "secular",
    "special_cases",
]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f".{name}", __name__)


def __dir__() -> list[str]:
    return list(__all__)
