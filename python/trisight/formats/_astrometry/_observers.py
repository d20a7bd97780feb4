"""Where each row's observer was, if that is not a listed site."""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import AU_KM, DAY_S
from ..._base.data import almanac, body_states, clock
from ..._base.labels import Flags, Labels, chosen
from ...errors import InputError
from ._context import comments, site_of
from ._fields import CONTEXT
from ._rows import Rows
from ._spellings import is_number, sexagesimal, whole_code

#: Degrees east, degrees north and metres.
Place = tuple[float, float, float]

#: The bodies about which a position may be given, by their SPICE codes.
_CENTRES = {
    **{"399": "earth", "10": "sun", "0": "barycentre", "3": "earth-moon", "301": "moon"},
    **{"1": "mercury", "199": "mercury", "2": "venus", "299": "venus", "4": "mars", "499": "mars"},
    **{"5": "jupiter", "6": "saturn", "7": "uranus", "8": "neptune", "9": "pluto"},
}
_UNITS_AN_AU = {"ICRF_AU": 1.0, "ICRF_KM": AU_KM}
_ANGLE = r"\.?[ :=]*(?:([{0}]) ?)?([-+]?[0-9](?:[0-9 .:°º'′’\"″”dm]|,[0-9])*)"
_ANGLE += r"(?(1)|(?:([{0}])(?:ast|est|orth|outh)?\b)?)"
_LONGITUDE = r"\blon(?:g|gitude)?" + _ANGLE.format("ew")
_LATITUDE = r"\blat(?:itude)?" + _ANGLE.format("ns")
_HEIGHT = r"\b(?:alt(?:itude)?|elev(?:ation)?|height)\.?[ :=]*(-?[0-9][0-9,]*(?:\.[0-9]+)?) ?(k|f)?"
_EXAMPLE = "COM Long. 249 30 00 E, Lat. 32 15 00 N, Alt. 800m"


def observers(rows: Rows, jd_utc: Floats, site: Labels) -> tuple[Labels, Floats] | None:
    """Each row's frame and its geocentric position there, if any row has them."""
    frame, position = rows.text("sys", str.upper), None
    if any(map(rows.has, ("pos1", "pos2", "pos3"))):
        position = np.stack([rows.numbers(f"pos{axis}", needed=True) for axis in "123"], axis=1)
        placed = np.asarray(~np.isnan(position).all(axis=1))
        unframed = placed & ~frame.where(bool)
        rows.refuse(unframed, "the observer's position has no sys, such as ICRF_KM or WGS84")
        _move_to_geocentre(rows, jd_utc, frame, position, placed)
    contexts = rows.batch.text(CONTEXT)
    for code in (code for code, text in enumerate(contexts.names) if _gives_place(text)):
        own = {"XXX", site_of(contexts.names[code])}
        at = site.where(lambda name: name in own and not _is_fixed(name))  # noqa: B023
        at &= (contexts.codes == code) & ~frame.where(bool)
        if not at.any():
            continue
        place, doubt = stated_place(contexts.names[code])
        if doubt:
            rows.reading.doubt(doubt, int(rows.batch.lines[at][0]), int(at.sum()))
        if place:
            position = np.full((rows.count, 3), np.nan) if position is None else position
            position[at] = place
            frame = chosen(at, Labels(["WGS84"], np.zeros_like(frame.codes)), frame)
    if position is None and rows.has("sys"):
        position = np.full((rows.count, 3), np.nan)
    return None if position is None else (frame, position)


def stated_place(context: str) -> tuple[Place | None, str]:
    """The place that a header's comments give, and any doubt."""
    text = "; ".join(comments(context)).lower()
    found = [re.search(pattern, text) for pattern in (_LONGITUDE, _LATITUDE)]
    (east, sided), (north, _) = map(_degrees, found)
    if not (abs(east) <= 360 and abs(north) <= 90):
        return None, f"the observer's place in the header cannot be read; write it as {_EXAMPLE}"
    height, metres = re.search(_HEIGHT, text), 0.0
    if height:
        digits = re.sub(",(?=[0-9]{3})", "", height[1].rstrip(",")).replace(",", ".", 1)
        number = float(re.sub("[,.][0-9]*[,.].*", "", digits))
        metres = number * {"k": 1e3, "f": 0.3048}.get(height[2], 1.0)
    assumed = ["the longitude is east"] * (not sided and 0 < east <= 180)
    assumed += ["the site is at sea level"] * (not height)
    doubt = f"it is assumed that {' and '.join(assumed)}; write {_EXAMPLE}" * bool(assumed)
    return (east % 360, north, metres), doubt


def _gives_place(context: str) -> bool:
    return bool(re.search(_LONGITUDE, context.lower()))


def _degrees(found: re.Match[str] | None) -> tuple[float, bool]:
    """An angle that is positive east or north, or NaN, and whether its text says which side."""
    if found is None:
        return np.nan, False
    text, side = found[2].strip().rstrip("."), found[1] or found[3] or ""
    is_plain = re.fullmatch(r"[-+]?[0-9]{1,3}(?:[.,][0-9]*)?", text)
    angle = sexagesimal(text + "d" * bool(is_plain))
    value = angle[0] if angle else np.nan
    return -abs(value) if side in ("w", "s") else value, bool(side) or text[0] in "+-"


@cache
def _is_fixed(code: str) -> bool:
    """Whether the MPC's list has a place for this site."""
    from ...sky import site

    try:
        return bool(site(code).code)
    except InputError:
        return False


def _move_to_geocentre(
    rows: Rows, jd_utc: Floats, frame: Labels, position: Floats, placed: Flags
) -> None:
    centre = rows.text("ctr", lambda text: _CENTRES.get(whole_code(text, 1) or "399", "?"))
    elsewhere = placed & centre.where("earth".__ne__)
    if not elsewhere.any():
        return
    unit = frame.each([_UNITS_AN_AU.get(name, np.nan) for name in frame.names])
    jd_tdb, (first, last) = clock().utc_to_tdb(jd_utc), almanac().span
    movable = centre.where("?".__ne__) & (unit > 0) & (jd_tdb >= first) & (jd_tdb <= last)
    rows.refuse(
        elsewhere & ~movable,
        "the observer's position must be geocentric (ctr 399), or in ICRF_AU or ICRF_KM about the "
        "Sun (10), the barycentre (0), the Moon (301) or a planet (1 to 9) within DE440's span",
    )
    for body in set(centre.names) - {"earth", "?"}:
        at = elsewhere & movable & centre.where(body.__eq__)
        offset = body_states(body, jd_tdb[at]) - body_states("earth", jd_tdb[at])
        position[at] += offset[:, :3] * unit[at, None]
        for axis in (axis for axis in range(3) if rows.has(f"vel{axis + 1}")):
            per_day = np.where(unit[at] == 1, 1.0, AU_KM / DAY_S)
            _add(rows, f"vel{axis + 1}", at, offset[:, 3 + axis] * per_day)


def _add(rows: Rows, field: str, at: Flags, amounts: Floats) -> None:
    """Add to some cells of a field that is carried along as text."""
    cells = rows.batch.text(field).tolist()
    for row, amount in zip(np.flatnonzero(at).tolist(), amounts.tolist(), strict=True):
        cells[row] = f"{float(cells[row]) + amount:.11f}" if is_number(cells[row]) else ""
    rows.batch.columns[field] = Labels(cells, np.arange(rows.count))
