"""`trisight demo`."""

from __future__ import annotations

import argparse
import os
import time

import numpy as np

from .._report.ephemerides import rows_table, site_words
from .._report.fits import fit_text
from .._report.page import Facts, Page
from ..ephemeris import Ephemeris
from ..fitting import fit
from ..fitting._truth import misses
from ..formats._orbits._dispatch import read_orbits
from ..orbit import Orbit
from ..sky import format_date
from ._streams import show

EXAMPLES = """\
  trisight demo
  trisight demo --observations > simulated.obs"""

_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "_simulated")
_OBSERVATIONS, _TRUTH = (os.path.join(_FOLDER, name) for name in ("simulated.obs", "truth.json"))
_SITE = "G96"
# Days after the last observation, whose hour finds the object high in that site's sky.
_DAYS_AHEAD = np.array([1, 2, 7, 14])
_NEXT = """\
Next, try it yourself, and then with a file of your own:
  trisight demo --observations > simulated.obs
  trisight fit simulated.obs --residuals
  trisight ephem simulated.obs --site {site} --start {date}"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--observations", action="store_true", help="only print the simulated observations"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.observations:
        with open(_OBSERVATIONS, encoding="ascii") as file:
            show(file.read().splitlines())
        return 0
    started = time.perf_counter()
    found = fit(_OBSERVATIONS)
    elapsed_ms = 1e3 * (time.perf_counter() - started)
    assert found.orbit is not None
    dates = np.rint(found.observations.jd_utc.max() * 24) / 24 + _DAYS_AHEAD
    ahead = found.orbit.ephemeris(dates, _SITE)
    parts = (
        f"{found.n_obs} simulated observations of an invented near-Earth object, read and fitted "
        f"in {elapsed_ms:.0f} ms.",
        fit_text(found),
        "\n".join([f"Seen from {site_words(ahead.site)}", *rows_table(ahead.columns()).lines()]),
        _against(read_orbits(_TRUTH)[0], found.orbit, ahead).text(),
        _NEXT.format(site=_SITE, date=format_date(dates[0], "day")),
    )
    show(["\n\n".join(parts)])
    return 0


def _against(truth: Orbit, orbit: Orbit, ahead: Ephemeris) -> Page:
    """How far the fit is from the orbit that the observations were made from."""
    miss = misses(truth, orbit, ahead)
    facts = {
        "In space": f"{miss.km:,.0f} km off at the epoch; expected, about {miss.expected_km:,.0f}",
        "On the sky": f"{miss.arcsec:.2f} arcsec off in the last row; "
        f"expected, about {miss.expected_arcsec:.2f}",
    }
    return Page("Against the simulated truth, which the fit never saw", Facts(facts))
