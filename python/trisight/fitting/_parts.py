"""Handing each object its share of a batch's arrays, at a small cost for each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from .._base.arrays import Floats
from ..observations import _ABSENT, Observations
from ..orbit import Orbit
from ..orbit._parts import NonGravity, Samples
from ..propagation._paths import LAWS, ROW

#: The status, the message and the number of orbits.
Verdict = tuple[str, str, int]


def orbits_of(
    table: Floats,
    samples: Floats,
    verdicts: list[Verdict],
    traits: Iterable[dict[str, Any]],
    model: str,
) -> Iterator[list[Orbit]]:
    """Each object's orbits, from the extension's tables. They need no constructor's checks."""
    fields = _fields(table.reshape(-1, ROW + 81 + 1), samples.reshape(-1, 7), model)
    for (_, _, count), shared in zip(verdicts, traits, strict=True):
        orbits = []
        for own in islice(fields, count):
            orbits.append(Orbit.__new__(Orbit))
            vars(orbits[-1]).update(own, **shared)
        yield orbits


def _fields(table: Floats, samples: Floats, model: str) -> Iterator[dict[str, Any]]:
    """A row holds an orbit, the covariance of its nine parameters, and its number of samples."""
    joint = table[:, ROW:-1].reshape(-1, 9, 9)
    states, covariances = table[:, 1:7].copy(), joint[:, :6, :6].copy()
    states.flags.writeable = covariances.flags.writeable = False
    for row, (epoch, law, a1, a2, a3, count) in enumerate(table[:, [0, 7, 8, 9, 10, -1]].tolist()):
        drawn = None
        if count:
            own, samples = samples[: int(count)], samples[int(count) :]
            drawn = Samples(own[:, :6], own[:, 6])
        yield {
            "epoch": epoch,
            "state": states[row],
            "covariance": covariances[row],
            "model": model,
            "nongrav": NonGravity(a1, a2, a3, LAWS[int(law)], joint[row, 6:]) if law else None,
            "samples": drawn,
        }


def observations_of(obs: Observations, parts: list[slice]) -> list[Observations]:
    """`obs[rows]` for each of `parts`."""
    whole = obs[:]
    return [whole] if len(parts) == 1 else [_Rows(whole, rows) for rows in parts]


class _Rows(Observations):
    """A slice of a table. Few users read its columns, so each is cut out when first wanted."""

    def __init__(self, whole: Observations, rows: slice) -> None:
        self._whole, self._rows, self.skipped, self.source = whole, rows, [], whole.source

    def __getattr__(self, name: str) -> Any:
        if name == "_details":
            value: Any = {
                key: column.rows(self._rows) for key, column in self._whole._details.items()
            }
        elif name in _ABSENT:
            value = getattr(self._whole, name)[self._rows]
        else:
            raise AttributeError(f"'Observations' object has no attribute {name!r}")
        return vars(self).setdefault(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is a plain table, without the other objects' rows."""
        plain = self[:]
        plain.skipped = self.skipped
        return Observations.__new__, (Observations,), plain.__getstate__()
