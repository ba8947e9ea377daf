"""Gathers an analysis's tests, and what has to be said about them, on the way to a result.

A result says three kinds of thing.

- A note explains a table.
- A warning is a reason to distrust the reading or some test, and is also raised in Python.
- A caution bears on the one answer, and stands in it. Some are warnings too.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from waldboot import streams
from waldboot.analysis.result.base import HypothesisTest
from waldboot.analysis.settings import Settings
from waldboot.data.account import Reading
from waldboot.errors import InputError, warn
from waldboot.methods.arrays import Array
from waldboot.methods.criteria import CriterionTest
from waldboot.methods.intervals import Interval
from waldboot.methods.quantiles import whole_count
from waldboot.methods.reference_laws import ChiSquareLaw, FLaw, NormalLaw, ObservedLaw
from waldboot.methods.regions import WaldTest
from waldboot.methods.ties import rejects
from waldboot.presentation.wording import counted

_ROUNDING = 1e-20  # a statistic below this share of its cutoff is zero but for rounding


class CannotRun(Exception):
    """A test has no meaning on these data. The others may still be given."""


class Findings:
    def __init__(self, settings: Settings | float, n: int, dropped: int, reading: Reading) -> None:
        """`reading` comes from `review`. Without resamples, `settings` is only an alpha."""
        self.tests: dict[str, HypothesisTest] = {}
        self.not_run: dict[str, str] = {}
        self.notes = list(reading.notes)
        self.warnings = list(reading.warnings)
        self.resampling_warnings: list[str] = []  # those of `warnings` that ask for more resamples
        self.cautions: list[str] = []  # those that bear on the answer, whichever test gives it
        self.concerning: dict[str, set[str]] = {}  # the tests that a note or warning is about
        self.dropped = dropped
        self.distances: dict[str, WaldTest] = {}
        self._facts: dict[str, Any] = {"n": n, "dropped": dropped, "reading": reading}
        self.alpha = settings.alpha if isinstance(settings, Settings) else settings
        self.n_resamples = settings.n_resamples if isinstance(settings, Settings) else None
        self.seed = settings.seed if isinstance(settings, Settings) else None
        if dropped:
            self.warnings.append(f"Dropped {counted(dropped, 'row')} with a missing value.")

    def attempt(self, name: str, compute: Callable[[], WaldTest], unit: float = 1.0) -> None:
        """Record a test, or why it cannot run. Its distances are multiples of `unit`.

        Only `CannotRun` and a failure of arithmetic are reasons. Any other error is a bug.
        """
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):
                test = self._in_own_units(name, compute(), unit)
                self.tests[name] = _reported(test)
        except (CannotRun, ArithmeticError) as reason:
            self.not_run[name] = str(reason)
            return
        if isinstance(test.law, ObservedLaw):
            self.distances[name] = test
            if self.tests[name].reject != (self.tests[name].p_value <= self.alpha):
                self.note(
                    "A p-value and its decision disagree. The decision is by the cutoff, at the "
                    "level shown.",
                    about=[name],
                )
            if not test.cutoff > 0:
                self.warn(
                    "A cutoff is zero, since nearly all resamples agree. Do not rely on its test.",
                    about=[name],
                )

    def note(self, sentence: str, about: Collection[str]) -> None:
        """Add a note that is of use only beside one of these tests."""
        self.notes.append(sentence)
        self.concerning.setdefault(sentence, set()).update(about)

    def warn(self, sentence: str, about: Collection[str]) -> None:
        """Likewise for a warning. One that is about no test in particular concerns them all."""
        self.warnings.append(sentence)
        self.concerning.setdefault(sentence, set()).update(about)

    def about_others(self, shown: Collection[str]) -> set[str]:
        """The notes and warnings that concern none of the `shown` tests."""
        concerning = self.concerning.items()
        return {said for said, tests in concerning if tests and tests.isdisjoint(shown)}

    def caution(self, warning: str) -> None:
        """Add a warning that also stands in the answer."""
        self.warnings.append(warning)
        self.cautions.append(warning)

    def want_resamples(self, least: int, rule: str, about: Collection[str] = ()) -> None:
        if (self.n_resamples or 0) < least:
            self._warn_of_resamples(f"Use at least {least:,} resamples: {rule}.", about)
        self.warn_of_small_alpha()

    def warn_of_small_alpha(self) -> None:
        """No bootstrap p-value is below 1/(B + 1), and no cutoff lies beyond the resamples."""
        alpha, resamples = self.alpha, self.n_resamples or 0
        if resamples < (least := whole_count(1 / alpha) - 1):
            self._warn_of_resamples(
                f"An alpha of {alpha:g} needs at least {least:,} resamples. With {resamples:,} the "
                f"bootstrap tests have a level of about {1 / (resamples + 1):.2g}, and the "
                "bootstrap intervals are too short."
            )

    def explain_levels(
        self, found: dict[str, tuple[Array, Interval]], null: Array | float, level: float
    ) -> None:
        """Say why a single interval, of this `level`, holds a null value that its test rejects."""
        for name, (estimate, interval) in found.items():
            single = np.size(estimate) == 1 and name in self.distances
            if single and self.tests[name].reject and interval.contains(null).all():
                self.note(
                    f"The PR and BR intervals cover {level:.4g} of the resamples, a share that is "
                    "corrected for their number, and so can hold a value that a test with a fixed "
                    "dispersion matrix rejects. With 1,000 resamples the two agree.",
                    about=[name],
                )

    def require_a_test(self) -> None:
        if not self.tests:
            raise InputError(f"No test can run: {next(iter(self.not_run.values()))}.")

    def fields(self, unsaid: Collection[str] = ()) -> dict[str, Any]:
        """What every result has. The warnings are also raised as such, but for the `unsaid`."""
        if self.n_resamples and (other_digits := streams.warning()):
            self.warnings.append(other_digits)
        distinct = list(dict.fromkeys(self.warnings))
        warn(each for each in distinct if each not in unsaid)
        said = {
            "not_run": self.not_run,
            "notes": list(dict.fromkeys(self.notes)),
            "warnings": distinct,
        }
        settings = {"alpha": self.alpha, "n_resamples": self.n_resamples, "seed": self.seed}
        return {**self._facts, **settings, "streams": streams.name(), "tests": self.tests, **said}

    def _warn_of_resamples(self, warning: str, about: Collection[str] = ()) -> None:
        self.warn(warning, about)
        self.resampling_warnings.append(warning)

    def _in_own_units(self, name: str, test: WaldTest, unit: float) -> WaldTest:
        law = test.law
        if unit == 1 or not isinstance(law, ObservedLaw | ChiSquareLaw):
            return test
        reach = law.distances.max() if isinstance(law, ObservedLaw) else law.cutoff
        largest = max(float(test.statistic), float(reach))
        if not 1e-305 < largest * unit * unit < 1e305:
            self.note(
                f"Statistics with a fixed dispersion matrix are in units of ({unit:.6g})², "
                "since they lie outside the range of floating point.",
                about=[name],
            )
            return test
        if isinstance(law, ObservedLaw):
            law = replace(law, distances=law.distances * unit * unit)
        else:
            law = replace(law, scale=law.scale * unit * unit)
        return WaldTest(test.statistic * unit * unit, law)


def _reported(test: WaldTest) -> HypothesisTest:
    if isinstance(test.law, FLaw) and not test.law.df > 0:
        raise CannotRun("so few rows leave its F law no degrees of freedom")
    law, cutoff, statistic = test.law, float(test.cutoff), float(test.statistic)
    if not (math.isfinite(statistic) and math.isfinite(cutoff)):
        raise CannotRun("its statistic or cutoff is not finite")
    if abs(statistic) < _ROUNDING * cutoff:
        statistic = 0.0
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
        words = f"{_factor(law.scale)}F({round(df1, 2):.10g}, {round(df2, 2):.10g})"
        found = replace(found, law=words, f_value=statistic / float(law.scale), df1=df1, df2=df2)
    elif isinstance(law, ChiSquareLaw):
        words = f"{_factor(law.scale)}χ²({round(float(law.df), 2):.10g})"
        found = replace(found, law=words, df1=float(law.df))
    elif isinstance(law, NormalLaw):
        found = replace(found, law="normal")
    if isinstance(test, CriterionTest):
        criterion = float(test.criterion if statistic else test.from_f(np.zeros(())))
        found = replace(found, statistic=criterion, cutoff=float(test.from_f(test.cutoff)))
    return found


def _factor(scale: Array | float) -> str:
    return "" if scale == 1 else f"{scale:.5g}·"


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
