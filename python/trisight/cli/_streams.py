"""Messages on standard error, which may itself fail."""

from __future__ import annotations

import os
import sys
from typing import TextIO

from .._base.text import printable


def say(message: str) -> None:
    """Tell the user, beside the results."""
    try:
        print(f"trisight: {printable(message)}", file=sys.stderr)
    except OSError:  # A log that cannot be written is no reason to lose the results.
        discard(sys.stderr)


def discard(stream: TextIO) -> None:
    """Give up a failed stream, or the interpreter would fail again flushing it at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
