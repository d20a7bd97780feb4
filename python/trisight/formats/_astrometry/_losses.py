"""What a format could not hold, found by comparing observations with their copy as read back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._base.constants import DAY_S
from ..._base.labels import Flags
from ..._base.text import first_few
from ...observations import Observations, Radar
from ...observations._designations import canonical
from ._fields import CONTEXT, DETAILS, NUMBER_FIELDS, UNKNOWN
from ._outgoing import detail

# Column, its name in ADES.
_TEXTS = {
    "object": "the name",
    "site": "stn",
    "mode": "mode",
    "catalog": "astCat",
    "program": "prog",
    "band": "band",
    "observer_frame": "sys",
}
_RADAR_TEXTS = {"object": "the name", "transmitter": "trx", "receiver": "rcv"}
_RADAR_NUMBERS = {"frequency_mhz": "frq"}
_NAMES = ("permID", "provID", "trkSub")
_STEPS = {"precision_time_s": "obsTime", "precision_ra_arcsec": "ra", "precision_dec_arcsec": "dec"}
# Seconds or arcseconds.
_COARSE = 5.0
_EXAMPLES = 3


Table = TypeVar("Table", Observations, Radar)
#: A field, each row's error in it, the largest that goes unsaid, and their unit.
Rounding = tuple[str, Any, float, str]


def losses(obs: Observations, copy: Observations) -> list[str]:
    """One phrase for each way in which `copy` falls short of `obs`."""
    others = [*_coarseness(obs, copy), *_unread(obs)]
    phrases = _phrases(_fields(obs, copy, _TEXTS, NUMBER_FIELDS), others, _errors(obs, copy))
    if radar := obs.radar:
        fields = _fields(radar, copy.radar, _RADAR_TEXTS, _RADAR_NUMBERS)
        unread = [column for column in _unread(radar) if column not in others]
        found = _phrases(fields, unread, _radar_errors(radar, copy.radar))
        if (added := np.isnan(radar.frequency_mhz) & np.isfinite(copy.radar.frequency_mhz)).any():
            found.append(f"needs frq, and has the transmitter's usual one ({_rows(added)})")
        phrases += [f"for radar {phrase}" for phrase in found]
    return phrases


def _phrases(
    fields: Iterable[tuple[str, Any, Any]], others: list[str], errors: Iterable[Rounding]
) -> list[str]:
    dropped, phrases = [], []
    for field, before, after in fields:
        differs = before != after
        gone = differs & (after == "")
        if gone.any():
            dropped.append(f"{field} ({_rows(gone)})")
        if (changed := differs & ~gone).any():
            phrases.append(_change(field, before, after, changed))
    dropped += others
    left_out = [f"leaves out {', '.join(dropped)}"] if dropped else []
    rounded = list(_roundings(errors))
    return left_out + phrases + ([f"rounds {', '.join(rounded)}"] if rounded else [])


def _fields(
    obs: Table, copy: Table, texts: dict[str, str], numbers: dict[str, str]
) -> Iterator[tuple[str, Any, Any]]:
    for column, field in texts.items():
        yield field, getattr(obs, column), getattr(copy, column)
    for column, field in numbers.items():
        before, after = (getattr(table, column) for table in (obs, copy))
        gone = np.isfinite(before) & np.isnan(after)
        yield field, np.where(gone, "?", ""), np.full(len(obs), "")
    for field in filter(obs._details.__contains__, (*DETAILS, "prog", CONTEXT)):
        before, after = (_detail(table, field) for table in (obs, copy))
        is_kept = before == ""
        for other in ("object", *_NAMES) if field in _NAMES else ():
            is_kept |= before == (obs.object if other == "object" else _detail(copy, other))
        yield "the header" if field == CONTEXT else field, np.where(is_kept, after, before), after


def _detail(obs: Table, field: str) -> NDArray[Any]:
    column = detail(obs, field)
    column = column.renamed(canonical) if field in _NAMES else column
    return column.each(column.names, object)


def _change(field: str, before: Any, after: Any, changed: Flags) -> str:
    if field == "the header":
        return "keeps only part of the header"
    pairs = dict.fromkeys(zip(before[changed].tolist(), after[changed].tolist(), strict=True))
    shown = (f"{repr(old[:40]) if old else 'unknown'} to {new[:40]!r}" for old, new in pairs)
    return f"changes {field} ({_rows(changed)}): {first_few(shown, len(pairs), _EXAMPLES)}"


def _coarseness(obs: Observations, copy: Observations) -> Iterator[str]:
    """A rounding so coarse that it sets the row's weight must not go unsaid."""
    for column, field in _STEPS.items():
        before, after = (np.nan_to_num(getattr(table, column)) for table in (obs, copy))
        if (lost := (before > _COARSE) & (before > 2 * after)).any():
            yield f"the coarse precision of {field} ({_rows(lost)})"


def _unread(obs: Table) -> list[str]:
    texts = obs._details[UNKNOWN].compact().names if UNKNOWN in obs._details else []
    headings = dict.fromkeys(heading for text in texts for heading in text.split("\n") if heading)
    return [f"the column {heading[:40]!r}" for heading in list(headings)[:20]]


def _errors(obs: Observations, copy: Observations) -> Iterable[Rounding]:
    same_frame = ((obs.observer_frame == copy.observer_frame) & (obs.observer_frame != ""))[:, None]
    moved = np.where(same_frame, obs.observer_position - copy.observer_position, 0.0)
    roving = obs.observer_frame == "WGS84"
    moved[roving, 0] = _turn(moved[roving, 0])
    return (
        ("obsTime", (obs.jd_utc - copy.jd_utc) * DAY_S, 1e-4, " s"),
        ("ra", _turn(obs.ra_deg - copy.ra_deg) * 3600.0, 1e-5, '"'),
        ("dec", (obs.dec_deg - copy.dec_deg) * 3600.0, 1e-5, '"'),
        ("mag", obs.mag - copy.mag, 1e-12, ""),
        ("rmsRA", obs.rms_ra_arcsec - copy.rms_ra_arcsec, 1e-12, '"'),
        ("rmsDec", obs.rms_dec_arcsec - copy.rms_dec_arcsec, 1e-12, '"'),
        ("rmsCorr", obs.rms_corr - copy.rms_corr, 1e-14, ""),
        ("rmsTime", obs.rms_time_s - copy.rms_time_s, 1e-12, " s"),
        ("the observer's position", moved.ravel(), 1e-11, ""),
    )


def _radar_errors(radar: Radar, copy: Radar) -> Iterable[Rounding]:
    return (
        ("obsTime", (radar.jd_utc - copy.jd_utc) * DAY_S, 1e-4, " s"),
        ("delay", radar.delay_us - copy.delay_us, 1e-6, " us"),
        ("doppler", radar.doppler_hz - copy.doppler_hz, 1e-9, " Hz"),
        ("rmsDelay", radar.sigma_delay_us - copy.sigma_delay_us, 1e-12, " us"),
        ("rmsDoppler", radar.sigma_doppler_hz - copy.sigma_doppler_hz, 1e-12, " Hz"),
        ("frq", radar.frequency_mhz - copy.frequency_mhz, 1e-11, " MHz"),
    )


def _roundings(errors: Iterable[Rounding]) -> Iterator[str]:
    for field, error, unseen, unit in errors:
        worst = np.abs(error[np.isfinite(error)]).max(initial=0.0)
        if worst > unseen:
            yield f"{field} by up to {worst:.2g}{unit}"


def _turn(degrees: Any) -> Any:
    return (degrees + 180.0) % 360.0 - 180.0


def _rows(flags: Flags) -> str:
    count = int(flags.sum())
    return f"{count:,} row{'s' * (count != 1)}"
