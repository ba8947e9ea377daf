"""The figures that the tables at hand can give."""

from collections.abc import Iterator, Sequence

from waldboot.presentation.canvas import Picture
from waldboot.reporting.figures.by_dimension import by_dimension
from waldboot.reporting.figures.by_method import by_method
from waldboot.reporting.figures.by_scenario import by_scenario
from waldboot.reporting.figures.limits import limits
from waldboot.reporting.figures.regression_overview import regression_overview
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation.registry import is_built_in

MAX_OWN_FIGURES = 24


def gallery(tables: Sequence[TableResult]) -> Iterator[Picture]:
    printed = [table for table in tables if table.stands_for_print]
    yield from by_method(printed)
    yield from regression_overview(printed)
    yield from by_dimension(printed)
    for number, table in enumerate(unprinted(tables)[:MAX_OWN_FIGURES], start=1):
        yield by_scenario(table, f"scenarios-{number}")
    yield from limits(tables)


def unprinted(tables: Sequence[TableResult]) -> list[TableResult]:
    """The sweeps and a user's own tables, each of which gets a figure if it has a rate."""
    return [
        table
        for table in tables
        if not (table.printed_id or table.compared)
        and not (table.family == "effects" and is_built_in("effects"))  # its section draws it
        and any(e.is_rate and e.estimate is not None for e in table.entries())
    ]
