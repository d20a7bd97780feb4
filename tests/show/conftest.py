import numpy as np
import pytest

import trisight as ts


@pytest.fixture(scope="session")
def ambiguous():
    """Three simulated positions 60 degrees from the Sun, where two orbits pass through them."""
    truth = ts.Orbit(2460700.5, [-1.24696, -0.66159, -0.06879, 0.00656, -0.01302, -0.00238])
    seen = truth.ephemeris(truth.epoch + np.array([-6.0, 0.0, 6.0]))
    errors = {"rms_ra_arcsec": 0.1, "rms_dec_arcsec": 0.1}
    places = {"jd_utc": seen.jd_utc, "ra_deg": seen.ra_deg, "dec_deg": seen.dec_deg}
    found = ts.fit(ts.Observations(object="TWOFOLD", site="500", **places, **errors))
    assert found.status == "ambiguous"
    return found


@pytest.fixture(scope="session")
def failed(routine):
    return next(ts.fit_many(routine.observations[:1]))
