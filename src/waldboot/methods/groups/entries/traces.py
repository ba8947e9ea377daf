"""Tests that invert no matrix, and take their laws from traces of the covariance matrices.

All but the ANOVA-type statistic are meant for more responses than rows.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.studentized.problem import Problem, problem_of
from waldboot.methods.reference_laws import ChiSquareLaw, FLaw, NormalLaw
from waldboot.methods.regions import WaldTest


def anova_type(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    tested, matrix = problem.hypothesis, problem.effect_covariance
    trace = np.linalg.trace(matrix)
    statistic, df = _sum(problem.effects**2) / trace, trace**2 / _sum(matrix**2)
    if tested.repeated:
        return WaldTest(statistic, ChiSquareLaw(1 - batch.alpha, df, 1 / df))
    # Every diagonal entry of an effect's projection is the same, so it cancels.
    own = (_sum(v**2) / (n - 1) for v, n in zip(problem.covariances, problem.sizes, strict=True))
    denominator = sum(map(_sum, problem.variances)) ** 2 / sum(own)
    return WaldTest(statistic, FLaw(1 - batch.alpha, df, denominator))


def chen_qin(batch: Batch) -> WaldTest:
    """About the mean of all rows. As published, it depends on where the origin lies."""
    problem = batch.shared(problem_of)
    origin = sum(n * x for n, x in zip(problem.sizes, problem.means, strict=True))
    return WaldTest(chen_qin_z(problem, origin / sum(problem.sizes)), NormalLaw(1 - batch.alpha))


def chen_qin_z(problem: Problem, origin: Array | float) -> Array:
    traces, (n1, n2) = _product_traces(problem.residuals), problem.sizes
    variance = 4 * traces[0, 1] / (n1 * n2)
    for i, (mean, residuals) in enumerate(zip(problem.means, problem.residuals, strict=True)):
        # For rows j and k, yⱼᵀ(yₖ − the mean of the rest) is c·eⱼᵀeₖ + aₖ + bⱼ.
        n = problem.sizes[i]
        c, lengths = (n - 1) / (n - 2), np.einsum("...mn,...mn->...n", residuals, residuals)
        along = ((mean - origin).mT @ residuals)[..., 0, :]
        a, b = c * along, (along + lengths) / (n - 2)
        pairs = (c * (n - 1)) ** 2 * traces[i, i] + 2 * n * np.vecdot(a, b) + b.sum(axis=-1) ** 2
        pairs -= ((c * lengths + a + b) ** 2).sum(axis=-1)
        variance = variance + 2 * pairs / (n * (n - 1)) ** 2
    distance = _sum((problem.means[0] - problem.means[1]) ** 2)
    return (distance - sum(map(_sum, problem.variances))) / np.sqrt(variance)


def srivastava_katayama_kano(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    diagonal, m = np.add(*problem.variances), batch.means.variables
    traces = _product_traces([each / np.sqrt(diagonal) for each in problem.residuals])
    squares = sum(trace / (problem.sizes[i] * problem.sizes[j]) for (i, j), trace in traces.items())
    pairs = zip(problem.variances, problem.sizes, strict=True)
    bias = sum(_sum(each / diagonal) ** 2 / (n - 1) for each, n in pairs)
    distance = _sum((problem.means[0] - problem.means[1]) ** 2 / diagonal)
    statistic = (distance - m) / np.sqrt(2 * (1 + squares / m**1.5) * (squares - bias))
    return WaldTest(statistic, NormalLaw(1 - batch.alpha))


def normal_reference(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    sizes, products = problem.sizes, _product_traces(problem.residuals)
    roots = np.sqrt(np.divide(sizes, sum(sizes)))
    a = np.eye(len(sizes)) - np.outer(roots, roots)
    traces = [n * _sum(each) for each, n in zip(problem.variances, sizes, strict=True)]
    spread = squared_mean = np.zeros(())
    for (i, j), b in products.items():
        e, n = traces[i] * traces[j], sizes[i]
        if i == j:  # the estimates that are unbiased for normal rows
            factor = (n - 1) / ((n - 2) * (n + 1))
            b, e = factor * ((n - 1) * b - e), factor * (n * e - 2 * b)
        spread, squared_mean = spread + a[i, j] ** 2 * b, squared_mean + a[i, i] * a[j, j] * e
    scale = spread / sum(a[i, i] * trace for i, trace in enumerate(traces))
    centre = sum(n * x for n, x in zip(sizes, problem.means, strict=True)) / sum(sizes)
    between = [n * _sum((x - centre) ** 2) for n, x in zip(sizes, problem.means, strict=True)]
    law = ChiSquareLaw(1 - batch.alpha, squared_mean / spread, scale)
    return WaldTest(np.sum(between, axis=0), law)


def _sum(values: Array) -> Array:
    return values.sum(axis=(-2, -1))


def _product_traces(residuals: Sequence[Array]) -> dict[tuple[int, int], Array]:
    """tr(SᵢSⱼ) for every ordered pair, through m × m or n × n products, whichever are smaller."""
    scaled = [each / np.sqrt(each.shape[-1] - 1) for each in residuals]
    tall = scaled[0].shape[-2] > max(each.shape[-1] for each in scaled)
    covariances = [] if tall else [each @ each.mT for each in scaled]
    traces = {}
    for i, j in itertools.combinations_with_replacement(range(len(scaled)), 2):
        terms = (scaled[i].mT @ scaled[j]) ** 2 if tall else covariances[i] * covariances[j]
        traces[i, j] = traces[j, i] = _sum(terms)
    return traces


def _one_quantity(outline: needs.Outline) -> str | None:
    if outline.tested.responses == 1:
        return None
    return "it adds up the columns in their own units, and so takes a single response"


_TWO = (needs.two_groups, needs.three_rows)
ENTRIES = (
    Entry(
        "anova_type",
        "ANOVA-type",
        "Brunner, Dette and Munk (1997)",
        anova_type,
        [_one_quantity],
        general=True,
    ),
    Entry("chen_qin", "Chen–Qin", "Chen and Qin (2010)", chen_qin, _TWO),
    Entry(
        "srivastava_katayama_kano",
        "Srivastava–Katayama–Kano",
        "Srivastava, Katayama and Kano (2013)",
        srivastava_katayama_kano,
        (*_TWO, needs.spread_in_each_contrast),
    ),
    Entry(
        "normal_reference",
        "Normal reference",
        "Zhang, Zhou and Guo (2022)",
        normal_reference,
        (needs.several_groups, needs.three_rows),
        in_squared_units=True,
    ),
)
