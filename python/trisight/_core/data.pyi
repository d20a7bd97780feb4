from typing import Self, final

__all__ = ["Almanac"]

@final
class Almanac:
    def __new__(cls, paths: dict[str, str | None]) -> Self: ...
    @property
    def span(self) -> tuple[float, float]: ...
