"""Tables of sightings and of radar echoes."""

from ._radar import Radar
from ._table import Observations

__all__ = ["Observations", "Radar"]
