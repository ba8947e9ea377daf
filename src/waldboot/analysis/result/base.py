"""What an analysis returns. A field that holds a data frame is shown as a table."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from waldboot.analysis.result import formats
from waldboot.analysis.result.content import Content
from waldboot.analysis.result.panels import Rows
from waldboot.analysis.result.view import View
from waldboot.analysis.settings import checked_choice
from waldboot.data.account import Reading
from waldboot.streams import RELEASED

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class HypothesisTest:
    """One test of a result.

    Attributes
    ----------
    statistic, cutoff, reject
        The test rejects when its statistic passes its cutoff.
    p_value
        From the law, or (1 + count)/(B + 1) for a count among B resamples.
    level
        Alpha, or for a corrected bootstrap cutoff the effective level 1 − q_B.
    law
        What the statistic is referred to, such as "F(2, 102)" or "bootstrap".
    f_value, df1, df2
        The F value and degrees of freedom of an F law. A χ² law has `df1` alone.

    Examples
    --------
    >>> import waldboot
    >>> waldboot.anova("examples/seedlings.csv", "soil", "water", rng=1).tests["classical"].law
    'F(2, 102)'
    """

    statistic: float
    cutoff: float
    reject: bool
    p_value: float
    level: float
    law: str
    f_value: float | None = None
    df1: float | None = None
    df2: float | None = None


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """What every analysis returns. Printing it gives its summary.

    Attributes
    ----------
    title
        The kind of analysis.
    answer
        The few plain lines with which the summary opens: the question, the outcome, the test and
        why it was chosen, any cautions, and a sentence for a methods section.
    recommended
        The name in `tests` of the test that gives the answer, or None if there is no answer.
    tests
        Each test that ran, by name.
    not_run
        For each test that could not run, the reason.
    n, dropped
        The rows that were used, and those that were left out for a missing value.
    alpha, n_resamples, seed
        The settings. With this `seed` as `rng`, the analysis gives the same digits again.
    streams
        "released" if numpy gave the random numbers that waldboot was released with. Otherwise it
        names the streams that it gave, and only those give the same digits again.
    notes, warnings
        What a reader of the tables needs to know, and reasons to distrust some of them.
    reading
        The account of how the data were read.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.anova("examples/seedlings.csv", "soil", "water", rng=1)
    >>> result.n, result.tests["welch"].reject
    (105, False)
    """

    _MAIN_TABLE: ClassVar[str] = "tests"

    title: str
    n: int
    dropped: int
    alpha: float
    n_resamples: int | None
    seed: int | None
    tests: dict[str, HypothesisTest]
    not_run: dict[str, str]
    notes: list[str]
    warnings: list[str]
    recommended: str | None = None
    answer: list[str] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading)
    streams: str = RELEASED
    _panels: Rows
    _view: View = field(default_factory=View)

    def summary(self, format: str = "text", details: bool = False) -> str:
        """The result in one format.

        Parameters
        ----------
        format
            "text", "latex" and "html" open with the answer, and are rounded for reading. "json"
            and "csv" have every digit and every row.
        details
            Whether the text of a test of means has every table, as the other formats do.

        Returns
        -------
        str

        Examples
        --------
        >>> import waldboot
        >>> result = waldboot.anova("examples/seedlings.csv", "soil", "water", rng=1)
        >>> result.summary().splitlines()[0]
        'One-way ANOVA'
        """
        format, content = checked_choice("format", format, formats.FORMATS), self._content()
        if format not in formats.FOR_PROGRAMS:
            content = self._view.of(content, details or format != "text")
        return formats.FORMATS[format](content)

    def to_frame(self, table: str | None = None) -> pd.DataFrame:
        """A copy of one of the summary's tables.

        Parameters
        ----------
        table
            Its key in the JSON, such as "tests". The default is the first table.

        Returns
        -------
        pandas.DataFrame

        Examples
        --------
        >>> import waldboot
        >>> result = waldboot.anova("examples/seedlings.csv", "soil", "water", rng=1)
        >>> list(result.to_frame("estimates")["group"])
        ['clay', 'loam', 'sand']
        """
        tables = self._content().tables
        return tables[checked_choice("table", table or next(iter(tables)), tables)].copy()

    def plot(self, file: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the result.

        Parameters
        ----------
        file
            A path that ends in .png, .pdf or .svg. Without it the figure belongs to pyplot.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import waldboot
        >>> result = waldboot.anova("examples/seedlings.csv", "soil", "water", rng=1)
        >>> result.plot("water.png").axes[0].get_title()
        'Groups'
        """
        from waldboot.analysis.result import plots  # matplotlib is slow to import

        return plots.draw(self._panels, file)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return formats.as_html(self._view.of(self._content(), details=False))

    def _content(self) -> Content:
        shown = (each.name for each in fields(self) if not each.name.startswith("_"))
        values = {name: getattr(self, name) for name in shown}
        values["tests"] = pd.DataFrame(
            [{"test": name, **asdict(test)} for name, test in self.tests.items()],
            columns=["test", *(each.name for each in fields(HypothesisTest))],
        )
        return Content.divided(values, first=self._MAIN_TABLE)


def shown_warnings(result: Result, format: str) -> list[str]:
    """Those about what the summary in that format shows."""
    brief = result._view.brief
    return brief.kept(result.warnings) if brief and format == "text" else result.warnings
