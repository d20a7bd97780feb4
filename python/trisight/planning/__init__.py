"""The night: when each object can be seen, and where to look for it."""

from ._dates import evening
from ._finder import Finder, finder
from ._night import Night, Unseen, night

__all__ = ["Finder", "Night", "Unseen", "evening", "finder", "night"]
