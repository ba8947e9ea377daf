"""The search of Pötscher and Preinerstorfer (2021): the counts of Step 1, and a figure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from waldboot.methods.wild.worst_case import CONFIRMING, failing_rate
from waldboot.presentation.wording import listed, span
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.sections.wild.points import (
    PRINTED_DESIGNS,
    SURVIVORS,
    Panel,
    cells_of,
    scatter,
)
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.simulation.families.wild_size.designs import ALPHAS

# From the paper's Sections 1 and 8.3. It gives counts for n = 10 only.
_PRINTED_COUNTS = {(10, 0.05): 826, (10, 0.1): 936}


@dataclass(frozen=True)
class _Finding:
    code: str
    theta: float
    rate: float


@dataclass(frozen=True)
class _Search:
    cell: CellRecord
    alpha: float
    findings: list[_Finding]

    @property
    def n(self) -> int:
        return self.cell.parameters["n"]

    @property
    def size_one(self) -> list[_Finding]:
        return [each for each in self.findings if each.theta < self.alpha]

    @property
    def oversized(self) -> list[_Finding]:
        limit = failing_rate(self.alpha)
        return [each for each in self.findings if each.theta >= self.alpha and each.rate >= limit]

    @property
    def passing(self) -> list[_Finding]:
        limit = failing_rate(self.alpha)
        return [each for each in self.findings if each.theta >= self.alpha and each.rate < limit]


def answer(tables: Sequence[TableResult]) -> Iterator[Block]:
    """For the summary."""
    if searches := [each for each in _searches(tables) if each.alpha == 0.05]:
        counts = listed(f"{len(each.size_one)} for n = {each.n}" for each in searches)
        text = (
            f"Often not. We tried {len(searches[0].findings)} variants of the test, or "
            "procedures, on many regression designs with n cases. A procedure has size one if "
            "some pattern of error variances makes it reject a true null almost surely. At the "
            f"5% level, the number that had size one on some design was {counts}."
        )
        yield Paragraph(
            text.removeprefix("Often not. " * (not searches[0].size_one)),
            "Can a wild bootstrap test be trusted?",
        )


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    if not (searches := _searches(tables)):
        return
    designs = span((each.cell.runs for each in searches), ",")
    yield Paragraph(
        "Pötscher and Preinerstorfer (2021) study many variants of the wild bootstrap test, "
        "which they call procedures. They define a number ϑ, which depends only on the design, "
        "the hypothesis and the procedure. A test at a level α above ϑ has size one: some "
        "pattern of error variances makes it reject a true null almost surely. We repeat Step 1 "
        "of their search for a small ϑ, with n cases. For each number k of coefficients and q of "
        f"restrictions we draw {designs} lognormal designs, where they drew up to "
        f"{PRINTED_DESIGNS}."
    )
    yield Listing(
        [
            ("n", 1),
            ("α", 1),
            ("ϑ < α in the paper", 2.2),
            ("ϑ < α here", 1.8),
            (f"Of those, rate {CONFIRMING} or more", 2.8),
            ("Others, rate 3α or more", 2.8),
            ("Left", 1.4),
        ],
        [_counts(each) for each in searches],
        text_columns=0,
    )
    yield Paragraph(
        "The search is random, and a count hinges on procedures whose least ϑ lies close to α, "
        "so the counts need not match. The paper drew new designs for each procedure. Our "
        "procedures share their designs, so one extreme design moves many of them at once. The "
        "paper also set aside any ϑ that the rejection rates did not confirm. Finally, for n = "
        "10 its R package, wbsd 1.0.1, uses Mammen's values when it enumerates Rademacher "
        "multipliers. We do not know whether that affected the printed counts.",
        "Why the counts differ.",
    )
    yield Paragraph(
        "The procedures in the column Left have yet to face the rest of the paper's check. The "
        "target wild-worst-case goes on to Step 2, which checks each ϑ and searches further for "
        "high rejection rates.",
        "What follows.",
    )
    yield Paragraph(
        "Two procedures passed the paper's whole check at the 5% level. This is how they fare on "
        "our worst designs."
    )
    yield Listing(
        [("Procedure", 3), ("n", 1), ("Least ϑ", 2), ("Highest rejection rate", 3)],
        [
            [each.code, str(search.n), f"{each.theta:.3f}", f"{each.rate:.3f}"]
            for code in SURVIVORS
            for search in searches
            for each in search.findings
            if each.code == code and search.alpha == 0.05
        ],
    )
    yield scatter(
        "wild-size",
        "Each procedure's least ϑ in Step 1, and its highest null rejection rate at that design "
        "over five patterns of variance.",
        ("Least ϑ found", "Highest rejection rate"),
        list(map(_panel, searches)),
    )


def _searches(tables: Sequence[TableResult]) -> list[_Search]:
    return [
        _Search(
            cell,
            alpha,
            [_Finding(code, own["theta"], own[f"worst{digits}"]) for code, own in values.items()],
        )
        for cell, values in cells_of(tables, "wild_size")
        for digits, alpha in ALPHAS.items()
    ]


def _counts(search: _Search) -> list[str]:
    printed = (
        _PRINTED_COUNTS.get((search.n, search.alpha))
        if search.cell.parameters["max_k"] == 5
        else None
    )
    failing, left = search.size_one, len(search.passing)
    confirmed = sum(each.rate >= CONFIRMING for each in failing)
    counts = (
        printed or "",
        len(failing),
        confirmed,
        len(search.oversized),
        left,
    )
    return [str(search.n), f"{search.alpha:g}", *map(str, counts)]


def _panel(search: _Search) -> Panel:
    kinds = {
        "Size one": search.size_one,
        "Rate of 3α or more": search.oversized,
        "Neither": search.passing,
    }
    points = {label: [(each.theta, each.rate) for each in kind] for label, kind in kinds.items()}
    return Panel(search.cell, search.alpha, points)
