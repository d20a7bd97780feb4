"""Finding and mapping the files of the data packages."""

from __future__ import annotations

import mmap
import os
from importlib import import_module
from importlib.machinery import PathFinder

from ..errors import TrisightError


def located(package: str, attribute: str, usual_name: str) -> str:
    """The path that `package.attribute` names.

    Importing these packages takes longer than a fit, so the file is first sought under its usual
    name in the package's folder.
    """
    spec = PathFinder.find_spec(package)
    path = os.path.join(os.path.dirname(spec.origin or "") if spec else "", usual_name)
    if spec is not None and os.path.isfile(path):
        return path
    try:
        return str(getattr(import_module(package), attribute))
    except (ImportError, AttributeError, OSError, RuntimeError, ValueError) as error:
        raise damaged(package, str(error)) from None


def mapped(package: str, attribute: str, usual_name: str) -> mmap.mmap:
    """The file that `located` finds, mapped read-only."""
    try:
        with open(located(package, attribute, usual_name), "rb") as file:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (OSError, ValueError) as error:
        raise damaged(package, str(error)) from None


def damaged(package: str, why: str) -> TrisightError:
    """The error for a data package that is missing or is not laid out as expected."""
    name = package.replace("_", "-")
    return TrisightError(
        f"the data of {name} cannot be read ({why}); run: pip install --force-reinstall {name}"
    )
