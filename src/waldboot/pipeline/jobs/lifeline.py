"""Ends the jobs on this machine with their workflow, so that none writes without its lock.

The workflow holds a lock on a temporary file, which the operating system releases however the
workflow ends. Each job waits for that lock in a thread.
"""

import contextlib
import fcntl
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator

VARIABLE = "WALDBOOT_LIFELINE"


@contextlib.contextmanager
def held() -> Iterator[Callable[[], None]]:
    """For the jobs that this process starts. It gives a function that ends them at once."""
    with tempfile.NamedTemporaryFile(prefix="waldboot-") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX)
        except OSError:  # a file system without locks
            locked = False
        else:
            locked, os.environ[VARIABLE] = True, file.name

        def cut() -> None:
            if locked:
                fcntl.flock(file, fcntl.LOCK_UN)

        yield cut


def hold_on() -> None:
    """End this job when its workflow lets go. A job on a cluster has no lifeline."""

    def wait(path: str) -> None:
        with contextlib.suppress(OSError):
            fcntl.flock(os.open(path, os.O_RDONLY), fcntl.LOCK_SH)
            with contextlib.suppress(OSError):
                print("The job was stopped, since its workflow was.", file=sys.stderr, flush=True)
            os._exit(1)

    if path := os.environ.get(VARIABLE):
        threading.Thread(target=wait, args=[path], daemon=True).start()
