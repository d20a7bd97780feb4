"""Telling the user which lines of the input were not read."""

import warnings

from .._base.text import first_few
from ..errors import TrisightWarning

_LINES_SHOWN = 8
_REASONS_SHOWN = 20


def report_skipped(source: str, skipped: list[tuple[int, str]]) -> None:
    """Warn of how many lines were left out, and of their numbers under each reason."""
    by_reason: dict[str, list[int]] = {}
    for line, reason in skipped:
        by_reason.setdefault(reason, []).append(line)
    messages = [
        f"line{'s' * (len(lines) > 1)} {first_few(map(str, lines), len(lines), _LINES_SHOWN)}: "
        f"{reason}"
        for reason, lines in list(by_reason.items())[:_REASONS_SHOWN]
    ]
    if skipped:
        count = f"{len(skipped):,} line{'s' * (len(skipped) > 1)}"
        for message in (f"{count} of {source} left out", *messages):
            warnings.warn(message, TrisightWarning, stacklevel=1)
