"""Box's M (Box 1949), which describes how far the groups' covariance matrices differ.

It assumes normal rows, and heavy tails alone make it large. So no test is ever chosen by it.
"""

from waldboot.methods.dispersion import Matrix
from waldboot.methods.groups.contrasts import Groups, pooled
from waldboot.methods.reference_laws import ChiSquareLaw
from waldboot.methods.regions import WaldTest


def box_m(groups: Groups, alpha: float) -> WaldTest:
    """(1 − c)M, against χ². Every group needs more rows than responses."""
    m, k, dfs = groups.variables, len(groups.sizes), [n - 1 for n in groups.sizes]
    common = Matrix(pooled(groups.covariances, groups.sizes), "the pooled covariance matrix")
    statistic = sum(dfs) * common.log_determinant
    for df, own in zip(dfs, groups.covariances, strict=True):
        statistic -= df * Matrix(own, "the covariance matrix of a group").log_determinant
    c = (
        (sum(1 / df for df in dfs) - 1 / sum(dfs))
        * (2 * m**2 + 3 * m - 1)
        / (6 * (m + 1) * (k - 1))
    )
    return WaldTest((1 - c) * statistic.clip(0), ChiSquareLaw(1 - alpha, (k - 1) * m * (m + 1) / 2))
