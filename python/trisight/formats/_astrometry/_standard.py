"""What ADES 2022 allows, after the IAU's general.xsd: cells and contexts made to fit it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import partial
from textwrap import wrap

from ._context import GROUPS, Groups

Cells = dict[str, list[str]]
#: From a cell to the nearest that is valid, or to "" if there is none.
Rule = Callable[[str], str]

PERMANENT = r"\d+([IPD](-[A-Z]{1,2})?)?|(Mars|Jupiter|Saturn|Uranus|Neptune|\(\d+\)) \d{1,3}"
_PROVISIONAL = (
    r"\d{4} ([A-HJ-Y][A-HJ-Z]\d*|P-L|T-[123])|A[89]\d\d [A-HJ-Y][A-HJ-Z]"
    r"|[ADCPX]/\d{4} [A-Z]{1,2}\d*(-[A-Z])?"
    r"|S/\d{4} ([MJSUN]|\((\d+|\d{4} [A-HJ-Y][A-HJ-Z]?\d+)\)) \d+"
)
_LARGEST = 1e5


def _matching(pattern: str, otherwise: str = "") -> Rule:
    def rule(text: str) -> str:
        return text if len(text) <= 25 and re.fullmatch(pattern, text, re.ASCII) else otherwise

    return rule


def _text(width: int, text: str) -> str:
    return text.replace("|", "/").strip()[:width].strip()


def _value(text: str) -> float:
    is_number = re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", text[:400], re.ASCII)
    return float(is_number[0].replace(",", ".")) if is_number else math.nan


def _decimal(width: int, text: str, low: float = -math.inf, high: float = math.inf) -> str:
    """A number between two bounds, in at most `width` characters besides its sign."""
    if not low < (value := _value(text)) < high:
        return ""
    if re.fullmatch(r"-?(0|[1-9][0-9]*)(\.[0-9]*)?", text) and len(text.lstrip("-")) <= width:
        return text
    for places in range(width - 2, -1, -1):
        # Rounding must not reach a bound.
        inside = min(max(value, low + 10.0**-places), high - 10.0**-places)
        if len((rounded := f"{inside:.{places}f}").lstrip("-")) <= width:
            return rounded.rstrip("0").rstrip(".") if places else rounded
    return ""


def _double(width: int, text: str) -> str:
    if not math.isfinite(value := _value(text)):
        return ""
    forms = (text.replace(",", "."), *(f"{value:.{digits}g}" for digits in range(17, 0, -1)))
    return next((form for form in forms if len(form.lstrip("-")) <= width), "")


def _magnitude(text: str) -> str:
    return _decimal(7, text) if -5 <= _value(text) <= 35 else ""


def _flag(text: str) -> str:
    return {"0": "0", "1": "1", "false": "0", "true": "1"}.get(text.lower(), "")


def _catalogue(text: str) -> str:
    rule = _matching(r"[.\w]{1,8}")
    return rule(text) or rule(re.sub("[-_ ]", "", text))


def _count(text: str) -> str:
    return _matching(r"[1-9]\d{0,5}")(re.sub(r"\.0*$", "", text))


def _positive(width: int) -> Rule:
    return partial(_decimal, width, low=0.0, high=_LARGEST)


def _each(fields: str, rule: Rule) -> dict[str, Rule]:
    return dict.fromkeys(fields.split(), rule)


#: The fields that the writers do not spell rightly by themselves.
RULES: dict[str, Rule] = {
    "permID": _matching(PERMANENT),
    "provID": _matching(_PROVISIONAL),
    "trkSub": _matching(r"(?=.*\S)[- ?+@.()/\\\w]{1,8}"),
    **_each("artSat obsSubID orbID", partial(_text, 25)),
    **_each("orbProd photProd", partial(_text, 100)),
    "ref": partial(_text, 16),
    "remarks": partial(_text, 300),
    "obsID": _matching(r"\w*"),
    **_each("trkID trkMPC", _matching(r"[-\w]{0,12}")),
    "mode": _matching(r"\w{1,3}", "UNK"),
    "stn": _matching(r"\w{3,4}", "XXX"),
    "sys": _matching("WGS84|ITRF|IAU|ICRF_AU|ICRF_KM"),
    "prog": _matching(r"\w{0,2}"),
    "astCat": lambda text: _catalogue(text) or "UNK",
    "photCat": _catalogue,
    "band": _matching(r"\w{0,3}", "UNK"),
    "fltr": _matching(r"\w{0,3}"),
    "notes": _matching(r"\w{0,6}"),
    "subFmt": _matching(r"\w{0,4}"),
    "photMod": _matching(r"\w{0,8}"),
    "subFrm": _matching(r"[BJ]\d{4}\.0|APP\."),
    "disc": _matching("[*+]"),
    **_each("selAst selPhot", _matching("[AaDd]")),
    "nucMag": _flag,
    "nStars": _count,
    "mag": _magnitude,
    **_each("pos1 pos2 pos3 vel1 vel2 vel3", partial(_decimal, 13)),
    **_each("posCov11 posCov12 posCov13 posCov22 posCov23 posCov33", partial(_double, 20)),
    **_each("resRA resDec resMag", partial(_double, 6)),
    **_each("rmsTime uncTime sigTime", _positive(8)),
    **_each("rmsRA rmsDec sigRA sigDec", _positive(7)),
    **_each("rmsMag photAp seeing exp rmsFit sigMag", _positive(6)),
    **_each("rmsCorr sigCorr", partial(_decimal, 13, low=-1.0, high=1.0)),
    **_each("logSNR biasMag", partial(_decimal, 5)),
    **_each("biasRA biasDec", partial(_decimal, 7)),
    "biasTime": partial(_decimal, 9),
    **_each("trx rcv", _matching(r"\w{3,4}", "XXX")),
    "delay": _positive(14),
    "doppler": partial(_decimal, 13),
    **_each("rmsDelay rmsDoppler", _positive(6)),
    "frq": partial(_decimal, 16, low=0.0),
}
# Fields that stand only all together, and others that stand only with them.
_TOGETHER = (
    (
        "sys ctr pos1 pos2 pos3",
        "vel1 vel2 vel3 posCov11 posCov12 posCov13 posCov22 posCov23 posCov33",
    ),
    ("mag band", "rmsMag fltr photCat photAp nucMag"),
    ("resRA resDec selAst sigRA sigDec", "sigCorr sigTime biasRA biasDec biasTime"),
    ("resMag selPhot sigMag", "photProd biasMag photMod"),
)
_NAME = partial(_text, 100)
_SHORT = partial(_text, 25)
# Each group's keys: those that it needs, and the others.
_KEYS: dict[str, tuple[dict[str, Rule], dict[str, Rule]]] = {
    "observatory": ({"mpcCode": _matching(r"\w{3,4}")}, {"name": _NAME}),
    "submitter": ({"name": _NAME}, {"institution": _NAME}),
    "telescope": (
        {**_each("design detector", _SHORT), "aperture": _positive(6)},
        {
            "name": _NAME,
            **_each("fRatio pixelScale", _positive(6)),
            **_each("filter arraySize", _SHORT),
        },
    ),
    "software": ({}, {**_each("astrometry photometry objectDetection", _NAME), "fitOrder": _SHORT}),
}
_NEEDED_GROUPS = ("observatory", "submitter", "measurers", "telescope")


def valid_cells(cells: Cells) -> Cells:
    """These columns, with each cell rounded, cut or emptied as the standard demands."""
    cells = dict(cells)
    for field in cells.keys() & RULES.keys():
        valid = {text: RULES[field](text) for text in set(cells[field])}
        cells[field] = list(map(valid.__getitem__, cells[field]))
    blank = [""] * len(cells["obsTime"])

    def keep(fields: str, rows: list[bool]) -> None:
        for field in cells.keys() & fields.split() if not all(rows) else ():
            cells[field] = [text * kept for text, kept in zip(cells[field], rows, strict=True)]

    def filled(fields: str, how: Callable[[tuple[str, ...]], bool] = all) -> list[bool]:
        return list(map(how, zip(*(cells.get(one, blank) for one in fields.split()), strict=True)))

    keep(" ".join(" ".join(pair) for pair in _TOGETHER[2:]), filled("orbProd orbID"))
    for needed, others in _TOGETHER:
        keep(f"{needed} {others}", filled(needed))
    keep("orbProd orbID", filled("resRA resMag", any))
    return cells


def valid_context(context: Groups) -> Groups:
    """As much of a context as is valid: nothing, if it lacks a group that every block needs."""
    return [] if lacking(context) else _valid_groups(context)


def lacking(context: Groups) -> list[str]:
    """The groups that every block needs, and that this one has not, or not whole."""
    present = [group for group, _, _ in _valid_groups(context)]
    return [group for group in _NEEDED_GROUPS if group not in present]


def _valid_groups(context: Groups) -> Groups:
    found: Groups = []
    for group in GROUPS:
        own = [entry for entry in context if entry[0] == group]
        children = [child for entry in own for child in entry[2]]
        if group == "fundingSource":
            found.append((group, _NAME("; ".join(entry[1] for entry in own if entry[1])), []))
        elif group in _KEYS:
            found.append((group, "", _valid_children(children, *_KEYS[group])))
        else:
            lines = (line for _, text in children for line in wrap(text.replace("|", "/"), 100))
            key = "line" if group == "comment" else "name"
            found.append((group, "", [(key, line) for line in lines]))
    return [entry for entry in found if entry[1] or entry[2]]


def _valid_children(
    children: list[tuple[str, str]], needed: dict[str, Rule], others: dict[str, Rule]
) -> list[tuple[str, str]]:
    rules, valid = needed | others, {}
    spellings = {key.lower(): key for key in rules}
    for typed, text in children:
        if (
            (key := spellings.get(typed.lower()))
            and key not in valid
            and (text := rules[key](text))
        ):
            valid[key] = text
    return list(valid.items()) if needed.keys() <= valid.keys() else []
