"""What the simulations of Pathiravasan (2015) record about a bootstrap sample."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from waldboot.methods import ties
from waldboot.methods.arrays import Array
from waldboot.methods.intervals import shorth_interval
from waldboot.methods.quantiles import whole_count
from waldboot.methods.regions import covariance_prediction_region
from waldboot.methods.resampling import BootstrapSample
from waldboot.simulation.engine.measures import Mean, Measure, Outcomes, Rate


def outcomes(
    names: Sequence[str],
    sample: BootstrapSample,
    truth: Array,
    tested: slice,
    alpha: float,
    *,
    can_tie: bool = False,
) -> Outcomes:
    """Each coordinate's uncorrected shorth, and then the test that the `tested` are zero."""
    interval = shorth_interval(sample, whole_count(sample.n_resamples * (1 - alpha)))
    region = covariance_prediction_region(sample.select(tested), alpha)
    covers = [*interval.contains(truth).T, ~ties.rejects(region.test(), can_tie=can_tie)]
    lengths = [*interval.length.T, region.radius]
    found: dict[str, Any] = {}
    for name, covered, length in zip(names, covers, lengths, strict=True):
        found |= {f"{name}_coverage": covered, f"{name}_length": length.astype(np.float32)}
    return found


def measures(names: Sequence[str], alpha: float, *, null_holds: bool = True) -> list[Measure]:
    """`null_holds` concerns the last name, the test's."""
    rates = [
        Rate(f"{name}_coverage", "coverage", 1 - alpha, null_holds or name != names[-1])
        for name in names
    ]
    return [*rates, *(Mean(f"{name}_length") for name in names)]
