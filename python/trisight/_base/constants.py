"""The constants, taken from the crate."""

import math

from .._core import ARCSEC as ARCSEC
from .._core import AU_KM as AU_KM
from .._core import DAY_S as DAY_S
from .._core import EARTH_FLATTENING as EARTH_FLATTENING
from .._core import EARTH_RADIUS_KM as EARTH_RADIUS_KM
from .._core import GM_SOLAR_SYSTEM as GM_SOLAR_SYSTEM
from .._core import GM_SUN as GM_SUN
from .._core import J2000 as J2000
from .._core import LIGHT_SPEED as LIGHT_SPEED
from .._core import MJD_ZERO as MJD_ZERO
from .._core import NEO_PERIHELION_AU as NEO_PERIHELION_AU
from .._core import OBLIQUITY as OBLIQUITY
from .._core import TT_MINUS_TAI_S as TT_MINUS_TAI_S
from .._core import USUAL_COMET_SLOPE as USUAL_COMET_SLOPE
from .._core import USUAL_G as USUAL_G
from .._core import YEAR_1 as YEAR_1
from .._core import YEAR_10000 as YEAR_10000
from .._core import YEAR_DAYS as YEAR_DAYS

OBLIQUITY_DEG = math.degrees(OBLIQUITY)
#: A Julian date.
UNIX_EPOCH = 2440587.5
