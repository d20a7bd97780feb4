"""Results on standard output, and messages on standard error, either of which may fail."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable

from .._base.text import printable


def show(lines: Iterable[str]) -> None:
    """Print results. All of them arrive, or that is an error."""
    from .._base.files import replacing

    with replacing("-", for_people=True) as file:
        file.writelines(f"{line}\n" for line in lines)


def say(message: str) -> None:
    """Tell the user, beside the results."""
    try:
        print(f"trisight: {printable(message)}", file=sys.stderr)  # noqa: T201
    except OSError:  # A log that cannot be written is no reason to lose the results.
        # Give the stream up, or the interpreter would fail again flushing it at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
