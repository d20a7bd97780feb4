"""Writing ADES PSV, ADES XML, and CSV with ADES names."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from html import escape

import numpy as np

from ..._base import data
from ..._base.arrays import Floats
from ..._base.constants import DAY_S, UNIX_EPOCH
from ..._base.text import guard_cell
from ...observations import Observations
from ._context import as_text, groups
from ._fields import DETAILS, OPTICAL
from ._outgoing import blocks, clock, detail, identities, standard_step, texts
from ._spellings import is_number

_VERSION = "2022"
_ALWAYS = ("permID", "provID", "trkSub", "mode", "stn", "obsTime", "ra", "dec", "astCat")
_MICRODAYS = (1, 10, 100, 1000, 10_000, 100_000)
_SECONDS = (0.001, 0.01, 0.1, 0.6, 1, 6, 60)
_WIDEST_PADDING = 30

Cells = dict[str, list[str]]


def psv(obs: Observations) -> Iterator[str]:
    """The text of a PSV file, in pieces."""
    yield f"# version={_VERSION}\n"
    for context, block in blocks(obs):
        yield as_text(groups(context))
        cells = _cells(block)
        columns = [[field, *(text.replace("|", "/") for text in cells[field])] for field in cells]
        for column in columns[:-1]:
            width = min(max(map(len, column)), _WIDEST_PADDING)
            column[:] = [text.ljust(width) for text in column]
        yield "".join("|".join(row) + "\n" for row in zip(*columns, strict=True))


def comma_separated(obs: Observations) -> Iterator[str]:
    """The text of a CSV file, in which a spreadsheet finds no formula."""
    cells, text = _cells(obs), io.StringIO()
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
    for context, block in blocks(obs):
        if context:
            yield f"  <obsBlock>\n    <obsContext>\n{_xml_context(context)}    </obsContext>\n"
            yield "    <obsData>\n"
        cells, indent = _cells(block), " " * (6 if context else 2)
        for row in zip(*cells.values(), strict=True):
            fields = (_element(f"{indent}  ", *pair) for pair in zip(cells, row, strict=True))
            yield f"{indent}<optical>\n{''.join(fields)}{indent}</optical>\n"
        if context:
            yield "    </obsData>\n  </obsBlock>\n"
    yield "</ades>\n"


def _element(indent: str, name: str, text: str) -> str:
    return f"{indent}<{name}>{escape(text, quote=False)}</{name}>\n" if text else ""


def _xml_context(context: str) -> str:
    parts = []
    for group, text, children in groups(context):
        inside = "".join(_element(" " * 8, *child) for child in children)
        nested = f"      <{group}>\n{inside}      </{group}>\n"
        parts.append(nested if inside else _element(" " * 6, group, text))
    return "".join(parts)


def _cells(obs: Observations) -> Cells:
    """The text of each field that some row fills, in the standard's order."""
    cells = {field: detail(obs, field).tolist() for field in DETAILS if field in obs._details}
    cells |= identities(obs)
    placed = obs.observer_frame != ""
    cells |= {
        "mode": texts(np.where(obs.mode == "", "UNK", obs.mode)),
        "stn": texts(obs.site),
        "sys": texts(obs.observer_frame),
        "ctr": texts(np.where(placed, "399", "")),
        "prog": texts(obs.program),
        "obsTime": _times(obs),
        "ra": _angles(np.round(obs.ra_deg, 9) % 360.0, obs.precision_ra_arcsec),
        "dec": _angles(obs.dec_deg, obs.precision_dec_arcsec),
        "astCat": texts(np.where(obs.catalog == "", "UNK", obs.catalog)),
        "band": texts(np.where((obs.band == "") & np.isfinite(obs.mag), "UNK", obs.band)),
        "deprecated": texts(np.where(obs.deprecated, "X", "")),
    }
    numbers = {
        **{f"pos{n + 1}": np.where(placed, obs.observer_position[:, n], np.nan) for n in range(3)},
        "rmsTime": obs.rms_time_s,
        "rmsRA": obs.rms_ra_arcsec,
        "rmsDec": obs.rms_dec_arcsec,
        "rmsCorr": obs.rms_corr,
        "mag": obs.mag,
        **_precisions(obs),
    }
    cells |= {field: _numbers(values) for field, values in numbers.items()}
    return {f: cells[f] for f in OPTICAL if f in _ALWAYS or any(cells.get(f, ()))}


def _precisions(obs: Observations) -> dict[str, Floats]:
    """The three fields that say how an 80-column record was rounded, for the rows that had one."""
    steps = {
        "precTime": standard_step(obs.precision_time_s * 1e6 / DAY_S, _MICRODAYS),
        "precRA": standard_step(obs.precision_ra_arcsec / 15.0, _SECONDS),
        "precDec": standard_step(obs.precision_dec_arcsec, _SECONDS),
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


def _times(obs: Observations) -> list[str]:
    midnight, seconds, length = clock(obs.jd_utc)
    # A Julian date resolves 40 microseconds: four decimals, unless they do not restore it.
    short = np.round(seconds, 4)
    restored = data.clock().jd_utc(midnight, short) == obs.jd_utc
    seconds = np.where(restored, short, np.round(seconds, 6))
    carried = seconds >= length
    seconds[carried] = 0.0
    days = (midnight + carried - UNIX_EPOCH).astype(np.int64).view("M8[D]").astype(str).tolist()
    minutes = np.minimum(seconds // 60, 1439).astype(int)
    columns = (minutes.tolist(), (seconds - 60 * minutes).tolist())
    return [
        f"{day}T{minute // 60:02}:{minute % 60:02}:{_trimmed(f'{second:09.6f}', n)}Z"
        for day, minute, second, n in zip(
            days, *columns, _decimals(obs.precision_time_s, 3, 6), strict=True
        )
    ]
