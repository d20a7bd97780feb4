"""Writing observations."""

from __future__ import annotations

import io
import warnings
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import YEAR_1, YEAR_10000
from ..._base.endings import check_text, ending_of
from ..._base.files import Source, check_output, replacing
from ..._base.labels import Flags
from ...errors import InputError, TrisightWarning
from ...observations import Observations
from ._context import groups
from ._fields import CONTEXT
from ._losses import losses
from ._outgoing import detail
from ._read import listed, parts_of, read_observations
from ._standard import lacking
from ._write_ades import comma_separated, psv, xml
from ._write_obs80 import obs80

WRITERS = {"obs80": obs80, "psv": psv, "xml": xml, "csv": comma_separated}
_SUFFIXES = {"obs": "obs80", "mpc": "obs80", "txt": "obs80"}


def write_observations(observations: Any, target: Source, format: str | None = None) -> None:
    """Write observations, or whatever `read_observations` takes, to a path, "-" or an open file.

    `format` is "obs80", "psv", "xml" or "csv"; by default the path's ending says which. Whatever
    the format cannot hold is named in a TrisightWarning. A file is replaced only once the new one
    is complete, and never if the observations came from it.
    """
    sources, format = listed(observations), chosen_format(target, format)
    check_output(target, sources)
    obs = read_observations(sources)
    check_output(target, [obs.source, *obs.source.split(", ")])
    _check_rows(obs)
    pieces = list(WRITERS[format](obs))
    lost = losses(obs, _read_back(pieces, obs, format)) if len(obs) or obs.radar else []
    lost += _why_no_header(obs) if format in ("psv", "xml") else []
    with replacing(target) as file:
        file.writelines(pieces)
    for phrase in lost:
        warnings.warn(f"{format} {phrase}", TrisightWarning, stacklevel=2)


def chosen_format(target: Source, format: str | None, option: str = "") -> str:
    """The format that was asked for, or else the one that the target's name implies."""
    word = ending_of(target)[1:] if format is None else str(format).lower()
    word = _SUFFIXES.get(word, word)
    if word not in WRITERS:
        given = "say which format to write" if format is None else f"there is no format {format!r}"
        raise InputError(f"{given}: {option}obs80, psv, xml or csv")
    check_text(target)
    return word


def _why_no_header(obs: Observations) -> list[str]:
    contexts = filter(None, detail(obs, CONTEXT).names + detail(obs.radar, CONTEXT).names)
    missing = dict.fromkeys(group for text in contexts for group in lacking(groups(text)))
    cure = "in 80 columns, give the lines COD, CON, MEA and TEL"
    return [
        f"takes a header only if it is whole, and this lacks {', '.join(missing)}; {cure}"
    ] * bool(missing)


def _check_rows(obs: Observations) -> None:
    dated = _is_dated(obs.jd_utc)
    aimed = (np.abs(obs.ra_deg) <= 720) & (np.abs(obs.dec_deg) <= 90)
    if not (dated & aimed).all():
        row = int(np.argmin(dated & aimed))
        raise InputError(
            f"row {row} (line {obs.line[row]}) cannot be written: it needs a date in the years "
            "1 to 9999, an RA, and a Dec from -90 to 90"
        )
    for row in np.flatnonzero(~_is_dated(obs.radar.jd_utc))[:1]:
        raise InputError(
            f"radar row {row} cannot be written: it needs a date in the years 1 to 9999"
        )


def _is_dated(jd_utc: Floats) -> Flags:
    return (jd_utc >= YEAR_1) & (jd_utc < YEAR_10000 - 1)


def _read_back(pieces: list[str], obs: Observations, format: str) -> Observations:
    file = io.BytesIO()
    file.writelines(piece.encode() for piece in pieces)
    file.seek(0)
    copy = Observations.concatenate(part.observations for part in parts_of([file], quiet=True))
    if (len(copy), len(copy.radar)) != (len(obs), len(obs.radar)):
        why = copy.skipped[0][1] if copy.skipped else "it would not be read back"
        raise InputError(f"a row cannot be written as {format}: {why}")
    return copy
