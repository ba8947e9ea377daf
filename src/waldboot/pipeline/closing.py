"""The last lines of a run: what was built, the verdict, and the file to open."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from waldboot.methods.levels import Verdict
from waldboot.pipeline import paths
from waldboot.presentation.tables import printable
from waldboot.presentation.wording import counted, listed
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import rank
from waldboot.reporting.findings.replication import Replication
from waldboot.reporting.tables.agreement import verdict
from waldboot.reporting.tables.rates import null_rates
from waldboot.reporting.tables.results import TableResult
from waldboot.streams import RELEASED

_MOST_NAMED = 6
_OF_ONE: dict[Verdict, str] = {
    "holds": "holds its level",
    "liberal": "is liberal",
    "conservative": "is conservative",
    "too few runs": "has too few runs to judge",
}
_OF_SEVERAL: dict[Verdict, str] = {
    "holds": "hold their level",
    "liberal": "are liberal",
    "conservative": "are conservative",
    "too few runs": "have too few runs to judge",
}


def closing_lines(table_ids: Sequence[str], report: Path | None, typed_in: Path) -> str:
    """Paths are given as they can be opened from `typed_in`, where the command was typed."""
    records = (paths.table_record(each).read_bytes() for each in table_ids)
    tables = list(map(TableResult.model_validate_json, records))
    built = counted(len(tables), "table")
    if len(tables) <= _MOST_NAMED:
        built = f"{'Table' if len(tables) == 1 else 'Tables'} {listed(table_ids)}"
    built += f" in {_from(typed_in, paths.TABLES)}" + (", and the report." if report else ".")
    said = " ".join(_verdicts(tables)) or "There is no printed value or nominal level to judge by."
    return "\n".join(
        [
            f"Built:   {built}",
            textwrap.fill(f"Verdict: {printable(said)}", 100, subsequent_indent=" " * 9),
            f"Open:    {_from(typed_in, report or paths.table_file(table_ids[0], 'html'))}",
        ]
    )


def _verdicts(tables: Sequence[TableResult]) -> Iterator[str]:
    if replication := Replication.of(tables):
        yield replication.sentences()
    else:
        yield from _as_stated(tables)
        yield from _levels(tables)
        yield from (_ranking(table) for table in tables if table.compared)
    if failed := sum({c.identity: c.failed for table in tables for c in table.cells}.values()):
        yield f"{counted(failed, 'run')} failed, as the tables note."
    if other := [table.id for table in tables if table.streams != [RELEASED]]:
        yield f"The digits of {listed(other)} are not the release's, as numpy's streams differ."


def _as_stated(tables: Sequence[TableResult]) -> Iterator[str]:
    words = {
        "agrees": "agrees with",
        "differs": "differs from",
        "too few runs": "has too few runs to compare with",
    }
    for table in tables:
        if found := verdict(table):
            yield f"Table {table.id} {words[found]} the print."


def _levels(tables: Sequence[TableResult]) -> Iterator[str]:
    if counts := Counter(rate.verdict for rate in null_rates(tables)):
        found = (
            f"{n:,} {_OF_ONE[kind] if n == 1 else _OF_SEVERAL[kind]}"
            for kind in _OF_ONE
            if (n := counts[kind])
        )
        yield f"Of {counted(counts.total(), 'rate')} under a true null, {listed(found)}."


def _ranking(table: TableResult) -> str:
    evidence = Evidence.of(table)
    first = rank(evidence).scores[0]
    if first.standing == "no result":
        return f"In Table {table.id} no test has a level to rank it by."
    opening = f"In Table {table.id} the test “{evidence.title(first.test)}” ranks first"
    if first.standing == "liberal":
        return f"{opening}, but only as the least liberal, whatever its power."
    return f"{opening}, and {_OF_ONE[first.standing]}."


def _from(folder: Path, file: Path) -> Path:
    whole = file.absolute()
    return whole.relative_to(folder) if whole.is_relative_to(folder) else whole
