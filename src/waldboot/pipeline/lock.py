"""Keeps two workflows out of one folder.

Snakemake's own lock outlives a crash and has to be removed by hand, so the profiles turn it off.
The operating system releases this one however its holder ends.
"""

import errno
import fcntl
import os

from waldboot.errors import UserError
from waldboot.pipeline import paths

_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


def lock_folder() -> int:
    """Hold the lock until this process ends, or closes the descriptor returned."""
    paths.LOCK.parent.mkdir(exist_ok=True)
    descriptor = os.open(paths.LOCK, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise UserError(
            "Another workflow is running in this folder. Wait for it, or use another --directory."
        ) from None
    except OSError as error:
        if error.errno not in _UNSUPPORTED:  # some cluster file systems have no locks
            raise
    return descriptor
