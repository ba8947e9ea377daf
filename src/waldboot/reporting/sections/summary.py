"""The first page: did it replicate, where not and why, and which method to use."""

import math
from collections.abc import Iterator, Sequence

from waldboot.presentation.wording import counted, listed
from waldboot.reporting.sections import claims
from waldboot.reporting.sections.blocks import Block, Paragraph
from waldboot.reporting.tables.agreement import EXPECTED_SHARE, Agreement, should_reproduce, verdict
from waldboot.reporting.tables.rates import ENOUGH_RUNS, null_rates
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation.registry import is_built_in

_SEARCHES = ("wild_size", "wild_worst_case")


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    sampled = [t for t in tables if not (t.family in _SEARCHES and is_built_in(t.family))]
    if found := Agreement.of(filter(should_reproduce, tables)):
        yield Paragraph(_replication(tables, found), "Did it replicate?")
        yield Paragraph(_exceptions(tables), "Where did it not, and why?")
    elif sampled:
        yield Paragraph(_own_study(tables), "What was simulated?")
    if sampled:
        yield Paragraph(_precision(sampled), "How much can these runs show?")


def _replication(tables: Sequence[TableResult], found: Agreement) -> str:
    verdicts = [verdict(table) for table in tables if should_reproduce(table)]
    agreeing = verdicts.count("agrees")
    figures = (
        f"Value by value, {found.share:.2%} of {found.values:,} printed values lie within 3 "
        "standard errors of ours. If both came from the same simulation, we would expect "
        f"{EXPECTED_SHARE:.2%}."
    )
    if "too few runs" in verdicts:
        return f"These runs are too few to tell. {figures}"
    answer = _answer(tables, agreeing / len(verdicts))
    return (
        f"{answer} Of the {counted(len(verdicts), 'table')} with a known design, {agreeing} "
        f"agree{'s' * (agreeing == 1)} with the printed values. {figures} {claims.tally(tables)}"
    ).strip()


def _answer(tables: Sequence[TableResult], agreeing: float) -> str:
    if min(table.fewest_runs for table in tables if should_reproduce(table)) < ENOUGH_RUNS:
        if agreeing == 1:
            return "So far as this short trial can tell, yes."
        return "This short trial cannot settle it."
    if agreeing == 1:
        return "Yes, once the misprints below are allowed for." if _misprinted(tables) else "Yes."
    if agreeing >= 0.9:
        return "Largely."
    return "Only in part." if agreeing else "No."


def _misprinted(tables: Sequence[TableResult]) -> list[TableResult]:
    return [table for table in tables if table.is_misprinted]


def _exceptions(tables: Sequence[TableResult]) -> str:
    corrected = [table for table in _misprinted(tables) if table.reading == "corrected"]
    unexplained = [table.id for table in _misprinted(tables) if table.reading == "unexplained"]
    flagged = [t.id for t in tables if should_reproduce(t) and verdict(t) == "differs"]
    sentences = []
    if corrected:
        causes = counted(len({table.note for table in corrected}), "misprint")
        sentences.append(
            f"For {counted(len(corrected), 'table')}, the printed values come from a simulation "
            "that differs slightly from the one that the text describes. We traced this to "
            f"{causes}, which the section Errata explains."
        )
    if unexplained:
        sentences.append(f"Table {listed(unexplained)} matches no design that we know of.")
    if flagged:
        sentences.append(
            f"Our values differ from those printed in Table {listed(flagged)}, and we do not know "
            "why."
        )
    return " ".join(sentences) or "No table was found to differ, and none has a known misprint."


def _own_study(tables: Sequence[TableResult]) -> str:
    cells = {cell.identity for table in tables for cell in table.cells}
    text = (
        f"The study has {counted(len(cells), 'scenario')}, with no printed values to compare with."
    )
    if rates := null_rates(tables):
        marked = sum(rate.verdict in ("liberal", "conservative") for rate in rates)
        text += (
            f" The null hypothesis is true for {counted(len(rates), 'estimated rate')}. The "
            "tables mark those that are more than 3 standard errors from their nominal value, "
            f"{marked:,} in all."
        )
    return text


def _precision(tables: Sequence[TableResult]) -> str:
    usable = (cell.runs - cell.failed for table in tables for cell in table.cells)
    runs = min((count for count in usable if count >= 2), default=0)
    failed = sum({c.identity: c.failed for table in tables for c in table.cells}.values())
    failures = f" {counted(failed, 'run')} failed, as the tables note." if failed else ""
    if lost := sum(table.failed_tests for table in tables):
        failures += (
            f" A test of a comparison failed {counted(lost, 'time')}, and so has fewer runs."
        )
    if runs < 2:
        return f"No scenario has usable runs.{failures}"
    error = math.sqrt(0.05 * 0.95 / runs)
    text = (
        f"Every estimate rests on at least {runs:,} runs, which are simulated data sets. A rate "
        f"near 0.05 or 0.95 then has a standard error of {error:.4f}, so a departure of less than "
        f"{3 * error:.3f} may go unnoticed."
    )
    if runs < ENOUGH_RUNS:
        text += " That is enough to show gross failures, and little else."
    return text + failures
