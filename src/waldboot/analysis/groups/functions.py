"""The public functions that compare the locations of groups. docs/own-data.md has their options."""

from numpy.typing import ArrayLike

from waldboot.analysis.groups import level_check, samples
from waldboot.analysis.groups.checking import check
from waldboot.analysis.groups.choices import Choices, DegreesOfFreedom, Tests
from waldboot.analysis.groups.computing import compute
from waldboot.analysis.groups.presenting import GroupResult, present
from waldboot.analysis.groups.samples import Responses, Samples
from waldboot.analysis.settings import RESAMPLES, Rng, Settings, checked_point
from waldboot.data.sources import Data
from waldboot.methods.arrays import Array


def manova(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    *,
    tests: Tests = None,
    reference: object = None,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Test that two or more groups have one mean vector, whether or not their covariances agree.

    `group` names a column of `data` or gives a label for each row. Without it, `data` is a list or
    dict with one array for each group. `responses` are by default all other numeric columns.

    The PR and BR tests compare a `location` ("mean", "median", or "trimmed_mean" without `trim` at
    each end) with that of the `reference` group, under a `dispersion` matrix: "identity",
    "diagonal", "pooled", "per_group", "bootstrap" or an array. `df` sets denominator degrees of
    freedom: "standard", "dissertation" or a number. `check_level` simulates each test's actual
    level on `level_runs` data sets like these.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read(
        "manova", settings, location, trim, dispersion, df, check_level, level_runs, tests
    )
    return _analyse(samples.grouped(data, group, responses), choices, reference)


def two_sample(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    *,
    tests: Tests = None,
    reference: object = None,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Hotelling type tests for two groups, with the arguments of `manova`.

    With one response the result also has seven intervals, for the other group less the reference.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read(
        "two_sample", settings, location, trim, dispersion, df, check_level, level_runs, tests
    )
    return _analyse(samples.grouped(data, group, responses), choices, reference)


def anova(
    data: Data,
    group: str | ArrayLike | None = None,
    response: str | None = None,
    *,
    tests: Tests = None,
    reference: object = None,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Seven F tests that the groups have one mean, with the arguments of `manova`.

    A `location` or `dispersion` other than the default adds the PR and BR tests.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read(
        "anova", settings, location, trim, dispersion, df, check_level, level_runs, tests
    )
    return _analyse(samples.grouped(data, group, response), choices, reference)


def one_sample(
    data: Data,
    responses: Responses = None,
    *,
    null: ArrayLike = 0.0,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Test that the location is `null`: one number, or one for each response.

    The other arguments are those of `manova`. There may be more responses than rows.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read(
        "one_sample", settings, location, trim, dispersion, df, check_level, level_runs
    )
    found = samples.one_sample(data, responses)
    return _analyse(found, choices, null=checked_point("null value", null, found.responses))


def _analyse(
    found: Samples, choices: Choices, reference: object = None, null: Array | None = None
) -> GroupResult:
    plan = check(found, choices, reference, null)
    return present(plan, compute(plan))
