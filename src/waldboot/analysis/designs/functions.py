"""The public functions for factorial and repeated-measures designs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from waldboot.analysis import level_check
from waldboot.analysis.designs.computing import compute
from waldboot.analysis.designs.crossed import read_crossed
from waldboot.analysis.designs.formula import read_formula
from waldboot.analysis.designs.presenting import DesignResult, present
from waldboot.analysis.designs.subjects import named, read_subjects
from waldboot.analysis.settings import RESAMPLES, Rng, Settings, checked_choice, names_of_tests
from waldboot.data.sources import Data, as_columns
from waldboot.errors import InputError
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.catalogue import RELEASED_GENERAL


def factorial(
    data: Data,
    formula: str,
    *,
    tests: str | Sequence[str] | None = None,
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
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
    tests
        The names of the tests to give beside the recommended one. The default is all that apply.
    check_level, level_runs
        Simulate the actual level of each test of each effect, on so many data sets like these.
    alpha
        The nominal level of each effect's test.
    n_resamples
        The number of resamples of each bootstrap.
    rng
        A seed or a numpy generator. Without it a seed is drawn, and the result gives it.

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
    settings, chosen = Settings(alpha, n_resamples, rng), _tests(tests)
    runs = level_check.runs_asked(check_level, level_runs)
    columns = as_columns(data)
    asked = read_formula(formula, columns)
    layout = read_crossed(columns, asked)
    return present(
        layout, formula, compute(layout, asked.effects, chosen, settings, runs), settings
    )


def repeated(
    data: Data,
    formula: str,
    *,
    within: str | Sequence[str] | Mapping[str, Sequence[Any] | None],
    subject: str | Sequence[str] | None = None,
    drop_incomplete: bool = False,
    tests: str | Sequence[str] | None = None,
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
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
    tests
        The names of the tests to give beside the recommended one. The default is all that apply.
    check_level, level_runs
        Simulate the actual level of each test of each effect, on so many data sets like these.
    alpha
        The nominal level of each effect's test.
    n_resamples
        The number of resamples of each bootstrap.
    rng
        A seed or a numpy generator. Without it a seed is drawn, and the result gives it.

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
    settings, chosen = Settings(alpha, n_resamples, rng), _tests(tests)
    runs = level_check.runs_asked(check_level, level_runs)
    columns = as_columns(data)
    subjects = [] if subject is None else named(subject, columns)
    asked = read_formula(formula, columns, subjects)
    layout = read_subjects(columns, asked, subjects, within, drop_incomplete)
    return present(
        layout, formula, compute(layout, asked.effects, chosen, settings, runs), settings
    )


def _tests(given: str | Sequence[str] | None) -> list[str]:
    general = catalogue.general_tests()
    names = (
        RELEASED_GENERAL
        if given is None
        else [each.replace("-", "_") for each in names_of_tests(given)]
    )
    for name in names:
        if name in catalogue.entries() and name not in general:
            raise InputError(
                f"The test '{name}' only compares the groups of one factor. The tests of an "
                f"effect are {', '.join(general)}."
            )
    chosen = {"recommended", *(checked_choice("test", name, [*general, "all"]) for name in names)}
    return [name for name in general if name in chosen or "all" in chosen]
