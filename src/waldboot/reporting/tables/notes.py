"""The figures that the notes beneath a table quote. Their words are in the template table-notes."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from waldboot.methods.levels import verdict_rule
from waldboot.presentation.wording import span
from waldboot.reporting.rendering import template
from waldboot.reporting.tables.agreement import Agreement, verdict
from waldboot.reporting.tables.rates import power_note, rates_of
from waldboot.reporting.tables.results import Entry, TableResult
from waldboot.study.tables import TWIN_SUFFIX


class Notes(NamedTuple):
    """The blocks of the template. One that has nothing to say is empty."""

    key: str
    evidence: str
    remarks: str
    details_caption: str
    details: str


def notes_on(table: TableResult, shown: int) -> Notes:
    """`shown` is the number of its rows that the reader sees."""
    entries = list(table.entries())
    rates = [entry for entry in entries if entry.is_rate]
    levels = [entry.nominal or 0 for entry in rates if entry.null_holds]
    errors = {round(rate.level.nominal, 12) for rate in rates_of(table) if rate.entry.null_holds}
    stated = table.reading == "as-stated"
    facts = {
        "table": table,
        "shown": shown,
        "runs": span((cell.runs for cell in table.cells), ","),
        "rate_error": _largest_error(rates),
        "other_error": _largest_error(entry for entry in entries if not entry.is_rate),
        "power_note": power_note(rates),
        "limited": any(entry.limit is not None for entry in entries),
        "nominal": span(levels, "g") if levels else None,
        "level_rule": verdict_rule(min(errors) if len(errors) == 1 else None),
        "agreement": Agreement.of([table]),
        "verdict": verdict(table),
        "printed_number": str(table.printed_id).rpartition("-")[2],  # less our prefix for its paper
        "twin": table.id.removesuffix(TWIN_SUFFIX) if stated else table.id + TWIN_SUFFIX,
        "causes": sorted({cause for cell in table.cells for cause in cell.failure_causes}),
        "tallies": sum((Counter(cell.tallies) for cell in table.cells), Counter[str]()),
    }
    words = template("table-notes", "txt")
    blocks = (words.blocks[name](words.new_context(facts)) for name in Notes._fields)
    return Notes(*(" ".join("".join(block).split()) for block in blocks))


def _largest_error(entries: Iterable[Entry]) -> str | None:
    errors = [entry.mcse for entry in entries if entry.mcse is not None]
    return f"{float(f'{max(errors):.2g}'):g}".replace("-", "−") if errors else None
