"""Gathers an analysis's tests, and what has to be said about them, on the way to a result."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.result.base import HypothesisTest
from waldboot.analysis.settings import Settings
from waldboot.errors import InputError
from waldboot.locations import PACKAGE
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.criteria import CriterionTest
from waldboot.methods.intervals import Interval
from waldboot.methods.reference_laws import TIE, FLaw, ObservedLaw
from waldboot.methods.regions import WaldTest
from waldboot.presentation.wording import counted

_ROUNDING = 1e-20  # a statistic below this share of its cutoff is zero but for rounding


class CannotRun(Exception):
    """A test has no meaning on these data. The others may still be given."""


class Findings:
    def __init__(
        self, settings: Settings | float, n: int, dropped: int, remarks: Iterable[str]
    ) -> None:
        """An analysis that does not resample gives its alpha for `settings`."""
        self.tests: dict[str, HypothesisTest] = {}
        self.not_run: dict[str, str] = {}
        self.notes: list[str] = []
        self.warnings = list(remarks)
        self.distances: dict[str, WaldTest] = {}
        self._facts: dict[str, Any] = {"n": n, "dropped": dropped}
        if isinstance(settings, Settings):
            self._facts |= {
                name: getattr(settings, name) for name in ("alpha", "n_resamples", "seed")
            }
        else:
            self._facts |= {"alpha": settings, "n_resamples": None, "seed": None}
        if dropped:
            self.warnings.append(f"Dropped {counted(dropped, 'row')} with a missing value.")

    def attempt(self, name: str, compute: Callable[[], WaldTest], unit: float = 1.0) -> None:
        """Record a test, or why it cannot run. Its distances are multiples of `unit`."""
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):
                test = self._in_own_units(compute(), unit)
                self.tests[name] = _reported(test)
        except (CannotRun, ArithmeticError, ValueError) as reason:
            self.not_run[name] = str(reason)
            return
        if isinstance(test.law, ObservedLaw):
            self.distances[name] = test
            if self.tests[name].reject != (self.tests[name].p_value <= self._facts["alpha"]):
                self.notes.append(
                    "A p-value and its decision disagree. The decision is by the cutoff, at the "
                    "level shown."
                )
            if not test.cutoff > 0:
                self.warnings.append(
                    "A cutoff is zero, since nearly all resamples agree. Do not rely on its test."
                )

    def want_resamples(self, least: int, rule: str) -> None:
        if self._facts["n_resamples"] < least:
            self.warnings.append(f"Use at least {least:,} resamples: {rule}.")

    def require_a_test(self) -> None:
        if not self.tests:
            raise InputError(f"No test can run: {next(iter(self.not_run.values()))}.")

    def fields(self) -> dict[str, Any]:
        """What every result has. The warnings are also raised as such."""
        distinct = list(dict.fromkeys(self.warnings))
        for warning in distinct:
            warnings.warn(warning, stacklevel=_caller_outside())
        said = {
            "not_run": self.not_run,
            "notes": list(dict.fromkeys(self.notes)),
            "warnings": distinct,
        }
        return {**self._facts, "tests": self.tests, **said}

    def _in_own_units(self, test: WaldTest, unit: float) -> WaldTest:
        if unit == 1 or not isinstance(test.law, ObservedLaw):
            return test
        largest = max(float(test.statistic), float(test.law.distances.max()))
        if not 1e-305 < largest * unit * unit < 1e305:
            self.notes.append(
                f"Statistics with a fixed dispersion matrix are in units of ({unit:.6g})², "
                "since they lie outside the range of floating point."
            )
            return test
        law = replace(test.law, distances=test.law.distances * unit * unit)
        return WaldTest(test.statistic * unit * unit, law)


def rejects(test: WaldTest) -> Flags:
    """A statistic tied with a bootstrap cutoff does not, whichever way rounding has moved it."""
    return test.statistic > test.cutoff * (1 + TIE * isinstance(test.law, ObservedLaw))


def _reported(test: WaldTest) -> HypothesisTest:
    if isinstance(test.law, FLaw) and not test.law.df > 0:
        raise CannotRun("so few rows leave its F law no degrees of freedom")
    law, cutoff, statistic = test.law, float(test.cutoff), float(test.statistic)
    if not (math.isfinite(statistic) and math.isfinite(cutoff)):
        raise CannotRun("its statistic or cutoff is not finite")
    statistic *= statistic >= _ROUNDING * cutoff
    found = HypothesisTest(
        statistic=statistic,
        cutoff=cutoff,
        reject=bool(rejects(test)),
        p_value=float(test.p_value),
        level=round(1 - law.level, 12),
        law="bootstrap",
    )
    if isinstance(law, FLaw):
        df1, df2 = float(law.numerator_df), float(law.df)
        scale = "" if law.scale == 1 else f"{law.scale:.5g}·"
        words = f"{scale}F({df1:.10g}, {round(df2, 2):.10g})"
        found = replace(found, law=words, f_value=statistic / law.scale, df1=df1, df2=df2)
    if isinstance(test, CriterionTest):
        criterion = float(test.criterion if statistic else test.from_f(np.zeros(())))
        found = replace(found, statistic=criterion, cutoff=float(test.from_f(test.cutoff)))
    return found


def interval_table(
    names: Sequence[str], found: dict[str, tuple[Array, Interval]], unit: Array | float = 1.0
) -> pd.DataFrame:
    """One row for each parameter and method, from each method's estimates and intervals."""
    ends = {
        method: np.array([estimate, each.lower, each.upper]) * unit
        for method, (estimate, each) in found.items()
    }
    rows = [
        (name, method, *values[:, index])
        for index, name in enumerate(names)
        for method, values in ends.items()
    ]
    return pd.DataFrame(rows, columns=["parameter", "method", "estimate", "lower", "upper"])


def _caller_outside() -> int:
    """The `stacklevel` of the first frame that is not this package's."""
    frame, level = inspect.currentframe(), 0
    while frame and Path(frame.f_code.co_filename).is_relative_to(PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
