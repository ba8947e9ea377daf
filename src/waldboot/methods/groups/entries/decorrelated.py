"""The recommended test, on responses from which their correlations have been taken out.

The standardized responses are multiplied by R^(−γ/2), where R is their pooled correlation matrix.
That root is the symmetric one, which favours no order of the responses and leaves each as like
itself as can be, so that its skewness still shows. A difference is then spread over all of them,
so the sum of their statistics gets the weight γ. The strength γ falls from 1 to 0 as the responses
near the rows in number, and at 0 the test is the recommended one, digit for digit.

R is not estimated again in each resample, which would cost a factorization each time. But it was
fitted to these very rows, and so makes them look less spread than their mean is. Each group's
residuals are therefore widened by their leverage on R, much as in the HC3 standard error.

docs/choosing.md says how the rule was chosen, and where it loses.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.dispersion import MAX_DIMENSION
from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.entries import recommended
from waldboot.methods.groups.studentized.problem import problem_of
from waldboot.methods.regions import WaldTest

_LEAST_EIGENVALUE = 1e-8  # so that a response may be a sum of others, as projected visits are
_FEW_COLUMNS = 10  # a sum of more varies so little that the widening would take all its power


def decorrelated(batch: Batch) -> WaldTest:
    return recommended.recommended(*decorrelate(batch))


def strength(columns: int, sizes: Sequence[int]) -> float:
    """γ, for so many tested columns in groups of these sizes. At 0 no correlation is used."""
    df = sum(sizes) - len(sizes)
    if not 1 < columns < df:
        return 0.0
    return max(0.0, 1 - ((columns - 1) / (df - 1)) ** 2 * max(1, columns / _FEW_COLUMNS))


def decorrelate(batch: Batch) -> tuple[Batch, float]:
    """The batch with its responses decorrelated and its residuals widened, and γ."""
    problem = batch.shared(problem_of)
    tested, m = problem.hypothesis, batch.means.variables
    if not (gamma := strength(tested.columns, problem.sizes)):
        return batch, gamma
    projection = np.eye(m) if tested.within is None else tested.within.T @ tested.within
    standardized, unit = _standardized([projection @ x for x in problem.residuals])
    values, vectors = np.linalg.eigh(sum(z @ z.mT for z in standardized))
    values = values.clip(_LEAST_EIGENVALUE)[..., None, :]
    transform = (vectors * values ** (-gamma / 2)) @ vectors.mT / unit.mT @ projection

    samples = []
    for sample, residuals, z in zip(batch.samples, problem.residuals, standardized, strict=True):
        leverages = np.square(z.mT @ vectors) / values
        leverage = leverages.sum(axis=(-2, -1), keepdims=True) / (z.shape[-1] - 1)
        # One column's share of it is that of its own variance, which the bootstrap allows for.
        widening = (1 - leverage * (1 - 1 / tested.columns)) ** -gamma
        samples.append(transform @ (sample + (widening - 1) * residuals))
    shifts = None if batch.shifts is None else transform @ batch.shifts
    hypothesis = replace(tested, within=None, responses=m)
    return replace(batch, samples=samples, shifts=shifts, hypothesis=hypothesis), gamma


def _standardized(residuals: Sequence[Array]) -> tuple[list[Array], Array]:
    """Residuals whose summed squares and products are R, and each response's unit, (..., m, 1).

    Each group is first brought to a common spread, so that it counts by its rows alone.
    """
    variances = [np.vecdot(x, x)[..., None] / (x.shape[-1] - 1) for x in residuals]
    if not all(each.all() for each in variances):
        raise SingularError("a response is constant in a group")
    total = sum(variances)
    spreads = (np.sqrt((each / total).mean(axis=-2, keepdims=True)) for each in variances)
    alike = [x / spread for x, spread in zip(residuals, spreads, strict=True)]
    unit = np.sqrt(sum(np.vecdot(x, x)[..., None] for x in alike))
    return [x / unit for x in alike], unit


def _small_matrix(outline: needs.Outline) -> str | None:
    if outline.m <= MAX_DIMENSION or not strength(outline.tested.columns, outline.sizes):
        return None
    return f"a correlation matrix of more than {MAX_DIMENSION:,} columns would have to be factored"


_NEEDS = *recommended.NEEDS, _small_matrix
ENTRIES = (Entry("decorrelated", "Decorrelated", "waldboot", decorrelated, _NEEDS, general=True),)
