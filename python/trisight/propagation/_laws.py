"""The names of the laws by which a non-gravitational force falls with the distance from the Sun."""

from __future__ import annotations

from typing import Any

from .._core import LAWS
from ..errors import InputError


def checked_law(law: Any) -> str:
    """The name under which `law` is stored: that of water ice is "marsden"."""
    name = {"water": "marsden"}.get(law, law) if isinstance(law, str) else None
    if name is None or name not in LAWS:
        raise InputError(
            f"law must be 'water' (or 'marsden'), 'co' or 'inverse-square', not {law!r}"
        )
    return name
