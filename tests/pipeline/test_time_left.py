import logging
import re
from types import SimpleNamespace

from toy import Coin

from waldboot.pipeline import paths, progress
from waldboot.pipeline.jobs.manifests import Manifest
from waldboot.pipeline.jobs.packing import Job
from waldboot.simulation.demand import Demand


def test_a_slow_machine_is_told_no_time_until_a_job_has_ended_and_soon_a_true_one(
    folder, monkeypatch, caplog
):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    caplog.set_level(logging.INFO, "shown")
    jobs = [Job((Demand(Coin(), seed, 100),)) for seed in range(400)]
    invocation = SimpleNamespace(parallel_jobs=1, logger=logging.getLogger("shown"))
    shown = progress.Progress(jobs, invocation)
    assert caplog.messages == ["0 of 400 cells done"]

    seconds_a_job = 2.5 * jobs[0].seconds
    for job in jobs[:20]:
        Manifest({}).write(paths.manifest(job.name))
        clock.now += seconds_a_job
    shown.close()
    [minutes] = re.findall(r"^20 of 400 cells done, about (\d+) min left", caplog.messages[-1])
    assert 0.9 < 60 * int(minutes) / (380 * seconds_a_job) <= 1
