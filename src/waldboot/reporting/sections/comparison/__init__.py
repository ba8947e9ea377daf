"""What the tables of the family `comparison` show. Every finding is computed from their results."""

from collections.abc import Iterator, Sequence

from waldboot.presentation.wording import counted, listed, span
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.view import caution, failures
from waldboot.reporting.figures.comparison import curves, p_values, strips
from waldboot.reporting.sections.blocks import Block, Heading, Paragraph
from waldboot.reporting.sections.comparison import choice, level, papers, power, recommended
from waldboot.reporting.tables.results import TableResult

_CURVES = "comparison-curves"  # a built-in table whose few scenarios are too few to judge by
_MOST_TABLES = 6


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    if not (found := _comparisons(tables)):
        return
    yield Paragraph(
        "Each test is of the null hypothesis that the groups have equal mean vectors, and all "
        "tests are run on the same simulated data sets. A test's level is how often it rejects "
        "when the null holds, and its power how often it rejects once the first group is shifted. "
        "A test whose level is too high gains power unfairly. Its size-adjusted power is the "
        "power that it would have if its cutoff were moved to give exactly the nominal level. "
        "That compares the statistics fairly, but a user cannot make the adjustment, so the "
        "plain power is what a user gets."
    )
    tuning = found.pop(recommended.TUNING, None) if recommended.FRESH in found else None
    for number, evidence in enumerate(list(found.values())[:_MOST_TABLES], start=1):
        name = f"comparison-{number}"
        if len(found) > 1:
            yield Heading(f"Table {evidence.table.id}. {evidence.table.caption}")
        yield Paragraph(_design(evidence))
        if evidence.nulls and (evidence.table.id != _CURVES or recommended.FRESH not in found):
            yield from _findings(evidence, name, tuning)
        yield from curves.power_curves(evidence, f"{name}-curves")
    if len(found) > _MOST_TABLES:
        yield Paragraph(
            f"To keep the report small, this section leaves out Table "
            f"{listed(list(found)[_MOST_TABLES:])}. Each table opens with its own ranking."
        )


def advice(tables: Sequence[TableResult]) -> str:
    """From the comparison with the most scenarios, other than those that tuned a rule."""
    found = [each for each in _comparisons(tables).values() if each.nulls]
    best = max(found, key=lambda e: (e.table.id != recommended.TUNING, e.nulls), default=None)
    return choice.advice(best) if best else ""


def _comparisons(tables: Sequence[TableResult]) -> dict[str, Evidence]:
    return {table.id: Evidence.of(table) for table in tables if table.compared}


def _findings(evidence: Evidence, name: str, tuning: Evidence | None) -> Iterator[Block]:
    yield from level.blocks(evidence)
    yield strips.levels(evidence, f"{name}-levels")
    yield p_values.p_value_plots(evidence, f"{name}-p-values")
    if evidence.has_power:
        yield from power.blocks(evidence)
        yield strips.powers(evidence, f"{name}-power")
    yield from choice.by_kind(evidence)
    yield from recommended.blocks(evidence, tuning)
    yield from papers.blocks(evidence)


def _design(evidence: Evidence) -> str:
    scenarios, runs = evidence.parameters, [cell.runs for cell in evidence.table.cells]
    groups = span((len(each["sizes"]) for each in scenarios), "d")
    sizes = span((size for each in scenarios for size in each["sizes"]), ",")
    responses = span((each["m"] for each in scenarios), ",")
    alpha = float(evidence.alpha.max())
    sentences = [
        f"Table {evidence.table.id} has {counted(len(evidence.tests), 'test')} and "
        f"{counted(len(scenarios), 'scenario')}, with {groups} groups of {sizes} rows and "
        f"{responses} response{'s' * (responses != '1')}. The nominal level is "
        f"{span(evidence.alpha, 'g')}, and a bootstrap test draws "
        f"{span((each['B'] for each in scenarios), ',')} resamples. With {span(runs, ',')} runs a "
        f"scenario, a level near {alpha:g} has a standard error of "
        f"{(alpha * (1 - alpha) / min(runs)) ** 0.5:.3f}.",
        caution(evidence),
        failures(evidence),
        "" if evidence.nulls else "No test has a result, and the table says why.",
    ]
    return " ".join(filter(None, sentences))
