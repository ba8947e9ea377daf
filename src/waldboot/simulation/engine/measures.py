"""What a table reports: reductions of a cell's runs to an estimate and its standard error."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

Outcomes = Mapping[str, NDArray[Any]]
"""Named outcomes, each with one value per run."""


@dataclass(frozen=True)
class Estimate:
    """An estimate from `runs` runs, each of which contributes `variance` if that is known."""

    value: float
    variance: float | None
    runs: int

    @property
    def mcse(self) -> float | None:
        """The Monte Carlo standard error."""
        return None if self.variance is None else math.sqrt(self.variance / self.runs)


class Measure(Protocol):
    """A reduction of a cell's successful runs, under the name that layouts know it by."""

    @property
    def name(self) -> str: ...

    def estimate(self, outcomes: Outcomes) -> Estimate: ...


@dataclass(frozen=True)
class Mean:
    """A column of a table that gives the mean of an outcome, such as an interval's length.

    Parameters
    ----------
    name
        The outcome, as `Cell.analyse` names it.

    Examples
    --------
    >>> import numpy as np
    >>> from waldboot.plugin import Mean
    >>> found = Mean("length").estimate({"length": np.array([1.0, 3.0])})
    >>> found.value, found.mcse
    (2.0, 1.0)
    """

    name: str

    def estimate(self, outcomes: Outcomes) -> Estimate:
        values = outcomes[self.name].astype(np.float64)
        return Estimate(float(values.mean()), float(values.var(ddof=1)), len(values))


@dataclass(frozen=True)
class Ratio:
    """The mean of the outcome `name` over the mean of `base`, or else the mean of their ratio."""

    name: str
    base: str
    of_means: bool = True

    def estimate(self, outcomes: Outcomes) -> Estimate:
        values, base = (outcomes[name].astype(np.float64) for name in (self.name, self.base))
        if not self.of_means:
            return Mean(self.name).estimate({self.name: values / base})
        ratio = values.mean() / base.mean()
        linearized = (values - ratio * base) / base.mean()  # the delta method
        return Estimate(float(ratio), float(linearized.var(ddof=1)), len(values))


@dataclass(frozen=True)
class Rate:
    """A column of a table that gives the share of runs in which an outcome is true.

    Parameters
    ----------
    name
        The outcome, as `Cell.analyse` names it.
    kind
        "coverage" or "rejection".
    nominal
        The value that the rate should be near, such as 0.95 or 0.05.
    null_holds
        If this is false, a rejection rate is a power, and a coverage is one minus a power.
    limit
        The rate's value for large samples, if theory gives one.

    Examples
    --------
    >>> import numpy as np
    >>> from waldboot.plugin import Rate
    >>> covers = np.array([True, True, True, False])
    >>> Rate("covers", "coverage", nominal=0.95).estimate({"covers": covers}).value
    0.75
    """

    name: str
    kind: Literal["coverage", "rejection"]
    nominal: float
    null_holds: bool = True
    limit: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in ("coverage", "rejection") or not 0 <= self.nominal <= 1:
            raise ValueError(
                f"the rate '{self.name}' needs the kind 'coverage' or 'rejection' and a nominal "
                f"value from 0 to 1, not {self.kind!r} and {self.nominal}"
            )

    def estimate(self, outcomes: Outcomes) -> Estimate:
        values = outcomes[self.name]
        if values.dtype != bool and not np.isin(values, (0, 1)).all():
            raise ValueError(f"the rate '{self.name}' needs outcomes that are true or false")
        share = np.count_nonzero(values) / len(values)
        return Estimate(float(share), float(share * (1 - share)), len(values))
