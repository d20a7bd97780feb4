from typing import Self, final

@final
class Almanac:
    def __new__(cls, paths: dict[str, str]) -> Self: ...
    @property
    def span(self) -> tuple[float, float]: ...
