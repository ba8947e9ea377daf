import random
import time

import numpy as np
import pytest
from toy import Coin

from waldboot.simulation.demand import Demand
from waldboot.study import trial

KEPT = np.random.default_rng(1)
# ruff: noqa: NPY002


class Careless(Coin):
    fault: str = ""
    pause: float = 0

    def draw(self, rng, runs):
        if self.fault == "reseeded":
            np.random.seed(rng.integers(1000))
        source = {"data": np.random, "reseeded": np.random, "kept": KEPT}.get(self.fault, rng)
        return [source.random(runs)]

    def analyse(self, data, resampler):
        time.sleep(self.pause * len(data[0]))
        noise = random.random() if self.fault in ("analysis", "unseen") else 0
        return {
            "heads": data[0] > 2,
            "draw": np.full(len(data[0]), noise * (self.fault != "unseen")),
        }

    def seconds_per_run(self):
        return 1e-3


@pytest.mark.parametrize("fault", ["data", "kept", "analysis"])
def test_randomness_from_elsewhere_is_found_even_where_the_outcomes_agree(fault):
    [message] = trial.unrepeatable([Demand(Careless(fault=fault), 1, 10)]).values()
    assert "gave different runs from one seed" in message


@pytest.mark.parametrize(("fault", "warned"), [("", False), ("reseeded", False), ("unseen", True)])
def test_a_plugin_that_repeats_itself_passes(caplog, fault, warned):
    assert trial.unrepeatable([Demand(Careless(fault=fault), 1, 10)]) == {}
    assert ("global random generator" in caplog.text) == warned


def test_cells_that_there_was_no_time_for_are_taken_to_be_as_slow_as_the_slowest(monkeypatch):
    monkeypatch.setattr(trial, "_SAMPLE_SECONDS", 0)
    demands = [Demand(Careless(pause=pause), 1, 10) for pause in (0, 0.001, 0.02)]
    assert all(each.seconds_per_run() >= 0.02 for each in trial.timed(demands, seconds=0))
