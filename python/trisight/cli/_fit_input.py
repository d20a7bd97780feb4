"""The objects that `trisight fit` is asked for."""

from __future__ import annotations

from typing import Any

from .._base.text import first_few
from ..errors import InputError
from ..formats._astrometry._read import read_observations
from ..formats._astrometry._stream import ObjectBatches, object_batches
from ..formats._skipped import report_skipped
from ..observations import Observations
from ..observations._designations import canonical, chief
from ..observations._table import owners, with_radar

_NAMES_SHOWN = 4


def chosen_sources(sources: list[Any], wanted: str | None, merge: bool) -> ObjectBatches:
    """Every object, the one `wanted`, or all rows as one. The lines left out are reported."""
    batches = object_batches(_as_one(read_observations(sources)) if merge else sources)
    report_skipped(batches.source, batches.skipped)
    if not batches.total:
        raise InputError(f"{batches.source} holds no observation that can be fitted")
    if wanted is None:
        return batches
    name = _name_in(batches, wanted)
    parts = (
        with_radar(batch[batch.object == name], batch.radar[batch.radar.object == name])
        for batch in batches
    )
    return object_batches(next(part for part in parts if len(part) or part.radar))


def _as_one(obs: Observations) -> Observations:
    return obs.replace(object=chief(owners(obs)[0]))


def _name_in(batches: ObjectBatches, wanted: str) -> str:
    """The file's own name for the object: as typed, in another spelling, or in another case."""
    typed = " ".join(wanted.split())
    spellings = [typed, canonical(typed), canonical(typed.upper())]
    spellings += [batches.name_of(spelling) for spelling in spellings]
    for form in (str, canonical, str.casefold):
        known = {form(name): name for name in reversed(batches.names)}
        for spelling in map(form, spellings):
            if spelling in known:
                return known[spelling]
    shown = first_few(map(repr, batches.names), batches.total, _NAMES_SHOWN)
    raise InputError(f"{batches.source} has no object {typed!r}; it holds {shown}")
