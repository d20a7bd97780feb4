"""The library's warnings, each delivered with the answer to the request that caused it."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from ..errors import TrisightWarning

_NOTICES: ContextVar[list[str] | None] = ContextVar("notices", default=None)


@contextmanager
def collecting() -> Iterator[None]:
    """For the server's whole life, since the filters of warnings belong to all threads."""
    with warnings.catch_warnings(action="always", category=TrisightWarning):
        usual = warnings.showwarning

        def show(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
            if (notices := _NOTICES.get()) is None or not issubclass(category, TrisightWarning):
                usual(message, category, *where, **more)
            else:
                notices.append(str(message))

        warnings.showwarning = show
        yield


@contextmanager
def noted() -> Iterator[list[str]]:
    """The warnings of this thread, meanwhile."""
    notices: list[str] = []
    token = _NOTICES.set(notices)
    try:
        yield notices
    finally:
        _NOTICES.reset(token)
