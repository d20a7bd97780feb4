"""NumPy's assertions, except that a NaN equals nothing. NumPy's own let it equal another NaN."""

import numpy as np


def assert_close(found, expected, rtol=1e-7, atol=0, err_msg=""):
    __tracebackhide__ = True
    np.testing.assert_allclose(found, expected, rtol, atol, equal_nan=False, err_msg=err_msg)


def assert_equal(found, expected, err_msg="", strict=False):
    __tracebackhide__ = True
    np.testing.assert_array_equal(found, expected, err_msg, strict=strict)
    assert np.all(np.asarray(found) == expected), f"both hold NaN {err_msg}"


def assert_close_or_blank(found, expected, rtol=1e-7, atol=0, err_msg=""):
    """For values that may be absent. The caller must show which of them are not."""
    blank = np.isnan(expected)
    assert_equal(np.isnan(found), blank, err_msg)
    assert_close(found[~blank], expected[~blank], rtol, atol, err_msg)
