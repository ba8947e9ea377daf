"""z against the normal law."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.special import betaincinv, ndtri

from waldboot.presentation.canvas import GREY, Picture, panels, style
from waldboot.reporting.tables.agreement import is_telling
from waldboot.reporting.tables.results import TableResult


def z_scores(tables: Sequence[TableResult]) -> Picture | None:
    entries = (entry for table in tables for entry in table.entries())
    z = np.sort([entry.z for entry in entries if entry.z is not None and is_telling(entry)])
    if not len(z):
        return None

    def draw(figure: Figure) -> None:
        histogram, quantiles = panels(figure, 2, 2)
        colour, x = style(1)["color"], np.linspace(-5, 5, 201)
        bins = np.linspace(-5, 5, 41 if len(z) > 2000 else 21).tolist()
        histogram.hist(
            z.clip(-5, 5), bins, density=True, color=colour, alpha=0.45, label="Observed"
        )
        histogram.plot(x, np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi), "k", label="Normal")
        histogram.set(xlabel="z", ylabel="Density")
        histogram.legend(loc="upper left", handlelength=1)

        # Every value in the tails, and a thinned middle.
        tail = np.geomspace(1, len(z), 300).astype(int)
        ranks = np.unique([*tail, *(len(z) + 1 - tail)])
        expected = ndtri((ranks - 0.5) / len(z))
        low, high = (ndtri(betaincinv(ranks, len(z) + 1 - ranks, p)) for p in (0.025, 0.975))
        quantiles.fill_between(expected, low, high, color=GREY, lw=0)
        quantiles.axline((0, 0), slope=1, color="k", lw=0.6)
        quantiles.plot(expected, z[ranks - 1], ".", color=colour)
        quantiles.set(xlabel="Normal quantile", ylabel="z")

    caption = (
        f"The z of {len(z):,} values, set against the standard normal law. The grey band would "
        "hold each order statistic with probability 0.95 if the values were independent. Rates "
        "that are 0 or 1 both in print and here are left out."
    )
    return Picture("z-scores", caption, 2.6, draw)
