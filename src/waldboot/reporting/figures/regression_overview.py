"""The three bootstraps across all the regression tables."""

from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from waldboot.presentation.canvas import Picture, legend, panels, style
from waldboot.reporting.figures.bands import BAND, nominal_band
from waldboot.reporting.tables.rates import grouped, rates_of
from waldboot.reporting.tables.results import TableResult


def regression_overview(tables: Sequence[TableResult]) -> Iterator[Picture]:
    chapter = [table for table in tables if table.id.startswith("12.")]
    rates = [rate for table in chapter for rate in rates_of(table) if rate.entry.null_holds]
    if not rates:
        return
    place = {table.id: int(table.id.removeprefix("12.")) for table in chapter}

    def draw(figure: Figure) -> None:
        parts = grouped(
            rates, lambda rate: "Intervals" if rate.entry.statistic.startswith("beta") else "Tests"
        )
        for axes, (name, part) in zip(
            panels(figure, 2, 1, sharex=True, sharey=True), parts.items(), strict=True
        ):
            for series, (method, own) in enumerate(grouped(part, lambda rate: rate.method).items()):
                by_table = grouped(own, lambda rate: rate.table.id).values()
                lowest = [min(each, key=lambda rate: rate.value) for each in by_table]
                x, y, error = zip(
                    *((place[r.table.id], r.value, BAND * r.mcse) for r in lowest), strict=True
                )
                axes.errorbar(
                    x, y, error, ls="", elinewidth=0.5, ms=2.6, label=method, **style(series)
                )
            nominal_band(axes, part)
            axes.set_ylabel(f"{name}: lowest coverage")
        # A corrected table may have another law than its block, so it starts none.
        stated = (table for table in chapter if table.reading != "corrected")
        laws = grouped(stated, lambda table: table.cells[0].parameters["errors"])
        starts = {law: place[group[0].id] for law, group in laws.items()}
        axes.set_xticks(
            list(starts.values()), [f"12.{x}: {law}" for law, x in starts.items()], ha="left"
        )
        axes.set_xlabel("Table, and law of the errors")
        for each in figure.axes:
            each.grid(axis="x", color="#cccccc", lw=0.5)
        legend(figure)

    caption = (
        f"The lowest coverage of each bootstrap in each of {len(chapter)} regression tables, with "
        f"bars of {BAND} standard errors. Within a law the tables run through wtype 2 to 6. The "
        "lowest of many estimates lies a little below the lowest true coverage."
    )
    yield Picture("regression", caption, 4.8, draw)
