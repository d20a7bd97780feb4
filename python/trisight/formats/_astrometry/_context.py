"""Who observed, and with what: the ADES context of a block of rows, held as the lines of PSV."""

from __future__ import annotations

import re

from ..._core.astrometry import CATALOGS, catalog_name
from ._spellings import site_code

#: A context's groups, each with its own text and its (key, value) children.
Groups = list[tuple[str, str, list[tuple[str, str]]]]

GROUPS = (
    *("observatory", "submitter", "observers", "measurers", "telescope", "software"),
    *("coinvestigators", "collaborators", "fundingSource", "comment"),
)
_SPELLINGS = {group.lower(): group for group in GROUPS}
# The group and key that hold each line of an 80-column header. Other lines become comments.
_HOMES = {
    "COD": ("observatory", "mpcCode"),
    "CON": ("submitter", "name"),
    "OBS": ("observers", "name"),
    "MEA": ("measurers", "name"),
}
_LISTS = ("OBS", "MEA")
_HOMELESS = ("COD ", "CON ", "TEL ", "NET ", "BND ", "NUM ", "ACK ", "AC2 ")
_APERTURE = (
    r'(?i)(?<![\w/.])([0-9]{0,4}[.,]?[0-9]{1,4})[- ]?(m\b|cm\b|mm\b|in\b\.?|inch(?:es)?\b|")'
)
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_INCH_M = 0.0254


def groups(context: str) -> Groups:
    """The groups that the standard knows, among these comment lines."""
    found: Groups = []
    children: list[tuple[str, str]] = []
    for line in context.split("\n"):
        word, _, text = line[1:].strip().partition(" ")
        if line.startswith("!") and word.isascii() and word.isalpha():
            children.append((word, text.strip()))
        elif line.startswith("#"):
            children = []
            if (group := _SPELLINGS.get(word.lower())) and (not text or group == "fundingSource"):
                found.append((group, text.strip(), children))
    return [entry for entry in found if entry[1] or entry[2]]


def as_text(context: Groups) -> str:
    """The inverse of `groups`."""
    lines = []
    for group, text, children in context:
        lines += [f"# {group} {text}".rstrip(), *(f"! {key} {value}" for key, value in children)]
    return "".join(f"{line}\n" for line in lines)


def comments(context: str) -> list[str]:
    """The lines of free text."""
    return re.findall(r"(?m)^(?:! line|# *(?:COM )?(?=[Ll](?:on|at)))(.*)", context)


def site_of(context: str) -> str:
    """The observatory's code, or ""."""
    return site_code(context.partition("! mpcCode ")[2].partition("\n")[0].strip()[:4].strip())


def catalog_of(context: str) -> str:
    """The star catalogue that a header's NET line names first, or ""."""
    line = context.partition("! line NET ")[2].partition("\n")[0]
    words = re.split(r"[,;(+]| and ", line)[0].split()
    # One letter is no code here, and words may follow the name.
    starts = (" ".join(words[:count]) for count in range(min(len(words), 4), 0, -1))
    names = (catalog_name(start) for start in starts if len(start) > 1)
    return next((name for name in names if name in CATALOGS.values()), "")


def from_header(header: str) -> str:
    """The context that an 80-column submission header stands for."""
    found: dict[str, list[tuple[str, str]]] = {}
    for line in header.splitlines():
        code, text = line[:3], line[4:].strip()
        if code == "TEL" and "telescope" not in found and (parts := _telescope(text)):
            found["telescope"] = list(parts.items())
            if _telescope_line(parts) == line.rstrip():
                continue
        if code in _LISTS or (code in _HOMES and _HOMES[code][0] not in found):
            (group, key), values = _HOMES[code], text.split(",") if code in _LISTS else [text]
        else:
            group, key, values = "comment", "line", [text if code == "COM" else line]
        found.setdefault(group, []).extend((key, v.strip()) for v in values if v.strip())
    return as_text([(group, "", found[group]) for group in GROUPS if found.get(group)])


def as_header(context: str) -> list[str]:
    """As much of a context as an 80-column submission header can say."""
    given = {group: children for group, _, children in groups(context)}
    lines = []
    for code, (group, wanted) in _HOMES.items():
        values = [value for key, value in given.get(group, []) if key == wanted]
        lines += _wrapped(code, values)
    remarks, telescope = [text for _, text in given.get("comment", [])], given.get("telescope", [])
    as_typed = (_telescope(text[4:]) for text in remarks if text.startswith("TEL "))
    if {"aperture", "design", "detector"} <= dict(telescope).keys():
        lines += [_telescope_line(dict(telescope))] * (dict(telescope) not in as_typed)
    for text in remarks:
        line = text if text.startswith(_HOMELESS) else f"COM {text}"
        contacts = sum(known.startswith(("COD", "CON")) for known in lines)
        lines.insert(contacts if line.startswith("CON") else len(lines), line)
    return [line[:80] for line in lines]


def _telescope(text: str) -> dict[str, str]:
    """The parts of "1.5-m f/1.6 reflector + CCD", or none if the aperture is not among them."""
    optics, _, detector = text.partition("+")
    if not (size := re.search(_APERTURE, optics)):
        return {}
    metres = float(size[1].replace(",", ".")) * _METRES.get(size[2].lower(), _INCH_M)
    optics = optics.replace(size[0], " ", 1)
    ratio = re.search(r"(?i)\bf/ ?([0-9]{1,2}(?:\.[0-9]{1,3})?)", optics)
    parts = {
        "design": " ".join((optics.replace(ratio[0], " ") if ratio else optics).split()),
        "aperture": size[1]
        if size[2] == "m" and re.match(r"[0-9]+\.", size[1])
        else f"{metres:.4g}",
        "detector": detector.partition("+")[0].strip(),
    }
    parts = {key: value[:25].strip() or "unknown" for key, value in parts.items()}
    return parts | ({"fRatio": ratio[1]} if ratio else {})


def _telescope_line(parts: dict[str, str]) -> str:
    ratio = f" f/{parts['fRatio']}" if "fRatio" in parts else ""
    return f"TEL {parts['aperture']}-m{ratio} {parts['design']} + {parts['detector']}"


def _wrapped(code: str, values: list[str]) -> list[str]:
    lines: list[str] = []
    for value in values:
        if lines and len(lines[-1]) + len(value) <= 78:
            lines[-1] += f", {value}"
        else:
            lines.append(f"{code} {value}")
    return lines
