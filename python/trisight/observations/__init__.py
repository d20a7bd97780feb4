"""Tables of sightings and of radar echoes."""

from ._choices import Choices
from ._radar import Radar
from ._table import Observations

__all__ = ["Choices", "Observations", "Radar"]
