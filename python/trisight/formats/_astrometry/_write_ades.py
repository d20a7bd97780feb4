"""Writing ADES PSV, ADES XML, and CSV with ADES names."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from html import escape
from itertools import groupby

import numpy as np

from ..._base import data
from ..._base.arrays import Floats
from ..._base.constants import DAY_S, UNIX_EPOCH
from ..._base.text import guard_cell, printable
from ...observations import Observations, Radar
from ...observations._designations import canonical, in_figures
from ._codes import ANGLE_STEPS
from ._context import Groups, as_text, groups
from ._errors import systematic_s
from ._fields import CONTEXT, DETAILS, OPTICAL, RADAR_FIELDS, RADAR_NUMBERS
from ._outgoing import (
    Identity,
    clock,
    detail,
    identities,
    identity,
    stand_ins,
    standard_step,
    texts,
)
from ._spellings import is_number
from ._standard import RULES, Cells, valid_cells, valid_context
from ._stations import usual_frequency_mhz

_VERSION = "2022"
_ALWAYS = ("permID", "provID", "trkSub", "mode", "stn", "obsTime", "ra", "dec", "astCat")
_IN_CSV = tuple(dict.fromkeys((*OPTICAL, *RADAR_FIELDS)))
_MICRODAYS = (1, 10, 100, 1000, 10_000, 100_000, 69, 694, 4167, 41_667)
_WIDEST_PADDING = 30
# Before 1972 a day could have part of a second more, which ADES cannot spell.
_1972 = 2441317.5


def psv(obs: Observations) -> Iterator[str]:
    """The text of a PSV file, in pieces."""
    yield f"# version={_VERSION}\n"
    for _, context, cells in _valid_blocks(obs):
        yield as_text(context)
        columns = [[field, *column] for field, column in cells.items()]
        for column in columns[:-1]:
            width = min(max(map(len, column)), _WIDEST_PADDING)
            column[:] = [text.ljust(width) for text in column]
        yield "".join("|".join(row) + "\n" for row in zip(*columns, strict=True))


def comma_separated(obs: Observations) -> Iterator[str]:
    """The text of a CSV file, in which a spreadsheet finds no formula."""
    cells, text = _filled(_all_cells(obs), _IN_CSV), io.StringIO()
    for field, column in cells.items():
        if field not in ("obsTime", "ra", "dec"):
            guarded = {cell: cell if is_number(cell) else guard_cell(cell) for cell in set(column)}
            column[:] = map(guarded.__getitem__, column)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(cells)
    writer.writerows(zip(*cells.values(), strict=True))
    yield text.getvalue()


def xml(obs: Observations) -> Iterator[str]:
    """The text of an XML file, in pieces."""
    yield f"<?xml version='1.0' encoding='UTF-8'?>\n<ades version=\"{_VERSION}\">\n"
    for kind, context, cells in _valid_blocks(obs):
        if context:
            yield f"  <obsBlock>\n    <obsContext>\n{_xml_context(context)}    </obsContext>\n"
            yield "    <obsData>\n"
        indent = " " * (6 if context else 2)
        for row in zip(*cells.values(), strict=True):
            fields = (_element(f"{indent}  ", *pair) for pair in zip(cells, row, strict=True))
            yield f"{indent}<{kind}>\n{''.join(fields)}{indent}</{kind}>\n"
        if context:
            yield "    </obsData>\n  </obsBlock>\n"
    yield "</ades>\n"


def _valid_blocks(obs: Observations) -> Iterator[tuple[str, Groups, Cells]]:
    """Each run of rows that share a kind and a context, as the standard allows them."""
    cells = _all_cells(obs)
    _give_stand_ins(cells, obs.object.tolist() + obs.radar.object.tolist())
    _complete_radar(cells, len(obs))
    cells, start = valid_cells(cells), 0
    for kind, table, fields in (("optical", obs, OPTICAL), ("radar", obs.radar, RADAR_FIELDS)):
        contexts = detail(table, CONTEXT).renamed(lambda text: as_text(valid_context(groups(text))))
        for context, run in groupby(contexts.tolist()):
            rows = slice(start, start := start + sum(1 for _ in run))
            block = {field: column[rows] for field, column in cells.items()}
            yield kind, groups(context), _filled(block, fields)


def _complete_radar(cells: Cells, first: int) -> None:
    """A radar record must have a frequency, and cannot go by a `trkSub` alone."""
    for row in range(first, len(cells["obsTime"])):
        if not any(cells[field][row] for field in ("permID", "provID", "artSat")):
            cells["artSat"][row], cells["trkSub"][row] = cells["trkSub"][row], ""
        if cells["delay"][row] and not cells["frq"][row]:
            cells["frq"][row] = str(usual_frequency_mhz(cells["trx"][row], cells["obsTime"][row]))


def _give_stand_ins(cells: Cells, objects: list[str]) -> None:
    """Rename the objects whose own names are not valid, and keep those names as remarks."""
    stand_in, fields = (
        stand_ins([*objects, *cells["trkSub"]]),
        ("permID", "provID", "artSat", "trkSub"),
    )

    @cache
    def holds(*names: str) -> bool:
        field, name = next((pair for pair in zip(fields, names, strict=True) if pair[1]), ("", ""))
        return bool(name) and RULES[field](name) == name

    remarks = cells.setdefault("remarks", [""] * len(objects))
    rows = zip(objects, *(cells[field] for field in fields), strict=True)
    invalid = {name for name, *names in rows if not holds(*names)}
    for row, name in enumerate(objects if invalid else ()):
        if name in invalid:
            for field in fields:
                cells[field][row] = stand_in(name) * (field == "trkSub")
            said = f"named {printable(name)}" * bool(name)
            remarks[row] = "; ".join(filter(None, (said, remarks[row])))


def _filled(cells: Cells, fields: tuple[str, ...]) -> Cells:
    """The fields that some row fills, in the standard's order."""
    return {f: cells[f] for f in fields if f in _ALWAYS or any(cells.get(f, ()))}


def _element(indent: str, name: str, text: str) -> str:
    return f"{indent}<{name}>{escape(text, quote=False)}</{name}>\n" if text else ""


def _xml_context(context: Groups) -> str:
    parts = []
    for group, text, children in context:
        inside = "".join(_element(" " * 8, *child) for child in children)
        nested = f"      <{group}>\n{inside}      </{group}>\n"
        parts.append(nested if inside else _element(" " * 6, group, text))
    return "".join(parts)


def _all_cells(obs: Observations) -> Cells:
    """The optical rows, and below them the radar's."""
    above = _cells(obs)
    if not obs.radar:
        return above
    below, blanks = _radar_cells(obs.radar), ([""] * len(obs), [""] * len(obs.radar))
    return {f: above.get(f, blanks[0]) + below.get(f, blanks[1]) for f in above | below}


def _radar_cells(radar: Radar) -> Cells:
    cells = {f: detail(radar, f).tolist() for f in RADAR_FIELDS if f in radar._details}
    cells |= identities(radar, _ades_identity)
    cells |= {field: _numbers(getattr(radar, name)) for name, field in RADAR_NUMBERS.items()}
    return cells | {
        "trx": texts(radar.transmitter),
        "rcv": texts(radar.receiver),
        "obsTime": _times(radar.jd_utc, np.ones(len(radar))),
        "delay": [text and f"{Decimal(text).scaleb(-6):f}" for text in cells["delay_us"]],
        "com": texts(np.where(radar.surface, "0", "1")),
    }


def _cells(obs: Observations) -> Cells:
    """The text of each field, whether or not the standard allows it."""
    cells = {field: detail(obs, field).tolist() for field in DETAILS if field in obs._details}
    cells |= identities(obs, _ades_identity)
    random_s, cells["uncTime"] = _errors_of_time(obs)
    placed = obs.observer_frame != ""
    cells |= {
        "mode": texts(np.where(obs.mode == "", "UNK", obs.mode)),
        "stn": texts(obs.site),
        "sys": texts(obs.observer_frame),
        "ctr": texts(np.where(placed, "399", "")),
        "prog": texts(obs.program),
        "obsTime": _times(obs.jd_utc, obs.precision_time_s),
        "ra": _angles(np.round(obs.ra_deg, 9) % 360.0, obs.precision_ra_arcsec),
        "dec": _angles(obs.dec_deg, obs.precision_dec_arcsec),
        "astCat": texts(np.where(obs.catalog == "", "UNK", obs.catalog)),
        "band": texts(np.where((obs.band == "") & np.isfinite(obs.mag), "UNK", obs.band)),
        "deprecated": texts(np.where(obs.deprecated, "X", "")),
    }
    numbers = {
        **{f"pos{n + 1}": np.where(placed, obs.observer_position[:, n], np.nan) for n in range(3)},
        "rmsTime": random_s,
        "rmsRA": obs.rms_ra_arcsec,
        "rmsDec": obs.rms_dec_arcsec,
        "rmsCorr": obs.rms_corr,
        "mag": obs.mag,
        **_precisions(obs),
    }
    return cells | {field: _numbers(values) for field, values in numbers.items()}


def _ades_identity(
    name: str, number: str, designation: str, satellite: str, track: str
) -> Identity:
    """Like `identity`, but ADES has more names than 80 columns, and no Roman numerals."""
    found, as_read = (
        identity(name, number, designation, satellite, track),
        RULES["provID"](designation),
    )
    if name and (found[0] or (RULES["permID"](name) and name != track)):
        return in_figures(name), as_read or found[1], "", track
    if found[1] or (name != track and RULES["provID"](name)):
        return "", as_read if canonical(as_read) == name else name, "", track
    return found


def _errors_of_time(obs: Observations) -> tuple[Floats, list[str]]:
    """`rms_time_s` parted again into its random part and the text of `uncTime`."""
    cells = detail(obs, "uncTime")
    systematic = cells.each([systematic_s(text) for text in cells.names])
    within = (systematic > 0) & (obs.rms_time_s >= systematic)
    random = obs.rms_time_s.copy()
    ratio = systematic[within] / random[within]
    random[within] = [float(f"{s:.9g}") or np.nan for s in random[within] * np.sqrt(1 - ratio**2)]
    return random, np.where(within, cells.texts(), "").tolist()


def _precisions(obs: Observations) -> dict[str, Floats]:
    """The three fields that say how an 80-column record was rounded, for the rows that had one."""
    steps = {
        "precTime": standard_step(obs.precision_time_s * 1e6 / DAY_S, _MICRODAYS),
        "precRA": standard_step(obs.precision_ra_arcsec / 15.0, ANGLE_STEPS),
        "precDec": standard_step(obs.precision_dec_arcsec, ANGLE_STEPS),
    }
    unknown = np.isnan(sum(steps.values()))
    return {field: np.where(unknown, np.nan, step) for field, step in steps.items()}


def _numbers(values: Floats) -> list[str]:
    """The shortest decimals that restore the values. ADES has no exponents."""
    distinct, index = np.unique(values, return_inverse=True)
    spelled = [
        np.format_float_positional(value, trim="-") if np.isfinite(value) else ""
        for value in distinct.tolist()
    ]
    return [spelled[at] for at in index.tolist()]


def _decimals(step: Floats, unknown: int, most: int) -> list[int]:
    """How many decimals show a last digit of this size."""
    with np.errstate(all="ignore"):
        count = np.ceil(-np.log10(step) - 1e-6)
    decimals: list[int] = np.where(step > 0, count.clip(0, most), unknown).astype(int).tolist()
    return decimals


def _trimmed(text: str, decimals: int) -> str:
    """A number without the zeros that end it, beyond so many decimals."""
    whole, _, fraction = text.partition(".")
    fraction = fraction.rstrip("0").ljust(decimals, "0")
    return f"{whole}.{fraction}" if fraction else whole


def _angles(degrees: Floats, step_arcsec: Floats) -> list[str]:
    rounded = (np.round(degrees, 9) + 0.0).tolist()
    decimals = _decimals(step_arcsec / 3600.0, 7, 9)
    return [_trimmed(f"{value:.9f}", n) for value, n in zip(rounded, decimals, strict=True)]


def _times(jd_utc: Floats, step_s: Floats) -> list[str]:
    midnight, seconds, length = clock(jd_utc)
    # A Julian date resolves 40 microseconds: four decimals, unless they do not restore it.
    short = np.round(seconds, 4)
    restored = data.clock().jd_utc(midnight, short) == jd_utc
    seconds = np.where(restored, short, np.round(seconds, 6))
    carried = seconds >= length
    seconds[carried] = 0.0
    seconds[(midnight < _1972) & (seconds >= DAY_S)] = DAY_S - 1e-6
    days = (midnight + carried - UNIX_EPOCH).astype(np.int64).view("M8[D]").astype(str).tolist()
    minutes = np.minimum(seconds // 60, 1439).astype(int)
    columns = (minutes.tolist(), (seconds - 60 * minutes).tolist())
    return [
        f"{day}T{minute // 60:02}:{minute % 60:02}:{_trimmed(f'{second:09.6f}', n)}Z"
        for day, minute, second, n in zip(days, *columns, _decimals(step_s, 3, 6), strict=True)
    ]
