"""What was simulated, by which code and at what cost, and how to do it again."""

from collections.abc import Iterator, Sequence

from waldboot.presentation.wording import duration, listed, span
from waldboot.reporting.sections.blocks import Block, Command, Heading, Listing, Paragraph
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.study.forms import form_of

_REFERENCES = (
    "Bickel, P. J., and Ren, J.-J. (2001). The bootstrap in hypothesis testing. In State of the "
    "Art in Probability and Statistics, 91–112. Institute of Mathematical Statistics.",
    "Frey, J. (2013). Data-driven nonparametric prediction intervals. Journal of Statistical "
    "Planning and Inference 143, 1039–1048.",
    "Olive, D. J. (2013). Plots, Prediction and Testing for the Multivariate Linear Model. "
    "Manuscript, Southern Illinois University.",
    "Pathiravasan (2015). Bootstrapping Hypotheses Tests. Research paper, Southern Illinois "
    "University.",
    "Pötscher, B. M., and Preinerstorfer, D. (2021). How Reliable are Bootstrap-based "
    "Heteroskedasticity Robust Tests? Manuscript.",
    "Rajapaksha, K. W. G. D. H. (2021). Wald Type Tests with the Wrong Dispersion Matrix. "
    "Dissertation, Southern Illinois University Carbondale.",
    "Rajapaksha, K. W. G. D. H., and Olive, D. J. Wald Type Tests with the Wrong Dispersion "
    "Matrix. Undated manuscript, 2021 or later.",
)


def blocks(command: str, tables: Sequence[TableResult]) -> Iterator[Block]:
    families = grouped(tables, lambda table: table.family)
    yield Paragraph(
        "The papers' tests reject a null value that lies outside an ellipsoid, whose size is set "
        "by the bootstrap. The prediction region method (PR) centres the ellipsoid at the mean "
        "of the resampled estimates, and the method of Bickel and Ren (BR) centres it at the "
        "estimate. Its shape comes from a dispersion matrix C, which need not be the estimate's "
        "covariance matrix: C = I makes it a ball. A shorth interval is the shortest one that "
        "holds a given share of the resampled estimates. A run is one simulated data set, a cell "
        "is one scenario, and a family is one kind of simulation."
    )
    for family, group in families.items():
        yield from _design(family, group)

    yield Heading("Provenance")
    yield Listing(
        [
            ("Family", 2.6),
            ("Code fingerprint", 3),
            ("Seed", 2),
            ("Cells", 1.2),
            ("Runs a cell", 2.6),
            ("Failed runs", 1.8),
            ("CPU time", 1.7),
        ],
        [_effort(family, group) for family, group in families.items()],
        text_columns=3,
    )
    cells = _distinct_cells(tables)
    libraries = sorted({library for cell in cells for library in cell.libraries})
    yield Paragraph(
        f"The runs took {duration(sum(cell.cpu_seconds for cell in cells))} of CPU time in all, "
        f"with {listed(libraries, 20)}. Consecutive runs may share their resamples, within limits "
        "that leave the standard errors nearly unchanged. This command rebuilds the report:"
    )
    yield Command(command)
    yield Heading("References")
    yield from map(Paragraph, _REFERENCES)


def _design(family: str, tables: Sequence[TableResult]) -> Iterator[Block]:
    about = form_of(family)
    yield Heading(about.name)
    yield Paragraph(tables[0].about)


def _effort(family: str, tables: Sequence[TableResult]) -> list[str]:
    cells = _distinct_cells(tables)
    return [
        family,
        ", ".join(sorted({cell.fingerprint for cell in cells})),
        ", ".join(map(str, sorted({table.seed for table in tables}))),
        f"{len(cells):,}",
        span((cell.runs for cell in cells), ","),
        f"{sum(cell.failed for cell in cells) + sum(table.failed_tests for table in tables):,}",
        duration(sum(cell.cpu_seconds for cell in cells)),
    ]


def _distinct_cells(tables: Sequence[TableResult]) -> list[CellRecord]:
    uses = sorted(((t.seed, cell) for t in tables for cell in t.cells), key=lambda use: use[1].runs)
    return list({(seed, cell.identity): cell for seed, cell in uses}.values())
