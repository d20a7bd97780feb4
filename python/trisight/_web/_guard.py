"""Keeping other pages and other machines out."""

from __future__ import annotations

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LARGEST_UPLOAD = 32 * 2**20
TOO_LARGE = f"the page takes at most {LARGEST_UPLOAD >> 20} MB at once; for more, use trisight fit"
_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]


def guarded(app: ASGIApp) -> ASGIApp:
    """`app`, for requests that are addressed to this server and come from its own page.

    Any page in the browser can send a request here, and gives itself away by its Origin. One whose
    name was made to resolve to this machine gives itself away by the Host.
    """

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        headers, port = Headers(scope=scope), f":{scope['server'][1]}".removesuffix(":80")
        host = headers.get("host", "").lower()
        is_ours = headers.get("origin", f"http://{host}") == f"http://{host}"
        if is_ours and host in (f"127.0.0.1{port}", f"localhost{port}"):
            await app(scope, receive, marked)
        else:
            refusal = PlainTextResponse(f"Open this page as http://127.0.0.1{port}/\n", 403)
            await refusal(scope, receive, marked)

    return guard


async def body_of(request: Request) -> bytes:
    """The body, refused as soon as it is known to be too large."""
    body, promised = bytearray(), int(request.headers.get("content-length", 0))
    if promised <= LARGEST_UPLOAD:
        async for piece in request.stream():
            body += piece
            if len(body) > LARGEST_UPLOAD:
                break
    if max(promised, len(body)) > LARGEST_UPLOAD:
        raise HTTPException(413, TOO_LARGE)
    return bytes(body)
