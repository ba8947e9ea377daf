from dataclasses import replace

import numpy as np
from toy import Coin

from waldboot.pipeline.jobs.packing import Sizing
from waldboot.pipeline.schedule import Schedule
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.cell import PlannedSequel
from waldboot.study.tables import Table


class Largest(PlannedSequel):
    """Run i records the i-th largest draw of the first stage."""

    family = "largest"
    among: int = 0
    _draws: list = ()

    def draw(self, rng, runs):
        raise NotImplementedError

    def planned(self, runs):
        return Largest(among=runs), 3

    def first_stage(self):
        return Coin(), self.among

    def after(self, stages):
        ready = self.model_copy()
        ready._draws = sorted(stages[0]["draw"], reverse=True)
        return ready

    def data(self, rng, runs):
        return [self._draws[runs.start : runs.stop]]

    def batch_weight(self):
        return 6e7

    def analyse(self, data, resampler):
        return {"draw": np.array(data[0])}

    def measures(self):
        return []


def test_each_run_does_its_own_task_however_the_runs_are_split(folder):
    demand = Demand.of(Largest(), seed=1, runs=200, target_mcse=0.01)
    replace(demand, start=2).fulfil()
    demand.fulfil()
    draws = Demand(Coin(), 1, 200).read()[0].outcomes["draw"]
    assert list(demand.read()[0].outcomes["draw"]) == list(np.sort(draws)[:-4:-1])


def test_its_job_waits_for_the_first_stage_even_where_both_would_fit_in_one_pack(folder):
    table = Table("t", "", (Demand.of(Largest(), 1, 200, None),))
    schedule = Schedule(lambda: Sizing(60), writes=False, keeps_going=False)
    schedule.add([table])
    first, second = schedule.pending.values()
    assert first.demands == (Demand(Coin(), 1, 200),)
    assert schedule.earlier(first) == []
    assert schedule.earlier(second) == [first.name]
