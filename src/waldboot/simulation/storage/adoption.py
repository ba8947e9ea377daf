"""Takes over the chunks that version 0.1 stored for a plugin.

That version mixed a plugin's digest with the package's, so the name of such a chunk cannot tell
whether the plugin has changed since. Some of its runs are computed again instead. If they come out
the same, the chunk stays where it is and belongs to today's code from then on. A small file beside
it records each verdict.
"""

import contextlib
import json
import time
from pathlib import Path
from typing import Any

import numpy as np

from waldboot.files import write_text
from waldboot.simulation.engine.runner import Runner, Runs
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.fingerprints import PLUGIN_MARK

VERDICT_SUFFIX = ".replayed"

_REPLAY_SECONDS = 0.25  # after the first batch: flags alone can agree by chance in a few runs
ROUNDING = 1e-4  # of another processor, in float32


def is_mixed(fingerprint: str) -> bool:
    """Whether version 0.1 gave this name to the code of a cell that uses a plugin."""
    return PLUGIN_MARK not in fingerprint


def adopts(path: Path, label: dict[str, Any], runner: Runner) -> bool:
    """Whether the code of `label`, which `runner` runs, computed the chunk with a mixed name."""
    record, ours = path.with_suffix(VERDICT_SUFFIX), label["fingerprint"]
    try:
        verdicts = json.loads(record.read_bytes())
    except (OSError, ValueError):
        verdicts = {}
    if ours not in verdicts and not any(verdicts.values()):
        try:
            chunk = chunks.read(path, label | {"fingerprint": path.parents[1].name})
        except chunks.BadChunkError:
            return False
        verdicts[ours] = _reproduces(runner, chunk)
        if not chunks.READ_ONLY.get():
            with contextlib.suppress(OSError):  # a folder that is only read is replayed each time
                write_text(record, json.dumps(verdicts), durable=False)
    return verdicts.get(ours, False)


def _reproduces(runner: Runner, chunk: chunks.Chunk) -> bool:
    start, stop, batch = chunk.span.start, chunk.span.stop, runner.batch
    if start % batch or stop % batch:
        return False
    deadline = time.monotonic() + _REPLAY_SECONDS
    for first in range(start, stop, batch):
        stored = chunk.runs(range(first - start, first - start + batch))
        try:
            again = runner.compute(range(first, first + batch))
        except Exception:  # the plugin's job will meet the same fault, and report it
            return False
        if not same_runs(again, stored):
            return False
        if time.monotonic() > deadline:
            break
    return True


def same_runs(ours: Runs, theirs: Runs) -> bool:
    """Up to rounding."""
    if not np.array_equal(ours.failed, theirs.failed):
        return False
    again, stored = ours.successful(), theirs.successful()
    if ours.failed.all():
        return True
    return again.keys() == stored.keys() and all(
        np.allclose(again[name], values, ROUNDING, ROUNDING * np.median(np.abs(values)))
        if values.dtype.kind == "f"
        else np.array_equal(again[name], values)
        for name, values in stored.items()
    )
