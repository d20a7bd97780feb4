"""Orbits of asteroids and comets from their sightings.

Names are imported on first use, so that a command pays only for what it runs.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._core import VERSION as _VERSION
from .errors import FitError, ImpactError, InputError, TrisightError, TrisightWarning

if TYPE_CHECKING:
    from . import (
        encounters,
        imnadze,
        kepler,
        lagrange,
        linalg,
        linking,
        planning,
        plots,
        sky,
        theory,
        twobody,
    )
    from .ephemeris import Ephemeris
    from .fitting import Fit, compare, fit, fit_many, fit_table
    from .formats import (
        read_catalogue,
        read_observations,
        read_orbits,
        write_observations,
        write_orbits,
        write_residuals,
    )
    from .linking import identify, link
    from .observations import Observations
    from .orbit import Catalogue, Orbit, approaches, ephemerides
    from .planning import night
    from .propagation import propagate
    from .triplets import orbits_through

__version__ = _VERSION
__all__ = [
    "Catalogue",
    "Ephemeris",
    "Fit",
    "FitError",
    "ImpactError",
    "InputError",
    "Observations",
    "Orbit",
    "TrisightError",
    "TrisightWarning",
    "approaches",
    "compare",
    "encounters",
    "ephemerides",
    "fit",
    "fit_many",
    "fit_table",
    "identify",
    "imnadze",
    "kepler",
    "lagrange",
    "linalg",
    "link",
    "linking",
    "night",
    "orbits_through",
    "planning",
    "plots",
    "propagate",
    "read_catalogue",
    "read_observations",
    "read_orbits",
    "sky",
    "theory",
    "twobody",
    "write_observations",
    "write_orbits",
    "write_residuals",
]

_HOMES = {
    "Catalogue": "orbit",
    "Ephemeris": "ephemeris",
    "Fit": "fitting",
    "Observations": "observations",
    "Orbit": "orbit",
    "approaches": "orbit",
    "compare": "fitting",
    "ephemerides": "orbit",
    "fit": "fitting",
    "fit_many": "fitting",
    "fit_table": "fitting",
    "identify": "linking",
    "link": "linking",
    "night": "planning",
    "orbits_through": "triplets",
    "propagate": "propagation",
    "read_catalogue": "formats",
    "read_observations": "formats",
    "read_orbits": "formats",
    "write_observations": "formats",
    "write_orbits": "formats",
    "write_residuals": "formats",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'trisight' has no attribute {name!r}")
    module = import_module(f".{_HOMES.get(name, name)}", __name__)
    globals()[name] = getattr(module, name) if name in _HOMES else module
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
