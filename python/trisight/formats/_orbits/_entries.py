"""What the orbit readers share: choosing an object, and accounting for what is passed over."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ..._base.text import printable
from ...errors import InputError, TrisightWarning
from ...observations import Choices
from ...observations._designations import (
    canonical,
    is_usual,
    permanent,
    provisional,
    unpack_columns,
)
from ...orbit import Orbit
from ...orbit._columns import Columns, fields_of

_SHOWN = 3
_US = {**{str(u): float(u) for u in range(10)}, **dict.fromkeys("EDF", 9.0)}


class Entry(NamedTuple):
    """An orbit from a file. `status` is empty unless the file holds a fit's verdict."""

    orbit: Orbit
    alternatives: Sequence[Orbit] = ()
    status: str = ""
    message: str = ""
    remarks: Sequence[str] = ()
    #: The date of the fit's last observation, if the file has it.
    last_jd_utc: float = -math.inf
    #: U, and the day of the last observation, as a catalogue lists them.
    uncertainty_u: float = math.nan
    listed_jd_utc: float = math.nan
    choices: Choices = Choices()


class Reading:
    """One reading of the file called `name`, for the object `wanted` or for all."""

    def __init__(self, name: str, wanted: str | int | None) -> None:
        self.name = name
        self.wanted = None if wanted is None else " ".join(str(wanted).split())
        typed = self.wanted or ""
        # As JPL writes it, 433 Eros. The name is what tells it from 2024 YR.
        numbered = re.fullmatch(r"([0-9]+) [^\W\d_]{3}\D*", typed)
        standard = _standard(numbered[1] if numbered else typed)
        #: What `wanted` may mean, in the standard spelling.
        self.designation = _standard(typed.upper()) if standard == typed else standard
        self._spellings = {typed.casefold(), self.designation.casefold()}
        self._others: list[str] = []
        self._passed = _Notes()
        self._doubts = _Notes()
        #: Give it a list to have the number of each line that is passed over, and the reason.
        self.skipped: list[tuple[int, str]] | None = None

    def wants(self, name: str, *aliases: str) -> bool:
        """Whether the object known by these names is to be read."""
        if self.wanted is None:
            return True
        names = (name, _standard(name), *filter(None, aliases))
        if any(" ".join(one.split()).casefold() in self._spellings for one in names):
            return True
        self.saw(name)
        return False

    def saw(self, name: str) -> None:
        """Note an object that could have been asked for."""
        if len(self._others) <= _SHOWN and name not in self._others:
            self._others.append(name)

    def pass_over(self, place: str, reason: str, name: str = "") -> None:
        """Note an entry that gives no orbit. Its `place` is such as "line 7" or "record 7"."""
        self._passed.add(f"{name or place}: {reason}")
        if self.skipped is not None:
            self.skipped.append((int(place.split()[1]), f"{name}: " * bool(name) + reason))

    @contextmanager
    def trying(self, place: str) -> Iterator[None]:
        """Pass over the entry at `place` if reading it raises InputError."""
        try:
            yield
        except InputError as error:
            self.pass_over(place, str(error))

    def doubt(self, place: str, reason: str) -> None:
        """Note an orbit that is not all that the file's author had."""
        self._doubts.add(f"{place}: {reason}")

    def drifts(self, place: str, lost: str) -> None:
        """Note the parts of a force that were `lost`, if any were."""
        if lost:
            self.doubt(
                place, f"read without its non-gravitational {lost}, so its positions will drift"
            )

    def conclude(self, found: bool, stacklevel: int = 4) -> None:
        """Warn of what was noted, or raise if it left nothing."""
        if not found and self._passed.count:
            raise InputError(f"{self.name} gives no orbit: {self._passed}")
        if not found and self.wanted is not None:
            others = ", ".join(self._others[:_SHOWN]) + " and more" * (len(self._others) > _SHOWN)
            holds = f"; it holds {others}" if others else ""
            raise InputError(printable(f"{self.name} has no orbit of {self.wanted!r}{holds}"))
        if self._passed.count:
            said = f"{self.name}: passed over {self._passed.count:,} without an orbit"
            warnings.warn(f"{said}: {self._passed}", TrisightWarning, stacklevel)
        if self._doubts.count:
            warnings.warn(f"{self.name}: {self._doubts}", TrisightWarning, stacklevel)


def entries_in(columns: Columns, reading: Reading | None = None) -> Iterator[Entry]:
    """The rows of a catalogue's columns, or only those that a `reading` wants."""
    spans = [range(len(columns["epoch"]))]
    if reading is not None and reading.wanted is not None:
        names = zip(columns["object"].tolist(), columns["name"].tolist(), strict=True)
        spans = [range(row, row + 1) for row, both in enumerate(names) if reading.wants(*both)]
    return (Entry(Orbit(**fields)) for rows in spans for fields in fields_of(columns, rows))


def _standard(name: str) -> str:
    """The standard spelling. What follows a packed number, as in 99942@220, is part of the name."""
    if is_usual(name):
        return name
    has_more = len(name) > 8 and unpack_columns(name.ljust(12))[2]
    return permanent(name) or provisional(name) or name if has_more else canonical(name)


def u_of(value: object) -> float:
    """The MPC's U as a number. The letters that it has for doubtful orbits count as the worst."""
    return _US.get(str(value).removesuffix(".0"), math.nan)


@contextmanager
def refusing(place: str) -> Iterator[None]:
    """Turn whatever goes wrong in picking a JSON value apart into an error that names `place`."""
    try:
        yield
    except InputError as error:
        raise InputError(printable(f"{place}: {error}"[:600])) from None
    except KeyError as error:
        raise InputError(f"{place} lacks {error}") from None
    except (TypeError, AttributeError):
        raise InputError(f"{place} is not laid out as an orbit should be") from None


class _Notes:
    """The first few of any number of remarks."""

    def __init__(self) -> None:
        self.count = 0
        self._first: list[str] = []

    def add(self, remark: str) -> None:
        self.count += 1
        if self.count <= _SHOWN:
            self._first.append(printable(remark[:400]))

    def __str__(self) -> str:
        return "; ".join(self._first) + f"; and {self.count - _SHOWN:,} more" * (
            self.count > _SHOWN
        )
