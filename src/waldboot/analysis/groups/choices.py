"""The options of a group analysis, and the tests and conventions that follow from them."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from waldboot.analysis import level_check
from waldboot.analysis.settings import Settings, checked_choice, names_of_tests, read_dispersion
from waldboot.errors import InputError
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.locations import LOCATIONS, Location, Mean, TrimmedMean, named_location
from waldboot.methods.groups.wald import DISPERSIONS, DispersionChoice

Layout = Literal["one_sample", "two_sample", "manova", "anova"]
DegreesOfFreedom = Literal["standard", "dissertation"] | float
Tests = str | Sequence[str] | None

_REGIONS = ("prediction_region", "bickel_ren")
_ROBUST = ("large_sample", "bootstrap_cutoff", *_REGIONS)
# What stands in for the recommended test: first those that allow for unequal spreads, and among
# them first those that are free of units.
_FOR_GROUPS = ("welch", "modified", "johansen", "normal_reference", "pillai", "bickel_ren")
_FOR_ONE_SAMPLE = ("classical", "bickel_ren")


@dataclass(frozen=True)
class Choices:
    """`level_runs` is zero unless the levels are to be checked. `added` names further tests."""

    layout: Layout
    settings: Settings
    location: Location
    dispersion: DispersionChoice
    df: DegreesOfFreedom
    level_runs: int
    added: tuple[str, ...] = ()
    pairwise: bool = False

    @classmethod
    def read(
        cls,
        layout: Layout,
        settings: Settings,
        location: str,
        trim: float,
        dispersion: str | ArrayLike,
        df: object,
        check_level: bool,
        level_runs: int,
        tests: Tests = None,
        pairwise: bool = False,
    ) -> "Choices":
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
            layout,
            settings,
            estimator,
            read_dispersion(dispersion, DISPERSIONS),
            cast(DegreesOfFreedom, df),
            level_check.runs_asked(check_level, level_runs),
            _read_tests(tests),
            bool(pairwise),
        )

    @property
    def candidates(self) -> tuple[str, ...]:
        """The first of these tests that can run gives the answer."""
        if self.location != Mean():
            return ("bickel_ren",)
        return ("recommended", *(_FOR_ONE_SAMPLE if self.layout == "one_sample" else _FOR_GROUPS))

    @property
    def tests(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.usual_tests, self.candidates[0], *self.added]))

    @property
    def usual_tests(self) -> tuple[str, ...]:
        """Those of the papers and of the textbook, which always come first."""
        if self.layout == "manova":
            wald = () if self.df == "standard" else ("classical",)
            return ("pillai", "wilks", "hotelling_lawley", "roy", *wald, *_ROBUST)
        if self.layout == "anova":
            chosen = self.location != Mean() or self.dispersion_name != "identity"
            return catalogue.F_TESTS + _REGIONS * chosen
        return ("classical", *(_ROBUST if self.layout == "two_sample" else _REGIONS))

    def conventions(self, m: int, sizes: Sequence[int]) -> Conventions:
        classical = large_sample = None if isinstance(self.df, str) else self.df
        if self.df == "dissertation" and self.layout == "manova":
            classical = min(sizes)
        if self.df == "dissertation" and self.layout == "two_sample":
            classical, large_sample = sum(sizes) - 2, min(sizes) - m
        return Conventions(
            self.settings.alpha,
            self.settings.n_resamples,
            self.location,
            self.dispersion,
            classical,
            large_sample,
            whole_df=self.df == "dissertation",
            f_scale=self.layout == "anova",
        )

    @property
    def location_name(self) -> str:
        if isinstance(self.location, TrimmedMean):
            return f"trimmed_mean({self.location.proportion:g})"
        return "mean" if self.location == Mean() else "median"

    @property
    def dispersion_name(self) -> str:
        return self.dispersion if isinstance(self.dispersion, str) else "given"


def _read_tests(tests: Tests) -> tuple[str, ...]:
    known = sorted(catalogue.entries())
    words = names_of_tests(tests)
    try:
        names = [checked_choice("test", word, ["all", *known]) for word in words]
    except InputError as error:
        raise InputError(f"{str(error).strip()} The choices are all, {', '.join(known)}.") from None
    return tuple(catalogue.entries() if "all" in names else names)
