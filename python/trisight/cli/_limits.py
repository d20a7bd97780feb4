"""The options that say what can be seen."""

from __future__ import annotations

import argparse
from typing import Any

_OPTIONS = {
    "min_altitude_deg": ("--min-altitude", "DEG", 20.0, "the object's least altitude"),
    "sun_altitude_deg": ("--sun-altitude", "DEG", -12.0, "it is dark with the Sun below this"),
    "max_mag": ("--max-mag", "MAG", None, "the faintest magnitude"),
}


def add_limits(parser: argparse.ArgumentParser) -> None:
    """The altitudes and the magnitude."""
    for name, (flag, metavar, usual, words) in _OPTIONS.items():
        default = "any" if usual is None else f"{usual:g}"
        parser.add_argument(
            flag, dest=name, type=float, metavar=metavar, help=f"{words} (default: {default})"
        )


def any_limit(arguments: argparse.Namespace) -> bool:
    """Whether one of them was given."""
    return any(getattr(arguments, name) is not None for name in _OPTIONS)


def given_limits(arguments: argparse.Namespace) -> dict[str, Any]:
    """The library's keywords for them."""
    given = {name: getattr(arguments, name) for name in _OPTIONS}
    return {name: _OPTIONS[name][2] if value is None else value for name, value in given.items()}
