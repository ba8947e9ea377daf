"""How well the tables agree with print: by family, as a whole, and one by one."""

from collections.abc import Iterator, Sequence

from waldboot.presentation.wording import listed, signed
from waldboot.reporting.figures.z_scores import z_scores
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.tables import agreement
from waldboot.reporting.tables.agreement import Agreement, should_reproduce, verdict
from waldboot.reporting.tables.rates import ENOUGH_RUNS, grouped
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation.registry import describe


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    compared = [table for table in tables if should_reproduce(table) and verdict(table)]
    if not compared:
        return
    yield Paragraph(
        "The authors' random numbers are unknown, so agreement is statistical. z is our value less "
        "the printed one, over the standard error of that difference, which counts their runs, "
        "ours and their rounding. If both come from one design, z is close to standard normal. "
        "As-stated twins and unexplained tables are left to the errata. Values within a table "
        "share their runs, and the paper's tables repeat the dissertation's, so the values are "
        "not independent."
    )
    groups = grouped(compared, lambda table: (describe(table.family).name, str(table.source)))
    yield Listing(
        [
            ("Family", 5),
            ("Source", 3.6),
            ("Tables", 1.3),
            ("Values", 1.4),
            ("|z| ≤ 3", 1.6),
            ("Mean z", 1.4),
            ("SD", 1),
            ("Max |z|", 1.5),
        ],
        [
            [*key, *_figures(found)]
            for key, group in groups.items()
            if (found := Agreement.of(group))
        ],
        text_columns=2,
    )
    yield z_scores(compared)
    yield Paragraph(
        "A table of N values agrees if no |z| passes the bound that a standard normal value passes "
        f"with probability {agreement.FALSE_ALARM:g}/N. So a faithful table is flagged about once "
        f"in {1 / agreement.FALSE_ALARM:,.0f} at most, whatever its size. A rate past the "
        f"bound that rests on at most {agreement.FEW_EVENTS} events gets an exact test instead. "
        f"With under {agreement.FEWEST_RUNS} runs there is no verdict. Each table carries its own.",
        "The verdict on a table.",
    )
    for name, group in grouped(compared, verdict).items():
        everyone = len(group) == len(compared)
        which = "every table compared" if everyone else f"Table {listed((t.id for t in group), 30)}"
        count = f"{len(group)} of {len(compared)}"
        yield Paragraph(
            f"{count}." if name == "agrees" else f"{count}: {which}.", f"{str(name).capitalize()}:"
        )
    if min(table.fewest_runs for table in compared) < ENOUGH_RUNS:
        yield Paragraph(
            "In a short trial z has heavier tails than the normal law, above all for the lengths "
            "under heavy-tailed errors. Add runs before reading anything into a flag."
        )


def _figures(found: Agreement) -> list[str]:
    return [
        str(found.tables),
        f"{found.values:,}",
        f"{found.share:.2%}",
        "" if found.mean is None else signed(found.mean, 2),
        "" if found.sd is None else f"{found.sd:.2f}",
        f"{found.largest:.1f}",
    ]
