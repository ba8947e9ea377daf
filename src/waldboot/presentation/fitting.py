"""How a table is fitted to a printed page, without ever being shrunk.

Widths are estimated from those of Computer Modern, which is wider than most text fonts. A table
that is too wide wraps its words, then takes the smaller type, and last is split into panels.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

from waldboot.presentation import latex, markup
from waldboot.presentation.markup import Words
from waldboot.presentation.tables import Row, ShownTable, parts

LEADING = 1.25
SPACE_BETWEEN_BLOCKS = 3.0  # points, as \smallskip

_EMS = {
    **dict.fromkeys("ijl.,:;!'|[]\N{PUNCTUATION SPACE}", 0.28),
    **dict.fromkeys(" \xa0-f", 0.34),
    **dict.fromkeys("rst()I", 0.4),
    **dict.fromkeys("0123456789acegoz/*†↑↓\N{FIGURE SPACE}", 0.5),
    **dict.fromkeys("bdhknpquvxyJS", 0.56),
    **dict.fromkeys("m%MW@—", 1.0),
}
_OTHER_EMS, _CODE_POINT_EMS = 0.78, 5.5
_SMALL_TYPE = 1.065  # small sizes of the font are this much wider, for their size
_NARROWEST_PROSE, _LONGEST_WORD = 10.0, 20.0  # ems
_LEAST_GAP, _FAIR_GAP, _MOST_GAP = 4.0, 7.0, 12.0  # points between columns


@dataclass(frozen=True)
class Page:
    """The room for a table and the sizes of its type, in points.

    The default fits LaTeX's plain article in one or two columns, and needs no package. Without
    `floats` a table stays where it is, which needs the packages longtable and booktabs.
    """

    line: float = 345
    height: float = 500
    sizes: Sequence[float] = (9, 8)
    floats: bool = True


@dataclass(frozen=True)
class Extent:
    """The widths of the column at `place`, in ems.

    They are `natural` with no wrapping, `least` at its narrowest, `typical` for the mean of its
    values, and `marks` for the signs that hang behind them.
    """

    place: int
    natural: float
    least: float
    typical: float
    marks: float


@dataclass(frozen=True)
class TablePiece:
    """Some of a table's columns, each with the ems that it is given, in type of `size` points."""

    table: ShownTable
    widths: dict[Extent, float]
    size: float
    line: float

    @cached_property
    def gap(self) -> float:
        """Some of the room that is left stays unused, in case the font is wider than we think."""
        spare = 0.8 * (self.line - self._ink) / max(1, len(self.widths) - 1)
        return min(max(spare, _LEAST_GAP), _MOST_GAP)

    @property
    def width(self) -> float:
        return self._ink + self.gap * (len(self.widths) - 1)

    @property
    def headings(self) -> Row:
        return Row([markup.pieces(column.heading) for column in self.table.columns])

    @cached_property
    def wraps(self) -> bool:
        """Then every row has some space above it."""
        return any(self._lines(row) > 1 for row in self.table.rows)

    def height(self, row: Row) -> float:
        space = SPACE_BETWEEN_BLOCKS if row.starts_block or self.wraps else 0
        return LEADING * self.size * self._lines(row) + space

    def pages(self, room: float) -> Iterator[Sequence[Row]]:
        """The rows of each page, which ends with a block if that leaves it at least half full."""
        rows, start, used = self.table.rows, 0, 0.0
        room -= self.height(self.headings)
        heights = list(map(self.height, rows))
        for end, height in enumerate(heights):
            if used + height > room and end > start:
                later = range(end, (start + end) // 2, -1)
                cut = next((place for place in later if rows[place].starts_block), end)
                yield rows[start:cut]
                start, used = cut, sum(heights[cut:end])
            used += height
        yield rows[start:]

    @property
    def _ink(self) -> float:
        return self.size * sum(width + each.marks for each, width in self.widths.items())

    def _lines(self, row: Row) -> int:
        counts = (
            lines(parts(row.values[each.place], self.table.columns[each.place])[0], width)
            for each, width in self.widths.items()
            if width < each.natural
        )
        return max(counts, default=1)


def panels(table: ShownTable, page: Page) -> list[TablePiece]:
    """One panel in the largest type that allows it, or else several in the smallest."""
    columns = [_extent(table, place) for place in range(len(table.columns))]

    def spare(chosen: Sequence[Extent], size: float, gap: float) -> float:
        """The ems that are left when these columns are at their narrowest."""
        needed = sum(each.least + each.marks for each in chosen)
        return (page.line - gap * (len(chosen) - 1)) / size - needed

    def widths(chosen: Sequence[Extent]) -> dict[Extent, float]:
        tight, fair = (spare(chosen, size, gap) for gap in (_LEAST_GAP, _FAIR_GAP))
        return _widths(chosen, max(fair, min(tight, 0)))

    fitting = (each for each in page.sizes if spare(columns, each, _FAIR_GAP) >= 0)
    size = next(fitting, min(page.sizes))
    keys, others = columns[: table.keys], columns[table.keys :]

    def split(gap: float) -> list[list[Extent]]:
        groups = [[*keys, *others[:1]]]
        for column in others[1:]:
            if spare([*groups[-1], column], size, gap) >= 0:
                groups[-1].append(column)
            else:
                groups.append([*keys, column])
        return groups

    # Of the splits into the fewest panels, the one with the widest gaps is the most even.
    groups = min((split(gap * _LEAST_GAP) for gap in range(12, 0, -1)), key=len)
    return [TablePiece(table, widths(each), size, page.line) for each in groups]


def ems(words: Words) -> float:
    return _width(_likeness(words))


def lines(words: Words, width: float) -> int:
    """How many lines of `width` ems the words fill."""
    count, used, width = 1, 0.0, width + 1e-6
    for word in map(_width, _likeness(words).split(" ")):
        if used and used + word > width:
            count, used = count + 1, 0
        count += int(word / width)
        used += word % width + _width(" ")
    return count


def _extent(table: ShownTable, place: int) -> Extent:
    column = table.columns[place]
    values = [parts(row.values[place], column) for row in table.rows]
    widths = [ems(words) for words, _ in values]
    texts = {column.heading, *(words for words, _ in values)}
    longest_word = max(_width(word) for text in texts for word in _likeness(text).split(" "))
    widest = max(widths, default=0)
    unwrapped = widest if column.numeric else min(widest, _NARROWEST_PROSE)
    return Extent(
        place,
        natural=max(widest, ems(column.heading)),
        least=max(unwrapped, min(longest_word, _LONGEST_WORD)),
        typical=max(1, sum(widths) / max(1, sum(map(bool, widths)))),
        marks=max((ems(mark) for _, mark in values), default=0),
    )


def _widths(columns: Sequence[Extent], spare: float) -> dict[Extent, float]:
    """Columns of longer texts get more of the `spare` ems. If those lack, the widest are cut."""
    room, bounds = spare + sum(each.least for each in columns), list(columns)
    if sum(each.natural for each in columns) <= room:
        return {each: each.natural for each in columns}
    if spare < 0:
        bounds = [replace(each, natural=each.least, least=0, typical=1) for each in columns]

    def at(level: float) -> list[float]:
        return [min(max(level * math.sqrt(c.typical), c.least), c.natural) for c in bounds]

    low, high = 0.0, room
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(at(middle)) <= room else (low, middle)
    return dict(zip(columns, at(low), strict=True))


def _likeness(words: Words) -> str:
    """Plain text that is about as wide, with a space only where a line may break."""

    def plain(piece: str) -> str:
        if markup.is_markup(piece):
            return _unmarked(str(piece))
        if isinstance(piece, markup.Phrase):
            return markup.as_text(markup.Phrase(re.sub(r"\$.*?\$", _unbroken, piece)))
        return re.sub(r"[ \t\r\n]+", " ", piece)

    return "".join(map(plain, markup.pieces(words)))


def _unbroken(symbols: re.Match[str]) -> str:
    return symbols[0].replace(" ", "|")


def _unmarked(tex: str) -> str:
    """A command counts as a letter, unless it only takes an argument."""
    tex = re.sub(r"\\hyper(ref\[.*?\]|link\{.*?\})", "", tex)
    tex = re.sub(r"\$.*?\$|\\\(.*?\\\)", _unbroken, tex)
    tex = re.sub(r"\\[A-Za-z]+(?=\{)|\\[()]", "", tex)
    return re.sub(r"[{}$_^]", "", re.sub(r"\\[A-Za-z]+", "X", tex))


@lru_cache(maxsize=4096)
def _width(text: str) -> float:
    return _SMALL_TYPE * sum(map(_character_width, text))


@cache
def _character_width(char: str) -> float:
    return _EMS.get(char, _CODE_POINT_EMS if "U+" in latex.escape(char) else _OTHER_EMS)
