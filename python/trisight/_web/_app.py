"""The routes: JSON in, one function that answers it, JSON out."""

from __future__ import annotations

import asyncio
import json
from collections.abc import AsyncIterator, Callable
from functools import partial
from importlib.resources import files
from threading import Event
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp

from ..errors import TrisightError
from . import _downloads, _fits, _hazards, _nights
from ._desk import Desk, Json
from ._guard import LARGEST_UPLOAD, TOO_LARGE, body_of, guarded
from ._notices import noted

_QUESTIONS: dict[str, Callable[[Desk, Json], Json]] = {
    "objects": _fits.objects,
    "positions": _fits.positions,
    "outlook": _fits.outlook,
    "sites": _fits.sites,
    "night": _nights.table,
    "map": _nights.chart,
    "download": _downloads.download,
}
_SEARCHES = {"approaches": _hazards.approaches, "risk": _hazards.risk}
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_REPORT_EVERY_S = 0.1


class _CancelledError(Exception):
    pass


def application(desk: Desk, is_ending: Callable[[], bool]) -> ASGIApp:
    """All that is served is named here: no path is ever made from a request."""
    start: Json = {"document": desk.first, "formats": _downloads.FORMATS}
    start |= {"largest": LARGEST_UPLOAD, "too_large": TOO_LARGE}
    routes = [Route("/api/start", _fixed(json.dumps(start).encode(), "application/json"))]
    for file in (files(__package__) / "static").iterdir():
        if kind := _TYPES.get(file.name.rpartition(".")[2]):
            path = "/" + file.name.removesuffix("index.html")
            routes.append(Route(path, _fixed(file.read_bytes(), kind)))
    posts = {name: partial(_asked, partial(work, desk)) for name, work in _QUESTIONS.items()}
    posts |= {
        name: partial(_searched, partial(work, desk), is_ending) for name, work in _SEARCHES.items()
    }
    # Handing a refit to a thread would add a third of a fit's time to every click.
    posts["fit"] = partial(_asked, partial(_fits.fit, desk), at_once=True)
    posts["open"] = partial(_opened, desk)
    routes += [Route(f"/api/{name}", post, methods=["POST"]) for name, post in posts.items()]
    return guarded(Starlette(routes=routes))


def _fixed(content: bytes, kind: str) -> Any:
    async def answer(_: Request) -> Response:
        return Response(content, media_type=kind)

    return answer


async def _opened(desk: Desk, request: Request) -> Response:
    """The body is the files, one after another. The query gives each one's `name` and `size`."""
    body, query = await body_of(request), request.query_params

    def work() -> Json:
        named, start = [], 0
        for name, size in zip(query.getlist("name"), map(int, query.getlist("size")), strict=True):
            named.append((name, body[start : start + size]))
            start += size
        return {"document": desk.upload(named)}

    return Response(await asyncio.to_thread(_answer, work), media_type="application/json")


async def _asked(work: Callable[[Json], Json], request: Request, at_once: bool = False) -> Response:
    body = await body_of(request)
    answer = partial(_answer, lambda: work(json.loads(body)))
    text = answer() if at_once else await asyncio.to_thread(answer)
    return Response(text, media_type="application/json")


async def _searched(
    work: Callable[..., Json], is_ending: Callable[[], bool], request: Request
) -> Response:
    """Lines of progress, and then the answer. The search ends when the page stops listening."""
    body, cancelled, counts = await body_of(request), Event(), [0, 0]

    def progress(done: int, planned: int) -> None:
        counts[:] = done, planned
        if cancelled.is_set():
            raise _CancelledError

    async def lines() -> AsyncIterator[str]:
        search = asyncio.to_thread(_answer, lambda: work(json.loads(body), progress))
        task = asyncio.ensure_future(search)
        try:
            while not (await asyncio.wait([task], timeout=_REPORT_EVERY_S))[0]:
                if is_ending() or await request.is_disconnected():
                    return
                yield json.dumps({"progress": counts}) + "\n"
            yield task.result() + "\n"
        except HTTPException as error:
            yield json.dumps({"error": error.detail}) + "\n"
        finally:
            cancelled.set()
            task.cancel()

    return StreamingResponse(lines(), media_type="application/x-ndjson")


def _answer(work: Callable[[], Json]) -> str:
    """What the library refuses is an answer like any other. A request that is not ours is not."""
    with noted() as notices:
        try:
            found = work()
        except TrisightError as error:
            found = {"error": str(error)}
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
            raise HTTPException(400, f"the request cannot be answered: {error!r}") from None
    return json.dumps(found | {"notices": notices}, allow_nan=False, separators=(",", ":"))
