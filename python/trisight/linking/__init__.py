"""Which known object a tracklet is, and which detections are of one object."""

from ._identify import Candidates, Identifications, identify
from ._link import Linkages, link

__all__ = ["Candidates", "Identifications", "Linkages", "identify", "link"]
