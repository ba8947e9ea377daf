"""The rival tests for one data set, as their definitions read. A group has shape (nᵢ, m)."""

import itertools

import numpy as np
from scipy import linalg, stats


def centring(a):
    return np.eye(a) - 1 / a


def one_way(groups):
    return np.kron(centring(len(groups)), np.eye(groups[0].shape[1]))


def moments(groups):
    x = np.concatenate([y.mean(axis=0) for y in groups])
    return x, linalg.block_diag(*(np.cov(y.T) / len(y) for y in groups))


def wald(groups, t):
    x, v = moments(groups)
    return t @ x @ np.linalg.pinv(t @ v @ t.T, 1e-11) @ t @ x


def mats(groups, t):
    x, v = moments(groups)
    return t @ x @ np.linalg.pinv(t @ np.diag(np.diag(v)) @ t.T, 1e-11) @ t @ x


def normal_rows(groups, rng):
    return [
        rng.multivariate_normal(np.zeros(y.shape[1]), np.atleast_2d(np.cov(y.T)), len(y))
        for y in groups
    ]


def johansen(groups, t):
    (_, v), m, q = moments(groups), groups[0].shape[1], np.linalg.matrix_rank(t)
    g = v @ t.T @ np.linalg.pinv(t @ v @ t.T, 1e-11) @ t
    blocks = [g[i * m : (i + 1) * m, i * m : (i + 1) * m] for i in range(len(groups))]
    a = sum(
        (np.trace(b @ b) + np.trace(b) ** 2) / (2 * (len(y) - 1))
        for b, y in zip(blocks, groups, strict=True)
    )
    f = wald(groups, t) / (q + 2 * a - 6 * a / (q + 2))
    return f, stats.f.sf(f, q, q * (q + 2) / (3 * a))


def krishnamoorthy_yu(groups):
    m, v = groups[0].shape[1], [np.cov(y.T) / len(y) for y in groups]
    d, u = groups[0].mean(axis=0) - groups[1].mean(axis=0), [x @ linalg.inv(sum(v)) for x in v]
    terms = (
        (np.trace(x @ x) + np.trace(x) ** 2) / (len(y) - 1) for x, y in zip(u, groups, strict=True)
    )
    w, nu = d @ linalg.solve(sum(v), d), m * (m + 1) / sum(terms)
    return w, stats.f.sf(w * (nu - m + 1) / (nu * m), m, nu - m + 1)


def anova_type(groups, t):
    (x, v), m = moments(groups), groups[0].shape[1]
    h = t.T @ np.linalg.pinv(t @ t.T, 1e-11) @ t
    d, spare = np.diag(np.diag(h)), np.diag(np.repeat([1 / (len(y) - 1) for y in groups], m))
    f, f1 = x @ h @ x / np.trace(h @ v), np.trace(h @ v) ** 2 / np.trace(h @ v @ h @ v)
    return f, stats.f.sf(f, f1, np.trace(d @ v) ** 2 / np.trace(d @ d @ v @ v @ spare))


def chen_qin(groups):
    """On the data less the mean of all rows."""
    groups = [y - np.vstack(groups).mean(axis=0) for y in groups]
    (n1, n2), (s1, s2) = map(len, groups), (np.cov(y.T) for y in groups)

    def b(y):
        terms = []
        for j, k in itertools.permutations(range(len(y)), 2):
            w = np.delete(y, [j, k], axis=0).mean(axis=0)
            terms.append((y[j] @ (y[k] - w)) * (y[k] @ (y[j] - w)))
        return np.mean(terms)

    d = groups[0].mean(axis=0) - groups[1].mean(axis=0)
    variance = sum(2 * b(y) / (len(y) * (len(y) - 1)) for y in groups)
    variance += 4 * np.trace(s1 @ s2) / (n1 * n2)
    z = (d @ d - np.trace(s1) / n1 - np.trace(s2) / n2) / np.sqrt(variance)
    return z, stats.norm.sf(z)


def srivastava_katayama_kano(groups):
    m, v = groups[0].shape[1], sum(np.cov(y.T) / len(y) for y in groups)
    d, inverse = groups[0].mean(axis=0) - groups[1].mean(axis=0), np.diag(1 / np.diag(v))
    r = np.sqrt(inverse) @ v @ np.sqrt(inverse)
    bias = sum(np.trace(inverse @ np.cov(y.T)) ** 2 / (len(y) ** 2 * (len(y) - 1)) for y in groups)
    c = 1 + np.trace(r @ r) / m**1.5
    z = (d @ inverse @ d - m) / np.sqrt(2 * c * (np.trace(r @ r) - bias))
    return z, stats.norm.sf(z)


def normal_reference(groups):
    k, n, s = len(groups), np.array(list(map(len, groups))), [np.cov(y.T) for y in groups]
    c = np.column_stack([np.eye(k - 1), -np.ones(k - 1)])
    h = c.T @ linalg.inv(c @ np.diag(1 / n) @ c.T) @ c
    a, x = h / np.sqrt(np.outer(n, n)), np.array([y.mean(axis=0) for y in groups])
    traces = np.array(list(map(np.trace, s)))
    b, e = np.array([[np.trace(u @ v) for v in s] for u in s]), np.outer(traces, traces)
    squares = np.diag(b).copy()
    np.fill_diagonal(b, (n - 1) ** 2 * (squares - traces**2 / (n - 1)) / ((n - 2) * (n + 1)))
    np.fill_diagonal(e, n * (n - 1) * (traces**2 - 2 * squares / n) / ((n - 2) * (n + 1)))
    statistic, spread = (h * (x @ x.T)).sum(), (a**2 * b).sum()
    beta, df = spread / (np.diag(a) @ traces), np.diag(a) @ e @ np.diag(a) / spread
    return statistic, stats.chi2.sf(statistic / beta, df)
