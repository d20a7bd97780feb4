"""How far an orbit misses each observation, and what that says of each site."""

from ._rows import RadarResiduals, Residuals
from ._sites import Sites

__all__ = ["RadarResiduals", "Residuals", "Sites"]
