"""The rows of one worked example, from numbers as the scan of its text gives them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal

from ._row import Row, Slip, compare

Errata = Mapping[str, tuple[float, str, Slip]]
"""By item: a value established without trisight, the evidence, and whose the fault is."""
_NO_ERRATUM: tuple[None, str, Slip] = None, "", ""

ARCSEC = 1 / 3600
"""In degrees."""


def number(text: str) -> float:
    """The value of "1.5", "0.[2]5" or the sexagesimal "13 48 51.4"."""
    parts = text.replace("[", "").replace("]", "").split()
    return sum(float(part) / 60**place for place, part in enumerate(parts))


def last_unit(text: str) -> float:
    """A unit of the last digit of "0.0810" or "3.2529e14"."""
    return 10.0 ** int(Decimal(text).as_tuple().exponent)


class Sheet:
    """Rows whose items begin with `title`, and which may all be computed `from_printed` values.

    Square brackets in a printed number enclose characters that the scan has lost.
    """

    def __init__(
        self, source: str, title: str, errata: Errata | None = None, *, from_printed: bool = False
    ) -> None:
        self.rows: list[Row] = []
        self.from_printed = from_printed
        self._source, self._title, self._errata = source, title, errata or {}

    def add(
        self, item: str, printed: str, computed: float, tolerance: float, note: str = ""
    ) -> None:
        """One number."""
        corrected, evidence, slip = self._errata.get(item) or _NO_ERRATUM
        restored = f"read as {printed}; the scan lacks what is in brackets" * ("[" in printed)
        notes = "; ".join(filter(None, (evidence, restored, note)))
        item = f"{self._title}: {item}"
        self.rows.append(
            compare(
                self._source,
                item,
                number(printed),
                computed,
                tolerance,
                corrected=corrected,
                note=notes,
                slip=slip,
                from_printed=self.from_printed,
            )
        )

    def each(
        self, items: str, printed: str, computed: Iterable[float], tolerance: float, note: str = ""
    ) -> None:
        """Several numbers, with `items` and `printed` divided by bars."""
        for item, text, value in zip(items.split("|"), printed.split("|"), computed, strict=True):
            self.add(item.strip(), text.strip(), value, tolerance, note)
