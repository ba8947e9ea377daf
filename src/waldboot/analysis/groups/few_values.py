"""Warns of responses with too few distinct values for the methods that resample rows.

A constant resample has no standard error, and so counts as more extreme than any data. If 1 of 20
cases succeeds in one group and 19 of 20 in another, 13% of the resamples are constant in both, and
the recommended test's p-value is about 0.13.
"""

from collections.abc import Sequence

import numpy as np

from waldboot.analysis.groups.samples import Samples
from waldboot.methods.arrays import Array

_FEWEST_ROWS = 5  # with fewer in a group, the recommended test draws normal rows
_ENOUGH_FOR_TWO_VALUES = 20  # rows in each group
_SHARE_OF_ALPHA = 0.2
_GLANCE = 64  # rows


def resamples_rows(test: str | None, sizes: Sequence[int]) -> bool:
    return test == "recommended" and min(sizes) >= _FEWEST_ROWS


def worst(groups: Sequence[Array], needed: int, alpha: float) -> int | None:
    """The response whose resamples are most often constant in `needed` groups, if that matters."""
    chances = chance_of_constants(groups, needed)
    return int(chances.argmax()) if chances.max() > _SHARE_OF_ALPHA * alpha else None


def caution(subject: str, harms: Sequence[str]) -> str:
    return (
        f"{subject} so few distinct values that resamples are often constant, and those count as "
        f"more extreme than any data. So {', and '.join(harms)}. For such data prefer a method for "
        "counts or ranks."
    )


def of_two_values(samples: Samples, test: str | None) -> list[str]:
    sizes = samples.sizes
    if len(sizes) < 2 or min(sizes) >= _ENOUGH_FOR_TWO_VALUES or not resamples_rows(test, sizes):
        return []
    whole = np.concatenate(samples.values, axis=-1)
    least, most = whole.min(axis=-1, keepdims=True), whole.max(axis=-1, keepdims=True)
    if not (found := ((whole == least) | (whole == most)).all(axis=-1)).any():
        return []
    return [
        f"'{samples.responses[found.argmax()]}' takes only two values, and a group has only "
        f"{min(sizes)} rows. On such data this test can miss even a large difference, so prefer a "
        "method for counts, such as an exact test."
    ]


def chance_of_constants(groups: Sequence[Array], needed: int) -> Array:
    """For each response, that its resamples are constant in at least `needed` of the groups."""
    fewer = np.zeros((needed, len(groups[0])))  # the chances of 0, 1, … constant groups so far
    fewer[0] = 1
    for chance in map(_chance_of_constant, groups):
        one_more = fewer[:-1] * chance
        fewer *= 1 - chance
        fewer[1:] += one_more
    return 1 - fewer.sum(axis=0)


def _chance_of_constant(values: Array) -> Array:
    """The sum of (c/n)ⁿ over the counts c of the distinct values, for each row of (m, n).

    A long row is passed over unless most of its first values repeat. It then has at least 16
    values besides its commonest, and a chance of about e⁻¹⁶ at most.
    """
    (m, n), first = values.shape, values[:, : _GLANCE + 1]
    tied = (n <= _GLANCE) | ((first[:, 1:] == first[:, :-1]).mean(axis=-1) > 0.5)
    ordered, places, chances = np.sort(values[tied]), np.arange(1, n), np.zeros(m)
    starts = np.maximum.accumulate(places * (ordered[:, 1:] != ordered[:, :-1]), axis=-1)
    steps = np.diff((np.arange(n + 1) / n) ** n)  # what each further copy of a value adds
    chances[tied] = steps[0] + steps[places - starts].sum(axis=-1)
    return chances
