"""An ephemeris as an observer reads it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.text import counted
from ..propagation._paths import impact_words
from ..sky import Site, format_date
from .page import Facts, Page, Table, figures

if TYPE_CHECKING:
    from .._base.arrays import Floats
    from ..ephemeris import Ephemeris

_ROWS_SHOWN = 60
_Form = Callable[["Floats"], list[str]]


def ephemeris_page(ephemeris: Ephemeris) -> Page:
    """The ephemeris, without its middle rows if it is long."""
    shape = np.shape(ephemeris.ra_deg)
    size = int(np.prod(shape))
    half = _ROWS_SHOWN // 2
    rows = np.arange(size) if size <= _ROWS_SHOWN else np.r_[:half, size - half : size]
    table = rows_table({name: np.ravel(c)[rows] for name, c in ephemeris.columns().items()})
    columns = [list(column) for column in table.columns]
    if len(shape) > 1:
        columns.insert(0, [str(index) for index in np.unravel_index(rows, shape)[0]])
        table.sides, table.headings = f">{table.sides}", [("", *h) for h in table.headings]
    if size > _ROWS_SHOWN:
        columns = [[*column[:half], "...", *column[half:]] for column in columns]
    table.columns = columns
    hits = (f"orbit {k} " * (len(shape) > 1) + impact_words(b, t) for k, b, t in ephemeris.impacts)
    facts = {
        "Site": site_words(ephemeris.site),
        "Model": ephemeris.model,
        "Impact": "; ".join(hits),
    }
    return Page(f"Ephemeris, {counted(size, 'row')}", Facts(facts), table)


def site_words(site: Site) -> str:
    """The site's code and name, or its coordinates."""
    if site.code:
        return f"{site.code} ({site.name})"
    return f"{site.lon_deg:.5f} deg east, {site.lat_deg:.5f} deg north, {site.height_m:.0f} m"


def rows_table(columns: dict[str, Floats]) -> Table:
    """The table of an Ephemeris's flat columns, without those of which nothing is known."""
    shown = [name for name in _COLUMNS if not np.isnan(columns[name]).all()] or ["jd_utc"]
    if np.isfinite(columns["reach_50_arcsec"]).all() and "reach_50_arcsec" in shown:
        # The reach says more than a length widened to hold the strays.
        shown = [name for name in shown if name not in ("sigma_major_arcsec", "phase_deg")]
    return _table({name: _COLUMNS[name] for name in shown}, columns)


def known_table(columns: dict[str, Any]) -> Table:
    """The table of the objects in fields."""
    forms: dict[str, tuple[str, str, _Form]] = {"object": ("Object", "", np.ndarray.tolist)}
    forms |= {"field": ("Field", "", _fixed("d")), **_COLUMNS}
    forms["separation_arcsec"] = ("From centre", '"', _fixed(".0f"))
    return _table({name: form for name, form in forms.items() if name in columns}, columns)


def _table(forms: dict[str, tuple[str, str, _Form]], columns: dict[str, Any]) -> Table:
    headings = list(zip(*(form[:2] for form in forms.values()), strict=True))
    cells = [form[2](columns[name]) for name, form in forms.items()]
    return Table(cells, "<" + ">" * (len(forms) - 1), headings)


def states_table(columns: dict[str, Floats]) -> Table:
    """The table of dates in UTC and TDB, and of the six columns of a state."""
    jd_utc, jd_tdb, *state = columns.values()
    cells = [date_texts(jd_utc), figures(jd_tdb, ".8f"), *(figures(c, "+.12f") for c in state)]
    names = ("Date", "JD", "x", "y", "z", "vx", "vy", "vz")
    return Table(cells, "<" + ">" * 7, [names, ("UTC", "TDB", *["au"] * 3, *["au/day"] * 3)])


def date_texts(jd_utc: Floats, finest: str = "millisecond") -> list[str]:
    """The dates, to the minute, second or millisecond: the coarsest that loses nothing."""
    texts: list[str] = format_date(jd_utc, finest).tolist()
    for zeros in (":00.000", ".000"):
        if all(text.endswith(zeros) for text in texts):
            return [text.removesuffix(zeros) for text in texts]
    return texts


def _sexagesimal(ticks: float, decimals: int) -> str:
    seconds, fraction = divmod(int(ticks), 10**decimals)
    minutes, seconds = divmod(seconds, 60)
    return f"{minutes // 60:02} {minutes % 60:02} {seconds:02}.{fraction:0{decimals}}"


def _hours(ra_deg: Floats) -> list[str]:
    ticks = np.rint(ra_deg * 24_000) % 8_640_000
    return [_sexagesimal(tick, 2) if tick == tick else "-" for tick in ticks.tolist()]


def _degrees(dec_deg: Floats) -> list[str]:
    ticks = np.rint(dec_deg * 36_000).tolist()
    return ["+-"[t < 0] + _sexagesimal(abs(t), 1) if t == t else "-" for t in ticks]


def _fixed(form: str) -> _Form:
    return lambda values: figures(values, form)


def _circular(turn: int) -> _Form:
    return lambda degrees: figures(np.rint(degrees) % turn, ".0f")


def _scaled(digits: int, most: int, sign: str = "") -> _Form:
    """One number of decimals for a column: enough to give its smallest value `digits` digits."""

    def form(values: Floats) -> list[str]:
        sizes = np.abs(values[np.isfinite(values)])
        size = max(np.max(sizes) if sign else np.min(sizes), 1e-30) if sizes.size else 1.0
        places = min(most, max(0, digits - 1 - int(np.floor(np.log10(size)))))
        return figures(values, f"{sign}.{places}f")

    return form


_COLUMNS: dict[str, tuple[str, str, _Form]] = {
    "jd_utc": ("Date", "UTC", date_texts),
    "ra_deg": ("RA (ICRF)", "hh mm ss.ss", _hours),
    "dec_deg": ("Dec (ICRF)", "dd mm ss.s", _degrees),
    "ra_rate_arcsec_h": ("East", '"/h', _scaled(3, 2, "+")),
    "dec_rate_arcsec_h": ("North", '"/h', _scaled(3, 2, "+")),
    "distance_au": ("Dist", "au", _scaled(4, 7)),
    "sun_distance_au": ("Sun", "au", _scaled(4, 4)),
    "elongation_deg": ("Elong", "deg", _fixed(".1f")),
    "phase_deg": ("Phase", "deg", _fixed(".1f")),
    "mag": ("Mag", "", _fixed(".1f")),
    "altitude_deg": ("Alt", "deg", _fixed("+.0f")),
    "azimuth_deg": ("Az", "deg", _circular(360)),
    "sigma_major_arcsec": ("Sigma", 'maj "', _scaled(2, 3)),
    "sigma_minor_arcsec": ("Sigma", 'min "', _scaled(2, 3)),
    "sigma_angle_deg": ("PA", "deg", _circular(180)),
    **{f"reach_{n}_arcsec": ("Reach", f'{n}% "', _scaled(2, 3)) for n in (50, 90, 99)},
}
