"""What a file's ending promises of its content."""

from __future__ import annotations

import os
from collections.abc import Mapping

from ..errors import InputError
from .files import Source, name_of

#: The endings of an orbit's path, with their formats.
PATHS = {".bsp": "spk", ".spk": "spk", ".oem": "oem"}

_BINARY = (
    ".bc .bpc .bz2 .db .doc .docx .feather .fit .fits .fts .h5 .hdf5 .jpeg .jpg .mat .npy .npz "
    ".ods .parquet .pdf .pickle .pkl .png .rtf .sqlite .svg .tar .tgz .xls .xlsx .xz .zip .zst .7z"
)
_TEXT = (
    ".ades .csv .des .ecsv .edb .eq0 .eq1 .htm .html .json .ke0 .ke1 .mpc .obs .ocm .oef .omm .opm "
    ".psv .rwo .tex .tle .toml .tsv .vot .xml .yaml .yml"
)


def ending_of(target: Source | None) -> str:
    """The ending in lower case, with its dot and without .gz; or ""."""
    name = "" if target is None else name_of(target).lower().removesuffix(".gz")
    return os.path.splitext(name)[1]


def format_for(
    target: Source | None, asked: str | None, endings: Mapping[str, str], usual: str
) -> str:
    """The format `asked` for, else that of the target's ending among `endings`, else the `usual`.

    An ending that names another format is refused, and a binary one whatever is asked.
    """
    ending = ending_of(target)
    if asked is None and ending not in endings and ending in _TEXT.split():
        raise _refusal(target, endings, ", or name the format")
    format = endings.get(ending, usual) if asked is None else asked
    is_other_binary = ending in _BINARY.split() and format != endings.get(ending)
    if is_other_binary or format != PATHS.get(ending, format):
        raise _refusal(target, {key: own for key, own in endings.items() if asked in (None, own)})
    return format


def check_text(target: Source | None) -> None:
    """Refuse to write text where a binary format or an orbit's path is expected."""
    format_for(target, "text", {}, "")


def _refusal(target: Source | None, endings: Mapping[str, str], other_cure: str = "") -> InputError:
    cure = f"use one of {', '.join(endings)}" if endings else "choose another"
    return InputError(
        f"cannot write {name_of(target or '')}: its ending stands for another format than it "
        f"would hold; {cure}{other_cure}"
    )
