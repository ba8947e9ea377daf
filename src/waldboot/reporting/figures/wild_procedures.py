"""Each wild bootstrap procedure's null rejection rate against its ϑ."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from waldboot.methods.wild.worst_case import failing_rate
from waldboot.presentation.canvas import DARK_GREY, Picture, legend, panels, style

_COLUMNS = 2  # one for each level


class ProcedurePoints(NamedTuple):
    """`kinds` holds the points (ϑ, rate) under each label of the legend."""

    n: int
    alpha: float
    kinds: Mapping[str, Iterable[tuple[float, float]]]


def wild_procedures(
    name: str, xlabel: str, ylabel: str, shown: Sequence[ProcedurePoints]
) -> Picture:
    def draw(figure: Figure) -> None:
        grid = panels(figure, len(shown), _COLUMNS, sharex=True, sharey=True)
        for axes, (n, alpha, kinds) in zip(grid, shown, strict=True):
            for series, (label, kind) in enumerate(kinds.items()):
                points = sorted(set(kind))
                x, y = ([point[axis] for point in points] for axis in (0, 1))
                axes.plot(x, y, ls="", mfc="none", mew=0.6, label=label, **style(series))
            axes.axvline(alpha, color=DARK_GREY, lw=0.6, ls="--")
            axes.axhline(alpha, color=DARK_GREY, lw=0.6)
            axes.axhline(failing_rate(alpha), color=DARK_GREY, lw=0.6, ls=":")
            axes.set(title=f"n = {n}, α = {alpha:g}", xlabel=xlabel, ylabel=ylabel)
            axes.label_outer()
        legend(figure)

    height = min(7.6, 0.6 + 1.9 * len(shown) / _COLUMNS)
    return Picture(name, f"{ylabel} against ϑ", height, draw)
