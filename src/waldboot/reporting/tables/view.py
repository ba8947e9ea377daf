"""A table as a reader sees it: the same words and digits in HTML and in LaTeX."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import ClassVar, Literal

from waldboot.methods.levels import verdict_rule
from waldboot.presentation.wording import signed, span
from waldboot.reporting.tables.agreement import LIMIT, Agreement, Verdict, verdict
from waldboot.reporting.tables.data_files import printed_csv
from waldboot.reporting.tables.rates import power_note, verdict_on
from waldboot.reporting.tables.results import Entry, ResultRow, TableResult
from waldboot.study.tables import TWIN_SUFFIX

Mark = Literal["", "↑", "↓"]
_FIRST_ROWS = 12


@dataclass(frozen=True)
class ValueView:
    """`mark` shows a rate far above or below nominal, and `disagrees` a z beyond the limit."""

    ours: str = ""
    mark: Mark = ""
    mcse: str = ""
    printed: str = ""
    z: str = ""
    disagrees: bool = False


@dataclass(frozen=True)
class RowView:
    """`extras` are the last columns: where the null is false, the classical limit, the runs."""

    scenario: list[str]
    values: list[ValueView]
    extras: list[str]
    starts_block: bool


@dataclass(frozen=True)
class TableView:
    """Scenario columns that never vary are moved out of the rows, into `constants`."""

    template: ClassVar = "table"

    id: str
    title: str
    constants: str
    columns: list[str]
    statistics: list[str]
    extras: list[str]
    rows: list[RowView]
    verdict: Verdict | None
    findings: list[str]
    key: str
    csv: str


def table_view(table: TableResult, most_rows: int | None = None) -> TableView:
    """A table of more than `most_rows` rows shows only its first few, though its CSV is whole."""
    statistics, limited = table.statistics, any(e.limit is not None for e in table.entries())
    powers = any(entry.is_rate and not entry.null_holds for entry in table.entries())
    rows = []
    shown = table.rows[:_FIRST_ROWS] if most_rows and len(table.rows) > most_rows else table.rows
    for previous, row in zip([shown[0], *shown], shown, strict=False):
        values = {entry.statistic: value_view(entry) for entry in row.entries}
        extras = [_null(row)] * powers + [_limit(row)] * limited
        extras += [f"{count:,}" for count in table.counts(row).values()]
        rows.append(
            RowView(
                scenario=[short(row.scenario[name]) for name in table.varying],
                values=[values.get(name, ValueView()) for name in statistics],
                extras=extras,
                starts_block=len(table.rows) > len(table.cells) and row.cell != previous.cell,
            )
        )
    constants = {k: v for k, v in table.rows[0].scenario.items() if v and k not in table.varying}
    findings = [_agreement(table), _reading(table), *_mishaps(table)]
    if shown is not table.rows:
        findings.append(
            f"These are the first {len(shown)} of {len(table.rows):,} rows. Its CSV file has them "
            "all."
        )
    return TableView(
        id=table.id,
        title=table.caption,
        constants=", ".join(f"{name} = {short(value)}" for name, value in constants.items()),
        columns=table.varying,
        statistics=statistics,
        extras=["null"] * powers + ["limit"] * limited + list(table.counts(table.rows[0])),
        rows=rows,
        verdict=verdict(table),
        findings=[finding for finding in findings if finding],
        key=_key(table, limited),
        csv=printed_csv(table),
    )


def value_view(entry: Entry) -> ValueView:
    printed = entry.printed or ""
    if entry.estimate is None:
        return ValueView("failed", printed=printed)
    if entry.mcse is None:
        return ValueView(f"{entry.estimate:.4g}", printed=printed)
    decimals = 4 if entry.is_rate else _decimals(entry.estimate, entry.mcse)
    ours, mcse = (
        f"{x:.{max(0, decimals)}f}" if -6 < decimals < 9 else f"{x:.3g}"
        for x in (entry.estimate, entry.mcse)
    )
    if entry.z is None:
        return ValueView(ours, _mark(entry), mcse, printed)
    return ValueView(ours, _mark(entry), mcse, printed, signed(entry.z), abs(entry.z) > LIMIT)


def short(parameter: str) -> str:
    """A computed parameter, such as 1/√10, to six digits."""
    return f"{float(parameter):g}" if re.fullmatch(r"-?\d+\.\d{13,}", parameter) else parameter


def _decimals(estimate: float, mcse: float) -> int:
    """Enough for two digits of the standard error, but past four places only for a small value."""
    if not (estimate and mcse):
        return 4
    return min(1 - math.floor(math.log10(mcse)), max(4, 2 - math.floor(math.log10(abs(estimate)))))


def _mark(entry: Entry) -> Mark:
    if verdict_on(entry) not in ("liberal", "conservative"):
        return ""
    return "↑" if (entry.estimate or 0) > (entry.nominal or 0) else "↓"


def _null(row: ResultRow) -> str:
    rates = [entry for entry in row.entries if entry.is_rate]
    if not rates:
        return ""
    false = [entry.statistic for entry in rates if not entry.null_holds]
    if 0 < len(false) < len(rates):
        return f"false for {', '.join(false)}"
    return "false" if false else "true"


def _limit(row: ResultRow) -> str:
    return next((f"{entry.limit:.4f}" for entry in row.entries if entry.limit is not None), "")


def _agreement(table: TableResult) -> str:
    found = Agreement.of([table])
    if found is None:
        return ""
    opening = {
        "agrees": "Agrees with",
        "differs": "Differs from",
        "too few runs": "Too few runs to compare with",
    }[str(verdict(table))]
    number = str(table.printed_id).rpartition("-")[2]  # without our prefix for its paper
    rare = verdict(table) == "agrees" and found.largest > found.threshold
    excuse = ", but it rests on a few events and passes an exact test" * rare
    return (
        f"{opening} Table {number} of {table.source}: {found.within} of {found.values} "
        f"values have |z| ≤ 3, and the largest is {found.largest:.1f} against a bound of "
        f"{found.threshold:.1f}{excuse}."
    )


def _reading(table: TableResult) -> str:
    consequence = {
        "plain": "",
        "corrected": "This table simulates the design behind the printed values; "
        f"Table {table.id}{TWIN_SUFFIX} simulates the stated one.",
        "as-stated": "This table simulates the stated design; "
        f"Table {table.id.removesuffix(TWIN_SUFFIX)} simulates the one behind the printed values.",
        "unexplained": "This table simulates the stated design, and the difference is unexplained.",
    }
    return f"{table.note} {consequence[table.reading]}".strip()


def _mishaps(table: TableResult) -> list[str]:
    notes = []
    if table.failed:
        causes = sorted({cause for cell in table.cells for cause in cell.failure_causes})
        total = sum(cell.runs for cell in table.cells)
        notes.append(
            f"{table.failed:,} of {total:,} runs failed and are left out of the estimates, "
            f"which may bias them. Cause: {'; '.join(causes[:5])}."
        )
    tallies = sum((Counter(cell.tallies) for cell in table.cells), Counter[str]())
    return notes + [f"{count:,} {words}." for words, count in tallies.items()]


def _key(table: TableResult, limited: bool) -> str:
    rates = [entry for entry in table.entries() if entry.nominal is not None]
    runs = span((cell.runs for cell in table.cells), ",")
    aim = f", aiming at a standard error of {table.target_mcse:g}" if table.target_mcse else ""
    sentences = [table.legend]
    sentences.append(power_note(rates))
    if limited:
        sentences.append(
            "The column limit has the classical method's value in large samples, from theory."
        )
    if any(entry.null_holds for entry in rates):
        nominal = span((entry.nominal or 0 for entry in rates), "g")
        sentences.append(
            "↑ and ↓ mark a rate whose null hypothesis is true, and which misses the nominal "
            f"{nominal} from above or below. {verdict_rule()}"
        )
    if table.printed_id:
        sentences.append("* marks |z| > 3.")
    sentences.append(f"Each scenario has {runs} runs{aim}, with seed {table.seed}.")
    return " ".join(filter(None, sentences))
