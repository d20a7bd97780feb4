"""Writing 80-column records. Values are rounded to whole last digits before they are split."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import DAY_S, UNIX_EPOCH
from ..._base.labels import Texts, labels
from ..._core.astrometry import CATALOGS
from ...observations import Observations, Radar
from ...observations._designations import pack_columns, unpack_columns
from ...observations._radar import NO_RADAR
from ...observations._table import with_radar
from ._codes import MODES, PROGRAMS, program_name
from ._context import as_header, from_header
from ._fields import CONTEXT
from ._obs80_radar import pair_of
from ._observers import Place, stated_place
from ._outgoing import clock, detail, identities, identity, stand_ins, standard_step, texts

_CATALOG_CODES = {name: code for code, name in CATALOGS.items()}
_PROGRAM_CODES = {program_name(symbol): symbol for symbol in PROGRAMS}
# A row of unknown mode is fitted as a plate before 1995 and as a CCD frame after.
_1995 = 2449718.5
_LARGEST_KM = 1e7
# For each step in seconds, how many parts follow the hours or degrees, and the last one's decimals.
_LAYOUTS = {60: (1, 0), 6: (1, 1), 0.6: (1, 2), 1: (2, 0), 0.1: (2, 1), 0.01: (2, 2), 0.001: (2, 3)}


def obs80(obs: Observations) -> Iterator[str]:
    """The text of a file of 80-column records, in pieces."""
    names, start = iter(_names(obs)), 0
    obs, radar = with_radar(obs, NO_RADAR), obs.radar
    for context, run in groupby(detail(obs, CONTEXT).tolist()):
        block, header = obs[start : (start := start + sum(1 for _ in run))], as_header(context)
        yield "".join(f"{line}\n" for line in header)
        place, _ = stated_place(from_header("\n".join(header)))
        yield "".join(_records(block, names, place))
    yield "".join(_radar_records(radar, names))


def _records(obs: Observations, names: Iterator[str], place: Place | None) -> Iterator[str]:
    seconds = _second_lines(obs, place)
    columns = (
        _flags(obs, seconds),
        _dates(obs.jd_utc, obs.precision_time_s),
        _angles(obs.ra_deg * 240.0, obs.precision_ra_arcsec / 15.0, is_dec=False),
        _angles(obs.dec_deg * 3600.0, obs.precision_dec_arcsec, is_dec=True),
        map(cache(_photometry), np.nan_to_num(obs.mag, nan=999.0).tolist(), texts(obs.band)),
        [_CATALOG_CODES.get(name, " ") for name in obs.catalog.tolist()],
        _references(obs),
        _sites(obs.site),
    )
    for row, fields in enumerate(zip(*columns, strict=True)):
        flags, date, ra, dec, photometry, catalog, reference, site = fields
        name = next(names)
        yield f"{name}{flags}{date}{ra}{dec}{'':9}{photometry}{catalog}{reference}{site}\n"
        if row in seconds:
            note, position = seconds[row]
            yield f"{name} {flags[1]}{note}{date}{position:<40}{reference}{site}\n"


def _radar_records(radar: Radar, names: Iterator[str]) -> Iterator[str]:
    """A Doppler shift shares its lines with the delay above it, if all else is the same."""
    dates = _dates(radar.jd_utc, np.full(len(radar), np.nan))
    ends = map(
        "{} {}{}".format, _sites(radar.transmitter), _references(radar), _sites(radar.receiver)
    )
    shared = list(zip(names, dates, ends, radar.surface, radar.frequency_mhz, strict=True))
    is_delay, row = ~np.isnan(radar.delay_us), 0
    while row < len(radar):
        is_pair = (
            is_delay[row : row + 2].tolist() == [True, False] and shared[row] == shared[row + 1]
        )
        name, date, end, *_ = shared[row]
        first, second = pair_of(radar, row, row + is_pair)
        yield f"{name}  R{date}{first}{end}\n{name}  r{date}{second}{end}\n"
        row += 1 + is_pair


def _references(table: Observations | Radar) -> list[str]:
    return detail(table, "ref").renamed(lambda text: _fitted(text, 5, "")).tolist()


def _sites(codes: Texts) -> list[str]:
    return labels(codes).renamed(lambda code: _fitted(code or "XXX", 3, "XXX")).tolist()


def _fitted(text: str, width: int, otherwise: str) -> str:
    fits = len(text) <= width and text.isascii() and text.isprintable()
    return (text if fits else otherwise).ljust(width)


def _names(obs: Observations) -> list[str]:
    """Columns 1-12 of the optical rows and then the radar's.

    A name that does not fit gets a stand-in, so that no two objects merge.
    """
    stand_in, packed = stand_ins(obs.object.tolist() + obs.radar.object.tolist()), cache(_packed)
    return [
        packed(*row) or f"     {stand_in(name)}"
        for table in (obs, obs.radar)
        for name, *row in zip(
            table.object.tolist(), *identities(table, identity).values(), strict=True
        )
    ]


def _packed(number: str, designation: str, satellite: str, track: str) -> str:
    if number or designation:
        field = pack_columns(number, designation)
        with_track = field[:5] + _fitted(track, 7, "")
        fits = number and field[5:].isspace() and unpack_columns(with_track) == (number, "", track)
        return with_track if fits else field
    name = satellite or track
    field = _fitted(f"     {name}" if len(name) <= 7 else f" {name:>11}", 12, "?")
    return field if unpack_columns(field) == ("", "", name) and field != "?".ljust(12) else ""


def _flags(obs: Observations, seconds: dict[int, tuple[str, str]]) -> list[str]:
    """Columns 13-15."""
    modes = np.where(obs.mode == "", np.where(obs.jd_utc < _1995, "PHO", "CCD"), obs.mode)
    kinds = labels(modes).renamed(lambda mode: MODES.get(mode, "C")[0]).tolist()
    rotated = detail(obs, "subFrm").where(lambda frame: frame == "B1950.0") & (modes == "PHO")
    changes = (
        dict.fromkeys(np.flatnonzero(rotated).tolist(), "A")
        | {row: note.upper() for row, (note, _) in seconds.items()}
        | dict.fromkeys(np.flatnonzero(obs.deprecated).tolist(), "X")
    )
    stars = detail(obs, "disc").renamed(lambda text: text if text in ("*", "+") else " ").tolist()
    notes = detail(obs, "notes").renamed(lambda text: _fitted(text[:1], 1, "")).tolist()
    return [
        star + _PROGRAM_CODES.get(program, note if note.isalpha() else " ") + changes.get(row, kind)
        for row, (star, program, note, kind) in enumerate(
            zip(stars, obs.program.tolist(), notes, kinds, strict=True)
        )
    ]


def _step(values: Floats, stated: Floats, allowed: list[float]) -> Floats:
    """The step that each value was first written with, if the format has it; else the finest."""
    step = standard_step(stated, allowed)
    on_grid = np.abs(values / step - np.rint(values / step)) < 0.3
    return np.where(on_grid, step, min(allowed))


def _dates(jd_utc: Floats, step_s: Floats) -> list[str]:
    midnight = clock(jd_utc)[0]
    fraction = jd_utc - midnight
    step = _step(fraction, step_s / DAY_S, [10.0**-n for n in range(7)])
    carried, millionths = divmod(np.rint(np.rint(fraction / step) * step * 1e6).astype(int), 10**6)
    days = (midnight + carried - UNIX_EPOCH).astype(np.int64).view("M8[D]").astype(str).tolist()
    widths = (11 - np.rint(np.log10(step))).astype(int).tolist()
    return [
        f"{day.replace('-', ' ')}.{digits:06}"[:width].rstrip(".").ljust(17)
        for day, digits, width in zip(days, millionths.tolist(), widths, strict=True)
    ]


def _angles(seconds: Floats, stated: Floats, is_dec: bool) -> list[str]:
    step = _step(seconds, stated, [step for step in _LAYOUTS if step >= 0.01 or not is_dec])
    thousandths = np.rint(np.rint(seconds / step) * step * 1000).astype(np.int64)
    signs = np.where(thousandths < 0, "-", "+").tolist() if is_dec else [""] * len(seconds)
    thousandths = np.abs(thousandths) if is_dec else thousandths % 86_400_000
    return [
        (sign + _sexagesimal(value, *_LAYOUTS[size])).ljust(12)
        for sign, value, size in zip(signs, thousandths.tolist(), step.tolist(), strict=True)
    ]


def _sexagesimal(thousandths: int, parts: int, decimals: int) -> str:
    units, rest = divmod(thousandths, 3_600_000)
    width = 2 + decimals + (decimals > 0)
    if parts == 1:
        return f"{units:02} {rest / 60_000:0{width}.{decimals}f}"
    return f"{units:02} {rest // 60_000:02} {rest % 60_000 / 1000:0{width}.{decimals}f}"


def _photometry(mag: float, band: str) -> str:
    """Columns 66-71. A band's letter comes first, as in Vj and Gb, unless a survey's does."""
    found = re.fullmatch(r"[APSL]([a-z])|([A-Za-z]).{0,2}|.*[-_ ]([A-Za-z])'?", band)
    letter = "".join(found.groups("")) if found else ""
    digits = f"{mag:5.2f}".removesuffix("0")
    return _fitted(digits if -9.99 < mag < 99.99 else "", 5, "") + _fitted(letter, 1, "")


def _second_lines(obs: Observations, place: Place | None) -> dict[int, tuple[str, str]]:
    """Column 15 and columns 33-69, for each observer who is not at the header's `place`."""
    known = (obs.observer_frame != "") & (np.abs(obs.observer_position) < 1e12).all(axis=1)
    if place is not None:
        is_new = (obs.site == "XXX") & (obs.observer_frame == "WGS84")
        known &= ~(is_new & (np.abs(obs.observer_position - place) < 1e-6).all(axis=1))
    lines = {
        row: _second_line(str(obs.observer_frame[row]), *obs.observer_position[row].tolist())
        for row in np.flatnonzero(known).tolist()
    }
    return {row: line for row, line in lines.items() if line and len(line[1]) in (29, 37)}


def _second_line(frame: str, a: float, b: float, c: float) -> tuple[str, str] | None:
    if frame == "ITRF":
        import erfa

        _, latitude, height, _ = erfa.ufunc.gc2gd(1, [1e3 * b, 0.0, 1e3 * c])
        frame, b, c = "WGS84", float(np.degrees(latitude)), float(height)
    if frame == "WGS84":
        return ("v", f"1 {round(a, 6) % 360:10.6f} {b:+010.6f} {c:5.0f}") if abs(b) <= 90 else None
    if frame == "ICRF_KM" and max(abs(a), abs(b), abs(c)) > _LARGEST_KM:
        from ..._base.constants import AU_KM

        frame, a, b, c = "ICRF_AU", a / AU_KM, b / AU_KM, c / AU_KM
    if frame not in ("ICRF_KM", "ICRF_AU"):
        return None
    unit, decimals = ("1", 4) if frame == "ICRF_KM" else ("2", 8)
    return "s", " ".join([unit, *(_offset(value, decimals) for value in (a, b, c))])


def _offset(value: float, decimals: int) -> str:
    """A sign and ten columns, with as many of the decimals as fit."""
    while decimals and len(f"{abs(value):.{decimals}f}") > 10:
        decimals -= 1
    return f"{'-' if value < 0 else '+'}{abs(value):10.{decimals}f}"
