import random
from dataclasses import replace

import pytest
from toy import Coin

from waldboot.errors import UserError
from waldboot.pipeline.dispatch import CLUSTER_JOB_MINUTES
from waldboot.pipeline.jobs.packing import Job, Sizing
from waldboot.simulation.demand import Demand
from waldboot.study.catalogue import load_catalogue


def test_a_shared_cell_gets_one_job_for_the_most_runs_asked():
    jobs = Sizing().divide([Demand(Coin(), 1, 900), Demand(Coin(), 1, 200), Demand(Coin(), 2, 200)])
    assert [(d.seed, d.runs) for job in jobs for d in job.demands] == [(1, 900), (2, 200)]


def test_a_hundred_one_second_cells_make_a_few_jobs_in_any_order():
    demands = [Demand(Coin(chance=i / 100), 1, 50) for i in range(100)]
    jobs = Sizing(0.5).divide(demands)
    assert len(jobs) == 4
    assert sorted(d.cell.chance for job in jobs for d in job.demands) == [
        i / 100 for i in range(100)
    ]
    random.Random(1).shuffle(demands)
    assert [job.name for job in Sizing(0.5).divide(demands)] == [job.name for job in jobs]


@pytest.mark.parametrize("target", [None, 0.004])
def test_a_long_cell_is_split_into_whole_batches_with_no_gap(target):
    jobs = Sizing(1).divide([Demand(Coin(), 1, 30_050, target)])
    spans = sorted((d.start, d.runs) for job in jobs for d in job.demands)
    assert len(spans) > 5
    assert [start for start, _ in spans] + [30_050] == [0] + [stop for _, stop in spans]
    assert all(start % 100 == 0 for start, _ in spans)


def test_the_whole_study_is_tens_of_cluster_jobs():
    demands = [d for table in load_catalogue({}, []).tables.values() for d in table.demands]
    assert 10 <= len(Sizing(CLUSTER_JOB_MINUTES).divide(demands)) < 100


@pytest.mark.parametrize("name", ["mem_mb", "runtime"])
def test_requests_follow_the_cost_and_double_on_retry_up_to_the_limit(name):
    demands = load_catalogue({}, []).tables["10.1"].demands
    small, large = (Job((demands[i],)) for i in (0, -1))
    first = large.resources()[name]
    assert small.resources()[name] < first
    for limits, last in [({}, 4 * first), ({name: 3 * first}, 3 * first)]:
        asked = [Sizing(3, limits).resources(large, attempt)[name] for attempt in (1, 2, 3)]
        assert asked == [first, 2 * first, last]


def test_jobs_are_made_short_enough_for_the_partition():
    jobs = Sizing(600, {"runtime": 15}).divide([Demand(Coin(), 1, 100_000)])
    assert len(jobs) > 10
    assert max(job.seconds for job in jobs) < 15 * 60 / 4


def test_a_measured_time_splits_a_cell_and_a_batch_that_cannot_fit_is_refused():
    demand = Demand(Coin(), 1, 1000)
    assert len(Sizing(1).divide([demand])) == 1
    slow = replace(demand, slowness=100)  # 200 s a batch
    assert len(Sizing(1).divide([slow])) == 10
    with pytest.raises(UserError, match=r"batch of 100 runs of the cell coin.*allows a job 2 min"):
        Sizing(1, {"runtime": 2}).divide([slow])


def test_the_stored_pieces_of_a_split_cell_get_no_job():
    jobs = Sizing(0.1).divide([Demand(Coin(), 1, 900)], is_stored=lambda piece: piece.start < 600)
    assert [(d.start, d.runs) for job in jobs for d in job.demands] == [(600, 900)]
