"""The papers' formulas, written slowly for one data set, with observations in rows.

Nothing here uses waldboot's methods: these are the oracles for them.
"""

import math

import numpy as np
from scipy import linalg, stats


def q_b(alpha, b, n_resamples):
    if alpha > 0.1:
        q = min(1 - alpha + 0.05, 1 - alpha + b / n_resamples)
    else:
        q = min(1 - alpha / 2, 1 - alpha + 10 * alpha * b / n_resamples)
    return 1 - alpha if 1 - alpha < 0.999 and q < 1 - alpha + 0.001 - 1e-12 else q


def mahalanobis(point, centre, matrix):
    return (point - centre) @ np.linalg.inv(matrix) @ (point - centre)


def region_tests(estimate, replicates, matrix, level, null):
    """(statistic, cutoff) of the PR, hybrid and BR tests."""
    mean = replicates.mean(axis=0)
    pr_cutoff = np.quantile([mahalanobis(t, mean, matrix) for t in replicates], level)
    br_cutoff = np.quantile([mahalanobis(t, estimate, matrix) for t in replicates], level)
    return {
        "prediction_region": (mahalanobis(null, mean, matrix), pr_cutoff),
        "hybrid": (mahalanobis(null, estimate, matrix), pr_cutoff),
        "bickel_ren": (mahalanobis(null, estimate, matrix), br_cutoff),
    }


def shorth(values, count):
    ordered = sorted(values)
    intervals = [(ordered[s], ordered[s + count - 1]) for s in range(len(ordered) - count + 1)]
    return min(intervals, key=lambda ends: ends[1] - ends[0])


def frey_count(alpha, n_resamples):
    share = 1 - alpha + 1.12 * math.sqrt(alpha / n_resamples)
    return min(n_resamples, math.ceil(n_resamples * share))


def matrix_of(weights, which=0):
    """One set of the engine's weights, as a (B, n) matrix."""
    return np.concatenate([block[which] for _, block in weights.blocks()]).astype(int)


def resample(rows, counts):
    return np.repeat(rows, counts, axis=0)


def contrast_matrix(p, m):
    return np.kron(np.column_stack([np.eye(p - 1), -np.ones(p - 1)]), np.eye(m))


def manova_tests(groups, counts, alpha):
    """(statistic, cutoff) of the five tests of Section 3. `counts` has a (B, nᵢ) matrix a group."""
    p, m, sizes = len(groups), groups[0].shape[1], [len(group) for group in groups]
    g, zero = m * (p - 1), np.zeros(m * (p - 1))
    a = contrast_matrix(p, m)

    def contrasts(samples):
        return a @ np.concatenate([sample.mean(axis=0) for sample in samples])

    def dispersion(covariances):
        return (
            a @ linalg.block_diag(*(s / n for s, n in zip(covariances, sizes, strict=True))) @ a.T
        )

    own = [np.atleast_2d(np.cov(group.T)) for group in groups]
    pooled = sum((n - 1) * s for n, s in zip(sizes, own, strict=True)) / (sum(sizes) - p)
    w, wrong = contrasts(groups), dispersion([pooled] * p)
    stars = np.array([contrasts(map(resample, groups, c)) for c in zip(*counts, strict=True)])
    f_cutoff = g * stats.f.ppf(1 - alpha, g, min(sizes))
    identity = region_tests(w, stars, np.eye(g), 1 - alpha, zero)
    level = q_b(alpha, g, len(stars))
    return {
        "classical": (mahalanobis(w, zero, wrong), f_cutoff),
        "bootstrap_cutoff": region_tests(w, stars, wrong, level, zero)["bickel_ren"],
        "large_sample": (mahalanobis(w, zero, dispersion(own)), f_cutoff),
        "prediction_region": identity["prediction_region"],
        "bickel_ren": identity["bickel_ren"],
    }


def ols(x, y):
    return np.linalg.lstsq(x, y, rcond=None)[0]


def pairs_replicates(x, y, counts):
    return np.array([ols(resample(x, row), resample(y, row)) for row in counts])


def wild_replicates(x, y, signs):
    (n, p), fitted = x.shape, x @ ols(x, y)
    return np.array([ols(x, fitted + w * math.sqrt(n / (n - p)) * (y - fitted)) for w in signs])


def slice_variances(x, y, sizes):
    (n, p), fitted = x.shape, x @ ols(x, y)
    variances = np.empty(n)
    for cases in np.split(np.argsort(fitted), np.cumsum(sizes)[:-1]):
        variances[cases] = n * np.var((y - fitted)[cases], ddof=1) / (n - p)
    return variances
