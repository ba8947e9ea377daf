import numpy as np
import pytest
from toy import Coin, assert_same_runs

from waldboot.simulation.demand import Demand

pytestmark = pytest.mark.usefixtures("folder")


def estimate(demand):
    demand.fulfil()
    return demand.cell.measures()[0].estimate(demand.read()[0].successful())


@pytest.mark.parametrize("chance", [0.05, 0.5, 0.9])
def test_a_target_is_reached_with_few_runs_to_spare(chance):
    found = estimate(Demand(Coin(chance=chance), 1, 100_000, target_mcse=0.005))
    assert found.mcse <= 0.005
    assert found.runs < 2 * chance * (1 - chance) / 0.005**2


def test_runs_caps_the_count():
    assert estimate(Demand(Coin(), 1, 300, target_mcse=0.005)).runs == 300


def test_the_estimate_uses_the_first_ordinary_runs_and_none_of_the_pilot():
    demand = Demand(Coin(chance=0.1), 1, 5000, target_mcse=0.02)
    assert demand.stored() is None
    count = estimate(demand).runs
    assert demand.stored() is not None
    assert_same_runs(demand.read()[0], Demand(demand.cell, 1, count).read()[0])


@pytest.mark.slow
def test_stopping_adds_no_bias():
    errors = [
        estimate(Demand(Coin(chance=0.1), seed, 5000, 0.05)).value - 0.1 for seed in range(200)
    ]
    assert abs(np.mean(errors)) < 3 * np.std(errors) / np.sqrt(200)
