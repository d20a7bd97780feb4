"""`str()` of a value: one of the two ways that lead up the layers, by name and only when used."""

from __future__ import annotations

from importlib import import_module
from typing import Any, ClassVar


class Shown:
    """A value that a terminal or a notebook shows as a page of `_report`."""

    #: The module there, and its function that makes the page.
    _PAGE: ClassVar[tuple[str, str]]

    def __str__(self) -> str:
        return str(self._page().text())

    def _repr_html_(self) -> str:
        return str(self._page().html())

    def _page(self) -> Any:
        module, function = self._PAGE
        return getattr(import_module(f"trisight._report.{module}"), function)(self)
