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
from typing import NamedTuple

from waldboot.pipeline.jobs import requests, worker
from waldboot.pipeline.jobs.warm.client import ADDRESS_VARIABLE

_THREAD_VARIABLES = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")


class _Call(NamedTuple):
    connection: socket.socket
    streams: list[int]
    arguments: list[str]
    environment: dict[str, str]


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
                env=os.environ | _without_threads(),
            )
    except OSError:
        shutil.rmtree(folder)
        raise
    os.environ[ADDRESS_VARIABLE] = address
    return server


def _without_threads() -> dict[str, str]:
    """A process that forks must have no other thread. pyarrow's allocator would start one."""
    allocator = [os.environ.get("JE_ARROW_MALLOC_CONF"), "background_thread:false"]
    blas = {f"{each}_NUM_THREADS": "1" for each in _THREAD_VARIABLES}
    return blas | {"JE_ARROW_MALLOC_CONF": ",".join(filter(None, allocator))}


def _serve(listener: socket.socket) -> _Call | None:
    """Returns in each copy with its job, and in the server itself once the workflow has ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a job ends with its client
    while sys.stdin not in select.select([sys.stdin, listener], [], [])[0]:
        connection, streams = listener.accept()[0], []
        with contextlib.suppress(EOFError, OSError):  # the client is gone, or goes on alone
            streams = socket.recv_fds(connection, 1, 3)[1]
            with connection.makefile("rb") as message:
                call = _Call(connection, streams, *marshal.load(message))
            worker.prepare(*call.arguments)
            gc.freeze()  # or else a collection in the copy would touch, and so copy, each page
            if not os.fork():
                return call
        connection.close()
        for each in streams:
            os.close(each)
        _reap(os.WNOHANG)
    shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
    return None


def _reap(options: int) -> None:
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def _work(call: _Call) -> None:
    """Be the client's job: take its streams and environment, and tell it the exit status."""
    for number, stream in enumerate(call.streams):
        os.dup2(stream, number)
    os.environ.update(call.environment)
    sys.argv[1:] = call.arguments
    status, ended = 1, threading.Event()
    has_plugins = requests.read(Path(call.arguments[-1]))["plugins"]

    def end_with_client() -> None:
        with contextlib.suppress(OSError):
            call.connection.recv(1)
        if not ended.is_set():
            os._exit(1)

    @atexit.register
    def report() -> None:
        ended.set()
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            call.connection.sendall(bytes([status]))
        if not has_plugins:  # only they may have files left for the interpreter to close
            os._exit(status)

    call.connection.sendall(b"\0")
    threading.Thread(target=end_with_client, daemon=True).start()
    status = worker.main(*call.arguments)


def main(descriptor: int) -> None:
    """Serve on the listening socket with this file descriptor, until standard input ends."""
    gc.set_threshold(100_000)
    with socket.socket(fileno=descriptor) as listener:
        job = _serve(listener)
    if job:
        _work(job)
    else:
        _reap(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
