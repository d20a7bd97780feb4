"""`trisight serve`."""

from __future__ import annotations

import argparse
from importlib.util import find_spec

from ..errors import InputError
from ._streams import say, show

EXAMPLES = """\
  trisight serve
  trisight serve 2024YR4.obs
  trisight serve neocp.obs --port 8080 --no-browser

The page's address is the first line printed. Only this machine can reach it. Ctrl-C ends it."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="observations or orbits to start with")
    add("--port", type=int, metavar="N", help="0 is any free one (default: 8719, if it is free)")
    add("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> int:
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError("the page needs Starlette and uvicorn: pip install 'trisight[web]'")
    from .._web import serve

    def ready(address: str) -> None:
        show([address])
        say("the page is ready; Ctrl-C ends it")
        if not arguments.no_browser:
            import webbrowser
            from threading import Thread

            Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(arguments.files, arguments.port, ready)
    return 0
