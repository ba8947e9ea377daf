"""The classical test's simulated level against its limit from Chapter 4 of Rajapaksha (2021)."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure

from waldboot.presentation.canvas import DARK_GREY, Picture, legend, panels, style
from waldboot.reporting.figures.bands import BAND
from waldboot.reporting.tables.rates import Rate, grouped, null_rates
from waldboot.reporting.tables.results import TableResult


def limits(tables: Sequence[TableResult]) -> Picture | None:
    rates = [rate for rate in null_rates(tables) if rate.entry.limit is not None]
    families = grouped(rates, lambda rate: rate.table.form.name)
    if len({round(rate.entry.limit or 0, 4) for rate in rates}) < 2:
        return None

    def draw(figure: Figure) -> None:
        grid = panels(figure, len(families), min(2, len(families)))
        for axes, (family, own) in zip(grid, families.items(), strict=True):
            for normal, part in sorted(grouped(own, _is_normal).items()):
                x = [rate.as_error_rate(rate.entry.limit or 0) for rate in part]
                y = [rate.as_error_rate(rate.value) for rate in part]
                series, label = (1, "Normal data") if normal else (0, "Other data")
                error = [BAND * rate.mcse for rate in part]
                axes.errorbar(
                    x, y, error, ls="", elinewidth=0.6, mfc="none", label=label, **style(series)
                )
            axes.axline((x[0], x[0]), slope=1, color=DARK_GREY, lw=0.6, zorder=0)
            axes.set(title=family, xlabel="Limiting level", ylabel="Simulated level")
        legend(figure)

    caption = (
        "How often the classical method rejects a true null, against the large-sample limit that "
        "follows from the groups' covariances and proportions. Bars "
        f"are {BAND} standard errors. Points may leave the line where the samples are small, and "
        "where an F cutoff is larger than the chi-square one that it tends to."
    )
    return Picture("limits", caption, 0.3 + 2.5 * math.ceil(len(families) / 2), draw)


def _is_normal(rate: Rate) -> bool:
    return rate.cell.parameters.get("distribution", "normal") in ("normal", "type1")
