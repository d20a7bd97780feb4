"""Text in from a file however it was saved, and files out that appear only when complete."""

from __future__ import annotations

import codecs
import errno
import io
import os
import re
import stat
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from itertools import chain
from typing import IO, Any

from .._core import records
from ..errors import InputError, TrisightWarning

#: The errors of a full disk.
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

#: A path, "-" for standard input, or a file open in either mode.
Source = str | os.PathLike[str] | IO[Any]

LARGEST_DOCUMENT = 2**29
#: Beyond this many bytes, a compressed file may not expand more than LARGEST_EXPANSION times.
FREE_EXPANSION = 2**25
LARGEST_EXPANSION = 200

#: How a Parquet file begins.
PARQUET = b"PAR1\x15"

_PIECE = 2**20
_BITE = 2**14
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# An XML file that declares one of these is believed.
_CODE_PAGES = b"iso-8859-|windows-125|cp125|cp9|koi8-|gb|big5|shift.jis|euc-"
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# What word processors, mail programs and web pages put in place of ASCII.
_PLAIN = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " "),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-"),
    **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", ""),
    **{chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)},  # full-width forms
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
}
_NOT_PLAIN = f"[{''.join(_PLAIN)}\ud800-\udfff]"
# Three letters running, some of them undecodable: Western words have their accents apart.
_FOREIGN_WORD = "[\udc80-\udc9f\udca1-\udcff](?:[^\0-\x7f\udca0]{2}|(?<=[^\0-\x7f\udca0]{3}))"


def name_of(source: Source) -> str:
    """What messages call `source`."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the open file"


def text_pieces(source: Source) -> Iterator[str]:
    """The text, a megabyte or so at a time: decompressed, decoded, with "\\n" ending its lines.

    Bytes that are not UTF-8 are read as Windows-1252, unless the file says what they are.
    """
    name = name_of(source)
    try:
        with _opened(source) as file:
            yield from _with_plain_endings(map(plain, _decoded(file, name)), name)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        cure = "; open it in binary mode" * isinstance(error, UnicodeError)
        raise InputError(f"cannot read {name}: {reason}{cure}") from None


def line_blocks(pieces: Iterable[str], name: str, lines: int = 0) -> Iterator[str]:
    """The same text, which follows so many `lines`, in blocks of whole lines.

    Only the very last may lack its ending.
    """
    rest = ""
    for piece in pieces:
        end = piece.rfind("\n") + 1
        block, rest = (rest + piece[:end], piece[end:]) if end else ("", rest + piece)
        if block:
            lines += count_lines(block)
            yield block
        if len(rest) > records.LONGEST_LINE:
            raise InputError(
                f"{name}: line {lines + 1} is longer than the limit of {records.LONGEST_LINE} bytes"
            )
    if rest:
        yield rest


def numbered_lines(pieces: Iterable[str], name: str, lines: int = 0) -> Iterator[tuple[int, str]]:
    """Likewise, each line with its number and without its ending."""
    blocks = (block.removesuffix("\n") for block in line_blocks(pieces, name, lines))
    return enumerate((line for block in blocks for line in block.split("\n")), lines + 1)


def count_lines(text: str) -> int:
    """The number of line endings. On a large block it takes a fraction of `str.count`'s time."""
    return records.count_lines(text)


def whole_text(pieces: Iterable[str], name: str) -> str:
    """The same text in one piece, for a format that cannot be read in parts."""
    kept, size = [], 0
    for piece in pieces:
        size += len(piece)
        if size > LARGEST_DOCUMENT:
            raise InputError(f"{name} is over the limit of {LARGEST_DOCUMENT >> 20} MB; split it")
        kept.append(piece)
    return "".join(kept)


def plain(text: str) -> str:
    """`text` with typographic blanks and dashes in ASCII, and undecoded bytes as Windows-1252."""
    if text.isascii():
        return text
    from unicodedata import normalize

    # macOS stores an accent apart from its letter, which would make two names of one.
    return normalize("NFC", re.sub(_NOT_PLAIN, _plain_character, text))


def _plain_character(found: re.Match[str]) -> str:
    character = found[0]
    if character not in _PLAIN:
        character = bytes([ord(character) & 0xFF | 0x80]).decode("cp1252", "replace")
    return _PLAIN.get(character, character)


def _opened(source: Source) -> Any:
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise OSError("it is closed")
        return nullcontext(getattr(sys.stdin, "buffer", sys.stdin))
    if isinstance(source, str | os.PathLike):
        if re.search("[\n\0]", os.fsdecode(source)):
            raise InputError("a string is taken for a path; to read text, wrap it in io.StringIO")
        return open(source, "rb")
    if not hasattr(source, "read"):
        raise InputError(f"cannot read from {type(source).__name__}; give a path or an open file")
    if getattr(source, "closed", False):
        raise OSError("it is closed")
    # A text file that is yet unread may be in another encoding than it was opened with.
    with suppress(AttributeError, OSError):
        if source.encoding.lower() in ("utf-8", "ascii", "cp1252") and source.tell() == 0:  # type: ignore[attr-defined]
            return nullcontext(source.buffer)  # type: ignore[attr-defined]
    return nullcontext(source)


def _decoded(file: IO[Any], name: str) -> Iterator[str]:
    first = file.read(_PIECE)
    while 0 < len(first) < 256 and (more := file.read(_PIECE)):
        first += more
    pieces: Iterator[Any] = chain([first], iter(lambda: file.read(_PIECE), first[:0]))
    if isinstance(first, str):
        yield from pieces
        return
    if first.startswith(b"\x1f\x8b"):
        pieces = _gunzipped(pieces, name)
        first = next(pieces, b"")
        pieces = chain([first], pieces)
    if first.startswith(_ARCHIVES):
        raise InputError(f"{name} is a workbook or a zip archive; save it as CSV, or unpack it")
    if first.startswith(PARQUET):
        raise InputError(f"{name} is Parquet, which is read only as orbits, from an unpacked file")
    encoding = _encoding(first[:4096])
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    is_told = False
    for text in codecs.iterdecode(pieces, encoding, errors):
        if not (is_told or text.isascii()) and re.search(_FOREIGN_WORD, text):
            is_told = True
            warnings.warn(
                f"{name} is neither UTF-8 nor Western: its numbers are read rightly, but names in "
                "other scripts are not; save it as UTF-8 to keep them",
                TrisightWarning,
                stacklevel=2,
            )
        yield text


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = (4 * start[side::2].count(0) > len(start) for side in (0, 1))
    if even != odd:
        return "utf-16-be" if even else "utf-16-le"
    if start.startswith(b"<?xml"):
        declared = rb"""[^>]*encoding *= *["']((?:%b)[\w-]*)""" % _CODE_PAGES
        if found := re.match(declared, start, re.IGNORECASE):
            with suppress(LookupError):
                return codecs.lookup(found[1].decode()).name
    return "utf-8"


def _gunzipped(pieces: Iterable[bytes], name: str) -> Iterator[bytes]:
    import zlib

    member, taken, given, text = zlib.decompressobj(31), 0, 0, bytearray()
    # Small bites, because what follows each of a file's members is copied.
    for bite in (whole[at : at + _BITE] for whole in pieces for at in range(0, len(whole), _BITE)):
        taken += len(bite)
        while bite := bite.lstrip(b"\0") if member.eof else bite:
            member = zlib.decompressobj(31) if member.eof else member
            try:
                text += member.decompress(bite, _PIECE)
            except zlib.error as error:
                raise InputError(f"{name} is a damaged gzip file ({error})") from None
            bite = member.unused_data if member.eof else member.unconsumed_tail
            if len(text) >= _PIECE:
                given += len(text)
                _check_expansion(taken, given, name)
                yield bytes(text)
                text.clear()
    if not member.eof:
        raise InputError(f"{name} is a gzip file that is cut short; fetch it again")
    yield bytes(text)


def _check_expansion(taken: int, given: int, name: str) -> None:
    if given > max(FREE_EXPANSION, LARGEST_EXPANSION * taken):
        raise InputError(
            f"{name} expands more than the limit of {LARGEST_EXPANSION} times; "
            "if it is genuine, decompress it first"
        )


def _with_plain_endings(pieces: Iterable[str], name: str) -> Iterator[str]:
    held = ""
    for piece in pieces:
        piece = held + piece
        text = piece.rstrip("\r")
        held = piece[len(text) :][:2]
        if "\r" in text:  # Text mode on Windows can double the carriage return.
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text and re.search("\0[^\0\n]+\0[^\0\n]+\0", text):
            raise InputError(f"{name} is not a text file; only gzip is decompressed")
        yield text.replace("\x1a", "") if "\x1a" in text else text
    if held:
        yield "\n"


def check_output(target: Source | None, inputs: Iterable[object] = ()) -> None:
    """Refuse a `target` that is one of `inputs` under any name, or that cannot be written."""
    if not isinstance(target, str | os.PathLike) or target == "-":
        return
    name = name_of(target)
    if any(_same_file(target, source) for source in inputs):
        raise InputError(f"{name} is an input, and is never overwritten; choose another name")
    if not name or os.path.isdir(target) or name.endswith(os.sep):
        raise InputError(f"cannot write {name!r}: it is a folder; give a file's name")
    if not os.path.isdir(os.path.dirname(os.path.realpath(target))):
        raise InputError(f"cannot write {name}: its folder does not exist")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {name}: it is read-only")


def _same_file(target: str | os.PathLike[str], source: Any) -> bool:
    with suppress(OSError, ValueError, AttributeError, TypeError):
        source = sys.stdin if isinstance(source, str) and source == "-" else source
        found = os.stat(source if isinstance(source, str | os.PathLike) else source.fileno())
        return stat.S_ISREG(found.st_mode) and os.path.samestat(found, os.stat(target))
    return False


@contextmanager
def replacing(
    target: Source | None,
    inputs: Iterable[object] = (),
    binary: bool = False,
    for_people: bool = False,
) -> Iterator[IO[Any]]:
    """A file to write, in UTF-8 or `binary`, that takes `target`'s place only once it is complete.

    None and "-" are standard output. That, an open file and a device are written directly.
    A name that ends in .gz is compressed. Text `for_people` is printed in the locale's encoding.
    """
    check_output(target, inputs)
    if target is None or (isinstance(target, str) and target in ("-", "/dev/stdout")):
        with _standard_output(binary, for_people) as file:
            yield file
    elif not isinstance(target, str | os.PathLike):
        is_binary = "b" in str(getattr(target, "mode", "")) or isinstance(target, io.BufferedIOBase)
        with _encoded(target) if is_binary and not binary else nullcontext(target) as file:
            yield file
    else:
        try:
            with (
                _draft(target) as draft,
                _compressed(draft, target) as raw,
                nullcontext(raw) if binary else _encoded(raw) as file,
            ):
                yield file
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"cannot write {name_of(target)}: {error.strerror or error}") from None


@contextmanager
def _standard_output(binary: bool, for_people: bool) -> Iterator[IO[Any]]:
    stream: Any = sys.stdout
    if stream is None:
        raise InputError("cannot write the output: standard output is closed")
    if id(stream) != id(sys.__stdout__):
        yield getattr(stream, "buffer", stream) if binary else stream
        return
    # With PYTHONUNBUFFERED, sys.stdout would lose the rest of a write that a full disk cut short.
    text = {"encoding": stream.encoding if for_people else "utf-8", "errors": "backslashreplace"}
    how: Any = {"mode": "wb"} if binary else {"mode": "w", **text}
    try:
        stream.flush()
        with open(stream.fileno(), **how, closefd=False) as file:
            yield file
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        raise InputError(f"cannot write the output: {error.strerror}") from None


@contextmanager
def _encoded(file: Any) -> Iterator[IO[Any]]:
    text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
    try:
        yield text
    finally:
        text.detach()


@contextmanager
def _draft(target: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    is_stream = os.fsdecode(target).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    if is_stream or (os.path.exists(target) and not os.path.isfile(target)):
        with open(target, "ab") as file:
            yield file
        return
    path = os.path.realpath(target)
    draft = os.path.join(os.path.dirname(path), f".trisight-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _compressed(file: IO[bytes], target: str | os.PathLike[str]) -> Any:
    if not os.fsdecode(target).lower().endswith(".gz"):
        return nullcontext(file)
    import gzip

    return gzip.GzipFile("", "wb", 6, file, mtime=0)
