"""Reading ADES XML.

Only what lies from `<ades>` to `</ades>` reaches the parser, inside a root of our own. No entity
can be declared there, so none is ever expanded.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from xml.parsers import expat

from ..._core import records
from ...errors import InputError
from ._cells import batch_of
from ._context import Groups, as_text
from ._fields import CONTEXT, OFFSET, Batch
from ._lines import check_skipped

DEEPEST = 64
#: The most characters in a tag, a comment or the text between two tags.
LONGEST_TOKEN = 2**22

Leave = Callable[[str, str, int], bool]

_ROWS_IN_A_BATCH = 20_000
#: An XML declaration is shorter than a row in any other format, with its header.
_SHORTEST_ROW = 40
_START = re.compile(r"<(?:\w{1,20}:)?(?:ades|obsBlock|obsData|optical|radar)[\s>/]", re.IGNORECASE)
_END = re.compile(r"</(?:\w{1,20}:)?ades\s*>", re.IGNORECASE)
_NOT_SIGHTINGS = {
    "offset": OFFSET,
    **dict.fromkeys(("opticalresidual", "radarresidual"), "a residual without its observation"),
}
_CONTAINERS = ("ades", "obsblock", "obsdata")


def read_xml(
    pieces: Iterable[str], name: str, lines_before: int = 0, leave: Leave = lambda *_: False
) -> Iterator[Batch]:
    """The rows of each ADES document, a few thousand at a time. No piece ends within a tag.

    `leave` is offered the text between documents, all that is left of its piece and the number of
    lines before it. If it takes that, the reading ends.
    """
    reader, skipped = _Reader(name, lines_before), 0
    for piece in pieces:
        if not reader.feed(piece, leave):
            break
        check_skipped(skipped + len(reader.skipped), name)
        if len(reader.rows) >= _ROWS_IN_A_BATCH:
            skipped += len(reader.skipped)
            yield reader.take()
    reader.close()
    yield reader.take()


def _too_long(name: str) -> InputError:
    return InputError(f"{name} has a tag or a text over the limit of {LONGEST_TOKEN >> 20} MB")


class _Reader:
    def __init__(self, name: str, lines_before: int) -> None:
        self.name = name
        self.rows: list[dict[str, str]] = []
        self.lines: list[int] = []
        self.skipped: list[tuple[int, str]] = []
        self._parser: expat.XMLParserType | None = None
        self._lines_fed = lines_before
        self._lines_before = self._since_tag = self._depth = 0
        self._text: list[str] = []
        # The element being collected, other than a container: its name, depth and line.
        self._item, self._item_depth, self._item_line = "", 0, 0
        self._row: dict[str, str] = {}
        self._groups: Groups = []
        self._children: list[tuple[str, str]] = []
        self._context = ""

    def take(self) -> Batch:
        batch = batch_of(self.rows, self.lines, self.skipped)
        self.rows, self.lines, self.skipped = [], [], []
        return batch

    def feed(self, text: str, leave: Leave) -> bool:
        position = 0
        while position < len(text):
            found = (_END if self._parser else _START).search(text, position)
            stop = len(text) if not found else found.end() if self._parser else found.start()
            part, position = text[position:stop], stop
            if self._parser:
                self._parse(part)
                if found and self._depth == 1:
                    self.close()
            elif len(part) > _SHORTEST_ROW and leave(
                part, text[stop - len(part) :], self._lines_fed
            ):
                return False
            else:
                self._pass_over(part)
            self._lines_fed += part.count("\n")
            if found and not self._parser and found.re is _START:
                self._open()
        return True

    def close(self) -> None:
        if self._parser and self._depth > 1:
            raise InputError(f"{self.name}: the XML is cut short at line {self._lines_fed + 1}")
        if self._parser:
            self._parse("</root>", last=True)
        self._parser = None

    def _pass_over(self, text: str) -> None:
        if "<!ENTITY" in text:
            raise InputError(
                f"{self.name} declares an XML entity; entities are never expanded, so remove "
                "the DOCTYPE and write the text out"
            )
        for number, line in enumerate(text.split("\n"), self._lines_fed + 1):
            if line.strip() and not line.lstrip().startswith(("<?", "<!")):
                self.skipped.append((number, records.NOT_A_RECORD))

    def _open(self) -> None:
        self._parser = parser = expat.ParserCreate("utf-8")
        if hasattr(parser, "SetReparseDeferralEnabled"):
            parser.SetReparseDeferralEnabled(False)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        self._lines_before, self._context = self._lines_fed, ""
        self._parse("<root>")

    def _parse(self, text: str, last: bool = False) -> None:
        assert self._parser
        self._since_tag += len(text)
        try:
            self._parser.Parse(text, last)
        except expat.ExpatError as error:
            raise InputError(
                f"{self.name}, line {self._lines_before + error.lineno}: the XML is damaged "
                f"({expat.ErrorString(error.code)}); in a text, write & as &amp; and < as &lt;"
            ) from None
        if self._since_tag > LONGEST_TOKEN:
            raise _too_long(self.name)

    def _start(self, tag: str, _: object) -> None:
        self._depth += 1
        self._since_tag = 0
        self._text.clear()
        if self._item and self._depth <= DEEPEST:
            return
        assert self._parser
        line = self._lines_before + self._parser.CurrentLineNumber
        if self._depth > DEEPEST:
            raise InputError(f"{self.name}, line {line}: over the limit of {DEEPEST} XML levels")
        tag = tag.rpartition(":")[2].lower()
        if tag not in _CONTAINERS and self._depth > 1:
            self._item, self._item_depth, self._item_line = tag or "?", self._depth, line
            self._row, self._groups, self._children = {}, [], []

    def _end(self, tag: str) -> None:
        level = self._depth - self._item_depth
        self._depth -= 1
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if not self._item:
            self._context = "" if tag.lower() == "obsblock" else self._context
        elif level == 0:
            self._finish_item()
        elif self._item == "obscontext":
            self._add_to_context(tag, level)
        elif level == 1:
            self._row[tag] = "".join(self._text)
        self._text.clear()

    def _add_to_context(self, tag: str, level: int) -> None:
        text = " ".join("".join(self._text).split())
        if level == 1:
            self._groups.append((tag, text, self._children))
            self._children = []
        elif text:
            self._children.append((tag, text))

    def _finish_item(self) -> None:
        item, self._item = self._item, ""
        if item == "obscontext":
            self._context = as_text(self._groups)[: records.LONGEST_LINE]
        elif item in ("optical", "occultation", "radar"):
            self.rows.append({**self._row, CONTEXT: self._context})
            self.lines.append(self._item_line)
        else:
            reason = _NOT_SIGHTINGS.get(item, f"<{item[:40]}> is not an observation")
            self.skipped.append((self._item_line, reason))
