"""Settles, before any work, whether an analysis makes sense and is within the limits."""

from dataclasses import dataclass

from waldboot.analysis.groups.choices import Choices
from waldboot.analysis.samples import Samples
from waldboot.analysis.settings import check_matrix
from waldboot.data import limits
from waldboot.data.columns import tidy_name
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.needs import Outline
from waldboot.presentation.wording import counted, listed, suggestion

_MOST_LEVEL_OPERATIONS = 1e14  # runs × values × resamples: about an hour for means
_MOST_COMPARISONS = 100_000
_MOST_RESAMPLED_COMPARISONS = 1e10  # about a minute


@dataclass(frozen=True)
class Plan:
    """What is to be computed.

    Attributes
    ----------
    order
        The positions of the groups, with the reference group last.
    null
        The location that a single sample is tested against.
    """

    samples: Samples
    choices: Choices
    design: Outline
    order: list[int]
    null: Array | None

    @property
    def conventions(self) -> Conventions:
        return self.design.conventions

    @property
    def reference(self) -> str:
        return self.samples.labels[self.order[-1]]


def check(samples: Samples, choices: Choices, reference: object, null: Array | None) -> Plan:
    m, p, resamples = len(samples.responses), len(samples.labels), choices.settings.n_resamples
    _check_layout(samples, choices)
    limits.check_replicates(m * p, resamples)
    limits.check("runs", choices.level_runs, limits.RESAMPLES)
    limits.check(
        "runs × values × resamples",
        choices.level_runs * m * sum(samples.sizes) * resamples,
        _MOST_LEVEL_OPERATIONS,
        "Check the level with fewer runs or resamples.",
    )
    if choices.pairwise:
        _check_comparisons(m * p * (p - 1) // 2, resamples)
    check_matrix(choices.dispersion, m * max(1, p - 1))
    last, conventions = _position(reference, samples.labels), choices.conventions(m, samples.sizes)
    design = Outline(
        m, samples.sizes, conventions, samples.labels, samples.responses, samples.constant
    )
    order = [*range(last), *range(last + 1, p), last]
    return Plan(samples, choices, design, order, null)


def _check_layout(samples: Samples, choices: Choices) -> None:
    groups = f"{counted(len(samples.labels), 'group')} ({listed(samples.labels)})"
    if choices.layout != "one_sample" and len(samples.labels) < 2:
        cause = f"There is only {groups}, and so nothing to compare."
        raise InputError(" ".join([cause, *samples.reading.warnings]))
    if choices.layout == "two_sample" and len(samples.labels) > 2:
        raise InputError(f"There are {groups}, not two. manova and anova compare more.")
    if choices.layout == "anova" and len(samples.responses) > 1:
        raise InputError(
            f"anova takes one response. Name one of {listed(samples.responses)}, or use manova."
        )


def _check_comparisons(count: int, resamples: int) -> None:
    limits.check("pairwise comparisons", count, _MOST_COMPARISONS, "Name fewer responses.")
    advice = f"Use at most {_MOST_RESAMPLED_COMPARISONS // count:,.0f} resamples."
    limits.check("comparisons × resamples", count * resamples, _MOST_RESAMPLED_COMPARISONS, advice)


def _position(reference: object, labels: list[str]) -> int:
    """Of the reference group, which by default is the last."""
    if reference is None:
        return len(labels) - 1
    name = tidy_name(
        int(reference) if isinstance(reference, float) and reference.is_integer() else reference
    )
    if name not in labels:
        raise InputError(f"There is no group '{name}'. {suggestion(name, labels)}")
    return labels.index(name)
