import random
from types import SimpleNamespace

import pytest
from toy import Coin

from waldboot.pipeline import packing, requests
from waldboot.pipeline.plan import CLUSTER_JOB_MINUTES, job_resource
from waldboot.simulation.demand import Demand
from waldboot.study.catalogue import load_catalogue


def test_a_shared_cell_gets_one_job_for_the_most_runs_asked():
    jobs = packing.divide(
        [Demand(Coin(), 1, 900), Demand(Coin(), 1, 200), Demand(Coin(), 2, 200)], None
    )
    assert [(d.seed, d.runs) for job in jobs for d in job.demands] == [(1, 900), (2, 200)]


def test_a_hundred_one_second_cells_make_a_few_jobs_in_any_order():
    demands = [Demand(Coin(chance=i / 100), 1, 50) for i in range(100)]
    jobs = packing.divide(demands, minutes=0.5)
    assert len(jobs) == 4
    assert sorted(d.cell.chance for job in jobs for d in job.demands) == [
        i / 100 for i in range(100)
    ]
    random.Random(1).shuffle(demands)
    assert [job.name for job in packing.divide(demands, 0.5)] == [job.name for job in jobs]


@pytest.mark.parametrize("target", [None, 0.004])
def test_a_long_cell_is_split_into_whole_batches_with_no_gap(target):
    jobs = packing.divide([Demand(Coin(), 1, 30_050, target)], minutes=1)
    spans = sorted((d.start, d.runs) for job in jobs for d in job.demands)
    assert len(spans) > 5
    assert [start for start, _ in spans] + [30_050] == [0] + [stop for _, stop in spans]
    assert all(start % 100 == 0 for start, _ in spans)


def test_the_whole_study_is_tens_of_cluster_jobs():
    demands = [d for table in load_catalogue({}, []).tables.values() for d in table.demands]
    assert 10 <= len(packing.divide(demands, CLUSTER_JOB_MINUTES)) < 100


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("name", ["mem_mb", "runtime"])
def test_requests_follow_the_cost_and_double_on_retry(name):
    demands = load_catalogue({}, []).tables["10.1"].demands
    small, large = (packing.Job((demands[i],)).resources() for i in (0, -1))
    assert small[name] < large[name]
    requests.write("big", (), resources=large)
    asked = [job_resource(name)(SimpleNamespace(job="big"), attempt) for attempt in (1, 2, 3)]
    assert asked == [large[name], 2 * large[name], 4 * large[name]]
