"""What `--scheduler` gives a command."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from typing import Any


def executor_at(address: str | None, can_resume: bool = True) -> AbstractContextManager[Any]:
    """The cluster's Executor; or None without an address, and then nothing is imported."""
    if address is None:
        return nullcontext()
    from ..fitting._cluster import connected

    return connected(address, can_resume)
