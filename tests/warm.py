"""Runs `snakemake` or `waldboot` as a copy of a process that has its imports behind it.

Starting is most of what a small workflow costs. Each command is still a process of its own.
"""

import atexit
import functools
import multiprocessing
import os
import signal
import sys
import tempfile
from multiprocessing import forkserver
from pathlib import Path
from unittest import mock

_TO_PREPARE = "WALDBOOT_TESTS_PREPARE"


def start(command, cwd, env, output):
    """A process that leads a session of its own, and writes both streams to the file `output`."""
    process = _context().Process(target=_run, args=(command, str(cwd), env, str(output)))
    process.start()
    return process


def call(command, cwd, env, timeout):
    """The exit status, and both streams together."""
    with tempfile.NamedTemporaryFile("r") as output:
        process = start(command, cwd, env, output.name)
        try:
            process.join(timeout)
        finally:
            process.kill()
        assert process.exitcode is not None, f"Timed out:\n{output.read()}"
        return process.exitcode, output.read()


@functools.cache
def _context():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pytest", __name__])
    variables = {
        _TO_PREPARE: "1",
        "PYTHONPATH": str(Path(__file__).parent),
        "OPENBLAS_NUM_THREADS": "1",  # a process that forks must have no other thread
        "JE_ARROW_MALLOC_CONF": "background_thread:false",
    }
    with mock.patch.dict(os.environ, variables):
        forkserver.ensure_running()
    return context


def _run(command, cwd, env, output):
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_CREAT | os.O_NOCTTY | os.O_APPEND), stream)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.argv = command
    try:
        if Path(command[0]).name == "snakemake":
            snakemake.cli.main()
        else:
            with mock.patch.object(os, "execv", _become_snakemake):
                app(prog_name="waldboot")
    finally:
        atexit._run_exitfuncs()  # which multiprocessing leaves out


def _become_snakemake(_, command):
    """What `waldboot run` ends with."""
    sys.argv = command[command.index("snakemake") :]
    snakemake.cli.main()


if _TO_PREPARE in os.environ:
    import gc

    import snakemake.cli

    from waldboot.cli.main import app
    from waldboot.pipeline import cleaning, closing  # noqa: F401
    from waldboot.simulation.storage.fingerprints import fingerprint
    from waldboot.study.catalogue import load_catalogue

    snakemake.cli.get_argument_parser()  # finds the plugins
    for table in load_catalogue({}, []).tables.values():
        fingerprint(table.demands[0].cell)
    gc.freeze()
