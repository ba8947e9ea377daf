"""The work behind the four analyses of groups: their tests, intervals and estimates."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from waldboot.analysis import group_remarks, level_check, limits, panels
from waldboot.analysis.battery import REGION_TESTS, Battery, Choices, check_matrix
from waldboot.analysis.findings import Findings, interval_table
from waldboot.analysis.results import Result
from waldboot.analysis.samples import Samples
from waldboot.analysis.settings import Settings
from waldboot.methods import intervals, resampling, t_intervals
from waldboot.methods.arrays import Array, SingularError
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
    group_remarks.explain(findings, samples, choices, samples.labels[last])
    group_remarks.warn_of_sizes(findings, samples, choices)

    difference = levels = None
    if choices.layout == "two_sample" and m == 1:
        name = " − ".join(samples.labels[group] for group in order)
        difference = interval_table([name], _intervals(battery, choices, findings), unit)
    if level_runs:
        levels = level_check.actual_levels(
            scaled, choices, list(findings.tests), settings, level_runs
        )
        findings.notes.append(group_remarks.LEVELS)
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


def _explained(name: str, battery: Battery, samples: Samples, choices: Choices) -> WaldTest:
    """The test, or a reason in the user's terms why there is none."""
    matrices = dict.fromkeys(REGION_TESTS, choices.dispersion_name) | {"large_sample": "per_group"}
    matrix = matrices.get(name, "pooled")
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


def _intervals(
    battery: Battery, choices: Choices, findings: Findings
) -> dict[str, tuple[Array, intervals.Interval]]:
    groups, sample = battery.means, battery.resampled
    alpha, level = choices.alpha, battery.level("pooled")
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
