"""The look that all figures share. Every series has a marker of its own as well as a colour."""

import io
import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from waldboot.errors import warn

WIDTH = 6.6  # inches, which the report's line holds unscaled
GREY = "#e2e2e2"
DARK_GREY = "#555555"  # of lines that guide the eye

# The palette of Okabe and Ito, which readers with any colour vision can tell apart.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#222222", "#E69F00", "#56B4E9")
_MARKERS = "os^DvPX"
_SETTINGS: dict[Any, Any] = {
    "font.size": 8.1,  # no text of a figure may be smaller
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "text.parse_math": False,  # a dollar sign in a user's text is a dollar sign
    "pdf.fonttype": 42,
    "svg.hashsalt": "waldboot",
}


@dataclass(frozen=True)
class Picture:
    """A figure, drawn when it is asked for in some format."""

    width: ClassVar = WIDTH
    name: str
    caption: str
    height: float
    draw: Callable[[Figure], None]

    def files(self, *formats: str) -> list[bytes]:
        """The same drawing gives the same bytes, since no date is written."""
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        with house_style():
            figure = Figure((WIDTH, self.height), dpi=200, layout="constrained")
            self.draw(figure)
            buffers = [io.BytesIO() for _ in formats]
            for buffer, each in zip(buffers, formats, strict=True):
                figure.savefig(buffer, format=each, metadata=undated.get(each))
                figure.set_layout_engine(None)  # the layout is slow, and is needed only once
        return [buffer.getvalue() for buffer in buffers]


@contextmanager
def house_style(text: str = "") -> Iterator[None]:
    """With whatever installed fonts are needed for the `text`, and a warning if there are none."""
    families, lacking = _fonts_for(text)
    if lacking:
        warn(
            [
                f"No installed font has the characters {''.join(sorted(lacking)[:12])}, so the "
                "plot shows boxes. Install one that has them, such as Noto Sans for that script."
            ]
        )
    fonts: dict[Any, Any] = {"font.family": [*mpl.rcParams["font.family"], *families]}
    with mpl.rc_context(_SETTINGS | fonts), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def _fonts_for(text: str) -> tuple[list[str], set[str]]:
    """The families that have what the usual font lacks, and the characters that none has."""
    lacking = _lacks(font_manager.findfont(font_manager.FontProperties()), set(text))
    if not lacking:
        return [], set()
    manager, families = font_manager.fontManager, list[str]()
    for path in set(font_manager.findSystemFonts()) - {each.fname for each in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):  # installed since matplotlib last looked
            manager.addfont(path)
    upright = (x for x in manager.ttflist if x.style == "normal" and "Last Resort" not in x.name)
    for font in sorted(upright, key=lambda x: (x.weight != 400, "Sans" not in x.name, x.name)):
        if (
            lacking
            and font.name not in families
            and (left := _lacks(font.fname, lacking)) < lacking
        ):
            families, lacking = [*families, font.name], left
    return families, lacking


def _lacks(path: str, characters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):
        return characters
    return {x for x in characters if x.isprintable() and not font.get_char_index(ord(x))}


def style(series: int) -> dict[str, Any]:
    return {"color": _COLOURS[series % len(_COLOURS)], "marker": _MARKERS[series % len(_MARKERS)]}


def panels(figure: Figure, count: int, columns: int, **shared: Any) -> list[Axes]:
    grid = figure.subplots(math.ceil(count / columns), columns, squeeze=False, **shared).ravel()
    for spare in grid[count:]:
        spare.remove()
    return list(grid[:count])


def legend(figure: Figure) -> None:
    """One entry for each label in any panel."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= zip(labels, handles, strict=True)
    columns = max(1, min(len(entries), 5))
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)
