"""What a reader of the group tests needs to be told, and the papers' rules of thumb."""

from waldboot.analysis.groups.choices import Choices
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.samples import Samples
from waldboot.methods.groups.locations import Mean

_LEVELS = (
    "An actual level is the share of rejections in data drawn from these groups, centred so that "
    "their locations agree. It holds if it is within alpha/5 and two standard errors of alpha, "
    "and a verdict needs at least 5/alpha runs. "
    "Small groups show little of their tails, so it is a guide and no guarantee."
)


def explain(findings: Findings, samples: Samples, choices: Choices, reference: str) -> None:
    m, p, note = len(samples.responses), len(samples.labels), findings.notes.append
    if "wilks" in findings.tests:
        note("Wilks' Λ rejects below its cutoff.")
    if "roy" in findings.tests and min(m, p - 1) > 1:
        note("Roy's p-value is a lower bound, so that test rejects too often.")
    if "chen_qin" in findings.tests:
        note("Chen–Qin depends on the origin, so the data are centred at the mean of all rows.")
    if _regions_used(findings, choices) == "identity" and (m > 1 or p > 2):
        units, group = "the units of the responses", f"the reference group, '{reference}'"
        note(
            "PR and BR use C = I, so they depend on "
            f"{' and on '.join([units] * (m > 1) + [group] * (p > 2))}."
        )
    if choices.location != Mean():
        note("The chosen location applies to PR, BR and the shorth. The rest are for means.")
    if choices.level_runs:
        note(_LEVELS)


def warn_of_sizes(findings: Findings, samples: Samples, choices: Choices) -> None:
    m, p, warn = len(samples.responses), len(samples.labels), findings.warnings.append
    smallest, dispersion = min(samples.sizes), _regions_used(findings, choices)
    if "large_sample" in findings.tests and smallest < 20 * m:
        warn(
            f"The large-sample test wants {20 * m:,} rows in each group (20 for each response); "
            f"the smallest has {smallest:,}."
        )
    if dispersion == "bootstrap" and (smallest < 40 * m or sum(samples.sizes) < (m + p) ** 2):
        warn(
            f"The bootstrap dispersion matrix wants {40 * m:,} rows in each group and "
            f"{(m + p) ** 2:,} in all."
        )
    if "bootstrap_cutoff" in findings.tests or dispersion not in (None, "identity", "given"):
        findings.want_resamples(
            50 * m * max(1, p - 1), "a corrected cutoff wants 50 for each contrast"
        )
    else:
        findings.want_resamples(100, "the papers tried no fewer")
    if findings.distances and smallest < 10:
        warn(f"With only {smallest} rows in a sample, bootstrap tests can reject far too often.")


def _regions_used(findings: Findings, choices: Choices) -> str | None:
    """The dispersion of the PR and BR tests, if they ran."""
    return choices.dispersion_name if "bickel_ren" in findings.tests else None
