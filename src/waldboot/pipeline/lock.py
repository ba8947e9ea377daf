"""Keeps two workflows out of one folder.

Snakemake's own lock outlives a crash and has to be removed by hand, so the profiles turn it off.
The operating system releases this one however its holder ends. Some cluster file systems have no
locks, or keep them to one machine, so the holder also keeps rewriting a pulse in the lock's file.
"""

import contextlib
import errno
import fcntl
import itertools
import logging
import os
import socket
import threading
import time
from collections.abc import Iterator

from waldboot.errors import UserError
from waldboot.pipeline import paths

_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
_PULSE_SECONDS = 2.0
_SILENT_PULSES = 5  # after which their writer is taken to have crashed

_log = logging.getLogger(__name__)


@contextlib.contextmanager
def folder_lock() -> Iterator[None]:
    paths.LOCK.parent.mkdir(exist_ok=True)
    descriptor = os.open(paths.LOCK, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        locked = _flock(descriptor)
        host = _last_pulse().partition(" ")[0]
        if host and not (locked and host == socket.gethostname()) and _is_alive(host):
            raise _busy(f", on {host}")
        with _pulsing(descriptor):
            yield
    finally:
        os.close(descriptor)


def _flock(descriptor: int) -> bool:
    """Whether the file system has locks."""
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise _busy("") from None
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise
        return False
    return True


def _busy(where: str) -> UserError:
    return UserError(
        f"Another workflow is running in this folder{where}. "
        "Wait for it, or use another --directory."
    )


def _last_pulse() -> str:
    """Opens the file afresh, since only that makes NFS look for changes."""
    try:
        return paths.LOCK.read_text(errors="replace").strip()
    except OSError:
        return ""


def _is_alive(host: str) -> bool:
    """Watches for a change, so the clocks of the two machines need not agree."""
    _log.warning(f"Checking whether a workflow on {host} is still using this folder.")
    before = _last_pulse()
    for _ in range(4 * _SILENT_PULSES):
        time.sleep(_PULSE_SECONDS / 4)
        if (pulse := _last_pulse()) != before:
            return bool(pulse)
    return False


@contextlib.contextmanager
def _pulsing(descriptor: int) -> Iterator[None]:
    holder, counter = f"{socket.gethostname()} {os.getpid()} ", itertools.count()
    ended = threading.Event()

    def pulse() -> None:
        with contextlib.suppress(OSError):  # a full disk must not keep `clean` from making room
            os.pwrite(descriptor, f"{holder}{next(counter)}".ljust(300).encode(), 0)
            os.fsync(descriptor)

    def keep_pulsing() -> None:
        warned = False
        while not ended.wait(_PULSE_SECONDS):
            if not warned and (last := _last_pulse()) and not last.startswith(holder):
                _log.warning(f"A workflow on {last.split()[0]} is using this folder too. Stop one.")
                warned = True
            pulse()

    pulse()
    (thread := threading.Thread(target=keep_pulsing, daemon=True)).start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
        with contextlib.suppress(OSError):
            os.ftruncate(descriptor, 0)
