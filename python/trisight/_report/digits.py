"""Numbers with no more digits than they deserve."""

from __future__ import annotations

import math

import numpy as np

_MOST_DECIMALS = 12


def with_error(value: float, sigma: float | None, decimals: int) -> tuple[str, str]:
    """A value and its error, both to the error's second digit; else the value to `decimals`."""
    if sigma is None or not 0 < sigma < math.inf:
        return f"{value:.{decimals}f}", ""
    places = min(max(0, 1 - math.floor(math.log10(float(f"{sigma:.1e}")))), _MOST_DECIMALS)
    return f"{value:.{places}f}", f"+/- {sigma:.{places}f}" if sigma < 1e6 else f"+/- {sigma:.1e}"


def significant(value: float, digits: int) -> str:
    """`value` to so many digits, without an exponent."""
    return np.format_float_positional(value, digits, unique=False, fractional=False).rstrip(".")
