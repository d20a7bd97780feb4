"""An object's designation and its proper name, out of the many ways of writing them together."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from ...observations._designations import permanent, provisional

if TYPE_CHECKING:
    from ...orbit import Orbit


class Names(NamedTuple):
    """What an object is called. Any may be empty."""

    object: str
    name: str = ""
    #: A numbered object's provisional designation.
    earlier: str = ""


def parted(text: str) -> Names:
    """The names in "433 Eros (A898 PA)", "(2024 YR4)", "1P/Halley", "C/1995 O1 (Hale-Bopp)"..."""
    text = " ".join(text[:200].split())
    ending = re.fullmatch(r"(.*?) ?\(([^()]+)\)", text)
    head, tail = ending.groups() if ending else (text, "")
    if designation := _designation(head):
        return Names(designation, tail)
    earlier = _designation(tail)
    if found := re.fullmatch(r"(?:\(([0-9]+)\)|([0-9]+)(?![^ ])) ?(.*)", head or text):
        other = _designation(found[3])
        return Names(found[1] or found[2], "" if other else found[3], other or earlier)
    if found := re.fullmatch(r"([0-9]+[PDI])(-[A-Z]{1,2})?(?:/(.*?)(-[A-Z]{1,2})?)?", head):
        number, fragment, name, last = found.groups("")
        return Names(permanent(number + (fragment or last)) or head, name, earlier)
    return Names(earlier, head) if earlier else Names(text)


def joined(orbit: Orbit) -> str:
    """The designation and the proper name as the MPC writes them, which `parted` undoes."""
    designation, name = orbit.object, orbit.name
    if not (designation and name):
        return designation or name
    if designation.isdigit():
        return f"({designation}) {name}"
    is_comet = re.fullmatch(r"[0-9]+[PDI](-[A-Z]+)?", designation)
    return f"{designation}/{name}" if is_comet else f"{designation} ({name})"


def _designation(text: str) -> str:
    """Letter case tells 1714 SY from (1714) Sy."""
    return provisional(text.replace("/ ", "/")) if text.isupper() else ""
