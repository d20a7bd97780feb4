"""The systematic errors of star catalogues.

Eggl, Farnocchia, Chamberlin and Chesley, "Star catalog position and proper motion corrections in
asteroid astrometry II: the Gaia era" (2020). The table has a line for each tile of the sky.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from ..._base.arrays import Floats
from ..._base.data import damaged, mapped
from ..._base.labels import Flags, Indices, Labels
from ...sky._time import J2000
from ._groups import groups

_PACKAGE = "jpl_debias_2018"
_NSIDE = 64
_CELL_WIDTH = 29
_TILES = 12 * _NSIDE**2
# The table's catalogues in order, by their ADES names.
_CATALOGS = (
    *("USNOA1", "USNOSA1", "USNOA2", "USNOSA2", "UCAC1", "Tyc2", "GSC1.1", "GSC1.2", "ACT"),
    *("GSCACT", "SDSS8", "USNOB1", "PPM", "UCAC4", "UCAC2", "PPMXL", "UCAC3", "NOMAD", "CMC14"),
    *("2MASS", "SDSS7", "CMC15", "SSTRC4", "URAT1", "Gaia1", "UCAC5"),
)
_LEFT_ALONE = ("Tyc2", "ACT", "Gaia1", "UCAC5")  # as the table's header says JPL does
_COLUMNS = {name: index for index, name in enumerate(_CATALOGS) if name not in _LEFT_ALONE}


def remove_bias(ra: Floats, dec: Floats, jd: Floats, catalogs: Labels, valid: Flags) -> Flags:
    """Correct `ra` and `dec` (radians) in place among the `valid` rows, and say which were."""
    column = catalogs.each([_COLUMNS.get(name, -1) for name in catalogs.names], np.intp)
    rows: Flags = (column >= 0) & valid
    if rows.any():
        cells = tile(ra[rows], dec[rows]) * len(_CATALOGS) + column[rows]
        example, _, index = groups(cells)
        entries = _read(cells[example])[index].T
        years = (jd[rows] - J2000) / 365.25
        east, north = np.radians((entries[:2] + entries[2:] * years / 1000.0) / 3600.0)
        ra[rows] = (ra[rows] - east / np.cos(dec[rows])) % (2 * np.pi)
        dec[rows] = np.clip(dec[rows] - north, -np.pi / 2, np.pi / 2)
    return rows


def tile(ra: Floats, dec: Floats) -> Indices:
    """The HEALPix pixel in ring order (Górski and others, 2005, section 4)."""
    n, z, quarters = _NSIDE, np.sin(dec), ra / (np.pi / 2) % 4.0
    # Between the caps, count the pixel edges that rise and that fall to the east.
    rising, falling = (np.floor(n * (0.5 + quarters + sign * 0.75 * z)) for sign in (-1, 1))
    ring = n + 1 + rising - falling
    along = (rising + falling - n + 2 - ring % 2) // 2 % (4 * n)
    belt = 2 * n * (n - 1) + 4 * n * (ring - 1) + along
    # In a cap, rings are counted from the pole and ring k has 4k pixels.
    reach, within = n * np.sqrt(3 * (1 - np.abs(z))), quarters % 1.0
    ring = np.floor(within * reach) + np.floor((1 - within) * reach) + 1
    first = np.where(z > 0, 2 * ring * (ring - 1), _TILES - 2 * ring * (ring + 1))
    cap = first + np.floor(quarters * ring) % (4 * ring)
    pixel: Indices = np.where(np.abs(z) <= 2 / 3, belt, cap).astype(np.intp)
    return pixel


def _read(cells: Indices) -> Floats:
    """For each cell, the offsets at J2000 (arcsec east, north) and their rates (mas a year)."""
    windows, width = _table()
    line, column = divmod(cells, len(_CATALOGS))
    numbers = b" ".join(windows[line * width + column * _CELL_WIDTH].tolist()).split()
    try:
        return np.fromiter(map(float, numbers), np.float64).reshape(len(cells), 4)
    except ValueError as error:
        raise damaged(_PACKAGE, f"bias.dat: {error}") from None


@cache
def _table() -> tuple[np.ndarray, int]:
    """The text of a cell's width that starts at each byte of the table, and a line's length.

    One wide number pushes the rest of the file along by a byte. Every cell begins with a blank,
    so text taken from its second byte holds its four numbers either way.
    """
    table = mapped(_PACKAGE, "bias_dat", "bias.dat")
    start = table.find(b"\n", table.rfind(b"\n!", 0, 16384) + 1) + 1
    width = table.find(b"\n", start) + 1 - start
    surplus = len(table) - start - _TILES * width
    if width // _CELL_WIDTH != len(_CATALOGS) or surplus not in (0, 1):
        raise damaged(_PACKAGE, "bias.dat is not the table of 49,152 tiles and 26 catalogues")
    count = len(table) - start - _CELL_WIDTH
    return np.ndarray(count, f"S{_CELL_WIDTH}", table, start + 1, (1,)), width
