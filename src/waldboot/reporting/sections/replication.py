"""How well the tables agree with print: by family, as a whole, and one by one."""

from collections.abc import Iterator, Sequence

from waldboot.presentation.wording import listed, signed
from waldboot.reporting.figures.z_scores import z_scores
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.tables import agreement
from waldboot.reporting.tables.agreement import Agreement, should_reproduce, verdict
from waldboot.reporting.tables.rates import ENOUGH_RUNS, grouped
from waldboot.reporting.tables.results import TableResult
from waldboot.study.forms import form_of


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    compared = [table for table in tables if should_reproduce(table) and verdict(table)]
    if not compared:
        return
    yield Paragraph(
        "We do not know the authors' random numbers, so our values can agree with theirs only up "
        "to the noise of simulation. For each value, z is our estimate minus the printed one, "
        "divided by the standard error of that difference. The standard error allows for their "
        "runs, our runs and their rounding. If both come from the same design, z is close to "
        "standard normal. Where a table was not simulated as its text describes, this section "
        "uses the design that reproduces it, and leaves out any table that no design reproduces. "
        "The values are not independent, since those of one table share their runs, and the "
        "paper's tables repeat some of the dissertation's."
    )
    groups = grouped(compared, lambda table: (form_of(table.family).name, str(table.source)))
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
        "A large table will have some large z by chance, so our bound grows with the table. A "
        "table of N values agrees if every |z| is below the bound that a standard normal value "
        f"exceeds in size with probability {agreement.FALSE_ALARM:g}/N. A correct table is then "
        f"said to differ about once in {1 / agreement.FALSE_ALARM:,.0f} times at most. The normal "
        "law is a poor guide for rare events, so a rate beyond the bound that rests on at most "
        f"{agreement.FEW_EVENTS} events is judged by an exact test. With fewer than "
        f"{agreement.FEWEST_RUNS} runs we give no verdict. Each table's verdict is in its caption.",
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
            "With so few runs z has heavier tails than the normal law, above all for the lengths "
            "of intervals under heavy-tailed errors. Add runs before you conclude that a table "
            "differs."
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
