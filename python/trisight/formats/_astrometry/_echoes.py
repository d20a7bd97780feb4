"""From the radar rows of a batch of ADES fields to a Radar."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.labels import Flags, Labels, chosen
from ...observations import Radar
from ._fields import CONTEXT, DETAILS, KINDS, RADAR_NUMBERS, UNKNOWN, Batch
from ._rows import Rows
from ._spellings import clean_text, whole_code
from ._stations import station
from ._times import times

#: A row that fills one of these, and has no direction, is a radar row.
_SIGNS = ("trx", "rcv", *RADAR_NUMBERS.values())
_OWN_FIELDS = (*_SIGNS, "delay", "com", "surface")
# The ionosphere lets little through below this. A spreadsheet's 2,380 would be read as 2.38.
_LOWEST_MHZ = 20
# No echo comes near these, and the formats have no room for more.
_LARGEST = {**dict.fromkeys(RADAR_NUMBERS, 1e5), "delay_us": 1e11, "doppler_hz": 1e10}
_FLAGS = {"": "", "0": "no", "false": "no", "1": "yes", "true": "yes"}


def set_apart(rows: Rows) -> Batch:
    """The batch, with the radar rows that are among the others moved to its `radar`."""
    batch, present = rows.batch, list(filter(rows.has, _OWN_FIELDS))
    if not present:
        return batch
    is_radar = _filled(rows, *_SIGNS) & ~_filled(rows, "dec", "decStar")
    unread = [field for field in present if (_filled(rows, field) & ~is_radar).any()]
    if is_radar.any():
        optical = batch.rows(~is_radar)._replace(skipped=batch.skipped)
        batch = optical._replace(radar=batch.rows(is_radar))
    if unread:
        others = batch.text(UNKNOWN)
        batch.columns[UNKNOWN] = others.renamed(lambda text: "\n".join([text, *unread]).strip())
    return batch


def echoes(rows: Rows, names: Labels) -> Radar:
    """The sound rows as a table. One with both measurements gives two, the delay first."""
    arrays: dict[str, Any]
    with np.errstate(all="ignore"):
        arrays = {"jd_utc": times(rows)[0], **_numbers(rows), "surface": _surface(rows)}
    texts = {"object": names, **_stations(rows)}
    arrays |= {name: column.texts() for name, column in texts.items()}
    measured = ~np.isnan([arrays["delay_us"], arrays["doppler_hz"]]) & rows.kept()
    index, is_doppler = np.nonzero(measured.T)
    arrays = {name: array[index] for name, array in arrays.items()}
    arrays["delay_us"][is_doppler == 1] = arrays["doppler_hz"][is_doppler == 0] = np.nan
    radar = Radar(**arrays, line=rows.batch.lines[index])
    for field in filter(rows.has, (*DETAILS, "prog", CONTEXT, UNKNOWN)):
        radar._details[field] = rows.batch.columns[field].rows(index)
    return radar


def _filled(rows: Rows, *fields: str) -> Flags:
    """Which rows have something in one of these fields."""
    filled = np.zeros(rows.count, dtype=bool)
    for field in filter(rows.has, fields):
        if KINDS[field] == "text":
            filled |= rows.batch.text(field).where(clean_text)
        else:
            column = rows.parsed(field)
            filled |= ~np.isnan(column.values)
            filled[[row for row, _ in column.odd]] = True
    return filled


def _numbers(rows: Rows) -> dict[str, Floats]:
    from decimal import Decimal

    found = {name: rows.numbers(field, needed=True) for name, field in RADAR_NUMBERS.items()}
    # Moving the decimal point keeps the digits as they were written, which a product would not.
    seconds = rows.numbers("delay", needed=True).tolist()
    converted = [float(Decimal(repr(value)).scaleb(6)) for value in seconds]
    found["delay_us"] = np.where(np.isnan(found["delay_us"]), converted, found["delay_us"])
    has_delay, has_doppler = ~np.isnan([found["delay_us"], found["doppler_hz"]])
    rows.refuse(~has_delay & ~has_doppler, "the radar record has no delay and no Doppler shift")
    has_frequency = ~np.isnan(found["frequency_mhz"])
    for name, needed, what in (
        ("delay_us", has_delay, "the delay"),
        ("sigma_delay_us", has_delay, "the sigma of the delay"),
        ("sigma_doppler_hz", has_doppler, "the sigma of the Doppler shift"),
        ("frequency_mhz", has_doppler | has_frequency, "the transmitter's frequency"),
    ):
        rows.refuse(needed & np.isnan(found[name]), f"{what} is missing")
        rows.refuse(needed & (found[name] <= 0), f"{what} is not a positive number")
    for name, largest in _LARGEST.items():
        reason = f"{name} would be {largest:.0e} or more; is it in the right unit?"
        rows.refuse(np.abs(found[name]) >= largest, reason)
    reason = f"the frequency is below {_LOWEST_MHZ} MHz; write it in MHz, with no mark of thousands"
    rows.refuse(found["frequency_mhz"] < _LOWEST_MHZ, reason)
    return found


def _surface(rows: Rows) -> Flags:
    """A row that does not say is taken to be reduced to the centre of mass."""
    centre, surface = (
        rows.text(field, lambda text: _FLAGS.get(whole_code(text, 1).lower(), "?"))
        for field in ("com", "surface")
    )
    unclear = centre.where("?".__eq__) | surface.where("?".__eq__)
    rows.refuse(unclear, "the bounce point is neither the centre of mass nor the surface")
    return centre.where("no".__eq__) | surface.where("yes".__eq__)


def _stations(rows: Rows) -> dict[str, Labels]:
    sender, hearer = rows.text("trx", station), rows.text("rcv", station)
    sent, heard = sender.where(bool), hearer.where(bool)
    rows.refuse(~sent & ~heard, "the transmitter and the receiver are both missing")
    for role, column in (("transmitter", sender), ("receiver", hearer)):
        is_code = column.where(lambda code: re.fullmatch(r"|[0-9A-Z]{3,4}|-[0-9]+", code))
        rows.refuse(~is_code, f"the {role} is neither an MPC code like 253 nor JPL's like -14")
    if len(lines := rows.batch.lines[(sent != heard) & rows.kept()]):
        what = "only one station is named, and is taken for both the transmitter and the receiver"
        rows.reading.doubt(what, int(lines[0]), len(lines))
    return {"transmitter": chosen(sent, sender, hearer), "receiver": chosen(heard, hearer, sender)}
