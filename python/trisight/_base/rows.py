"""A table of answers."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """A table whose positional fields are its columns."""

    def columns(self) -> dict[str, Any]:
        """The columns by name, as `pandas.DataFrame` takes them."""
        return {f.name: getattr(self, f.name) for f in fields(self) if not f.kw_only}

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self):,} row{'s' * (len(self) != 1)}>"
