"""The Smithsonian Standard Earth II, as Trubnikov and Voronov print it in section 5.2.4."""

from __future__ import annotations

from ._field import GravityField

_GM_KM3_S2 = 398_601.3
_RADIUS_KM = 6378.155

# J2 to J21, times 1e6.
_ZONAL = (
    *(1082.628, -2.538, -1.593, -0.230, 0.502, -0.361, -0.118, -0.100, -0.354, -0.202),
    *(-0.042, -0.123, -0.073, -0.174, 0.187, 0.085, -0.231, -0.216, -0.005, 0.145),
)

# Table 5.2: the fully normalised C and S by degree and order, times 1e8.
_TESSERAL = {
    (2, 2): (241.29, -136.41),
    (3, 1): (196.98, 26.015),
    (3, 2): (89.204, -63.468),
    (3, 3): (68.630, 143.04),
    (4, 1): (-52.989, -48.765),
    (4, 2): (33.024, 70.633),
    (4, 3): (98.943, -15.467),
    (4, 4): (-7.9692, 33.928),
    (5, 1): (-5.3816, -9.7905),
    (5, 2): (61.286, -35.087),
    (5, 3): (-43.083, -8.6663),
    (5, 4): (-26.693, 8.3010),
    (5, 5): (12.593, -59.910),
    (6, 1): (-9.8984, 3.7652),
    (6, 2): (5.4825, -35.175),
    (6, 3): (2.7873, 4.4626),
    (6, 4): (-0.040342, -40.388),
    (6, 5): (-21.143, -52.264),
    (6, 6): (8.8693, -7.4756),
    (7, 1): (24.142, 11.567),
}


def standard_earth(*, correct_j11: bool = False) -> GravityField:
    """Standard Earth II (1970) as the book prints it, in km and seconds.

    It has the zonal terms to degree 21, the others to degree 6, and the term (7, 1). J11 is the
    book's -0.202e-6, though modern fields have +0.243e-6. `correct_j11` reverses its sign.
    """
    j = [-j if n == 11 and correct_j11 else j for n, j in enumerate(_ZONAL, 2)]
    zonal = GravityField.from_zonal(_GM_KM3_S2, _RADIUS_KM, [one * 1e-6 for one in j])
    c, s = zonal.c, zonal.s
    for index, (cosine, sine) in _TESSERAL.items():
        c[index], s[index] = cosine * 1e-8, sine * 1e-8
    return GravityField(_GM_KM3_S2, _RADIUS_KM, c, s)
