"""The result of a design: its tables, and what has to be said about them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import ClassVar

import pandas as pd

from waldboot.analysis.designs import profiles, remarks
from waldboot.analysis.designs.computing import Effect
from waldboot.analysis.designs.layout import Layout
from waldboot.analysis.result.base import HypothesisTest, Result
from waldboot.analysis.result.content import Content
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.labels import HEADINGS
from waldboot.analysis.settings import Settings

# The columns that the formats treat as ours, or that CSV joins with those of the estimates.
_RESERVED = (
    *HEADINGS,
    *HypothesisTest.__annotations__,
    *("effect", "df", "test", "method", "region", "recommended", "size_one"),
    *("runs", "failed", "verdict", "table", "key", "value"),
)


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
        Student's interval for that mean alone, from `lower` to `upper`.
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

    formula: str
    responses: list[str]
    between: list[str]
    within: list[str]
    subjects: int | None
    effects: pd.DataFrame
    tests: dict[str, dict[str, HypothesisTest]]  # type: ignore[assignment]
    levels: pd.DataFrame | None
    estimates: pd.DataFrame

    def _content(self) -> Content:
        content = Result._content(replace(self, tests={}))
        content.tables["tests"] = pd.DataFrame(
            {"effect": effect, "test": name, **asdict(test)}
            for effect, tests in self.tests.items()
            for name, test in tests.items()
        )
        return content


def present(
    layout: Layout, formula: str, effects: Sequence[Effect], settings: Settings
) -> DesignResult:
    # Subjects are dropped whole, and the reading has a warning of its own about them.
    findings = Findings(settings, layout.rows, layout.dropped * (not layout.within), layout.reading)
    remarks.explain(findings, layout, effects)
    answer = remarks.answer(findings, layout, effects)
    tests = {effect.name: effect.findings.tests for effect in effects}
    chosen = {remarks.answering(effect) for effect in effects}
    summaries = profiles.summaries(layout, settings.alpha)
    fields = findings.fields()
    fields.update(tests=tests, dropped=layout.dropped)
    return DesignResult(
        title="Repeated measures" if layout.within else "Factorial design",
        formula=formula,
        responses=layout.responses,
        between=[factor.name for factor in layout.between],
        within=[factor.name for factor in layout.within],
        subjects=sum(layout.sizes) if layout.within else None,
        recommended=chosen.pop() if len(chosen) == 1 else None,
        answer=answer,
        effects=pd.DataFrame(map(_answer_row, effects)),
        levels=_levels(effects),
        estimates=profiles.table(layout, summaries, _RESERVED),
        _panels=profiles.panels(layout, summaries, settings.alpha),
        **fields,
    )


def _answer_row(effect: Effect) -> dict[str, object]:
    name = remarks.answering(effect)
    test = effect.findings.tests.get(name or "")
    row = {"effect": effect.name, "df": effect.design.tested.rank, "test": name}
    return row | {"p_value": test and test.p_value, "reject": test and test.reject}


def _levels(effects: Sequence[Effect]) -> pd.DataFrame | None:
    checked = {each.name: each.levels for each in effects if each.levels is not None}
    if not checked:
        return None
    return pd.concat(checked, names=["effect"]).reset_index(level=0).reset_index(drop=True)
