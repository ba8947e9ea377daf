"""P-value plots: how often each test's null p-value is at most a given value."""

import numpy as np
from matplotlib.figure import Figure

from waldboot.presentation.canvas import GREY, Picture, style
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import rank
from waldboot.reporting.figures.bands import BAND
from waldboot.reporting.figures.comparison.tiles import Tiles, key, label


def p_value_plots(evidence: Evidence, name: str) -> Picture:
    tests = [score.test for score in rank(evidence).scores if score.scenarios]
    tiles, x = Tiles([label(evidence, test) for test in tests]), np.r_[0, evidence.compared.points]
    several, colour = evidence.nulls > 1, style(1)["color"]
    runs = min(cell.runs for cell in evidence.table.cells)
    error = BAND * np.sqrt(x * (1 - x) / runs)

    def draw(figure: Figure) -> None:
        grid = tiles.panels(figure, "Nominal level", "True level")
        for axes, test in zip(grid, tests, strict=True):
            places = evidence.places[~np.isnan(evidence.level[:, evidence.tests.index(test)])]
            own = (evidence.compared.scenarios[place].performances[test] for place in places)
            shares = np.array([[0, *each.null_shares] for each in own])
            least, low, median, high, most = np.quantile(shares, [0, 0.1, 0.5, 0.9, 1], axis=0)
            chance = axes.fill_between(x, x - error, x + error, color=GREY, lw=0)
            outer = axes.fill_between(x, least, most, color=colour, alpha=0.15, lw=0)
            inner = axes.fill_between(x, low, high, color=colour, alpha=0.3, lw=0)
            [exact] = axes.plot(x, x, color="#222222", lw=0.6, ls="--")
            [line] = axes.plot(x, median, color=colour)
            axes.set(xlim=(0, 1.08 * x[-1]), ylim=(0, min(1, 2 * x[-1])))
        entries = [(line, "Median scenario"), (inner, "Middle 80%"), (outer, "All scenarios")]
        key(figure, [*(entries if several else [(line, "The test")]), ((chance, exact), "Exact")])

    caption = (
        f"P-value plots for Table {evidence.table.id}: the true level of each test at every "
        f"nominal level up to {x[-1]:g}. An exact test follows the diagonal, within the grey band "
        f"of {BAND} standard errors. A test above it is liberal, and one below it conservative."
    )
    return Picture(name, caption, tiles.height, draw)
