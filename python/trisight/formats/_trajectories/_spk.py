"""SPK, the ephemeris file of SPICE, Skyfield and astropy."""

from __future__ import annotations

import warnings

import numpy as np

from ..._base.data import almanac
from ..._core import VERSION, dynamics
from ...errors import TrisightWarning
from ...orbit import Catalogue
from .._orbits._columns import plain_name
from ._span import Span, reached

#: JPL's code for a numbered asteroid is this and its number. No code of JPL's has ten digits.
_NUMBERED, _LAST_NUMBER, _OTHERS = 20_000_000, 29_999_999, 1_000_000_001


def codes_of(objects: list[str]) -> list[int]:
    """Each object's NAIF code. Another orbit of the same asteroid gets one of its own."""
    codes: dict[int, None] = {}
    spare = iter(range(_OTHERS, 2**31))
    for name in objects:
        number = int(name) if name.isascii() and name.isdigit() and len(name) < 9 else 0
        is_free = 0 < number <= _LAST_NUMBER and _NUMBERED + number not in codes
        codes[_NUMBERED + number if is_free else next(spare)] = None
    return list(codes)


def encode(orbits: Catalogue, span: Span) -> bytes:
    """The whole file."""
    orbits, spans = reached(orbits, span)
    codes = codes_of(orbits.object.tolist())
    names = [plain_name(f"{a} {b}") for a, b in zip(orbits.object, orbits.name, strict=True)]
    comment = [
        f"Written by trisight {VERSION}. Heliocentric paths on the axes of the ICRF, among the",
        f"planets of DE440, as series that stay within {span.tolerance_m:g} m of the integration.",
        "That is not the orbits' own error, which is larger.",
        "",
        f"{'Code':>10}  {'Model':8}  Object",
        *map("{:10}  {:8}  {:.60}".format, codes, orbits.model.tolist(), names),
    ]
    about = {
        "comment": "".join(f"{line}\n" for line in comment),
        "code": np.array(codes, np.int32),
        "name": np.array(names, str),
        "span": spans,
    }
    found = dynamics.spk(almanac(), orbits._columns, about, span.tolerance_m / 1000)
    if len(split := np.flatnonzero(found["segments"] > 1)):
        notice = (
            f"the path of {names[split[0]]} is in {found['segments'][split[0]]} segments: SPICE "
            "reads them all, but astropy only the last. A shorter span gives one"
        )
        warnings.warn(notice, TrisightWarning, 3)
    content: bytes = found["bytes"]
    return content
