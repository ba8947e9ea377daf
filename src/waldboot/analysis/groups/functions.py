"""The public functions that compare the locations of groups. docs/own-data.md has their options."""

from __future__ import annotations

from numpy.typing import ArrayLike

from waldboot.analysis import level_check, samples
from waldboot.analysis.groups.checking import check
from waldboot.analysis.groups.choices import Choices, DegreesOfFreedom, Tests
from waldboot.analysis.groups.computing import compute
from waldboot.analysis.groups.presenting import GroupResult, present
from waldboot.analysis.samples import Responses, Samples
from waldboot.analysis.settings import RESAMPLES, Rng, Settings, checked_point
from waldboot.data.sources import Data
from waldboot.methods.arrays import Array


def manova(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    *,
    tests: Tests = None,
    pairwise: bool = False,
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

    The answer comes from the recommended test. The textbook's four criteria and the tests of
    Rajapaksha and Olive stand beside it.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
        Without `group` it is a list or dict with one array for each group.
    group
        The name of the column of labels, or a label for each row.
    responses
        Names of columns, or expressions such as "log(x)". The default is all other numeric columns.
    tests
        Further tests by name, such as ["johansen", "mats_wild"], or "all".
    pairwise
        Whether to give simultaneous intervals for every pair of groups on every response.
    reference
        The group that is taken from the others. The default is the last label in sorted order.
    location
        What the PR and BR tests compare: "mean", "median" or "trimmed_mean". For the last two the
        answer comes from BR.
    trim
        The share that a trimmed mean leaves out at each end.
    dispersion
        The matrix of the PR and BR tests: "identity", "diagonal", "pooled", "per_group",
        "bootstrap" or an array.
    df
        The denominator degrees of freedom of the papers' F laws: "standard", "dissertation" or a
        number.
    check_level, level_runs
        Whether to simulate each test's actual level, and on how many data sets like these.
    alpha
        The nominal level of the tests, and one less the coverage of the intervals.
    n_resamples
        The number of resamples of each bootstrap.
    rng
        A seed or a numpy generator. Without one a seed is drawn, and the result gives it.

    Returns
    -------
    GroupResult

    Raises
    ------
    InputError
        If the data or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.manova("examples/seedlings.csv", "soil", tests="johansen", rng=1)
    >>> result.tests[result.recommended].reject
    False
    >>> round(result.tests["johansen"].p_value, 2)
    0.2
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read(
        "manova", settings, location, trim, dispersion, df, check_level, level_runs, tests, pairwise
    )
    return _analyse(samples.grouped(data, group, responses), choices, reference)


def two_sample(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    *,
    tests: Tests = None,
    pairwise: bool = False,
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
    """Test that two groups have one mean vector, whether or not their covariances agree.

    The answer comes from the recommended test, and Hotelling type tests stand beside it.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
        Without `group` it is a list or dict of two arrays.
    group
        The name of the column of labels, or a label for each row.
    responses
        Names of columns, or expressions such as "log(x)". The default is all other numeric columns.
    tests
        Further tests by name, such as ["krishnamoorthy_yu", "chen_qin"], or "all".
    pairwise
        Whether to give simultaneous intervals for the difference in every response.
    reference
        The group that is taken from the other. The default is the last label in sorted order.
    location, trim, dispersion, df, check_level, level_runs, alpha, n_resamples, rng
        As in `manova`.

    Returns
    -------
    GroupResult
        With one response it has seven `intervals` for the difference.

    Raises
    ------
    InputError
        If the data or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import waldboot
    >>> before, after = [12, 15, 11, 14, 13, 16, 12, 15, 14, 13], list(range(16, 28))
    >>> result = waldboot.two_sample({"after": after, "before": before}, rng=1)
    >>> result.tests[result.recommended].reject, float(result.intervals["estimate"][0])
    (True, 8.0)
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read(
        "two_sample",
        settings,
        location,
        trim,
        dispersion,
        df,
        check_level,
        level_runs,
        tests,
        pairwise,
    )
    return _analyse(samples.grouped(data, group, responses), choices, reference)


def anova(
    data: Data,
    group: str | ArrayLike | None = None,
    response: str | None = None,
    *,
    tests: Tests = None,
    pairwise: bool = False,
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
    """Test that two or more groups have one mean, whether or not their variances agree.

    The answer comes from the recommended test, and seven F tests stand beside it.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
        Without `group` it is a list or dict with one array for each group.
    group
        The name of the column of labels, or a label for each row.
    response
        The name of a column, or an expression such as "after - before". The default is the only
        other numeric column.
    tests
        Further tests by name, such as ["anova_type", "wald_wild"], or "all".
    pairwise
        Whether to give max-t and Games–Howell intervals for every pair of groups.
    location, trim, dispersion
        As in `manova`. Any but the default adds the PR and BR tests.
    reference, df, check_level, level_runs, alpha, n_resamples, rng
        As in `manova`.

    Returns
    -------
    GroupResult

    Raises
    ------
    InputError
        If the data or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.anova("examples/seedlings.csv", "soil", "height", pairwise=True, rng=1)
    >>> first = result.pairwise.iloc[0]
    >>> print(first["group"], first["minus"], round(first["estimate"], 2), first["reject"])
    clay loam -0.56 False
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read(
        "anova", settings, location, trim, dispersion, df, check_level, level_runs, tests, pairwise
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
    """Test that the mean of one sample, or another location, has a given value.

    The answer comes from the recommended test. There may be more responses than rows.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
    responses
        Names of columns, or expressions such as "after - before" for paired data. The default is
        all numeric columns.
    null
        The value to test: one number, or one for each response.
    location, trim, dispersion, df, check_level, level_runs, alpha, n_resamples, rng
        As in `manova`.

    Returns
    -------
    GroupResult
        Its `intervals` are for each response. For several, those of "max_t" hold jointly.

    Raises
    ------
    InputError
        If the data or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.one_sample("examples/seedlings.csv", "height", null=17, rng=1)
    >>> result.tests[result.recommended].reject
    True
    >>> result.intervals.loc[0, ["lower", "upper"]].astype(float).round(1).tolist()
    [17.4, 18.1]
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
