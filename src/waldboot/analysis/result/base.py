"""What an analysis returns. A field that holds a data frame is shown as a table."""

import os
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from waldboot.analysis.result import formats
from waldboot.analysis.result.panels import Rows
from waldboot.analysis.settings import checked_choice
from waldboot.data.account import Reading

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class HypothesisTest:
    """One test.

    `reject` compares `statistic` with `cutoff`. `level` is alpha, or for a corrected bootstrap
    cutoff the effective level 1 − q_B. The last three fields belong to tests with an F law.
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
    """`n` rows were used and `dropped` had a missing value. `not_run` gives reasons by test.

    `reading` is the account of how the data were read. `answer` holds the few plain lines with
    which the summary opens.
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
    answer: list[str] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading)
    _panels: Rows

    def summary(self, format: str = "text") -> str:
        """Everything, as `text`, `json`, `csv`, `latex` or `html`."""
        return formats.FORMATS[checked_choice("format", format, formats.FORMATS)](self._content())

    def to_frame(self, table: str | None = None) -> pd.DataFrame:
        """A copy of one of the summary's tables: by default the first."""
        tables = self._content().tables
        return tables[checked_choice("table", table or next(iter(tables)), tables)].copy()

    def plot(self, file: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the result with pyplot, or into `file` in the format of its suffix."""
        from waldboot.analysis.result import plots  # matplotlib is slow to import

        return plots.draw(self._panels, file)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return self.summary("html")

    def _content(self) -> formats.Content:
        shown = (each.name for each in fields(self) if not each.name.startswith("_"))
        values = {name: getattr(self, name) for name in shown}
        values["tests"] = pd.DataFrame(
            [{"test": name, **asdict(test)} for name, test in self.tests.items()],
            columns=["test", *(each.name for each in fields(HypothesisTest))],
        )
        return formats.Content.sort(values, first=self._MAIN_TABLE)
