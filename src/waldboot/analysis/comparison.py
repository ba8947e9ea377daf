"""The work behind the four analyses of groups: their tests, intervals, remarks and plots."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from waldboot.analysis import level_check, limits, panels
from waldboot.analysis.battery import REGION_TESTS, Battery, Choices, check_matrix
from waldboot.analysis.findings import Findings, interval_table
from waldboot.analysis.results import Result
from waldboot.analysis.samples import Samples
from waldboot.analysis.settings import Settings
from waldboot.methods import intervals, resampling, t_intervals
from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.locations import Mean
from waldboot.methods.regions import WaldTest

_TITLES = {
    "one_sample": "One-sample tests",
    "two_sample": "Two-sample tests",
    "manova": "One-way MANOVA",
    "anova": "One-way ANOVA",
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GroupResult(Result):
    """`intervals` is there for two groups and one response, and `levels` after `check_level`."""

    responses: list[str]
    sizes: dict[str, int] | None
    reference: str | None
    null: list[float] | None
    location: str
    dispersion: str
    intervals: pd.DataFrame | None
    levels: pd.DataFrame | None
    estimates: pd.DataFrame


def compare(
    samples: Samples,
    choices: Choices,
    settings: Settings,
    *,
    level_runs: int,
    reference: object = None,
    null: Array | None = None,
) -> GroupResult:
    m, p, unit = len(samples.responses), len(samples.labels), samples.unit
    limits.check_replicates(m * p, settings.n_resamples)
    level_check.check_cost(level_runs, m * sum(samples.sizes), settings.n_resamples)
    check_matrix(choices.dispersion, m * max(1, p - 1))

    last = samples.position(reference)
    order = [*range(last), *range(last + 1, p), last]
    counts = [settings.weights(resampling.counts, n) for n in samples.sizes]
    origin = samples.values[last][:, :1] if null is None else null[:, None]
    scaled = [(samples.values[group] - origin) / unit for group in order]
    battery = Battery(scaled, [counts[group] for group in order], choices)

    findings = Findings(settings, sum(samples.sizes), samples.dropped, samples.remarks)
    fixed = choices.dispersion_name in ("identity", "given")
    for name in choices.tests:
        test = partial(_explained, name, battery, samples, choices)
        findings.attempt(name, test, unit if fixed and name in REGION_TESTS else 1.0)
    findings.require_a_test()
    _remark(findings, samples, choices, samples.labels[last])

    difference = levels = None
    if choices.layout == "two_sample" and m == 1:
        name = " − ".join(samples.labels[group] for group in order)
        difference = interval_table([name], _intervals(battery, choices, findings), unit)
    if level_runs:
        levels = level_check.actual_levels(
            scaled, choices, list(findings.tests), settings, level_runs
        )
        findings.notes.append(_LEVELS_NOTE)
    return GroupResult(
        title=_TITLES[choices.layout],
        responses=samples.responses,
        sizes=dict(zip(samples.labels, samples.sizes, strict=True)) if p > 1 else None,
        reference=samples.labels[last] if p > 1 else None,
        null=None if null is None else null.tolist(),
        location=choices.location_name,
        dispersion=choices.dispersion_name,
        intervals=difference,
        levels=levels,
        estimates=_estimates(samples, choices),
        _panels=[*panels.groups(samples, null), *panels.distances(findings.distances)],
        **findings.fields(),
    )


_LEVELS_NOTE = (
    "An actual level is the share of rejections in data drawn from these groups, centred so that "
    "their locations agree. It holds if it is within alpha/5 and two standard errors of alpha. "
    "Small groups show little of their tails, so it is a guide and no guarantee."
)


def _explained(name: str, battery: Battery, samples: Samples, choices: Choices) -> WaldTest:
    """The test, or a reason in the user's terms why there is none."""
    matrix = (
        choices.dispersion_name
        if name in REGION_TESTS
        else "per_group"
        if name == "large_sample"
        else "pooled"
    )
    if name in ("welch", "modified_welch"):
        samples.require_spread(len(samples.labels))
    elif matrix == "diagonal":
        samples.require_spread(max(1, len(samples.labels) - 1))
    elif matrix not in ("identity", "given"):
        samples.require_inverse(per_group=matrix == "per_group")
    try:
        return battery.test(name)
    except SingularError as error:
        raise samples.why_singular(error) from None


def _remark(findings: Findings, samples: Samples, choices: Choices, reference: str) -> None:
    m, p, n, ran = len(samples.responses), len(samples.labels), sum(samples.sizes), findings.tests
    g, smallest, regions = m * max(1, p - 1), min(samples.sizes), "bickel_ren" in findings.tests
    if "roy" in ran:
        findings.notes.append("Wilks' Λ rejects below its cutoff.")
        if min(m, p - 1) > 1:
            findings.notes.append("Roy's p-value is a lower bound, so that test rejects too often.")
    if regions and choices.dispersion_name == "identity":
        depend = ["the units of the responses"] * (m > 1) + [
            f"the reference group, '{reference}'"
        ] * (p > 2)
        if depend:
            findings.notes.append(
                f"PR and BR use C = I, so they depend on {' and on '.join(depend)}."
            )
    if choices.location != Mean():
        findings.notes.append(
            "The chosen location applies to PR, BR and the shorth. The rest are for means."
        )

    if "large_sample" in ran and smallest < 20 * m:
        findings.warnings.append(
            f"The large-sample test wants {20 * m:,} rows in each group (20 for each response); "
            f"the smallest has {smallest:,}."
        )
    if (
        regions
        and choices.dispersion_name == "bootstrap"
        and (smallest < 40 * m or n < (m + p) ** 2)
    ):
        findings.warnings.append(
            f"The bootstrap dispersion matrix wants {40 * m:,} rows in each group and "
            f"{(m + p) ** 2:,} in all."
        )
    if "bootstrap_cutoff" in ran or (
        regions and choices.dispersion_name not in ("identity", "given")
    ):
        findings.want_resamples(50 * g, "a corrected cutoff wants 50 for each contrast")
    else:
        findings.want_resamples(100, "the papers tried no fewer")
    if findings.distances and smallest < 10:
        findings.warnings.append(
            f"With only {smallest} rows in a sample, bootstrap tests can reject far too often."
        )


def _intervals(
    battery: Battery, choices: Choices, findings: Findings
) -> dict[str, tuple[Array, intervals.Interval]]:
    groups, alpha, sample, level = (
        battery.means,
        choices.alpha,
        battery.resampled,
        battery.level("pooled"),
    )
    of_means = {
        "pooled": t_intervals.pooled_interval(groups, alpha),
        "bootstrap_pooled": intervals.bickel_ren_interval(battery.resampled_means, level),
    }
    if sum(groups.sizes) > 4:
        of_means["modified_pooled"] = t_intervals.modified_pooled_interval(groups, alpha)
    else:
        findings.not_run["modified_pooled"] = "four rows leave it no degrees of freedom"
    of_means["welch"] = t_intervals.welch_interval(
        groups, alpha, whole_df=choices.df == "dissertation"
    )
    located = {
        "shorth": intervals.shorth_interval(
            sample, intervals.shorth_count(alpha, sample.n_resamples)
        ),
        "prediction_region": intervals.prediction_interval(sample, level),
        "bickel_ren": intervals.bickel_ren_interval(sample, level),
    }
    found = {name: (groups.contrasts, each) for name, each in of_means.items()}
    return found | {name: (sample.estimate, each) for name, each in located.items()}


def _estimates(samples: Samples, choices: Choices) -> pd.DataFrame:
    parts = [
        pd.DataFrame(
            {
                "response": samples.responses,
                "group": label,
                "estimate": choices.location.estimate(values)[:, 0],
                "sd": (values / samples.unit).std(axis=-1, ddof=1) * samples.unit,
            }
        )
        for label, values in zip(samples.labels, samples.values, strict=True)
    ]
    table = pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)
    return table if len(parts) > 1 else table.drop(columns="group")
