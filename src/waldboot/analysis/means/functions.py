"""The six public functions. Each describes a layout, which is then checked, computed and presented.

The keywords that they share are in `keywords`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from numpy.typing import ArrayLike

from waldboot.analysis.means import groups, results
from waldboot.analysis.means.formula import Formula, read_crossed, read_formula
from waldboot.analysis.means.groups import Responses
from waldboot.analysis.means.keywords import (
    GroupKeywords,
    OneSampleKeywords,
    RepeatedKeywords,
    taking,
)
from waldboot.analysis.means.layout import Layout
from waldboot.analysis.means.options import (
    ANOVA,
    FACTORIAL,
    MANOVA,
    ONE_SAMPLE,
    REPEATED,
    TWO_SAMPLE,
    Options,
)
from waldboot.analysis.means.plan import check
from waldboot.analysis.means.results import DesignResult, GroupResult
from waldboot.analysis.means.side_columns import SideColumns
from waldboot.analysis.means.subjects import named, read_subjects
from waldboot.analysis.means.tests import compute
from waldboot.analysis.settings import checked_point
from waldboot.data.account import explained
from waldboot.data.sources import Data, as_columns
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import listed


@taking(GroupKeywords)
def manova(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    **keywords: Unpack[GroupKeywords],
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
    options = Options.read(MANOVA, keywords)
    return _of_groups(groups.several(data, group, responses, options), options)


@taking(GroupKeywords)
def two_sample(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    **keywords: Unpack[GroupKeywords],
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

    Returns
    -------
    GroupResult
        With one response it has `intervals` for the difference.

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
    options = Options.read(TWO_SAMPLE, keywords)
    layout = groups.several(data, group, responses, options)
    if len(layout.cells) > 2:
        found = f"{len(layout.cells):,} groups ({listed(layout.cells)})"
        raise InputError(f"There are {found}, not two. manova and anova compare more.")
    return _of_groups(layout, options)


@taking(GroupKeywords)
def anova(
    data: Data,
    group: str | ArrayLike | None = None,
    response: str | None = None,
    **keywords: Unpack[GroupKeywords],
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
    options = Options.read(ANOVA, keywords)
    layout = groups.several(data, group, response, options)
    if len(layout.responses) > 1:
        raise InputError(
            f"anova takes one response. Name one of {listed(layout.responses)}, or use manova."
        )
    return _of_groups(layout, options)


@taking(OneSampleKeywords)
def one_sample(
    data: Data,
    responses: Responses = None,
    *,
    null: ArrayLike = 0.0,
    **keywords: Unpack[OneSampleKeywords],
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
    options = Options.read(ONE_SAMPLE, keywords)
    layout = groups.one_sample(data, responses, options)
    return _of_groups(layout, options, checked_point("null value", null, layout.responses))


@taking(GroupKeywords)
def factorial(
    data: Data,
    formula: str,
    **keywords: Unpack[GroupKeywords],
) -> DesignResult:
    """Test the main effects and interactions of crossed factors, whatever the cells' covariances.

    A cell is one combination of the factors' levels. The cells may differ in size, and count
    equally in every effect.

    Parameters
    ----------
    data
        A frame, a dict of columns, a path or what `read` gave, with one row for each case.
    formula
        The responses and the effects to test, as in "y1 + log(y2) ~ a*b". Each name on the right
        is a factor, even if it holds numbers. "a + b" tests the two main effects, "a:b" the
        interaction, and "a*b" all three. A name with spaces or signs goes in `backquotes`.

    Returns
    -------
    DesignResult
        `effects` has one answer for each effect, and `tests[effect][name]` every test.

    Raises
    ------
    InputError
        If a cell has fewer than two complete rows, or the analysis is past a limit.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.factorial("examples/tomatoes.csv", "fruit + sugar ~ variety*water", rng=1)
    >>> result.tests["water"]["recommended"].reject
    True
    """
    options = Options.read(FACTORIAL, keywords)
    columns = as_columns(data)
    side = SideColumns.read(columns, options)
    asked = read_formula(formula, columns, beside=side.names)
    return _of_formula(read_crossed(side, asked), options, asked)


@taking(RepeatedKeywords)
def repeated(
    data: Data,
    formula: str,
    *,
    within: str | Sequence[str] | Mapping[str, Sequence[Any] | None],
    subject: str | Sequence[str] | None = None,
    drop_incomplete: bool = False,
    **keywords: Unpack[RepeatedKeywords],
) -> DesignResult:
    """Test the effects of between- and within-subject factors, without assuming sphericity.

    Every subject is measured at each visit, which is one combination of the within-subject
    factors' levels. Each group of subjects may have a covariance matrix of its own.

    Parameters
    ----------
    data
        A frame, a dict of columns, a path or what `read` gave. If the within-subject factors are
        columns, it is in long form, with a row for each visit of each subject. Otherwise it is in
        wide form, with a row for each subject.
    formula
        The responses and the effects to test, as in `factorial`: "y ~ group*time". In wide form
        the left lists a column for each visit, "before + after ~ group*time", or gives the stem
        of columns such as y_1 and y_2.
    within
        The names of the within-subject factors. The formula's other factors are between subjects.
        In wide form a dict may give each one's levels. Listed columns then hold every visit of
        one response before those of the next, with the last factor changing fastest.
    subject
        The column that tells the subjects apart, or several that do so together. The wide form
        needs none.
    drop_incomplete
        Leave out the subjects that lack a visit, with a warning, and do not refuse the data.

    Returns
    -------
    DesignResult
        `effects` has one answer for each effect, and `tests[effect][name]` every test.

    Raises
    ------
    InputError
        If a subject lacks a visit, has one twice or is in two groups, if a group has fewer than
        two subjects, or if the analysis is past a limit.

    Examples
    --------
    >>> import waldboot
    >>> model = "grip ~ therapy*week"
    >>> long = waldboot.repeated("examples/grip.csv", model, subject="id", within="week", rng=1)
    >>> long.tests["therapy:week"]["recommended"].reject
    True
    >>> wide = waldboot.repeated("examples/grip-wide.csv", model, within="week", rng=1)
    >>> wide.tests == long.tests
    True
    """
    options = Options.read(REPEATED, keywords)
    columns = as_columns(data)
    subjects = [] if subject is None else named(subject, columns)
    side = SideColumns.read(columns, options)
    asked = read_formula(formula, columns, subjects, side.names)
    layout = read_subjects(columns, asked, subjects, within, drop_incomplete, side)
    return _of_formula(layout, options, asked)


def _of_groups(layout: Layout, options: Options, null: Array | None = None) -> GroupResult:
    with explained(layout.reading):
        plan = check(layout, options, null=null)
        return results.of_groups(plan, compute(plan))


def _of_formula(layout: Layout, options: Options, formula: Formula) -> DesignResult:
    with explained(layout.reading):
        plan = check(layout, options, formula.effects)
        return results.of_formula(plan, compute(plan), formula.text)
