"""Whether the groups share a covariate's slope, as adjusted means assume."""

import numpy as np
import scipy

from waldboot.methods.arrays import Array
from waldboot.methods.groups.studentized.refit import MOST_LEVERAGE, CovariateFit

_RANK = 1e-7  # of the largest direction: a smaller one is rounding


def unequal_slopes(fit: CovariateFit, covariate: Array) -> Array:
    """For each column of one data set, the p-value of an interaction of groups and `covariate`.

    It is the Wald test with the HC3 covariances, which are cautious, and an F law. Where the data
    cannot tell the slopes apart, it is 1.
    """
    member = np.repeat(np.eye(len(fit.sizes)), fit.sizes, axis=1)
    crossed = member * (covariate - covariate.mean())
    unexplained = crossed - crossed @ fit.basis.T @ fit.basis
    _, lengths, added = np.linalg.svd(unexplained, full_matrices=False)
    added = added[lengths > _RANK * np.linalg.norm(crossed)]
    leverage, df = fit.leverage[0] + np.square(added).sum(axis=0), fit.residual_df - len(added)
    if not len(added) or leverage.max() > MOST_LEVERAGE:
        return np.ones(len(fit.means))
    estimates = fit.residuals @ added.T
    errors = (fit.residuals - estimates @ added) / (1 - leverage)
    walds = [
        x @ np.linalg.solve((added * each**2) @ added.T + _RANK**2 * np.eye(len(x)), x)
        for x, each in zip(estimates, errors, strict=True)
    ]
    return scipy.special.fdtrc(len(added), df, np.array(walds) / len(added))
