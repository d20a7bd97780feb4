"""The MPC's 80-column radar records: a line R of measurements and a line r of their sigmas."""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

import numpy as np

from ..._base.constants import DAY_S
from ..._base.files import plain
from ...observations import Radar
from ...observations._designations import unpack_columns
from ._cells import batch_of
from ._codes import BOUNCES
from ._fields import RADAR, Batch

_DATE = r"([0-9]{4}) ([ 0-9][0-9]) ([ 0-9][0-9])(?:[.,]([0-9]*))? *"
#: A record's line number and its 80 columns.
Line = tuple[int, str]


class RadarLines:
    """Picks up the lines that the extension passes over. A record's two may lie anywhere."""

    def __init__(self) -> None:
        self._blocks: list[tuple[int, str]] = []
        self._pairs = _Pairs(by_shape=True)

    def hold(self, block: str, lines_before: int) -> None:
        """Keep a text in which the extension has skipped something, until the next batch."""
        self._blocks.append((lines_before, block))

    def picked_up(self, batch: Batch, is_last: bool) -> Batch:
        """`batch` with the records that its skipped lines complete."""
        blocks, self._blocks = self._blocks, []
        numbers = {number for number, why in batch.skipped if why == RADAR}
        if not (numbers or (is_last and self._pairs.waiting())):
            return batch
        pairs = self._pairs.completed(_records(blocks, numbers))
        skipped = [entry for entry in batch.skipped if entry[1] != RADAR]
        if is_last:
            misfits = _Pairs(by_shape=False)
            pairs += misfits.completed(self._pairs.waiting())
            skipped += [(number, _why_alone(record)) for number, record in misfits.waiting()]
        pairs.sort()
        rows = [_row(first, second) for (_, first), (_, second) in pairs]
        radar = batch_of(rows, [number for (number, _), _ in pairs], [])
        return batch._replace(skipped=skipped, radar=radar._replace(sorted_names=True))


class _Pairs:
    """Lines that wait for another with the same object, date and stations.

    A delay and a Doppler shift of one time may have a record each, so lines are first matched
    `by_shape`: only if they leave the same one blank.
    """

    def __init__(self, by_shape: bool) -> None:
        self._by_shape = by_shape
        self._queues: defaultdict[tuple[object, ...], deque[Line]] = defaultdict(deque)

    def completed(self, lines: Iterable[Line]) -> list[tuple[Line, Line]]:
        """The first and the second line of each record that one of these completes."""
        pairs = []
        for line in lines:
            record, is_first = line[1], line[1][14].isupper()
            shape = (record[33:47].isspace(), record[47:62].isspace(), record[68:71])
            key = record[:12], record[15:32].rstrip(" 0"), record[77:], self._by_shape and shape
            if partners := self._queues.get((*key, not is_first)):
                pairs.append((line, partners.popleft()) if is_first else (partners.popleft(), line))
            else:
                self._queues[(*key, is_first)].append(line)
        return pairs

    def waiting(self) -> list[Line]:
        """The lines that have no partner yet."""
        return sorted(line for queue in self._queues.values() for line in queue)


def _records(blocks: list[tuple[int, str]], numbers: set[int]) -> Iterator[Line]:
    """The radar lines of these numbers, back in their columns. Two may be joined in one."""
    from html import unescape

    for before, block in blocks:
        for number, line in enumerate(block.removesuffix("\n").split("\n"), before + 1):
            if number in numbers:
                text = plain(unescape(line.expandtabs()))
                starts = re.finditer(r"[RrQq][0-9]{4} .[0-9] .[0-9]", text)
                for at in [found.start() for found in starts][:2] or [14]:
                    name = re.sub('.*[>"]', "", text[: max(at - 2, 0)])[-12:]
                    yield number, f"{name:>12}{text[max(at - 2, 0) : at]:>2}{text[at : at + 66]:66}"


def _why_alone(record: str) -> str:
    if record[14].isupper():
        return "a radar record whose second line, with its sigmas, is missing or unreadable"
    return "a radar record's sigmas whose first line is missing or unreadable"


def _row(first: str, second: str) -> dict[str, str]:
    number, designation, track = unpack_columns(first[:12])
    more_digits = second[62:68].rstrip()
    return {
        **{"permID": number, "provID": designation, "trkSub": track, "notes": first[13].strip()},
        **{"trx": first[68:71], "rcv": first[77:], "ref": first[72:77].strip()},
        "obsTime": _time(first[15:32]),
        "delay_us": _pointed(first[32:43], first[43:47]),
        "rmsDelay": _pointed(second[33:43], second[43:47]),
        "doppler": _pointed(first[47:58], first[58:62]),
        "rmsDoppler": _pointed(second[47:58], second[58:62]),
        "frq": _pointed(first[62:67], first[67] + more_digits),
        "com": BOUNCES.get(second[32], second[32].strip()),
    }


def _time(date: str) -> str:
    """Echoes are timed to a whole second, which six decimals of a day only come near."""
    if found := re.fullmatch(_DATE, date):
        year, month, day = map(int, found.groups()[:3])
        seconds = round(float(f"0.{found[4] or 0}") * DAY_S)
        try:
            return (datetime(year, month, day) + timedelta(seconds=seconds)).isoformat()
        except (ValueError, OverflowError):
            pass
    return f"{date.strip()} (columns 16-32)"


def _pointed(whole: str, fraction: str) -> str:
    """A number whose decimal point is implied. Between its digits and that point, a blank is 0."""
    if not (whole + fraction).strip():
        return ""
    sign, digits = (whole[0], whole[1:]) if whole[0] in "+-" else ("", whole)
    if "." in whole + fraction:
        return sign + (digits + fraction).strip()
    return f"{sign}{digits.lstrip() or 0}.{fraction.rstrip() or 0}".replace(" ", "0")


def pair_of(radar: Radar, delay: int, doppler: int) -> tuple[str, str]:
    """Columns 33-68 of the two lines, for the delay of one row and the Doppler shift of another."""
    shift = radar.doppler_hz[doppler]
    sign = " " if np.isnan(shift) else "-" if shift < 0 else "+"
    frequency = _implied(radar.frequency_mhz[delay], 5, 0, 7)
    sigmas = np.array([radar.sigma_delay_us[delay], radar.sigma_doppler_hz[doppler]])
    # Rounding must not make a sigma nothing.
    sigmas[(sigmas > 0) & (sigmas < 1e-4)] = 1e-4
    measured = _implied(radar.delay_us[delay], 11, 2) + sign + _implied(abs(shift), 10, 2)
    errors = _implied(sigmas[0], 10, 3) + _implied(sigmas[1], 11, 3)
    bounce = "S" if radar.surface[delay] else "C"
    return measured + frequency[:-6], bounce + errors + frequency[-6:]


def _implied(value: float, width: int, fewest: int, most: int = 4) -> str:
    """So many columns before the implied point, and from `fewest` to `most` decimals after it."""
    whole, _, fraction = f"{value:.{most}f}".partition(".")
    if not fraction:
        return " " * (width + most)
    return whole.rjust(width) + fraction.rstrip("0").ljust(fewest, "0").ljust(most)
