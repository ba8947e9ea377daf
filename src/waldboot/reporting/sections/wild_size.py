"""The search of Pötscher and Preinerstorfer (2021): its counts, and its Figure 1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from waldboot.presentation.canvas import Picture, legend, style
from waldboot.presentation.wording import counted, listed, span
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.simulation.families.wild_size.designs import ALPHAS

# From the paper's Sections 1 and 8.3. It gives counts for n = 10 only.
_PRINTED_COUNTS = {(10, 0.05): 826, (10, 0.1): 936}
_PRINTED_DESIGNS = 150
_SURVIVORS = ("3:T:m:1:T:T:T", "3:T:m:2:T:T:T")
_CONFIRMED = 0.4  # the rejection rate that the paper asks of a ϑ below α
_MOST_SEARCHES = 6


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
    def passing(self) -> list[_Finding]:
        return [
            each
            for each in self.findings
            if each.theta >= self.alpha and each.rate < 3 * self.alpha
        ]


def answer(tables: Sequence[TableResult]) -> Iterator[Block]:
    """For the summary."""
    if searches := [each for each in _searches(tables) if each.alpha == 0.05]:
        counts = listed(f"{len(each.size_one)} for n = {each.n}" for each in searches)
        text = (
            f"Often not. Of {len(searches[0].findings)} procedures, the number that had size one "
            f"at the 5% level on some design was {counts}."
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
        "Pötscher and Preinerstorfer (2021) define a number ϑ, which depends only on the design, "
        "the hypothesis and the procedure. A test at a level α above ϑ has size one: some pattern "
        "of error variances makes it reject a true null almost surely. We repeat Step 1 of their "
        f"search for a small ϑ, with {designs} lognormal designs for each k and q; they had up to "
        f"{_PRINTED_DESIGNS}."
    )
    yield Listing(
        [
            ("n", 1),
            ("α", 1),
            ("ϑ < α in the paper", 2.2),
            ("ϑ < α here", 1.8),
            (f"Of those, rate above {_CONFIRMED}", 2.8),
            ("Others, rate 3α or more", 2.8),
            ("Left", 1.4),
        ],
        [_counts(each) for each in searches],
        text_columns=0,
    )
    yield Paragraph(
        "The search is random, and a count hinges on procedures whose least ϑ lies close to α, so "
        "the counts need not match. The paper drew new designs for each procedure, where ours "
        "share theirs, so our counts move in blocks. It also set aside a ϑ that the rejection "
        "rates did not confirm. And for n = 10 its R package, wbsd 1.0.1, enumerates Rademacher "
        "multipliers with Mammen's values; we do not know whether that entered the printed counts.",
        "Why the counts differ.",
    )
    yield Paragraph(
        "Step 2, which checks each ϑ and searches further for designs with high rejection rates. "
        "So the procedures left here may be more than those that pass in the paper, and they come "
        "with no guarantee. Nor do we stop a search once ϑ is below 0.01, which changes no count.",
        "Left out.",
    )
    yield Paragraph(
        "The paper's two survivors at the 5% level fare as follows at our worst designs."
    )
    yield Listing(
        [("Procedure", 3), ("n", 1), ("Least ϑ", 2), ("Highest rejection rate", 3)],
        [
            [each.code, str(search.n), f"{each.theta:.3f}", f"{each.rate:.3f}"]
            for code in _SURVIVORS
            for search in searches
            for each in search.findings
            if each.code == code and search.alpha == 0.05
        ],
    )
    yield _figure(searches)


def _searches(tables: Sequence[TableResult]) -> list[_Search]:
    found = {}
    for table in (each for each in tables if each.family == "wild_size"):
        for position, rows in grouped(table.rows, lambda row: row.cell).items():
            values = [
                (row.scenario["procedure"], {e.statistic: e.estimate for e in row.entries})
                for row in rows
            ]
            for digits, alpha in ALPHAS.items():
                findings = [
                    _Finding(code, theta, rate)
                    for code, own in values
                    if (theta := own["theta"]) is not None
                    and (rate := own[f"worst{digits}"]) is not None
                ]
                cell = table.cells[position]
                found[cell.identity, alpha] = _Search(cell, alpha, findings)
    return [each for each in found.values() if each.findings][: _MOST_SEARCHES * len(ALPHAS)]


def _counts(search: _Search) -> list[str]:
    printed = (
        _PRINTED_COUNTS.get((search.n, search.alpha))
        if search.cell.parameters["max_k"] == 5
        else None
    )
    failing, left = search.size_one, len(search.passing)
    confirmed = sum(each.rate > _CONFIRMED for each in failing)
    counts = (
        printed or "",
        len(failing),
        confirmed,
        len(search.findings) - len(failing) - left,
        left,
    )
    return [str(search.n), f"{search.alpha:g}", *map(str, counts)]


def _figure(searches: Sequence[_Search]) -> Picture:
    rows = len(searches) // len(ALPHAS)

    def draw(figure: Figure) -> None:
        grid = figure.subplots(rows, len(ALPHAS), sharex=True, sharey=True, squeeze=False)
        for axes, search in zip(grid.flat, searches, strict=True):
            over = [
                each
                for each in search.findings
                if each.theta >= search.alpha and each.rate >= 3 * search.alpha
            ]
            kinds = {
                "Size one": search.size_one,
                "Rate of 3α or more": over,
                "Neither": search.passing,
            }
            for series, (label, kind) in enumerate(kinds.items()):
                points = sorted({(each.theta, each.rate) for each in kind})
                x, y = ([point[axis] for point in points] for axis in (0, 1))
                axes.plot(x, y, ls="", mfc="none", mew=0.6, label=label, **style(series))
            axes.axvline(search.alpha, color="#555555", lw=0.6, ls="--")
            axes.axhline(search.alpha, color="#555555", lw=0.6)
            axes.axhline(3 * search.alpha, color="#555555", lw=0.6, ls=":")
            axes.set(
                title=f"n = {search.n}, α = {search.alpha:g}",
                xlabel="Least ϑ found",
                ylabel="Highest rejection rate",
            )
            axes.label_outer()
        legend(figure)

    replications = min(each.cell.parameters["replications"] for each in searches)
    caption = (
        "Each procedure's least ϑ, and its highest null rejection rate at that design over five "
        "patterns of variance, after Figure 1 of Pötscher and Preinerstorfer (2021). The dashed "
        "and solid lines are at α, and the dotted at 3α. A rate rests on "
        f"{counted(replications, 'data set')}, so its standard error is at most "
        f"{0.5 / replications**0.5:.3f}."
    )
    return Picture("wild-size", caption, 0.6 + 1.9 * rows, draw)
