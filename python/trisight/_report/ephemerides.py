"""An ephemeris as an observer reads it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.text import counted
from ..propagation._paths import impact_words
from ..sky import Site, Spacecraft, format_date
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
    flat = {name: np.broadcast_to(c, shape).flat[rows] for name, c in ephemeris.columns().items()}
    table = rows_table(flat)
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


def angle_words(arcsec: float) -> str:
    """An angle to two or three digits, in the unit that suits it."""
    if arcsec != arcsec:
        return "-"
    size, unit = (1, '"') if arcsec < 100 else (60, "'") if arcsec < 6000 else (3600, " deg")
    value = arcsec / size
    return f"{value:.{(value < 10) + (value < 1)}f}{unit}"


def chance_words(share: float) -> str:
    """A percentage that does not round a doubt away."""
    if share != share:
        return "-"
    return ">99%" if 0.995 <= share < 1 - 1e-9 else "<1%" if 0 < share <= 0.005 else f"{share:.0%}"


def site_words(site: Site | Spacecraft) -> str:
    """The site's code and name, or its coordinates."""
    if isinstance(site, Spacecraft):
        return f"{site.name}, in space"
    if site.code:
        return f"{site.code} ({site.name})"
    return f"{site.lon_deg:.5f} deg east, {site.lat_deg:.5f} deg north, {site.height_m:.0f} m"


def rows_table(columns: dict[str, Floats]) -> Table:
    """The table of an Ephemeris's flat columns, without those of which nothing is known."""
    left_out = {"ra_rate_arcsec_h", "dec_rate_arcsec_h"}
    if np.isfinite(columns["altitude_deg"]).any():
        left_out |= {"sun_distance_au", "phase_deg"}
    if np.isfinite(columns["reach_50_arcsec"]).all():
        # The reach says more than a length widened to hold the strays.
        left_out |= {"sigma_major_arcsec", "phase_deg"}
    known = (name for name in _COLUMNS if not np.isnan(columns[name]).all())
    forms = {name: _COLUMNS[name] for name in known if name not in left_out}
    if np.any(columns["in_shadow"]):
        forms["in_shadow"] = ("", "", lambda flags: ["shadow" * flag for flag in flags.tolist()])
    lit = np.where(columns["moon_altitude_deg"] < 0, -np.inf, columns["moon_fraction"])
    return _table(forms or {"jd_utc": _COLUMNS["jd_utc"]}, columns | {"moon_fraction": lit})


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


def ra_texts(ra_deg: Floats) -> list[str]:
    """In hours, minutes and seconds."""
    ticks = np.rint(ra_deg * 24_000) % 8_640_000
    return [_sexagesimal(tick, 2) if tick == tick else "-" for tick in ticks.tolist()]


def dec_texts(dec_deg: Floats) -> list[str]:
    """In degrees, minutes and seconds."""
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
    "ra_deg": ("RA (ICRF)", "hh mm ss.ss", ra_texts),
    "dec_deg": ("Dec (ICRF)", "dd mm ss.s", dec_texts),
    "ra_rate_arcsec_h": ("East", '"/h', _scaled(3, 2, "+")),
    "dec_rate_arcsec_h": ("North", '"/h', _scaled(3, 2, "+")),
    "rate_arcsec_min": ("Rate", '"/min', _scaled(3, 3)),
    "motion_angle_deg": ("Dir", "deg", _circular(360)),
    "distance_au": ("Dist", "au", _scaled(4, 7)),
    "sun_distance_au": ("Sun", "au", _scaled(4, 4)),
    "elongation_deg": ("Elong", "deg", _fixed(".1f")),
    "phase_deg": ("Phase", "deg", _fixed(".1f")),
    "mag": ("Mag", "", _fixed(".1f")),
    "altitude_deg": ("Alt", "deg", _fixed("+.0f")),
    "azimuth_deg": ("Az", "deg", _circular(360)),
    "airmass": ("Air", "mass", _fixed(".2f")),
    "sun_altitude_deg": ("Sun", "alt", _fixed("+.0f")),
    "moon_separation_deg": ("Moon", "deg", _fixed(".0f")),
    "moon_fraction": (
        "Lit",
        "",
        lambda lit: [t.replace("-inf%", "down") for t in figures(lit, ".0%")],
    ),
    "sigma_major_arcsec": ("Sigma", 'maj "', _scaled(2, 3)),
    "sigma_minor_arcsec": ("Sigma", 'min "', _scaled(2, 3)),
    "sigma_angle_deg": ("PA", "deg", _circular(180)),
    **{f"reach_{n}_arcsec": ("Reach", f'{n}% "', _scaled(2, 3)) for n in (50, 90, 99)},
}
