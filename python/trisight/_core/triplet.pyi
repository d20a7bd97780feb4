from ._types import Columns, Floats, Threads

FAULTS: list[str]

def orbits_through(
    times: Floats, directions: Floats, observers: Floats, method: str, gm: float, threads: Threads
) -> Columns: ...
