"""The Minor Planet Center's designations, packed and unpacked."""

from __future__ import annotations

import re

from ..errors import InputError

BASE_62 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_ORDER = "ABCDEFGHJKLMNOPQRSTUVWXYZ"
_FIRST_TILDE = 620_000
_LAST_NUMBER = _FIRST_TILDE + 62**4 - 1
_FIRST_EXTENDED_CYCLE = 620
_PLANETS = {"J": "Jupiter", "S": "Saturn", "U": "Uranus", "N": "Neptune"}
_SURVEYS = {"PLS": "P-L", "T1S": "T-1", "T2S": "T-2", "T3S": "T-3"}
_PACKED_ASTEROID = re.compile("([I-L][0-9]{2})([A-HJ-Y])([0-9A-Za-z][0-9])([A-HJ-Z])")
#: Nearly every minor planet's designation, in its standard spelling.
USUAL = (
    "(?:[1-9][0-9]{0,6}"
    "|(?:192[5-9]|19[3-9][0-9]|20[0-9]{2}) [A-HJ-Y][A-HJ-Z](?:[1-9][0-9]?|[1-5][0-9]{2})?)"
)
is_usual = re.compile(USUAL).fullmatch
_ROMAN = (
    ("", "C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"),
    ("", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"),
    ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"),
)


def unpack(packed: str) -> str:
    """The designation in a packed field of 5, 7, 8 or 12 columns; any other text, trimmed."""
    text = packed.strip()
    if len(text) > 8:
        return next(filter(None, unpack_columns(packed.rstrip().ljust(12))), text)
    return unpack_permanent(text) or unpack_provisional(text) or text


def pack(name: str) -> str:
    """A designation in 5 columns if it is permanent, else in 7 or (comets and moons) 8.

    The fragment of a numbered comet needs all 12.
    """
    packed = _pack_permanent(name) or _pack_provisional(name)
    if not packed:
        raise InputError(
            f"{name[:40]!r} has no packed form: it is not a designation like 433, 2024 YR4, "
            "73P-C or C/1995 O1"
        )
    return packed


def pack_usual(name: str) -> str:
    """Like `pack` and quicker, for a designation that `is_usual`; "" for any other."""
    if not is_usual(name):
        return ""
    if name.isdigit():
        return _pack_number(int(name))
    return _pack_asteroid(int(name[:4]), name[5], name[6], name[7:])


def canonical(text: str) -> str:
    """The standard spelling of a designation, packed or loosely typed; any other text, trimmed."""
    return permanent(text) or provisional(text) or unpack(text)


def permanent(text: str) -> str:
    """The standard spelling of an unpacked number, such as 433, 73P-C or Jupiter XIII, or ""."""
    text = text.strip().upper()
    # A spreadsheet writes 433.0, and reads (433) as a debt.
    if found := re.fullmatch(r"0*([1-9][0-9]{0,8})(?:[.,]0*)?|\(([1-9][0-9]{0,8})\)[^\d]*", text):
        return found[1] or found[2]
    if found := re.fullmatch(r"0*([1-9][0-9]{0,3}[PDI])(-[A-Z]{1,2})?(?:/\D*?(-[A-Z])?)?", text):
        return found[1] + (found[2] or found[3] or "")
    if found := re.fullmatch(r"(JUPITER|SATURN|URANUS|NEPTUNE) ([IVXLCDM]+|[0-9]{1,3})", text):
        number = int(found[2]) if found[2].isdigit() else _from_roman(found[2])
        return f"{found[1].title()} {_roman(number)}" if number else ""
    return ""


def in_figures(name: str) -> str:
    """A permanent name as ADES spells it: Jupiter XIII is Jupiter 13."""
    planet, _, numeral = name.partition(" ")
    return f"{planet} {_from_roman(numeral)}" if numeral.isalpha() else name


def provisional(text: str) -> str:
    """The standard spelling of an unpacked provisional designation, or ""."""
    text = " ".join(text.upper().split())
    pattern = r"([CPDXAI]/)?([12A][0-9]{3})[ _]?([A-HJ-Y][A-HJ-Z](?:[1-9][0-9]{0,5})?)(-[A-Z])?"
    if found := re.fullmatch(pattern, text):
        kind, year, rest, fragment = found.groups("")
        year = _year_text(int(year.replace("A", "1")))
        return f"{kind}{year} {rest}{fragment}" if kind or not fragment else ""
    comet = r"([CPDXAI]/[0-9]{1,4})[ _]?([A-HJ-Y][1-9][0-9]{0,2}(?:-[A-Z]{1,2})?)(?: \(.*\))?"
    moon = r"(S/[0-9]{4}) ?([JSUN]) ?([1-9][0-9]{0,2})"
    for pattern in (comet, moon, r"([0-9]{4}) ?(P-L|T-[123])"):
        if found := re.fullmatch(pattern, text):
            return " ".join(found.groups())
    return ""


def unpack_columns(field: str) -> tuple[str, str, str]:
    """The permanent, provisional and temporary names in columns 1-12 of a record."""
    number, rest = unpack_permanent(field[:5]), field[5:].strip()
    if not number:
        designation = unpack_provisional(field[4:].lstrip()) if field[:4].isspace() else ""
        return "", designation, "" if designation else field.strip()
    if not rest:
        return number, "", ""
    if field[4].isalpha() and field[0] != "~":
        if field[4] != "S" and re.fullmatch(r" {5}[ a-z][a-z]", field[5:]):
            return f"{number}-{rest.upper()}", "", ""
        if designation := unpack_provisional(field[4:]):
            return number + designation[-2:] * (designation[-2] == "-"), designation, ""
    designation = unpack_provisional(rest)
    return number, designation, "" if designation else rest


def pack_columns(number: str, designation: str = "") -> str:
    """Columns 1-12 for a permanent name, a provisional one or both; "" if the first has no form."""
    head, tail = _pack_permanent(number), _pack_provisional(designation)
    if not head:
        return tail.rjust(12) if tail and not number else ""
    both = head[:5] + tail[-7:]
    fits = tail and unpack_columns(both)[:2] == (number, designation)
    return both if fits else head.ljust(12)


def unpack_permanent(text: str) -> str:
    """The number in five packed columns, or ""."""
    if len(text) != 5 or not text.isascii():
        return ""
    if text[1:].isdigit() and text[0].isalnum():
        return str(_unpack_count(text) or "")
    if text[0] == "~" and text[1:].isalnum():
        return str(_FIRST_TILDE + _from_62(text[1:]))
    if text[:4].isdigit() and int(text[:4]) and text[4] in "PDI":
        return text.lstrip("0")
    if text[0] in _PLANETS and text[1:4].isdigit() and int(text[1:4]) and text[4] == "S":
        return f"{_PLANETS[text[0]]} {_roman(int(text[1:4]))}"
    return ""


def unpack_provisional(text: str) -> str:
    """The designation in seven packed columns, or in eight with a comet's type, or ""."""
    if len(text) == 7:
        return _unpack_asteroid(text)
    if len(text) != 8 or text[0] not in "CPDXAIS":
        return ""
    kind = text[0]
    found = re.fullmatch(r"([0-9A-L][0-9]{2})([A-HJ-Y])([0-9A-Za-z][0-9])([0a-z])", text[1:])
    if not found:
        asteroid = _unpack_asteroid(text[1:])
        return f"{kind}/{asteroid}" if asteroid and kind != "S" and "-" not in asteroid else ""
    year, order = _unpack_count(found[1]), _unpack_count(found[3])
    if not order:
        return ""
    if kind == "S":
        return f"S/{year} {found[2]} {order}" if found[2] in _PLANETS and found[4] == "0" else ""
    return f"{kind}/{year} {found[2]}{order}" + f"-{found[4].upper()}" * (found[4] != "0")


def _unpack_asteroid(text: str) -> str:
    if found := _PACKED_ASTEROID.fullmatch(text):
        year = _year_text(_unpack_count(found[1]))
        return f"{year} {found[2]}{found[4]}{_unpack_count(found[3]) or ''}"
    if text[0] == "_" and re.fullmatch(r"_[0-9A-Za-z][A-HJ-Y][0-9A-Za-z]{4}", text):
        cycle, rank = divmod(_from_62(text[3:]), 25)
        return f"{2000 + _from_62(text[1])} {text[2]}{_ORDER[rank]}{cycle + _FIRST_EXTENDED_CYCLE}"
    if text[:3] in _SURVEYS and text.isascii() and text[3:].isdigit():
        return f"{text[3:]} {_SURVEYS[text[:3]]}"
    return ""


def _pack_permanent(name: str) -> str:
    if not name or permanent(name) != name:
        return ""
    if name.isdigit():
        return _pack_number(int(name))
    if " " in name:
        return f"{name[0]}{_from_roman(name.split()[1]):03}S"
    comet, _, fragment = name.partition("-")
    return comet.zfill(5) + (fragment.lower().rjust(7) if fragment else "")


def _pack_number(number: int) -> str:
    if number < _FIRST_TILDE:
        return _pack_count(number, 4)
    return "~" + _to_62(number - _FIRST_TILDE) if number <= _LAST_NUMBER else ""


def _pack_provisional(name: str) -> str:
    """Whatever does not unpack to `name` again is beyond the range of the packed forms."""
    packed = ""
    if found := re.fullmatch(r"(?:(.)/)?([12A][0-9]{3}) ([A-Z])([A-HJ-Z])([0-9]{0,6})", name):
        kind, year, half_month, letter, cycle = found.groups("")
        packed = kind + _pack_asteroid(int(year.replace("A", "1")), half_month, letter, cycle)
    elif found := re.fullmatch(r"(.)/([0-9]{1,4}) ([A-Z]) ?([0-9]{1,3})(?:-([A-Z]))?", name):
        kind, year, half_month, order, fragment = found.groups("0")
        packed = f"{kind}{_pack_count(int(year), 2)}{half_month}{_pack_count(int(order), 1)}"
        packed += fragment.lower()
    elif name[5:] in _SURVEYS.values():
        packed = f"{name[5]}{name[7]}S{name[:4]}"
    return packed if packed and unpack_provisional(packed) == name else ""


def _pack_asteroid(year: int, half_month: str, letter: str, cycle: str) -> str:
    beyond = int(cycle or 0) - _FIRST_EXTENDED_CYCLE
    if beyond < 0:
        return f"{_pack_count(year, 2)}{half_month}{_pack_count(int(cycle or 0), 1)}{letter}"
    return f"_{BASE_62[(year - 2000) % 62]}{half_month}{_to_62(25 * beyond + _ORDER.index(letter))}"


def _year_text(year: int) -> str:
    return f"A{year - 1000:03}" if year < 1925 else str(year)


def _pack_count(number: int, digits: int) -> str:
    """One base-62 digit, then `digits` decimal ones."""
    head, tail = divmod(number, 10**digits)
    return f"{BASE_62[head % 62]}{tail:0{digits}}"


def _unpack_count(text: str) -> int:
    scale = 10 ** (len(text) - 1)
    return int(BASE_62.index(text[0]) * scale + int(text[1:]))


def _to_62(number: int) -> str:
    return "".join(BASE_62[number // 62**place % 62] for place in (3, 2, 1, 0))


def _from_62(digits: str) -> int:
    number = 0
    for digit in digits:
        number = 62 * number + BASE_62.index(digit)
    return number


def _roman(number: int) -> str:
    return "".join(place[int(digit)] for place, digit in zip(_ROMAN, f"{number:03}", strict=True))


def _from_roman(numeral: str) -> int:
    return next((number for number in range(1, 1000) if _roman(number) == numeral), 0)


def is_comet(name: str) -> bool:
    """Whether an unpacked designation is a comet's."""
    return re.match(r"[CPDX]/-?\d|\d+[PD]($|[-/])", name) is not None


def chief(names: list[str]) -> str:
    """Of one object's names: a number before a designation before any other, then by spelling."""

    def rank(name: str) -> tuple[bool, bool, bool, str]:
        numbered = re.fullmatch(r"\d+([PDI](-[A-Z]+)?)?", name)
        return not numbered, not is_comet(name), not re.match(r"\w{4} ", name), name or "~"

    return names[0] if len(names) == 1 else min(names, key=rank, default="")
