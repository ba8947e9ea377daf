"""Reasons to doubt a test of means, in one-way and in crossed designs alike."""

import numpy as np
import pandas as pd
import scipy

from waldboot.analysis.samples import Samples
from waldboot.methods.arrays import Array, Flags
from waldboot.presentation.wording import listed

_SMALL_GROUP = 50
_LARGE_SPREAD = 1.5  # times the standard deviation of the other groups
_SKEWED = 0.8


def of_constants(samples: Samples) -> list[str]:
    flat = samples.constant & ~samples.constant.all(axis=0)
    if not flat.any():
        return []
    group, response = np.argwhere(flat)[0]
    return [
        f"'{samples.responses[response]}' is constant in group '{samples.labels[group]}', so its "
        "value there counts as free of error. If other values could have occurred, the p-value "
        "may be far too small."
    ]


def of_level(levels: pd.DataFrame | None, name: str) -> list[str]:
    if levels is None:
        return []
    row = levels.set_index("test").loc[name].to_dict()
    if row["verdict"] not in ("liberal", "conservative"):
        return []
    return [
        f"In the level check this test rejected a true null in {row['actual_level']:.1%} of the "
        f"runs, so its p-value is too {'small' if row['verdict'] == 'liberal' else 'large'}."
    ]


def of_skewness(samples: Samples) -> list[str]:
    """Where a small group decides the error of a comparison, nothing cancels its skewness.

    A small sample often hides its own long tail, so skewness of all the groups together counts too.
    """
    sizes = np.array(samples.sizes)
    small = (sizes < _SMALL_GROUP) & (sizes <= sizes.mean())
    if not small.any():
        return []
    moments = [_moments((each - each[:, :1]) / samples.units) for each in samples.values]
    variances, skewness = map(np.array, zip(*moments, strict=True))
    together = _beyond_chance(np.average(skewness, axis=0, weights=sizes), sizes.sum())
    for group in sorted(np.flatnonzero(small), key=lambda each: sizes[each]):
        own = _beyond_chance(skewness[group], sizes[group], small.sum())
        found = (together | own) & (variances[group] > 0)
        if len(sizes) > 1:
            others = np.delete(sizes - 1, group) @ np.delete(variances, group, axis=0)
            others /= np.delete(sizes - 1, group).sum()
            found &= variances[group] >= _LARGE_SPREAD**2 * others
        if found.any():
            names = listed((f"'{samples.responses[each]}'" for each in np.flatnonzero(found)), 3)
            where = f"there are only {sizes[group]} rows"
            if len(sizes) > 1:
                where = (
                    f"group '{samples.labels[group]}' is small ({sizes[group]} rows) with a large "
                    "spread"
                )
            return [
                f"The values of {names} are skewed, and {where}. On such data any test of means "
                "can reject too often, so do not rely on a p-value just below the level."
            ]
    return []


def _moments(values: Array) -> tuple[Array, Array]:
    """Each row's variance and its skewness, which is 0 if it has none."""
    n, centred = values.shape[-1], values - values.mean(axis=-1, keepdims=True)
    variance = np.vecdot(centred, centred) / (n - 1)
    centred /= np.sqrt(np.where(variance > 0, variance, 1))[:, None]
    cubes = np.vecdot(centred**2, centred)
    return variance, cubes * n / ((n - 1) * (n - 2)) if n > 2 else np.zeros_like(cubes)


def _beyond_chance(skewness: Array, n: int, groups: int = 1) -> Flags:
    """Marked, and more than so many groups of normal responses show in 5% of data sets."""
    if n < 4:
        return np.zeros(len(skewness), dtype=bool)
    error = np.sqrt(6 * n / (n - 2) * (n - 1) / (n + 1) / (n + 3))
    z = -scipy.special.ndtri(0.025 / (len(skewness) * groups))
    return np.abs(skewness) > max(_SKEWED, z * error)
