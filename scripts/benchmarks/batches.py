"""Computes a batch for each line of its input, with whichever waldboot is first on the path.

It answers with the batch's CPU time, the most memory that arrays took, and a digest of the runs.
Empty lines start and end a fresh copy of the process, such as the workflow gives each cell's job.
"""

import hashlib
import json
import os
import sys
import time
import tracemalloc
from functools import lru_cache

from waldboot.simulation import registry
from waldboot.simulation.engine.runner import Runner


@lru_cache(maxsize=1)
def runner_of(cell: str, traced: bool) -> Runner:
    """Kept from one batch to the next, with its resamples, as in a job."""
    family, parameters = json.loads(cell)
    return Runner(registry.family(family).model_validate(parameters), seed=1)


def answer(line: str) -> None:
    cell, number, traced = json.loads(line)
    runner = runner_of(json.dumps(cell), traced)
    if traced:  # with the batch before it, whose resamples it may keep
        tracemalloc.start()
        runner.compute(range((number - 1) * runner.batch, number * runner.batch))
    started = time.process_time()
    runs = runner.compute(range(number * runner.batch, (number + 1) * runner.batch))
    seconds, (_, peak) = time.process_time() - started, tracemalloc.get_traced_memory()
    tracemalloc.stop()
    outcomes = [values.tobytes() for _, values in sorted(runs.successful().items())]
    digest = hashlib.sha256(b"".join([runs.failed.tobytes(), *outcomes])).hexdigest()
    print(json.dumps([seconds, peak, digest]), flush=True)


while sys.stdin.readline():
    if not os.fork():
        print(flush=True)
        while line := sys.stdin.readline().strip():
            answer(line)
        os._exit(0)
    os.wait()
    print(flush=True)
