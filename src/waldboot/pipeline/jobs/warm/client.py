"""What the rules run: `python -IS client.py STAGE REQUEST`. It ends as the worker that it starts.

It imports nothing of the package, so that it starts in a hundredth of a second.
"""

import marshal
import os
import signal
import socket
import sys

ADDRESS_VARIABLE = "WALDBOOT_SERVER"
_WORKER = "waldboot.pipeline.jobs.worker"


def _ask_server(arguments: list[str]) -> int | None:
    """The job's exit status, or None if the server did not take the job."""
    address = os.environ.get(ADDRESS_VARIABLE)
    if not address or os.environ.get("OPENBLAS_NUM_THREADS") != "1":  # the server's BLAS has one
        return None
    try:
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(address)
        socket.send_fds(connection, [b"\0"], [0, 1, 2])
        connection.sendall(marshal.dumps((arguments, dict(os.environ))))
        if not connection.recv(1):
            return None
    except OSError:
        return None
    if status := connection.recv(1):
        return status[0]
    sys.exit("Error: The job crashed or was killed, perhaps for lack of memory.")


def main(arguments: list[str]) -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if (status := _ask_server(arguments)) is not None:
        sys.exit(status)
    os.execv(sys.executable, [sys.executable, "-P", "-m", _WORKER, *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
