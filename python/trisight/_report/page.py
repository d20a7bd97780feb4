"""A title, facts and tables, laid out for a terminal or for a notebook."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._base.text import printable

if TYPE_CHECKING:
    from numpy.typing import NDArray

_WIDTH = 100


class Table:
    """Columns of text under any number of heading lines. `sides` has "<" or ">" for each."""

    def __init__(
        self,
        columns: Sequence[Sequence[str]],
        sides: str,
        headings: Sequence[Sequence[str]] = (),
        caption: str = "",
    ) -> None:
        self.columns, self.sides, self.headings, self.caption = columns, sides, headings, caption

    def lines(self) -> list[str]:
        """The table with its columns aligned."""
        columns = [
            [*(heading[k] for heading in self.headings), *map(printable, column)]
            for k, column in enumerate(self.columns)
        ]
        widths = [max(map(len, column), default=0) for column in columns]
        form = "  ".join(f"{{:{s}{w}}}" for s, w in zip(self.sides, widths, strict=True))
        rows = [form.format(*row).rstrip() for row in zip(*columns, strict=True)]
        return [self.caption, *(f"  {row}" for row in rows)] if self.caption else rows

    def html(self) -> str:
        """The table as an HTML element."""
        rows = [self._html_row("th", heading) for heading in self.headings]
        rows += [self._html_row("td", row) for row in zip(*self.columns, strict=True)]
        caption = f"<p>{_escaped(self.caption)}</p>" if self.caption else ""
        return f"{caption}<table>{''.join(rows)}</table>"

    def _html_row(self, tag: str, cells: Sequence[str]) -> str:
        sides = ["left" if side == "<" else "right" for side in self.sides]
        parts = (
            f'<{tag} style="text-align:{side}">{_escaped(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>"


class Facts(Table):
    """Labels, each with a phrase that may run over several lines."""

    _LABEL = 14

    def __init__(self, facts: dict[str, str]) -> None:
        known = {label: phrase for label, phrase in facts.items() if phrase}
        super().__init__([list(known), list(known.values())], "<<")

    def lines(self) -> list[str]:
        """Each label, with its phrase beside it."""
        return [
            f"{'' if number else label:<{self._LABEL}}{line}"
            for label, phrase in zip(*self.columns, strict=True)
            for number, line in enumerate(_wrapped(printable(phrase), _WIDTH - self._LABEL))
        ]


class Page:
    """What is shown of one result. Users' text in it stays text."""

    def __init__(self, title: str, *tables: Table) -> None:
        self.title, self.tables = title, [table for table in tables if table.columns[0]]

    def text(self) -> str:
        """Plain text with no final newline, in characters that standard output can encode."""
        body = "\n\n".join("\n".join(table.lines()) for table in self.tables)
        text = "\n".join(filter(None, [printable(self.title), body]))
        if text.isascii():
            return text
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        return text.encode(encoding, "backslashreplace").decode(encoding)

    def html(self) -> str:
        """An HTML fragment. Its classes stop a notebook from reading dollars as mathematics."""
        tables = "".join(table.html() for table in self.tables)
        title = f"<p><strong>{_escaped(self.title)}</strong></p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{title}{tables}</div>'


def _escaped(text: str) -> str:
    from html import escape

    return escape(printable(text))


def _wrapped(phrase: str, width: int) -> list[str]:
    if len(phrase) <= width:
        return [phrase]
    from textwrap import wrap

    return wrap(phrase, width, break_long_words=False, break_on_hyphens=False)


def figures(values: NDArray[Any], form: str) -> list[str]:
    """The values in the format `form`, with a dash for NaN."""
    return [format(value, form) if value == value else "-" for value in values.tolist()]


def notes_of(used: list[bool], reasons: dict[int, str]) -> list[str]:
    """What to say beside each residual."""
    notes = ["" if flag else "rejected" for flag in used]
    for row, reason in reasons.items():
        notes[row] = f"not used: {reason}"
    return notes
