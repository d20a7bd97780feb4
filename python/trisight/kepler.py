"""Kepler's equation on every conic, and the conversions among the anomalies.

Angles are in radians. The mean anomaly `M` is ``E - e sin E`` on an ellipse, ``e sinh H - H`` on a
hyperbola and ``D + D**3 / 3`` on a parabola. Arguments broadcast, and scalars give floats. A NaN
gives NaN; an eccentricity outside a function's domain raises `InputError`, naming its index.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._base.arrays import checked_threads, floats
from ._base.broadcast import common_shape, is_single, place, spread, value_at
from ._core import kepler as _native
from .errors import InputError

__all__ = [
    "convert_anomaly",
    "eccentric_anomaly",
    "hyperbolic_anomaly",
    "parabolic_anomaly",
    "pseudo_anomaly",
    "true_anomaly",
    "true_anomaly_sin_cos",
]

_Anomaly = Literal["mean", "eccentric", "true", "pseudo"]
_NAMES = get_args(_Anomaly)
_DOMAINS = {
    "elliptic": "the eccentric anomaly needs 0 <= e < 1 (true_anomaly takes any conic)",
    "hyperbolic": "the hyperbolic anomaly needs a finite e > 1 (true_anomaly takes any conic)",
    "pseudo": "the pseudo-anomaly needs 0 <= e < 1",
}
_ANY_CONIC = "an eccentricity must be finite and at least 0"


def eccentric_anomaly(M: ArrayLike, e: ArrayLike, *, threads: int | None = None) -> Any:
    """The root E of ``M = E - e sin E``, in the same turn as `M`, for 0 <= e < 1."""
    return _convert("mean", "elliptic", M, e, threads)


def hyperbolic_anomaly(M: ArrayLike, e: ArrayLike, *, threads: int | None = None) -> Any:
    """The root H of ``M = e sinh H - H``, for e > 1."""
    return _convert("mean", "hyperbolic", M, e, threads)


def parabolic_anomaly(M: ArrayLike, *, threads: int | None = None) -> Any:
    """The root D = tan(f/2) of Barker's equation ``M = D + D**3 / 3``.

    Here `M` is ``sqrt(gm / (2 q**3))`` times the time since perihelion.
    """
    return _convert("mean", "eccentric", M, 1.0, threads)


def true_anomaly(M: ArrayLike, e: ArrayLike, *, threads: int | None = None) -> Any:
    """The angle at the Sun from perihelion, for any e >= 0; on an ellipse, in the turn of `M`."""
    return _convert("mean", "true", M, e, threads)


def true_anomaly_sin_cos(
    M: ArrayLike, e: ArrayLike, *, threads: int | None = None
) -> tuple[Any, Any]:
    """The sine and the cosine of the true anomaly, for any e >= 0. Faster than the angle itself."""
    pair = _native.sin_cos_one(M, e) if is_single(M, e, threads) else None
    sin, cos = pair or _batch(_native.sin_cos, _ANY_CONIC, M, e, threads, results=2)
    return sin, cos


def pseudo_anomaly(M: ArrayLike, e: ArrayLike, *, threads: int | None = None) -> Any:
    """The angle u at the empty focus of an ellipse, in the same turn as `M`, for 0 <= e < 1.

    It is defined by ``tan(E/2) = sqrt((1 + e) / (1 - e)) tan(u/2)``, and differs from `M` only by
    terms in the square of `e`.
    """
    return _convert("mean", "pseudo", M, e, threads)


def convert_anomaly(
    angle: ArrayLike,
    e: ArrayLike,
    source: _Anomaly,
    target: _Anomaly,
    *,
    threads: int | None = None,
) -> Any:
    """The anomaly `target` of the point whose anomaly `source` is `angle`.

    Each is "mean", "eccentric", "true" or "pseudo". "eccentric" stands for E on an ellipse, H on a
    hyperbola and D on a parabola; "pseudo" exists only on an ellipse. On an ellipse the result is
    in the same turn as `angle`.
    """
    for name in source, target:
        if not isinstance(name, str) or name not in _NAMES:
            raise InputError(f"no anomaly is called {name!r}: choose from {', '.join(_NAMES)}")
    return _convert(source, target, angle, e, threads)


def _convert(source: str, target: str, angle: ArrayLike, e: ArrayLike, threads: int | None) -> Any:
    single = is_single(angle, e, threads)
    if single and (result := _native.convert_one(source, target, angle, e)) is not None:
        return result
    domain = _DOMAINS.get(target) or _DOMAINS.get(source, _ANY_CONIC)
    if source == "true" and target != "pseudo":
        domain += ", and a hyperbola has no true anomaly beyond arccos(-1/e)"
    name = "M" if source == "mean" else "angle"
    return _batch(partial(_native.convert, source, target), domain, angle, e, threads, name)[0]


def _batch(
    kernel: Callable[..., int | None],
    domain: str,
    angle: ArrayLike,
    e: ArrayLike,
    threads: int | None,
    name: str = "M",
    results: int = 1,
) -> list[Any]:
    """What `kernel` makes of the broadcast arguments. `domain` says why it might refuse a row."""
    angle, e = floats(angle, name, "rad"), floats(e, "e")
    shape = common_shape(**{name: angle.shape, "e": e.shape})
    # One allocation is kept for the next call, where two go back to the system and fault in anew.
    table = np.empty((results, *shape))
    outs = [table[i, ...] for i in range(results)]
    row = kernel(spread(angle, shape), spread(e, shape), *outs, checked_threads(threads))
    if row is not None:
        given = f"e = {value_at(e, shape, row)} with {name} = {value_at(angle, shape, row)}"
        raise InputError(f"{given}{place(shape, row)}: {domain}")
    return outs if shape else [out.item() for out in outs]
