"""The choices that steer a fit, refused at once if they cannot be met."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from .._base.arrays import julian_dates
from .._base.data import almanac, check_covered, checked_model
from ..errors import InputError
from ..observations import Choices
from ..orbit._orbit import Orbit, checked_radius
from ..orbit._parts import exactly, number
from ..propagation._laws import checked_law

_RULES = ("auto", "off", "on")
_TERMS = ("A1", "A2", "A3")
#: The elements that can be held, with their units.
_ELEMENTS = {"a_au": "au", "q_au": "au", "e": "", "i_deg": "deg"}


class Settings(NamedTuple):
    """The choices that apply to every object of a run."""

    model: str
    epoch: float | None
    nongrav: str
    #: Which of A1, A2 and A3 were asked for, if any were.
    terms: tuple[bool, ...] | None
    law: str | None
    delay_days: float | None
    fits_delay: bool
    constrain: list[tuple[str, float]]
    debias: bool | None
    radar: bool
    radius_km: float | None
    choices: Choices = Choices()
    #: The orbit to try first, by the object's name.
    starts: Mapping[str, Orbit] | None = None


def settings(
    model: str,
    epoch: Any,
    nongrav: Any,
    debias: bool | None,
    radar: bool = True,
    radius_km: Any = None,
    law: str | None = None,
    delay_days: Any = None,
    constrain: Mapping[str, Any] | None = None,
) -> Settings:
    """The choices, as `fit` takes them."""
    almanac()
    checked_model(model, "auto")
    if epoch is not None:
        epoch = float(exactly(julian_dates(epoch, "epoch", "tdb"), "epoch", ()))
        check_covered(epoch, "epoch")
    law = None if law is None else checked_law(law)
    delay = None if delay_days is None else number(delay_days, "the delay", "day")
    named = None if isinstance(nongrav, str) and nongrav in _RULES else _named_terms(nongrav)
    if named is None and nongrav == "off" and (law or delay):
        raise InputError("a law or a delay is for a non-gravitational force, and nongrav is off")
    fits_delay = named is not None and "DT" in named
    if fits_delay and delay is not None:
        raise InputError("the delay is both given and to be fitted: leave out DT, or the delay")
    return Settings(
        model,
        epoch,
        nongrav if named is None else "on",
        None if named is None else tuple(term in named for term in _TERMS),
        law,
        delay if named is None or fits_delay else delay or 0.0,
        fits_delay,
        [] if constrain is None else _held(constrain),
        None if debias is None else bool(debias),
        bool(radar),
        checked_radius(radius_km),
    )


def _named_terms(nongrav: Any) -> set[str]:
    words = re.split(r"[\s,+]+", nongrav.strip()) if isinstance(nongrav, str) else nongrav
    named = {str(word).upper() for word in words} if isinstance(words, Iterable) else set()
    if not named <= {*_TERMS, "DT"} or named.isdisjoint(_TERMS):
        raise InputError(
            f"nongrav must be one of {', '.join(_RULES)}, or terms such as A1,A2 (of A1, A2, A3 "
            f"and DT), not {nongrav!r}"
        )
    return named


def _held(constrain: Any) -> list[tuple[str, float]]:
    if not isinstance(constrain, Mapping):
        raise InputError(f'constrain must be a dict such as {{"e": 1.0}}, not {constrain!r}')
    short = {name.partition("_")[0]: name for name in _ELEMENTS}
    held: dict[str, float] = {}
    for given, value in constrain.items():
        if (name := short.get(given, given)) not in _ELEMENTS or name in held:
            raise InputError(
                f"{given!r} cannot be held: give each of {', '.join(_ELEMENTS)} at most once"
            )
        held[name] = number(value, name, _ELEMENTS[name])
    a, q, e, i = (held.get(name, math.nan) for name in _ELEMENTS)
    faults = {
        "a cannot be 0; for a parabola, hold e at 1": a == 0,
        "q must be above 0": q <= 0,
        "e cannot be negative": e < 0,
        "i must be between 0 and 180 degrees, and neither": i <= 0 or i >= 180,
        "any two of a, q and e give the third: hold only two": not math.isnan(a + q + e),
        "q must be less than a; for a circle, hold e at 0": 0 < a <= q,
        "a must be positive if e is below 1, and negative if it is above": a * (1 - e) <= 0,
    }
    for fault in (fault for fault, is_so in faults.items() if is_so):
        raise InputError(f"the constraint cannot be met: {fault}")
    return [(name, held[name]) for name in _ELEMENTS if name in held]
