"""The simulation behind the level check and `power`."""

import numpy as np
import pytest

from waldboot.analysis.simulated import SimulatedGroups
from waldboot.methods.arrays import SingularError
from waldboot.methods.distributions import normal
from waldboot.methods.groups.batch import Conventions


@pytest.mark.parametrize("error", [SingularError, np.linalg.LinAlgError])
def test_a_test_that_fails_in_a_run_leaves_that_run_to_the_others(error):
    def decide(batch, names):
        positive = batch.samples[0][:, 0, 0] > 0
        if "fragile" in names and positive.any():
            raise error
        return dict.fromkeys(names, positive)

    cell = SimulatedGroups(
        populations=[normal],
        m=1,
        sizes=[5],
        conventions=Conventions(0.05, 20),
        tests=["fragile", "sturdy"],
        decide=decide,
    )
    found = cell.rejections(seed=1, runs=40)
    assert len(found["sturdy"]) == 40
    assert 0 < len(found["fragile"]) == np.sum(~found["sturdy"]) < 40
