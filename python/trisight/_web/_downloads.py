"""An orbit or its residuals as a file, made in memory."""

from __future__ import annotations

import base64
import io
import re

from ..errors import InputError
from ..formats import write_orbits, write_residuals
from ._desk import Desk, Json

#: Each format's label and ending, and whether it holds a path between two dates.
FORMATS = {
    "json": ("JSON, whole", ".json", False),
    "csv": ("CSV", ".csv", False),
    "mpc": ("MPC line", ".dat", False),
    "xephem": ("XEphem", ".edb", False),
    "horizons": ("Horizons", ".horizons.txt", False),
    "sorcha": ("Sorcha", ".sorcha.csv", False),
    "parquet": ("Parquet", ".parquet", False),
    "spk": ("SPK path", ".bsp", True),
    "oem": ("OEM path", ".oem", True),
    "residuals": ("Residuals, CSV", ".residuals.csv", False),
}


def download(desk: Desk, asked: Json) -> Json:
    """The file's name, and its content in Base64."""
    case, format, file = desk.case(asked), asked["format"], io.BytesIO()
    _, ending, is_path = FORMATS[format]
    if format != "residuals":
        orbit = case.with_orbit().orbits[0]
        span = {end: str(asked[end]) for end in ("start", "stop")} if is_path else {}
        write_orbits(orbit if case.picked else case.fit or orbit, file, format, **span)  # type: ignore[arg-type]
    elif case.fit is None or case.picked:
        raise InputError("only a fit's likeliest orbit has a file of residuals")
    else:
        write_residuals(case.fit, file)
    stem = re.sub(r"[^\w-]", "", case.subject.object, flags=re.ASCII).lstrip("-")[:60] or "orbit"
    return {"name": stem + ending, "content": base64.b64encode(file.getvalue()).decode()}
