"""Texts, numbers and angles as spreadsheets and people spell them."""

from __future__ import annotations

import re

from ..._base.text import unguard_cell

_ABSENT = ("nan", "null", "none", "n/a", "#n/a", "<na>", "nat", "--", "-", "\\n", "&nbsp;")
_UNSIGNED = r"[0-9]{1,3}(?:[.,][0-9]*)?"
_SEXAGESIMAL = (
    rf"([+-]?) ?({_UNSIGNED}) ?(h(?:ours?|rs?)?|d(?:eg(?:rees?)?)?|[°º:]|) ?"
    rf"(?:(?<![0-9.,])({_UNSIGNED}) ?[m:'′’]? ?(?:(?<![0-9.,])({_UNSIGNED}) ?(?:[s\"″”]|'')?)?)?"
)


def is_absent(text: str) -> bool:
    """Whether a cell where a number belongs says that there is none."""
    return text.strip().lower() in (*_ABSENT, "na", "")


def is_number(text: str) -> bool:
    """Whether a cell is a plain decimal number."""
    return bool(re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+", text[:64]) and len(text) <= 64)


def clean_text(text: str) -> str:
    """A cell without what a spreadsheet adds to keep it text, and "" if it says it is empty."""
    if len(text) > 4 and text[0].isalnum():
        return text
    if text.startswith('="') and text.endswith('"') and text[2:-1].isalnum():
        return text[2:-1]
    return "" if text.lower() in _ABSENT else unguard_cell(text)


def whole_code(text: str, width: int) -> str:
    """A code with the leading zeros back that were lost when it was taken for a number."""
    found = re.fullmatch(r"'?([0-9]+)(?:[.,]0*)?", text)
    return found[1].zfill(width) if found else text


def site_code(text: str) -> str:
    """An observatory's code as the MPC spells it."""
    return whole_code(text, 3).upper()


def is_true(text: str) -> bool:
    """Whether a flag is set."""
    return text.lower() not in ("", "0", "0.0", "false", "f", "no", "n")


def plain_number(text: str) -> str:
    """A number without quotes, a detached sign, or marks between its thousands."""
    text = clean_text(text).strip("='\" ").replace(" ", "")
    if re.fullmatch(r"[+-]?[0-9]{1,3}(?:[,'’][0-9]{3})+\.[0-9]*", text):
        return re.sub("[,'’]", "", text)
    if re.fullmatch(r"[+-]?[0-9]{1,3}(?:\.[0-9]{3})+,[0-9]*", text):
        return text.replace(".", "")
    return text


def ungrouped(text: str) -> str:
    """A number that is known to be large, without its exponent or the marks of its thousands."""
    if re.fullmatch(r"[0-9][.,][0-9]{1,20}[eE]\+?0?[4-8]", text):
        return repr(float(text.replace(",", "."))).removesuffix(".0")
    found = re.fullmatch(r"[0-9]{1,3}([ ,.'])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?", text)
    return text.replace(found[1], "") if found else text


def sexagesimal(text: str) -> tuple[float, float, str] | None:
    """An angle such as -00 30 15.2 or 12h34m: its value, its last digit's unit and its own unit.

    The unit is "h", "d", or "" if the text does not say.
    """
    found = re.fullmatch(_SEXAGESIMAL, " ".join(text.lower().lstrip("'").split()))
    if not found:
        return None
    sign, first, mark, *rest = found.groups("")
    parts = [part.replace(",", ".") for part in (first, *rest) if part]
    unit = "h" if mark.startswith("h") else "" if mark in ("", ":") else "d"
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return None
    if len(parts) == 1 and not unit:
        return None
    value = sum(float(part) / 60**place for place, part in enumerate(parts))
    step = 10.0 ** -len(parts[-1].partition(".")[2]) / 60 ** (len(parts) - 1)
    return -value if sign == "-" else value, step, unit
