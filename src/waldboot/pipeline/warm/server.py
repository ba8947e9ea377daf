"""The process that local jobs are copied from. It never runs a plugin's code itself."""

import atexit
import contextlib
import gc
import marshal
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

from waldboot.pipeline import worker
from waldboot.pipeline.warm.client import ADDRESS_VARIABLE

_THREAD_VARIABLES = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")


@contextlib.contextmanager
def serving() -> Iterator[None]:
    """Serve the jobs that this process starts. Only on Linux is it safe to fork beside BLAS."""
    server = None
    if sys.platform == "linux":
        with contextlib.suppress(OSError):  # each job then starts on its own
            server = _launch()
    with server or contextlib.nullcontext():
        yield


def _launch() -> subprocess.Popen[bytes]:
    folder = tempfile.mkdtemp(prefix="waldboot-")  # which only this user can enter
    try:
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address := f"{folder}/socket")
            listener.listen(socket.SOMAXCONN)
            server = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
                stdin=subprocess.PIPE,  # its end tells the server that the workflow has ended
                pass_fds=[listener.fileno()],
                env=os.environ | {f"{each}_NUM_THREADS": "1" for each in _THREAD_VARIABLES},
            )
    except OSError:
        shutil.rmtree(folder)
        raise
    os.environ[ADDRESS_VARIABLE] = address
    return server


def _serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a job ends with its client
    while sys.stdin not in select.select([sys.stdin, listener], [], [])[0]:
        with listener.accept()[0] as connection, connection.makefile("rb") as stream:
            streams = socket.recv_fds(connection, 1, 3)[1]
            with contextlib.suppress(EOFError, OSError):  # the client is gone, or goes on alone
                arguments, environment = marshal.load(stream)
                worker.prepare(*arguments)
                gc.freeze()  # or else a collection in the copy would touch, and so copy, each page
                if not os.fork():
                    listener.close()
                    _become_job(connection, streams, arguments, environment)
            for each in streams:
                os.close(each)
        _reap(os.WNOHANG)
    shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
    listener.close()
    _reap(0)


def _reap(options: int) -> None:
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def _become_job(
    connection: socket.socket, streams: list[int], arguments: list[str], environment: dict[str, str]
) -> NoReturn:
    status = 1
    try:
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        os.environ.update(environment)
        sys.argv[1:] = arguments
        connection.sendall(b"\0")
        threading.Thread(target=_end_with, args=[connection], daemon=True).start()
        status = worker.main(*arguments)
        atexit._run_exitfuncs()
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            connection.sendall(bytes([status]))
        os._exit(status)


def _end_with(connection: socket.socket) -> NoReturn:
    with contextlib.suppress(OSError):
        connection.recv(1)
    os._exit(1)


if __name__ == "__main__":
    gc.set_threshold(100_000)
    _serve(socket.socket(fileno=int(sys.argv[1])))
