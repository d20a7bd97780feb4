"""The planets by name, with their masses."""

from __future__ import annotations

from collections.abc import Iterable

from .._core.theory import GM
from ..errors import InputError

Planets = str | Iterable[str] | None

EIGHT = ("Mercury", "Venus", "Earth", "Mars", "Jupiter", "Saturn", "Uranus", "Neptune")
#: GM in DE440, au³/day², with a planet's satellites.
MASSES = {name: GM[name] + GM["Moon"] * (name == "Earth") for name in (*EIGHT, "Pluto")}

_SPELLINGS = {name.lower(): name for name in MASSES} | {"moon": "Earth", "earth-moon": "Earth"}


def chosen_planets(planets: Planets) -> tuple[str, ...]:
    """Each once, from the Sun outwards. None is all eight; the Earth and the Moon go together."""
    if planets is None:
        return EIGHT
    if isinstance(planets, str) or not isinstance(planets, Iterable):
        planets = [planets]
    found = set()
    for name in planets:
        if not isinstance(name, str) or name.strip().lower() not in _SPELLINGS:
            raise InputError(f"there is no planet {name!r}: choose from {', '.join(MASSES)}")
        found.add(_SPELLINGS[name.strip().lower()])
    return tuple(name for name in MASSES if name in found)
