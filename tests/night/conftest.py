import pytest

import trisight as ts


@pytest.fixture(scope="session")
def aa(data):
    """2014 AA, which was seen for an hour, and hit the next day."""
    return ts.fit(data / "real/2014AA.obs")
