"""The Wald-type statistic, which uses each group's own covariance matrix, under five cutoffs."""

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.studentized import parametric, wild
from waldboot.methods.groups.studentized.problem import problem_of
from waldboot.methods.groups.studentized.tiling import resampled
from waldboot.methods.reference_laws import ChiSquareLaw, FLaw, RankedLaw
from waldboot.methods.regions import WaldTest


def wald_chi2(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    return WaldTest(problem.wald, ChiSquareLaw(1 - batch.alpha, problem.hypothesis.rank))


def wald_parametric(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    statistic = problem.wald
    null = resampled(parametric.wald(problem, batch.precision), batch, "wald_parametric")
    return WaldTest(statistic, RankedLaw(1 - batch.alpha, null))


def wald_wild(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    null = resampled(wild.wald(problem), batch, "wald_wild")
    return WaldTest(problem.wald, RankedLaw(1 - batch.alpha, null))


def johansen(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    q, a = problem.hypothesis.rank, batch.shared(_uncertainty) / 2
    law = FLaw(1 - batch.alpha, q, q * (q + 2) / (3 * a))
    return WaldTest(problem.wald / (q + 2 * a - 6 * a / (q + 2)), law)


def krishnamoorthy_yu(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    m = problem.hypothesis.rank
    nu = m * (m + 1) / batch.shared(_uncertainty)
    return WaldTest(problem.wald, FLaw(1 - batch.alpha, m, nu - m + 1, nu * m / (nu - m + 1)))


def _uncertainty(batch: Batch) -> Array:
    """Σ [tr(Gᵢ²) + (tr Gᵢ)²]/(nᵢ − 1), for the diagonal blocks Gᵢ of VTᵀ(TVTᵀ)⁻¹T."""
    problem, total = batch.shared(problem_of), np.zeros(())
    for u, v, n in zip(problem.loadings, problem.reduced.covariances, problem.sizes, strict=True):
        block = v @ (u.mT @ u)
        squares = np.einsum("...ab,...ba->...", block, block)
        total = total + (squares + np.linalg.trace(block) ** 2) / (n - 1)
    return total


def _fits_in_memory(outline: needs.Outline) -> str | None:
    c = outline.tested.columns
    fitted = outline.groups * c - outline.tested.rank
    if outline.groups * ((c + 2) * (fitted + 2)) ** 2 / 4 <= parametric.MOST_WEIGHTS:
        return None
    return f"{c:,} responses in {outline.groups} groups are too many for its parametric bootstrap"


def _regular_groups(outline: needs.Outline) -> str | None:
    return needs.spread_in_each_group(outline) if outline.tested.within is None else None


_KONIETSCHKE = "Konietschke, Bathke, Harrar and Pauly (2015)"
_INVERSE = needs.per_group_inverse
ENTRIES = (
    Entry("wald_chi2", "Wald, χ²", _KONIETSCHKE, wald_chi2, [_INVERSE], general=True),
    Entry(
        "wald_parametric",
        "Wald, parametric",
        _KONIETSCHKE,
        wald_parametric,
        [_INVERSE, _regular_groups, _fits_in_memory, needs.enough_resamples],
        general=True,
    ),
    Entry(
        "wald_wild",
        "Wald, wild",
        "Friedrich, Konietschke and Pauly (2019)",
        wald_wild,
        [_INVERSE, needs.enough_resamples],
        general=True,
    ),
    Entry("johansen", "Johansen", "Johansen (1980)", johansen, [_INVERSE], general=True),
    Entry(
        "krishnamoorthy_yu",
        "Krishnamoorthy–Yu",
        "Krishnamoorthy and Yu (2004)",
        krishnamoorthy_yu,
        [needs.two_groups, _INVERSE],
    ),
)
