"""A table as a reader sees it: one number to a cell, and a second view with the details."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from waldboot.presentation import markup
from waldboot.presentation.markup import Phrase, Words
from waldboot.presentation.tables import Column, Marked, Row, ShownTable
from waldboot.presentation.wording import counted, signed
from waldboot.reporting.tables.agreement import LIMIT, Verdict, verdict
from waldboot.reporting.tables.data_files import printed_csv
from waldboot.reporting.tables.labels import Labels, as_printed, in_words
from waldboot.reporting.tables.notes import Notes, notes_on
from waldboot.reporting.tables.rates import grouped, verdict_on
from waldboot.reporting.tables.results import Entry, ResultRow, TableResult
from waldboot.study.published import PrintedLayout

_FIRST_ROWS = 12
_DECIMALS, _DETAILED_DECIMALS = 3, 4  # as a rule; a small value or error gets more
_MOST_DECIMALS, _MOST_DIGITS = 8, 12

Notation = Callable[[float], str]


@dataclass(frozen=True)
class TableView:
    """`main` mirrors the print, if there is one. `details` adds the errors and printed values."""

    id: str
    verdict: Verdict | None
    main: list[ShownTable]
    details: list[ShownTable]
    csv: str


@dataclass(frozen=True)
class Body:
    """Rows of results beside their labels. `hint` says why a statistic lacks some runs or all."""

    table: TableResult
    rows: Sequence[ResultRow]
    labels: Labels
    headings: Mapping[str, str]
    notations: Mapping[str, Notation]
    hint: Callable[[ResultRow, str], str] = lambda row, statistic: ""

    def estimates(self, extras: dict[str, list[str]]) -> ShownTable:
        """`extras` are further columns, by their headings."""
        columns = [*self.labels.columns, *self._columns]
        columns += [Column(heading, numeric=heading != "Null") for heading in extras]
        rows = [
            Row([*texts, *self._line(row, self._estimate), *more], starts)
            for row, texts, starts, *more in zip(
                self.rows,
                self.labels.sparse,
                self.labels.starts_block,
                *extras.values(),
                strict=True,
            )
        ]
        name, keys = self.table.id, len(self.labels.columns)
        return ShownTable(columns, rows, name=name, number=name, keys=keys)

    def details(self, title: Words, said: Notes) -> ShownTable:
        """Each row becomes a block, with a line for each thing that is known of its values."""
        finer = notations(self.table, self.headings, _DETAILED_DECIMALS)
        if self.table.printed_id:
            finer = dict.fromkeys(finer, _fixed(_DETAILED_DECIMALS))
        return ShownTable(
            [*self.labels.columns, Column(""), *self._columns],
            list(replace(self, notations=finer)._detailed_rows()),
            markup.joined(" ", [title, said.details_caption]),
            [said.details],
            name=f"{self.table.id}/details",
            number=self.table.id,
            keys=len(self.labels.columns) + 1,
        )

    @property
    def _columns(self) -> list[Column]:
        return [Column(heading, numeric=True) for heading in self.headings.values()]

    def _detailed_rows(self) -> Iterator[Row]:
        lines: dict[str, Callable[[Entry], str | Marked]] = {
            "SE": lambda entry: self._number(entry, entry.mcse),
            "print": _printed,
            Phrase("$z$"): _z,
            "limit": lambda entry: self._number(entry, entry.limit),
        }
        blank = [""] * len(self.labels.columns)
        for place, (row, texts) in enumerate(zip(self.rows, self.labels.rows, strict=True)):
            first = "ours" if self.table.printed_id else "estimate"
            yield Row([*texts, first, *self._line(row, self._estimate)], starts_block=place > 0)
            for name, show in lines.items():
                if any(map(show, row.entries)):
                    yield Row([*blank, name, *self._line(row, show, hinted=False)], minor=True)

    def _line(
        self, row: ResultRow, show: Callable[[Entry], str | Marked], hinted: bool = True
    ) -> Iterator[str | Marked]:
        entries = {entry.statistic: entry for entry in row.entries}
        for statistic in self.headings:
            value = show(entries[statistic]) if statistic in entries else ""
            if hinted and (hint := self.hint(row, statistic)):
                value = value if isinstance(value, Marked) else Marked(value)
                lost_runs = statistic in entries and entries[statistic].estimate is not None
                value = replace(value, mark=value.mark + ("†" if lost_runs else ""), hint=hint)
            yield value

    def _estimate(self, entry: Entry) -> str | Marked:
        if entry.estimate is None:
            return "failed"
        text = self._number(entry, entry.estimate)
        if self.table.printed_id:
            return Marked(text, "*", f"printed: {entry.printed}") if _disagrees(entry) else text
        if (found := verdict_on(entry)) in ("liberal", "conservative"):
            return Marked(text, "↑" if entry.estimate > (entry.nominal or 0) else "↓", str(found))
        return text

    def _number(self, entry: Entry, value: float | None) -> str:
        return "" if value is None else self.notations[entry.statistic](value)


def table_view(table: TableResult, most_rows: int | None = None) -> TableView:
    """A table of more than `most_rows` rows shows only its first few, though its CSV is whole."""
    rows = table.rows[:_FIRST_ROWS] if most_rows and len(table.rows) > most_rows else table.rows
    legend: str
    if layout := table.layout:
        body, legend, extras = _mirror(table, layout), Phrase(layout.legend), {}
    else:
        body, legend, extras = body_in_words(table, rows), table.form.legend, _extras(table, rows)
    said, title = notes_on(table, len(rows)), caption(table, body.labels.constants)
    notes: list[Words] = [markup.joined(" ", [legend, said.key]), said.evidence, said.remarks]
    main = replace(body.estimates(extras), caption=title, notes=notes)
    details = body.details(title, said)
    return TableView(table.id, verdict(table), [main], [details], printed_csv(table))


def caption(table: TableResult, constants: Words) -> Words:
    """The title, and then what all the rows have in common."""
    title = table.caption + (", as stated" if table.reading == "as-stated" else "")
    title += "" if title.endswith((".", "?", "!")) else "."
    return (title, " ", *markup.pieces(constants), ".") if constants else title


def notations(
    table: TableResult, statistics: Iterable[str], usual: int = _DECIMALS
) -> dict[str, Notation]:
    """A column has as many decimals as its most precise value deserves."""
    columns = grouped(table.entries(), lambda entry: entry.statistic)
    return {name: _notation(columns.get(name, []), usual) for name in statistics}


def _notation(entries: Sequence[Entry], usual: int) -> Notation:
    values = [(entry, entry.estimate) for entry in entries if entry.estimate is not None]
    decimals = max((_decimals(entry, value, usual) for entry, value in values), default=0)
    largest = max((abs(value) for _, value in values), default=0)
    if decimals > _MOST_DECIMALS or largest >= 10 ** (_MOST_DIGITS - decimals):
        return "{:z.2e}".format
    return _fixed(decimals)


def _mirror(table: TableResult, layout: PrintedLayout) -> Body:
    headings = {name: Phrase(layout.headings.get(name, name)) for name in table.statistics}
    decimals = dict.fromkeys(headings, _fixed(layout.decimals))
    return Body(table, table.rows, as_printed(layout, table.rows), headings, decimals)


def body_in_words(table: TableResult, rows: Sequence[ResultRow]) -> Body:
    """These rows of a table that mirrors no print."""
    labels = in_words(table.form, [row.scenario for row in table.rows]).first(len(rows))
    headings = {name: table.form.heading(name) for name in table.statistics}

    def hint(row: ResultRow, statistic: str) -> str:
        lost = table.lost_runs(row, statistic)
        return f"failed in {counted(lost, 'run')}" if lost else ""

    return Body(table, rows, labels, headings, notations(table, headings), hint)


def _extras(table: TableResult, rows: Sequence[ResultRow]) -> dict[str, list[str]]:
    """The last columns: where the null is false, and the runs if those vary."""
    extras = {}
    if any(entry.is_rate and not entry.null_holds for entry in table.entries()):
        extras["Null"] = [_null(table, row) for row in rows]
    for name in table.counts(rows[0]):
        extras[name.capitalize()] = [f"{table.counts(row)[name]:,}" for row in rows]
    return extras


def _null(table: TableResult, row: ResultRow) -> str:
    rates = [entry for entry in row.entries if entry.is_rate]
    false = [markup.as_text(table.form.heading(e.statistic)) for e in rates if not e.null_holds]
    if not false:
        return "true" if rates else ""
    return "false" if len(false) == len(rates) else f"false for {', '.join(false)}"


def _printed(entry: Entry) -> str:
    return "" if entry.printed is None else _aligned(entry.printed)


def _z(entry: Entry) -> str:
    """An asterisk is as wide as a digit."""
    if entry.z is None:
        return ""
    return _aligned(signed(entry.z) + ("*" if _disagrees(entry) else ""))


def _aligned(number: str) -> str:
    """With blanks as wide as the point and digits that it lacks, beside our values."""
    _, point, decimals = number.partition(".")
    lacking = _DETAILED_DECIMALS - len(decimals)
    return number + ("" if point else "\N{PUNCTUATION SPACE}") + "\N{FIGURE SPACE}" * lacking


def _disagrees(entry: Entry) -> bool:
    return abs(entry.z or 0) > LIMIT


def _fixed(decimals: int) -> Notation:
    return lambda value: f"{value:z.{decimals}f}"


def _decimals(entry: Entry, value: float, usual: int) -> int:
    """Enough for two digits of the standard error, but past the `usual` only for a small value."""
    if entry.is_rate:
        error = math.sqrt((entry.nominal or 0) * (1 - (entry.nominal or 0)) / entry.runs)
        return max(usual, -math.floor(math.log10(error))) if error else usual
    size = max(abs(value), entry.mcse or 0)
    most = max(usual, 2 - math.floor(math.log10(size))) if size else 0
    if entry.mcse:
        return max(0, min(1 - math.floor(math.log10(entry.mcse)), most))
    return next((places for places in range(most) if round(value, places) == value), most)
