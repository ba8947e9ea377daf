"""Draws each test's power against the size of the study."""

import pandas as pd
from matplotlib.axes import Axes

from waldboot.analysis.result.labels import label
from waldboot.presentation.canvas import DARK_GREY, style

_LEGEND_ROWS = 14


def draw(axes: Axes, curve: pd.DataFrame, rows: int, wanted: float | None, alpha: float) -> None:
    """Bars reach two standard errors each way. The dotted lines are the actual levels."""
    axes.axvline(rows, color=DARK_GREY, lw=0.7)
    for height in filter(None, (alpha, wanted)):
        axes.axhline(height, color=DARK_GREY, lw=0.7)
    tests = curve.groupby("test", sort=False)
    for series, (test, own) in enumerate(tests):
        totals, look = own["sizes"].map(sum), style(series)
        dashes = ("-", "--", "-.")[series // 7 % 3]
        axes.errorbar(
            totals, own["power"], 2 * own["mcse"], ls=dashes, label=label(str(test)), **look
        )
        axes.plot(totals, own["actual_level"], ":", color=look["color"])
    axes.set(xlabel="Rows in all", ylabel="Share of data sets rejected", xlim=(0, None))
    axes.set(title="Power (± 2 standard errors), and actual level (dotted)", ylim=(0, 1.02))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=-(-len(tests) // _LEGEND_ROWS))
