"""What the tests of means return: the released form for groups, and that for a formula."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

import pandas as pd

from waldboot.analysis.means import contrasts, estimates, notes, panels
from waldboot.analysis.means.answer import answer, results_sentence
from waldboot.analysis.means.layout import Layout
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.tests import Computed, Tested
from waldboot.analysis.means.view import view_of
from waldboot.analysis.result.base import HypothesisTest, Result
from waldboot.analysis.result.content import Content
from waldboot.analysis.result.labels import HEADINGS
from waldboot.methods.groups import catalogue

# The columns that the formats treat as ours, or that CSV joins with those of the estimates.
_RESERVED = (
    *HEADINGS,
    *HypothesisTest.__annotations__,
    *("effect", "df", "test", "method", "region", "recommended", "size_one"),
    *("runs", "failed", "verdict", "table", "key", "value"),
)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GroupResult(Result):
    """What `manova`, `two_sample`, `anova` and `one_sample` return. It has all that `Result` has.

    Attributes
    ----------
    results_sentence
        For a paper: the decision, and the size and direction of the effect or of the contrasts.
    responses, sizes, reference
        The names of the responses, each group's number of rows, and the reference group.
    null
        For one sample, the value against which each response is tested.
    location, dispersion
        What the PR and BR tests compare, and by which matrix.
    covariance_test
        The `statistic`, `df` and `p_value` of Box's M, if each group's covariance matrix has an
        inverse. It describes how far those matrices differ, and no test is chosen by it.
    contrasts
        On request, a row for each `response`, `contrast` and place `by` of one family. It has the
        `weights` as a dict from each level, the `estimate`, its `se`, the simultaneous interval
        from `lower` to `upper`, the adjusted `p_value`, and whether to `reject`.
    alternative, margin
        The side of the contrasts, and for each response their margin, if they have one.
    pairwise
        On request, a row for each `response`, pair of groups and `method`. It has the `estimate`
        of the mean of `group` less that of `minus`, its `se`, the simultaneous interval from
        `lower` to `upper`, the adjusted `p_value`, whether to `reject`, and the `standardized`
        difference with its interval.
    intervals
        For one sample, and for `two_sample` with one response, a row for each `parameter` and
        `method`.
    levels
        After `check_level`, how often each test rejected a true null.
    estimates
        The location and standard deviation of each response in each group, and for a mean
        Student's interval for it alone, from `lower` to `upper`. With covariates these are
        adjusted, and there are the mean's `se` and its `unadjusted` value too.
    covariates
        For each `covariate`, or each `category` of one, the value that the means are `adjusted_to`.
    cluster, clusters
        The column that tells clusters apart, and their number. `sizes` then counts clusters, and
        `n` still rows.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.manova("examples/seedlings.csv", "soil", rng=1)
    >>> result.sizes
    {'clay': 45, 'loam': 45, 'sand': 15}
    >>> result.covariance_test["df"]
    12
    """

    results_sentence: str | None = None
    responses: list[str]
    sizes: dict[str, int] | None
    reference: str | None
    null: list[float] | None
    location: str
    dispersion: str
    covariance_test: dict[str, float] | None = None
    alternative: str | None = None
    margin: list[float] | None = None
    contrasts: pd.DataFrame | None = None
    pairwise: pd.DataFrame | None = None
    intervals: pd.DataFrame | None
    levels: pd.DataFrame | None
    estimates: pd.DataFrame
    covariates: pd.DataFrame | None = None
    cluster: str | None = None
    clusters: int | None = None


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DesignResult(Result):
    """What `factorial` and `repeated` return. It has the attributes of `Result` too.

    Attributes
    ----------
    effects
        The answer for each effect: its degrees of freedom `df`, the `test` that gives the answer,
        its `p_value` and whether it rejects.
    tests
        Every test of every effect, as `tests[effect][name]`. An interaction is named "a:b".
    not_run
        For each test that could not run, the reason, with the effects if it is not all of them.
    estimates
        For each response, cell and visit: the size `n`, the mean `estimate`, the `sd`, and
        Student's interval for that mean alone, from `lower` to `upper`. Another `location` takes
        the mean's place, and has no interval.
    results_sentence, contrasts, alternative, margin, pairwise, covariates, cluster, clusters
        As in `GroupResult`.
    levels
        After `check_level`, the actual level of each test of each effect.
    formula, responses, between, within
        What was asked, and the names of the responses and of both kinds of factor.
    subjects
        How many were used, if there are repeated measures.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.factorial("examples/tomatoes.csv", "fruit ~ variety*water", rng=1)
    >>> list(result.effects["effect"])
    ['variety', 'water', 'variety:water']
    >>> result.tests["water"]["johansen"].reject
    True
    """

    _MAIN_TABLE: ClassVar[str] = "effects"

    results_sentence: str | None = None
    formula: str
    responses: list[str]
    between: list[str]
    within: list[str]
    subjects: int | None
    effects: pd.DataFrame
    tests: dict[str, dict[str, HypothesisTest]]  # type: ignore[assignment]
    alternative: str | None = None
    margin: list[float] | None = None
    contrasts: pd.DataFrame | None = None
    pairwise: pd.DataFrame | None = None
    levels: pd.DataFrame | None
    estimates: pd.DataFrame
    covariates: pd.DataFrame | None = None
    cluster: str | None = None
    clusters: int | None = None

    def _content(self) -> Content:
        content = Result._content(replace(self, tests={}))
        rows = [
            {"effect": effect, "test": name, **asdict(test)}
            for effect, tests in self.tests.items()
            for name, test in tests.items()
        ]
        if any(row["test"] in catalogue.RELEASED for row in rows[:1]):
            # What "all" has gained comes last, so that the released rows keep their places.
            rows.sort(key=lambda row: row["test"] not in catalogue.RELEASED)
        content.tables["tests"] = pd.DataFrame(rows)
        return content


def of_groups(plan: Plan, computed: Computed) -> GroupResult:
    layout, options, [tested] = plan.layout, plan.options, computed.tested
    means = estimates.means_of(layout, options.settings.alpha)
    located = estimates.of_groups(layout, options.location, means)
    return GroupResult(
        sizes=dict(zip(layout.cells, layout.sizes, strict=True)) if layout.between else None,
        reference=plan.reference if layout.between else None,
        null=None if plan.null is None else plan.null.tolist(),
        location=options.location_name,
        dispersion=options.dispersion_name,
        covariance_test=computed.covariance_test,
        intervals=computed.intervals,
        levels=_joined([tested.levels, computed.contrast_levels]),
        _panels=panels.of_groups(plan, computed, means),
        **_of_any_layout(plan, computed, tested.findings.tests, located),
    )


def of_formula(plan: Plan, computed: Computed, formula: str) -> DesignResult:
    layout, options = plan.layout, plan.options
    means = estimates.means_of(layout, options.settings.alpha)
    located = estimates.of_cells(layout, options.location, means, _RESERVED)
    tests = {each.effect.name: each.findings.tests for each in computed.tested}
    return DesignResult(
        formula=formula,
        between=[factor.name for factor in layout.between],
        within=[factor.name for factor in layout.within],
        subjects=layout.cases if layout.within else None,
        effects=pd.DataFrame(map(_answer_row, computed.tested)),
        levels=_levels(computed),
        _panels=panels.of_formula(plan, computed, means),
        **_of_any_layout(plan, computed, tests, located),
    )


def _of_any_layout(
    plan: Plan, computed: Computed, tests: object, located: pd.DataFrame
) -> dict[str, Any]:
    findings = notes.gathered(plan, computed)
    answering = {each.answering for each in computed.tested}
    of_contrasts = _of_contrasts(plan, computed)
    view = view_of(plan, computed, findings, of_contrasts.get("pairwise"))
    return {
        **findings.fields(unsaid=view.brief.left_out if view.brief else ()),
        **of_contrasts,
        **_of_side_columns(plan.layout),
        "title": plan.title,
        "dropped": plan.layout.dropped,
        "responses": plan.layout.responses,
        "tests": tests,
        "recommended": answering.pop() if len(answering) == 1 else None,
        "answer": answer(plan, computed, findings),
        "results_sentence": results_sentence(plan, computed, located),
        "estimates": located,
        "_view": view,
    }


def _of_contrasts(plan: Plan, computed: Computed) -> dict[str, Any]:
    if (family := plan.family) is None:
        return {}
    pairs = contrasts.pairwise_table(family, computed.compared) if plan.options.pairwise else None
    return {
        "pairwise": pairs,
        "contrasts": contrasts.contrast_table(family, computed.compared),
        "alternative": None if family.only_pairwise else family.alternative,
        "margin": None if family.margin is None else family.margin.tolist(),
    }


def _of_side_columns(layout: Layout) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if clusters := layout.clusters:
        found |= {"cluster": clusters.name, "clusters": len(clusters.sizes)}
    if covariates := layout.covariates:
        terms = pd.DataFrame(covariates.terms, columns=["covariate", "category"], dtype=object)
        found["covariates"] = terms.assign(adjusted_to=covariates.centres)
    return found


def _answer_row(tested: Tested) -> dict[str, object]:
    effect, test = tested.effect, tested.findings.tests.get(tested.answering or "")
    row = {"effect": effect.name, "df": effect.hypothesis.rank, "test": tested.answering}
    return row | {"p_value": test.p_value if test else None, "reject": tested.rejects}


def _levels(computed: Computed) -> pd.DataFrame | None:
    named = [(each.effect.name, each.levels) for each in computed.tested]
    named.append(("contrasts", computed.contrast_levels))
    return _joined([x.assign(effect=name)[["effect", *x]] for name, x in named if x is not None])


def _joined(tables: Sequence[pd.DataFrame | None]) -> pd.DataFrame | None:
    given = [each for each in tables if each is not None]
    return pd.concat(given, ignore_index=True) if given else None
