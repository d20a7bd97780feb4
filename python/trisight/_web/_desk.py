"""The files that are open, and their objects as the user has overruled them.

The page keeps the user's choices, and sends them with each request. Only what is costly to make
again is kept here.
"""

from __future__ import annotations

import io
import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from threading import Lock
from typing import Any, NamedTuple

from ..errors import InputError
from ..fitting._batch import fit_batch
from ..fitting._hands import choices_for
from ..fitting._settings import Settings, settings
from ..fitting._survey import Survey
from ..formats._astrometry._stream import object_batches
from ..formats._orbits._dispatch import read_entries, sniff
from ..formats._skipped import report_skipped
from ..observations import Choices
from ..orbit._fit import Fit
from ..planning._subjects import Subject, subject_of
from ._notices import noted

Json = dict[str, Any]

_MOST_OBJECTS = 5000
_MOST_DOCUMENTS = 8


class Case(NamedTuple):
    """An object as the page shows it. A saved orbit has no `fit`."""

    subject: Subject
    message: str
    fit: Fit | None = None
    #: The choices as the page made them, and which of the orbits it has picked.
    choices: Choices = Choices()
    picked: int = 0

    @classmethod
    def of(cls, fit: Fit, choices: Choices = Choices()) -> Case:  # noqa: B008
        """That of a fit."""
        return cls(subject_of(fit, "fit"), fit.message, fit, choices)

    def wanted(self) -> Subject:
        """The object with all its orbits or, if another than the likeliest is picked, with that."""
        if not self.picked:
            return self.subject
        return self.subject._replace(orbits=[self.subject.orbits[self.picked]])

    def with_orbit(self) -> Subject:
        """The same, refused if there is none."""
        if not self.subject.orbits:
            raise InputError(f"there is no orbit: {self.message}")
        return self.wanted()


@dataclass
class Document:
    """What some files hold."""

    names: list[str]
    notices: list[str]
    cases: list[Case]
    #: Each object's latest refit, with the choices that it was for.
    _refits: dict[int, tuple[str, Case]] = field(default_factory=dict)

    def case(self, index: int, work: Json) -> Case:
        """An object under the page's `work`: its `choices`, and the `orbit` that is picked."""
        case, given = self.cases[index], work.get("choices") or {}
        if case.fit is not None and any(value or value == 0 for value in given.values()):
            key, latest = json.dumps(given), self._refits.get(index)
            if latest is None or latest[0] != key:
                obs = case.fit.observations
                choices = choices_for([obs], **given)
                [fit] = fit_batch(obs, _settings()._replace(choices=choices), 1, case.fit.object)
                latest = self._refits[index] = key, Case.of(fit, choices)
            case = latest[1]
        picked = int(work.get("orbit", 0))
        return case._replace(picked=picked if 0 <= picked < len(case.subject.orbits) else 0)


class Desk:
    """The latest few documents, and any that the command line named."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._documents: dict[str, Document] = {}
        self._lock = Lock()
        self.first: str | None = None
        if paths:
            self.first = self._add(_read(list(paths), list(paths)))

    def upload(self, files: Sequence[tuple[str, bytes]]) -> str:
        """The key of a new document. A file's name is only what messages call it."""
        sources = []
        for name, content in files:
            sources.append(source := io.BytesIO(content))
            source.name = name
        return self._add(_read([name for name, _ in files], sources))

    def document(self, asked: Json) -> Document:
        """The one that a request is about."""
        if (found := self._documents.get(asked["document"])) is None:
            raise InputError("the server no longer holds this file: open it again")
        return found

    def case(self, asked: Json) -> Case:
        """Likewise, the object."""
        return self.document(asked).case(int(asked["object"]), asked.get("work") or {})

    def cases(self, asked: Json) -> list[Case]:
        """All its objects. The `work` is then each one's, by its number."""
        document, work = self.document(asked), asked.get("work") or {}
        return [document.case(k, work.get(str(k), {})) for k in range(len(document.cases))]

    def _add(self, document: Document) -> str:
        key = secrets.token_urlsafe(12)
        with self._lock:
            self._documents[key] = document
            for old in list(self._documents)[self.first is not None : -_MOST_DOCUMENTS]:
                del self._documents[old]
        return key


def _settings() -> Settings:
    return settings("auto", None, "auto", None)


def _read(names: list[str], sources: list[Any]) -> Document:
    too_many = InputError(
        f"the page takes at most {_MOST_OBJECTS:,} objects; for more, use trisight fit or tonight"
    )
    with noted() as notices:
        kinds, sources = map(list, zip(*map(sniff, sources), strict=True))
        if any(kinds) and not all(kinds):
            name = names[kinds.index(True)]
            raise InputError(f"{name} holds orbits, and another file does not; open them apart")
        if any(kinds):
            entries = (entry for source in sources for entry in read_entries(source))
            cases = [
                Case(
                    Subject(o.orbit.object, [o.orbit, *o.alternatives], o.status, o.last_jd_utc),
                    o.message,
                )
                for o in islice(entries, _MOST_OBJECTS + 1)
            ]
        else:
            batches = object_batches(sources)
            if batches.total > _MOST_OBJECTS:
                raise too_many
            report_skipped(batches.source, batches.skipped)
            chunks = Survey(batches, None, None).results(_settings(), list)
            cases = [Case.of(fit) for chunk in chunks for fit in chunk]
    if len(cases) > _MOST_OBJECTS:
        raise too_many
    if not cases:
        raise InputError("; ".join([f"{', '.join(names)} holds nothing to show", *notices]))
    return Document(names, notices, cases)
