"""Who observed, and with what: the ADES context of a block of rows, held as the lines of PSV."""

from __future__ import annotations

#: A context's groups, each with its own text and its (key, value) children.
Groups = list[tuple[str, str, list[tuple[str, str]]]]

_GROUPS = (
    *("observatory", "submitter", "observers", "measurers", "telescope", "software"),
    *("coinvestigators", "collaborators", "fundingSource", "comment"),
)
_SPELLINGS = {group.lower(): group for group in _GROUPS}
# The group and key that hold each line of an 80-column header. Other lines become comments.
_HOMES = {
    "COD": ("observatory", "mpcCode"),
    "CON": ("submitter", "name"),
    "OBS": ("observers", "name"),
    "MEA": ("measurers", "name"),
}
_LISTS = ("OBS", "MEA")
_HOMELESS = ("COD ", "CON ", "TEL ", "NET ", "BND ", "NUM ", "ACK ", "AC2 ")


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


def from_header(header: str) -> str:
    """The context that an 80-column submission header stands for."""
    found: dict[str, list[tuple[str, str]]] = {}
    for line in header.splitlines():
        code, text = line[:3], line[4:].strip()
        if code in _LISTS or (code in _HOMES and _HOMES[code][0] not in found):
            (group, key), values = _HOMES[code], text.split(",") if code in _LISTS else [text]
        else:
            group, key, values = "comment", "line", [text if code == "COM" else line]
        found.setdefault(group, []).extend((key, v.strip()) for v in values if v.strip())
    return as_text([(group, "", found[group]) for group in _GROUPS if found.get(group)])


def as_header(context: str) -> list[str]:
    """As much of a context as an 80-column submission header can say."""
    given = {group: children for group, _, children in groups(context)}
    lines = []
    for code, (group, wanted) in _HOMES.items():
        values = [value for key, value in given.get(group, []) if key == wanted]
        lines += _wrapped(code, values)
    telescope = dict(given.get("telescope", []))
    if {"aperture", "design", "detector"} <= telescope.keys():
        lines.append("TEL {aperture}-m {design} + {detector}".format_map(telescope))
    for _, text in given.get("comment", []):
        line = text if text.startswith(_HOMELESS) else f"COM {text}"
        contacts = sum(known.startswith(("COD", "CON")) for known in lines)
        lines.insert(contacts if line.startswith("CON") else len(lines), line)
    return [line[:80] for line in lines]


def _wrapped(code: str, values: list[str]) -> list[str]:
    lines: list[str] = []
    for value in values:
        if lines and len(lines[-1]) + len(value) <= 78:
            lines[-1] += f", {value}"
        else:
            lines.append(f"{code} {value}")
    return lines
