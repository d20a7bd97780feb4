"""trisight's own JSON: an array with one entry an object, which restores each orbit bit for bit.

Files of every version must stay readable. A key may be added, since the reader ignores those it
does not know. But an entry that an earlier reader would take for another orbit needs a new version:
version 2 has forces with a delay, or under the law "co". Any other entry is still written as 1.
"""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ..._base.constants import USUAL_G
from ..._base.files import LARGEST_DOCUMENT
from ...errors import InputError
from ...observations import Choices
from ...orbit import NonGravity, NuclearMagnitude, Orbit, Samples
from ...orbit._fit import Fit, Impact, look_ahead
from ._summary import (
    MORE_TRAITS,
    RADAR,
    TRAITS,
    Summary,
    by_name,
    finite,
    more_traits,
    summaries,
    traits,
)

if TYPE_CHECKING:
    from ._entries import Entry, Reading

VERSION = 2
FRAME = ("[\n", ",\n", "\n]\n")

_MOTION = ("epoch_jd_tdb", "state", "covariance", "elements", "sigmas")
_FAR = tuple(
    f"{sigma}inverse_a_{when}" for when in ("original", "future") for sigma in ("", "sigma_")
)
_LAST = ("considered", "bound_to", "before_encounter", "name", *MORE_TRAITS, *_FAR)
_dumps = json.JSONEncoder(allow_nan=False, check_circular=False).encode


def encode(items: Sequence[Fit | Orbit]) -> list[str]:
    """Each item as one line of strict JSON, in ASCII."""
    look_ahead((item for item in items if isinstance(item, Fit)), "outlook")
    outlooks = (isinstance(item, Fit) and item.outlook for item in items)
    return [
        _dumps(
            entry_of(summary)
            | {"outlook": vars(outlook) if outlook else None, "choices": summary.choices}
        )
        for summary, outlook in zip(summaries(items), outlooks, strict=True)
    ]


def entry_of(summary: Summary) -> dict[str, Any]:
    """One object's entry."""
    motion, rest, latest = _described(summary.orbit)
    others = [(orbit.model, _described(orbit)) for orbit in summary.alternatives]
    return {
        "format_version": max(map(_version_for, (summary.orbit, *summary.alternatives))),
        **summary.verdict,
        **motion,
        **summary.quality,
        **rest,
        "alternatives": [{"model": model, **a, **b, **c} for model, (a, b, c) in others],
        "remarks": list(summary.remarks),
        "impact": summary.impact and _impact(summary.impact),
        **latest,
        **dict(zip(RADAR, summary.radar, strict=True)),
        "constraints": summary.constraints or None,
    }


def _version_for(orbit: Orbit | None) -> int:
    force = orbit and (orbit.nongrav or orbit.considered)
    return 2 if force and (force.law == "co" or _has_delay(force)) else 1


def _has_delay(force: NonGravity) -> bool:
    return bool(force.delay_days) or force.delay_covariance is not None


def _impact(impact: Impact) -> dict[str, Any]:
    return {key: finite(v) if isinstance(v, float) else v for key, v in vars(impact).items()}


def _described(orbit: Orbit | None) -> tuple[dict[str, Any], ...]:
    """The keys before those of the fit's quality, those after, and those that come last."""
    if orbit is None:
        return tuple(map(dict.fromkeys, (_MOTION, (*TRAITS, "nongrav", "samples"), _LAST)))
    numbers = (orbit.epoch, orbit.state.tolist(), _listed(orbit.covariance))
    motion = zip(_MOTION, (*numbers, by_name(orbit.elements), by_name(orbit.sigmas)), strict=True)
    rest = {**traits(orbit), "nongrav": _force(orbit.nongrav), "samples": None}
    if (cloud := orbit.samples) is not None:
        rest["samples"] = {"states": cloud.states.tolist(), "weights": cloud.weights.tolist()}
    last = (_force(orbit.considered), orbit.bound_to, _before_encounter(orbit), orbit.name or None)
    return (
        dict(motion),
        rest,
        dict(zip(_LAST, (*last, *more_traits(orbit).values(), *_inverse_axes(orbit)), strict=True)),
    )


def _inverse_axes(orbit: Orbit) -> list[float | None]:
    """Those of a short arc's typical orbit would say nothing."""
    values = (getattr(orbit, key) if orbit.samples is None else None for key in _FAR)
    return [value and finite(value) for value in values]


def _force(force: NonGravity | None) -> dict[str, Any] | None:
    if force is None:
        return None
    terms = {"law": force.law, "a1": force.a1, "a2": force.a2, "a3": force.a3}
    delay = {"delay_days": force.delay_days, "delay_covariance": _listed(force.delay_covariance)}
    return {
        **terms,
        "covariance": _listed(force.covariance),
        **(delay if _has_delay(force) else {}),
    }


def _before_encounter(orbit: Orbit) -> dict[str, Any] | None:
    if (before := orbit.before_encounter) is None:
        return None
    elements = {"elements": by_name(before.elements), "sigmas": by_name(before.sigmas)}
    return {"body": orbit.near_planet, "epoch_jd_tdb": before.epoch, **elements}


def _listed(array: Any) -> Any:
    return None if array is None else array.tolist()


def decode(pieces: Iterable[str], reading: Reading) -> Iterator[Entry]:
    """The entries that hold an orbit."""
    from ._entries import Entry, refusing, u_of

    for number, entry in enumerate(values(pieces, reading.name), 1):
        place = f"{reading.name}: entry {number}"
        _check_version(entry, place)
        name, status, message = (_text(entry.get(key)) for key in ("object", "status", "message"))
        if not reading.wants(name, _text(entry.get("name"))):
            continue
        if status == "failed":
            reading.pass_over(f"entry {number}", f"its fit failed ({message})", name)
            continue
        with refusing(place):
            others = [_orbit(other, name) for other in entry.get("alternatives") or ()]
            remarks = tuple(map(str, entry.get("remarks") or ()))
            found = Entry(_orbit(entry, name), others, status, message, remarks)
            found = found._replace(choices=_read_choices(entry.get("choices")))
        if isinstance(last := entry.get("last_jd_utc"), float):
            found = found._replace(last_jd_utc=last)
        yield found._replace(uncertainty_u=u_of(entry.get("uncertainty_u")))


def _check_version(entry: Any, place: str) -> None:
    version = entry.get("format_version") if isinstance(entry, dict) else None
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(
            f"{place} has format_version {version}, and this trisight reads only up to {VERSION}: "
            "pip install --upgrade trisight"
        )
    if version not in range(1, VERSION + 1):
        raise InputError(f'{place} is not an orbit: it lacks "format_version": 1')


def _text(value: Any) -> str:
    return "" if value is None else str(value)


def _orbit(entry: dict[str, Any], name: str) -> Orbit:
    cloud, g = entry.get("samples"), entry.get("g_slope")
    return Orbit(
        entry["epoch_jd_tdb"],
        entry["state"],
        entry.get("covariance"),
        entry["model"],
        object=name,
        name=_text(entry.get("name")),
        nongrav=_read_force(entry.get("nongrav")),
        samples=None if cloud is None else Samples(cloud["states"], cloud["weights"]),
        h_mag=entry.get("h_mag"),
        g_slope=USUAL_G if g is None else g,
        comet_slope=entry.get("comet_slope"),
        considered=_read_force(entry.get("considered")),
        nuclear=None if entry.get("m2") is None else NuclearMagnitude(entry["m2"], entry["k2"]),
    )


def _read_choices(saved: dict[str, Any] | None) -> Choices:
    if not saved:
        return Choices()
    exclude, keep = (tuple(map(str, saved.get(key) or ())) for key in ("exclude", "keep"))
    limit = saved.get("reject_chi2", Choices.reject_chi2)
    return Choices(
        exclude, keep, {**(saved.get("sigmas") or {})}, math.inf if limit == "inf" else limit
    )


def _read_force(force: dict[str, Any] | None) -> NonGravity | None:
    if force is None:
        return None
    a1, a2, a3, law = (force[key] for key in ("a1", "a2", "a3", "law"))
    delay = force.get("delay_days") or 0.0, force.get("delay_covariance")
    return NonGravity(a1, a2, a3, law, force.get("covariance"), *delay)


def values(pieces: Iterable[str], name: str) -> Iterator[Any]:
    """The members of a JSON array one at a time, so that a file of any length can be read.

    A bare object, an object on each line, arrays one after another and a code fence are taken too.
    """
    scan, gap = json.JSONDecoder().raw_decode, re.compile(r"[\s,\[\]]*(?:```\w*[\s,\[\]]*)?")
    pieces, text, at, lines, depth = iter(pieces), "", 0, 1, 0
    while True:
        between = gap.match(text, at)[0]  # type: ignore[index]
        at, depth = at + len(between), depth + between.count("[") - between.count("]")
        try:
            value, at = scan(text, at)
        except json.JSONDecodeError as error:
            more = _more(pieces, len(text) - at, name)
            if not more and at == len(text) and not depth:
                return
            if not more:
                raise InputError(
                    f"{name}: line {lines + error.lineno - 1}: the JSON is damaged or cut short "
                    f"({error.msg}); if a fit was interrupted, finish it with --resume"
                ) from None
            text, at, lines = text[at:] + more, 0, lines + text.count("\n", 0, at)
        except (RecursionError, ValueError):
            raise InputError(f"{name}: the JSON is too deep, or a number too long") from None
        else:
            yield value


def _more(pieces: Iterator[str], held: int, name: str) -> str:
    """At least as much text again as is held, so that a long entry is scanned only a few times."""
    if held > LARGEST_DOCUMENT // 4:
        raise InputError(f"{name}: an entry is damaged, or over {LARGEST_DOCUMENT >> 22} MB long")
    taken, size = [], 0
    for piece in pieces:
        taken.append(piece)
        size += len(piece)
        if size > held:
            break
    return "".join(taken)
