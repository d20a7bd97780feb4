from typing import Self, TypeAlias, final

from .._base.arrays import Floats

__all__ = ["System"]

_Table: TypeAlias = tuple[Floats, list[tuple[int, str, str, float]]]

@final
class System:
    def __new__(cls, model: str, planets: str, asteroids: str | None) -> Self: ...
    @property
    def span(self) -> tuple[float, float]: ...
    def body_states(self, name: str, dates: Floats) -> Floats: ...
    def propagate(
        self, orbits: Floats, dates: Floats, partials: bool, threads: int | None
    ) -> _Table: ...
    def observe(
        self,
        orbits: Floats,
        covariances: Floats | None,
        dates: Floats,
        sites: Floats,
        threads: int | None,
    ) -> _Table: ...
    def earth_moid(self, date: float, state: list[float]) -> float: ...
