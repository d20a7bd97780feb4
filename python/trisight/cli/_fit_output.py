"""Fits as text in any format, and the places that the text goes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import IO, Any, NamedTuple, Protocol

from .._base.files import replacing
from ..fitting._tally import STATUSES, Tally
from ..formats._orbits._dispatch import Encoder, encoder
from ..orbit._fit import Fit


class Piece(NamedTuple):
    """A chunk's share of the output."""

    text: str
    tally: Tally
    #: A sentence for each object that failed.
    failures: list[str]
    #: The first fit, if it was asked for.
    fit: Fit | None


def encoder_for(format: str, tables: tuple[str, ...]) -> Encoder:
    """The encoder of a `--format`, with the `tables` asked for: "residuals", "sites" or both."""
    if format == "text":
        return Encoder("", "\n", "", partial(_reports, tables))
    if not tables:
        return encoder(format)
    if format == "json":
        return encoder(format)._replace(entries=partial(_json_with, tables))
    from ..formats._residuals import HEAD, SITES_HEAD, residual_rows, site_rows

    head, rows = (SITES_HEAD, site_rows) if "sites" in tables else (HEAD, residual_rows)
    return Encoder(head, "", "", lambda fits: list(map(rows, fits)))  # type: ignore[arg-type]


def piece_of(format: str, tables: tuple[str, ...], keep: bool, fits: list[Fit]) -> Piece:
    """The text for `fits`, without what joins it to the others'."""
    parts = encoder_for(format, tables)
    entries = list(filter(None, parts.entries(fits)))
    ok, ambiguous, short, failed = [
        sum(fit.status == status for fit in fits) for status in STATUSES
    ]
    failures = [
        f"{fit.object or 'the object'} failed: {fit.message}" for fit in fits if fit.orbit is None
    ]
    text, tally = parts.separator.join(entries), Tally(ok, ambiguous, short, failed, len(entries))
    return Piece(text, tally, failures, fits[0] if keep else None)


def _reports(tables: tuple[str, ...], fits: Sequence[Any]) -> list[str]:
    from .._report.fits import fit_text
    from .._report.residuals import residuals_text

    texts: dict[str, Callable[[Fit], str]] = {
        "residuals": residuals_text,
        "sites": lambda fit: str(fit.sites),
    }
    pages = ([fit_text(fit), *(texts[name](fit) for name in tables)] for fit in fits)
    return ["\n\n".join(filter(None, page)) + "\n" for page in pages]


def _json_with(tables: tuple[str, ...], fits: Sequence[Any]) -> list[str]:
    import json

    columns = {"residuals": _residual_columns, "sites": _site_columns}
    more = (json.dumps({name: columns[name](fit) for name in tables}) for fit in fits)
    entries = zip(encoder("json").entries(fits), more, strict=True)
    return [f"{entry[:-1]}, {rest[1:]}" for entry, rest in entries]


def _site_columns(fit: Fit) -> dict[str, Any]:
    return _listed(fit.sites, *fit.sites.columns())


def _residual_columns(fit: Fit) -> dict[str, Any]:
    obs, misses = fit.observations, fit.residuals
    radar = {
        **_listed(obs.radar, "line", "jd_utc", "transmitter", "receiver"),
        **_listed(misses.radar, *misses.radar.columns()),
        "reason": [misses.radar.reasons.get(row) for row in range(len(misses.radar))],
    }
    return {
        **_listed(obs, "line", "jd_utc", "site"),
        **_listed(misses, "ra_arcsec", "dec_arcsec", "chi2", "used"),
        **_listed(misses, "sigma_ra_arcsec", "sigma_dec_arcsec"),
        "reason": [misses.reasons.get(row) for row in range(len(misses))],
        "sigma_source": fit._errors().source.tolist(),
        **({"radar": radar} if obs.radar else {}),
    }


def _listed(table: Any, *names: str) -> dict[str, list[Any]]:
    """Columns as lists, with None for what is not finite."""
    from ..formats._orbits._summary import finite

    columns = ((name, getattr(table, name)) for name in names)
    return {
        name: list(map(finite, own.tolist())) if own.dtype.kind == "f" else own.tolist()
        for name, own in columns
    }


class Output(Protocol):
    """Where results go, a chunk at a time."""

    is_terminal: bool
    #: What to tell a user who has interrupted the run.
    cure: str

    @property
    def tally(self) -> Tally:
        """What has been written."""

    def write(self, text: str, tally: Tally) -> None:
        """Add `text`, after which the output holds `tally`."""

    def end(self, tail: str) -> None:
        """Close the results with `tail`."""


class Printed:
    """Standard output, a pipe or a device: what is written cannot be taken back."""

    cure = "; with -o OUT, a run can be resumed"

    def __init__(self, file: IO[str]) -> None:
        self._file, self._is_torn = file, False
        self.is_terminal = file.isatty()
        self.tally = Tally()

    def write(self, text: str, tally: Tally) -> None:
        self._is_torn = True
        self._file.write(text)
        self._file.flush()
        self.tally, self._is_torn = tally, False

    def end(self, tail: str) -> None:
        if not self._is_torn:
            self.write(tail, self.tally)


@contextmanager
def printed(target: str, format: str) -> Iterator[Printed]:
    """`target` as an Output."""
    with replacing(target, for_people=format == "text") as file:
        yield Printed(file)
