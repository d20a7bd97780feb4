"""The options by which a user overrules a fit."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from ..errors import InputError

if TYPE_CHECKING:
    from ..fitting._settings import Settings
    from ..formats._astrometry._stream import ObjectBatches

WHAT = """\
WHAT is a line (17, 17-20), a site (G96), a UTC date (2024-12-27), the night that begins on a date
at each site (night:2024-12-27), a range (2024-12-27..2024-12-30), or several that must all hold
(G96@2024-12-27). Write line:703 or site:703 if a number could be either."""


def add_hands(parser: argparse.ArgumentParser) -> None:
    """All of them."""
    add = parser.add_argument_group("overruling the fit").add_argument
    many: dict[str, Any] = {"nargs": "+", "action": "extend", "default": [], "metavar": "WHAT"}
    add("--exclude", **many, help="fit as if these observations were not there")
    add("--keep", **many, help="never reject these positions")
    add("--from", dest="since", metavar="DATE", help="exclude all before this date, in UTC")
    add("--until", metavar="DATE", help="exclude all after it; a bare date counts to its end")
    add_sigma(add)
    add("--reject-chi2", type=float, metavar="CHI2", help="an outlier's limit (default: 8; or inf)")
    add("--start", metavar="ORBITS", help="try each object's orbit in this file first")
    add("--choices", metavar="JSON", help="repeat the choices that were saved with this orbit")


def add_sigma(add: Any) -> None:
    """`add` is a parser's `add_argument`."""
    many = {"nargs": "+", "action": "extend", "default": [], "metavar": "SITE=ARCSEC"}
    add("--sigma", **many, help="a site's error on each axis, whatever the file states")


def sigmas_of(arguments: argparse.Namespace) -> dict[str, float]:
    """Those of --sigma."""
    return numbers_by_name(arguments.sigma, "--sigma", "a site and arcseconds, as in G96=0.5")


def numbers_by_name(texts: list[str], option: str, form: str) -> dict[str, float]:
    """The values of an option such as e=1, with the names in lower case."""
    found: dict[str, float] = {}
    for text in (part for whole in texts for part in whole.split(",")):
        name, _, value = (part.strip().lower() for part in text.partition("="))
        if name in found:
            raise InputError(f"{option} gives {name} twice")
        try:
            found[name] = float(value)
        except ValueError:
            raise InputError(f"{option} takes {form}, not {text!r}") from None
    return found


def with_hands(chosen: Settings, batches: ObjectBatches, arguments: argparse.Namespace) -> Settings:
    """The settings with the user's choices and starts, checked against the observations."""
    from ..fitting._hands import overruled
    from ..observations import Choices
    from ..sky import parse_date

    saved = Choices()
    if arguments.choices is not None:
        from ..formats._orbits._dispatch import read_choices

        if batches.total > 1:
            raise InputError("--choices is for one object: choose it with --object")
        saved = read_choices(arguments.choices, batches.names[0])
    limits = {"before": arguments.since, "after": arguments.until}
    exclude = [f"{side}:{date}" for side, date in limits.items() if date is not None]
    for date in filter(None, limits.values()):
        parse_date(date)
    return overruled(
        chosen,
        batches,
        arguments.start,
        [*saved.exclude, *arguments.exclude, *exclude],
        [*saved.keep, *arguments.keep],
        saved.sigmas | sigmas_of(arguments),
        saved.reject_chi2 if arguments.reject_chi2 is None else arguments.reject_chi2,
    )
