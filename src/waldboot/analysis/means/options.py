"""What the user chooses, and the defaults with which each command was released."""

import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from waldboot.analysis.settings import Settings, checked_choice, names_of_tests, read_dispersion
from waldboot.errors import InputError
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.locations import LOCATIONS, Location, Mean, TrimmedMean, named_location
from waldboot.methods.groups.wald import DISPERSIONS, DispersionChoice

DegreesOfFreedom = Literal["standard", "dissertation"] | float
Tests = str | Sequence[str] | None
_Denominators = tuple[float | None, float | None]


@dataclass(frozen=True)
class Command:
    """All that the six commands differ in, once their data are read. Digits depend on it.

    Attributes
    ----------
    usual
        The tests that it gives unasked, in their order.
    stand_ins
        If the recommended test cannot run, the first of these that can gives the answer.
    by_formula
        Whether it takes a formula. `tests` then chooses among the usual tests, where it otherwise
        adds to them, and random numbers are dealt to the cells in the order of their labels.
    intervals
        Whether it gives intervals for one sample's locations, or for a single difference.
    only_with_df
        The usual tests that are given only if `df` is chosen.
    dissertation_df
        From m and the sizes to that rule's denominators for the classical and large-sample tests.
    f_scale
        As in `Conventions`.
    """

    title: str
    usual: tuple[str, ...]
    stand_ins: tuple[str, ...]
    by_formula: bool = False
    intervals: bool = False
    only_with_df: tuple[str, ...] = ()
    dissertation_df: Callable[[int, Sequence[int]], _Denominators] | None = None
    f_scale: bool = False


def _of_manova(m: int, sizes: Sequence[int]) -> _Denominators:
    return min(sizes), None


def _of_two_samples(m: int, sizes: Sequence[int]) -> _Denominators:
    return sum(sizes) - 2, min(sizes) - m


REGIONS = ("prediction_region", "bickel_ren")
_PAPERS = ("classical", "large_sample", "bootstrap_cutoff", *REGIONS)
# First those that allow for unequal spreads, and among them first those that are free of units.
_FOR_GROUPS = ("welch", "modified", "johansen", "normal_reference", "pillai", "bickel_ren")
_FOR_EFFECTS = ("wald_parametric", "johansen", "anova_type")

ONE_SAMPLE = Command(
    "One-sample tests", ("classical", *REGIONS), ("classical", "bickel_ren"), intervals=True
)
TWO_SAMPLE = Command(
    "Two-sample tests", _PAPERS, _FOR_GROUPS, intervals=True, dissertation_df=_of_two_samples
)
ANOVA = Command("One-way ANOVA", catalogue.F_TESTS, _FOR_GROUPS, f_scale=True)
MANOVA = Command(
    "One-way MANOVA",
    ("pillai", "wilks", "hotelling_lawley", "roy", *_PAPERS),
    _FOR_GROUPS,
    only_with_df=("classical",),
    dissertation_df=_of_manova,
)
FACTORIAL = Command(
    "Factorial design",
    catalogue.RELEASED_GENERAL,
    _FOR_EFFECTS,
    by_formula=True,
    dissertation_df=_of_manova,
)
REPEATED = Command("Repeated measures", catalogue.RELEASED_GENERAL, _FOR_EFFECTS, by_formula=True)


@dataclass(frozen=True)
class Options:
    """`tests` is None if none were named. `level_runs` is zero unless the levels are checked."""

    command: Command
    settings: Settings
    tests: list[str] | None
    level_runs: int
    location: Location
    dispersion: DispersionChoice
    df: DegreesOfFreedom
    reference: object
    pairwise: bool

    @classmethod
    def read(
        cls,
        command: Command,
        settings: Settings,
        tests: Tests,
        level_runs: int,
        location: str = "mean",
        trim: float = 0.2,
        dispersion: str | ArrayLike = "identity",
        df: object = "standard",
        reference: object = None,
        pairwise: bool = False,
    ) -> "Options":
        if not (isinstance(trim, numbers.Real) and 0 <= trim < 0.5):
            raise InputError(f"trim must be at least 0 and below 0.5, not {trim!r}.")
        estimator = named_location(checked_choice("location", location, LOCATIONS), trim)
        if trim != TrimmedMean().proportion and not isinstance(estimator, TrimmedMean):
            raise InputError("trim applies only to the location trimmed_mean.")
        if pairwise and estimator != Mean():
            raise InputError(f"pairwise compares means, so the location cannot be {location}.")
        if isinstance(df, numbers.Real):
            if not 0 < float(df) < np.inf:
                raise InputError(f"The degrees of freedom must be above zero and finite, not {df}.")
        else:
            checked_choice("rule for the degrees of freedom", df, ("standard", "dissertation"))
        return cls(
            command,
            settings,
            None if tests is None else names_of_tests(tests),
            level_runs,
            estimator,
            read_dispersion(dispersion, DISPERSIONS),
            cast(DegreesOfFreedom, df),
            reference,
            bool(pairwise),
        )

    @property
    def of_means(self) -> bool:
        return self.location == Mean()

    @property
    def for_one_factor(self) -> list[str]:
        """Those that were chosen, of the options that concern the groups of a single factor."""
        chosen = {
            "pairwise": self.pairwise,
            "reference": self.reference is not None,
            "location": not self.of_means,
            "dispersion": self.dispersion_name != "identity",
            "df": self.df != "standard",
        }
        return [name for name in chosen if chosen[name]]

    @property
    def location_name(self) -> str:
        if isinstance(self.location, TrimmedMean):
            return f"trimmed_mean({self.location.proportion:g})"
        return "mean" if self.of_means else "median"

    @property
    def dispersion_name(self) -> str:
        return self.dispersion if isinstance(self.dispersion, str) else "given"

    def conventions(self, m: int, sizes: Sequence[int]) -> Conventions:
        classical = large_sample = None if isinstance(self.df, str) else self.df
        if self.df == "dissertation" and self.command.dissertation_df:
            classical, large_sample = self.command.dissertation_df(m, sizes)
        return Conventions(
            self.settings.alpha,
            self.settings.n_resamples,
            self.location,
            self.dispersion,
            classical,
            large_sample,
            whole_df=self.df == "dissertation",
            f_scale=self.command.f_scale,
        )
