"""The block of elements in the Minor Planet Center's circulars, which Find_Orb prints too."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..._base.constants import USUAL_COMET_SLOPE
from ..._base.files import numbered_lines
from ...errors import InputError
from ...observations._designations import is_comet
from ...orbit import Orbit
from ._cells import check_date
from ._columns import midnight
from ._entries import Entry, Reading
from ._names import Names, parted
from ._published import TERMS, Force, Stated, ecliptic_of, orbit_of

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NUMBER = r"([-+]?[0-9]{1,9}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,2})?)"
_DATE = rf" +(-?[0-9]{{1,4}}) +({'|'.join(_MONTHS)})[a-z.]* +([0-9]{{1,2}}(?:\.[0-9]*)?)"
_START = re.compile(rf"(?:Epoch|T|Peri[a-z]+){_DATE}")
_LONGEST_BLOCK = 14
# In a circular, A1 and A2 are in this unit of au/day**2.
_TERM_UNIT = 1e-8


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The blocks that hold an orbit."""
    for number, title, block in _blocks(pieces, reading):
        names = parted(re.split(r"  | =| (?:Earth )?MOID| PHA\b", title)[0])
        if "Incl" in block and reading.wants(*names):
            with reading.trying(f"line {number}"):
                yield Entry(_orbit(block, names, reading))
        elif "Incl" not in block and "Peri." in block:
            reading.pass_over(f"line {number}", "its elements are cut short")


def _blocks(pieces: Iterable[str], reading: Reading) -> Iterator[tuple[int, str, str]]:
    """Each block's first line's number, the line above it, and its text."""
    block: list[str] = []
    first, title, above = 0, "", ""
    for number, text in numbered_lines(pieces, reading.name):
        text = (
            re.sub(r"</?\w[^<>]{0,200}>", "", text[:400]).lstrip("> \t").rstrip().replace("\t", " ")
        )
        if not text:
            continue
        is_start = _START.match(text)
        if block and (len(block) == _LONGEST_BLOCK or (is_start and len(block) > 2)):
            yield first, title, "\n".join(block)
            block.clear()
        if is_start and not block:
            first, title = number, re.sub("^Orbital elements:? *", "", above)
        if is_start or block:
            block.append(text)
        if re.match(r"e .* Incl\.", text) and sum("Incl." in line for line in block) != 1:
            reading.pass_over(
                f"line {number}", "its elements have no line of Epoch or T above them"
            )
        above = text
    if block:
        yield first, title, "\n".join(block)


def _orbit(block: str, names: Names, reading: Reading) -> Orbit:
    if re.search(r"(?m)^Peri(?!helion)[a-z]+ |equator|[Bb]arycent", block):
        raise InputError("its elements are not about the Sun and on the ecliptic")
    shape = [_needed(block, label) for label in ("e", "Incl.", "Node", "Peri.")]
    passage, dated = _date(block, "(?:T|Perihelion)"), _date(block, "Epoch")
    epoch = _number(block, "^Epoch.* JDT") or dated or passage
    if epoch is None:
        raise InputError("it has neither an epoch nor a time of perihelion")
    check_date(epoch, "the epoch")
    if dated is not None and abs(dated - epoch) > 1e-3:
        raise InputError("its epoch's date and its Julian date disagree")
    equinox = re.search(r"\([BJ]?([12][0-9]{3})\.0\)", block)
    axes = ecliptic_of(float(equinox[1]) if equinox else 2000)
    if passage is not None and (_number(block, "^q") or not _number(block, "^M")):
        stated = Stated("COM", (_needed(block, "q"), *shape, passage - epoch), epoch, axes)
    else:
        stated = Stated("KEP", (_needed(block, "a"), *shape, _needed(block, "M")), epoch, axes)
    light = {"h_mag": _number(block, r"^[Pq] .* H"), "g_slope": _number(block, r"^[Pq] .* G")}
    if light["h_mag"] is None and is_comet(names.object):
        slope = (_number(block, r"\bM\(T\).* K") or 2.5 * USUAL_COMET_SLOPE) / 2.5
        light = {"h_mag": _number(block, r"\bM\(T\)"), "comet_slope": slope}
    terms, force = [_number(block, rf"\b{term} ?=") or 0.0 for term in TERMS], None
    if any(terms) and re.search("(?i)non-?grav.* parameters", block):
        force = Force(terms, "marsden", _TERM_UNIT)
    elif re.search(r"\b(?:[AY][123]|AMR)\b ?[=: ] ?[-+ ]*[0-9]*\.[0-9]", block):
        reading.drifts(names.object, "terms")
    return orbit_of(stated, names, "planets" if dated else "two-body", light, force)


def _number(block: str, label: str) -> float | None:
    found = re.search(rf"(?m){label} *{_NUMBER}(?![^\s,.;])", block)
    return float(found[1]) if found else None


def _needed(block: str, symbol: str) -> float:
    """The number after a symbol, of which the shortest begin their lines."""
    before = "^" if symbol in ("a", "e", "M") else r"\b"
    if (value := _number(block, before + re.escape(symbol))) is None:
        raise InputError(f"it has no number after {symbol}")
    return value


def _date(block: str, label: str) -> float | None:
    found = re.search(f"(?m)^{label}{_DATE}", block)
    return midnight(int(found[1]), _MONTHS.index(found[2]) + 1, float(found[3])) if found else None
