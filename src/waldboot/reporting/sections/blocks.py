"""What a report is made of. All text is plain, and the templates escape it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from waldboot.presentation.canvas import Picture
from waldboot.reporting.tables.view import TableView


@dataclass(frozen=True)
class Heading:
    kind: ClassVar = "heading"
    text: str


@dataclass(frozen=True)
class Paragraph:
    """`lead` is set in bold before the text."""

    kind: ClassVar = "paragraph"
    text: str
    lead: str = ""


@dataclass(frozen=True)
class Command:
    kind: ClassVar = "command"
    text: str


@dataclass(frozen=True)
class Listing:
    """A small table. `columns` gives each column's heading and relative width.

    The first `text_columns` hold words, and the rest numbers. With `linked`, each row starts with
    the id of a table.
    """

    kind: ClassVar = "listing"
    columns: Sequence[tuple[str, float]]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    linked: bool = False

    @property
    def headings(self) -> list[str]:
        return [heading for heading, _ in self.columns]

    @property
    def shares(self) -> list[float]:
        """Each column's share of the line, with a little to spare for rounding."""
        total = sum(width for _, width in self.columns)
        return [0.999 * width / total for _, width in self.columns]


Block = Heading | Paragraph | Command | Listing | Picture


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: Sequence[Block]
    tables: Sequence[TableView] = field(default_factory=tuple)


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: Sequence[Section]

    @property
    def pictures(self) -> list[Picture]:
        return [b for section in self.sections for b in section.blocks if isinstance(b, Picture)]
