"""A table of sightings."""

from ._table import Observations

__all__ = ["Observations"]
