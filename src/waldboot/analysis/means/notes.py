"""The notes and warnings that stand below the tables, among them the papers' rules of thumb."""

from collections.abc import Collection, Sequence

import numpy as np

from waldboot.analysis.means.family import Family
from waldboot.analysis.means.layout import Clusters, Covariates, Layout
from waldboot.analysis.means.options import REGIONS
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.tests import Computed, Tested
from waldboot.analysis.result.answers import confidence
from waldboot.analysis.result.findings import Findings
from waldboot.presentation.wording import listed

_FEW_FOR_A_BOOTSTRAP = 10  # rows
_MOST_CODES = 10  # whole numbers in a row, which may stand for categories

_LEVELS = (
    "An actual level is the share of rejections in data drawn from these groups, centred so that "
    "the null is true. It holds if it is within alpha/5 and two standard errors of alpha, "
    "and a verdict needs at least 5/alpha runs. "
    "Small groups show little of their tails, so it is a guide and no guarantee."
)
_OF_RESIDUALS = " The covariates stay as they are, and each group's residuals are drawn."


def gathered(plan: Plan, computed: Computed) -> Findings:
    """What is to be said of the whole analysis. The tests stay with their effects."""
    layout, tested = plan.layout, computed.tested
    # Subjects are dropped whole, and the reading has a warning of its own about them.
    dropped = 0 if layout.within else layout.dropped
    findings = Findings(plan.options.settings, layout.rows, dropped, layout.reading)
    findings.notes += _of_effects(plan)
    for caution in layout.cautions:
        findings.caution(caution)
    for each in tested:
        findings.notes += each.findings.notes
        findings.warnings += each.findings.warnings
        for said, tests in each.findings.concerning.items():
            findings.concerning.setdefault(said, set()).update(tests)
    if plan.family and computed.compared:
        findings.notes += _of_contrasts(plan.family, findings.alpha)
    if layout.clusters:
        findings.notes.append(_of_clusters(layout, layout.clusters))
    if layout.covariates:
        findings.notes += _of_covariates(layout.covariates)
    if plan.options.of_means:
        findings.notes.append(of_estimates(findings.alpha))
    findings.not_run = _not_run(tested)
    ran = {name for each in tested for name in each.findings.tests}
    resampled = {name for each in tested for name in each.findings.distances}
    _note_tests(findings, plan, ran)
    _warn_of_sizes(findings, plan, ran, resampled)
    return findings


def of_estimates(alpha: float) -> str:
    return f"Each of the estimates has a {confidence(alpha)} t interval, for that mean alone."


def _not_run(tested: Sequence[Tested]) -> dict[str, str]:
    """Each test's reasons, with the effects if it is not all of them."""
    reasons: dict[str, dict[str, list[str]]] = {}
    for each in tested:
        for name, reason in each.findings.not_run.items():
            reasons.setdefault(name, {}).setdefault(reason, []).append(each.effect.name)
    return {
        name: "; ".join(
            f"for {listed(effects)}, {reason}" if len(effects) < len(tested) else reason
            for reason, effects in found.items()
        )
        for name, found in reasons.items()
    }


def _of_effects(plan: Plan) -> list[str]:
    factors, notes = plan.layout.factors, list[str]()
    note = notes.append
    if len(factors) > 1:
        note("Each effect averages over the levels of the other factors, which count equally.")
    if len(plan.effects) < 2 ** len(factors) - 1:
        crossed = "*".join(factor.name for factor in factors)
        note(f"The formula asks for only some effects of {crossed}. No other is assumed absent.")
    if len(plan.effects) > 1:
        note("The effects' p-values are not adjusted for the number of effects.")
    return notes


def _of_contrasts(family: Family, alpha: float) -> list[str]:
    if family.only_pairwise:
        return [
            "Each method's pairwise intervals and p-values are adjusted for all its comparisons. d "
            "is the difference over the root of the mean of the two variances."
        ]
    said = []
    if family.of_equivalence:
        said.append(
            f"Each end of a contrast's interval is a one-sided {confidence(alpha)} bound, so the "
            f"two make a {confidence(2 * alpha)} interval. The p-value is the larger of the two "
            "sides', and to reject is to show equivalence."
        )
    if family.by_sides:
        said.append(
            "The alternative and the margin apply to the contrasts, not to the other tests."
        )
    return said


def _of_clusters(layout: Layout, clusters: Clusters) -> str:
    fewest, most = clusters.sizes.min(), clusters.sizes.max()
    each = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
    means = "means at each visit" if layout.within else "means"
    return (
        f"The {layout.rows:,} rows form {len(clusters.sizes):,} clusters of '{clusters.name}', "
        f"with {each} in each. Their {means} are analysed, so the sizes count clusters, and every "
        "cluster counts equally."
    )


def _of_covariates(covariates: Covariates) -> list[str]:
    said = [
        "The estimates and their SDs are adjusted to the covariates' overall means, with slopes "
        "that all groups share. A category's mean is its share."
    ]
    whole = np.concatenate(covariates.values, axis=-1)
    for (name, level), values in zip(covariates.terms, map(np.unique, whole), strict=True):
        counts_up = values[0] in (0, 1) and (np.diff(values) == 1).all()
        if level is None and counts_up and 2 < len(values) <= _MOST_CODES:
            said.append(
                f"'{name}' is taken as a number. If its values stand for categories, write "
                f"C({name})."
            )
    return said


def _note_tests(findings: Findings, plan: Plan, ran: Collection[str]) -> None:
    options, m, p = plan.options, len(plan.layout.responses), len(plan.layout.cells)
    note = findings.note
    if "wilks" in ran:
        note("Wilks' Λ rejects below its cutoff.", ["wilks"])
    if "roy" in ran and min(m, p - 1) > 1:
        note("Roy's p-value is a lower bound, so that test rejects too often.", ["roy"])
    if "chen_qin" in ran:
        said = "Chen–Qin depends on the origin, so the data are centred at the mean of all rows."
        note(said, ["chen_qin"])
    on = ["the units of the responses"] if m > 1 else []
    on += [f"the reference group, '{plan.reference}'"] if p > 2 else []
    if on and "bickel_ren" in ran and options.dispersion_name == "identity":
        note(f"PR and BR use C = I, so they depend on {' and on '.join(on)}.", REGIONS)
    if not options.of_means:
        said = "The chosen location applies to PR, BR and the shorth. The rest are for means."
        note(said, set(ran) - set(REGIONS))
    if options.level_runs:
        findings.notes.append(_LEVELS + _OF_RESIDUALS if plan.layout.covariates else _LEVELS)


def _warn_of_sizes(
    findings: Findings, plan: Plan, ran: Collection[str], resampled: Collection[str]
) -> None:
    layout, warn = plan.layout, findings.warn
    m, p, smallest = len(layout.responses), len(layout.cells), min(layout.sizes)
    dispersion = plan.options.dispersion_name if "bickel_ren" in ran else None
    if "large_sample" in ran and smallest < 20 * m:
        warn(
            f"The large-sample test wants {20 * m:,} rows in each group (20 for each response); "
            f"the smallest has {smallest:,}.",
            ["large_sample"],
        )
    if dispersion == "bootstrap" and (smallest < 40 * m or sum(layout.sizes) < (m + p) ** 2):
        warn(
            f"The bootstrap dispersion matrix wants {40 * m:,} rows in each group and "
            f"{(m + p) ** 2:,} in all.",
            REGIONS,
        )
    corrected = {"bootstrap_cutoff"} & set(ran)
    if dispersion and not plan.options.fixed_dispersion:
        corrected |= set(REGIONS)
    if corrected:
        rule = "a corrected cutoff wants 50 for each contrast"
        findings.want_resamples(50 * m * max(1, p - 1), rule, corrected)
    if not corrected or set(resampled) - corrected:
        findings.want_resamples(100, "the papers tried no fewer", set(resampled) - corrected)
    if resampled and smallest < _FEW_FOR_A_BOOTSTRAP:
        warn(
            f"With only {smallest} {layout.case}s in a sample, bootstrap tests can reject far too "
            "often.",
            resampled,
        )
