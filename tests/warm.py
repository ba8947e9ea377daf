"""Runs `snakemake` or `waldboot` as a copy of a process that has its imports behind it.

Starting is most of what a small workflow costs. Each command is still a process of its own. Under
`call` the server of its jobs is such a copy too, and under `start` it is launched as for a user.
"""

import atexit
import contextlib
import functools
import multiprocessing
import os
import shutil
import signal
import socket
import sys
import tempfile
import traceback
from multiprocessing import forkserver
from pathlib import Path
from unittest import mock

_TO_PREPARE = "WALDBOOT_TESTS_PREPARE"
_COPIED_SERVER = "WALDBOOT_TESTS_COPIED_SERVER"
FEW_STUDIES = "WALDBOOT_TESTS_FEW_STUDIES"  # set for a command that needs no built-in table
_LOADED_ON_USE = (
    "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_svg",
    "scipy.stats",
    "smart_open",
    "waldboot._public",
)


def start(command, cwd, env, output):
    """A process that leads a session of its own, and writes both streams to the file `output`."""
    process = _context().Process(target=_run, args=(command, str(cwd), env, str(output)))
    process.start()
    return process


def call(command, cwd, env, timeout):
    """The exit status, and both streams together."""
    with tempfile.NamedTemporaryFile("r") as output:
        process = start(command, cwd, env | {_COPIED_SERVER: "1"}, output.name)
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
    if _COPIED_SERVER in env:
        server._launch = _standing_by()
    studies = few_built_in_studies("paper") if FEW_STUDIES in env else contextlib.nullcontext()
    try:
        with studies, mock.patch.object(os, "execv", _become_snakemake):
            if Path(command[0]).name == "snakemake":
                snakemake.cli.main()
            else:
                app(prog_name="waldboot")
    finally:
        atexit._run_exitfuncs()  # which multiprocessing leaves out


def _standing_by():
    """Copies this process while it has no thread, lock or plugin, and gives what makes it serve."""
    reading, writing = os.pipe()
    listener, address = socket.socket(socket.AF_UNIX), f"{tempfile.mkdtemp()}/socket"
    listener.bind(address)
    listener.listen()
    if not os.fork():
        os.close(writing)
        _serve(listener, reading)
    listener.close()

    def launch():
        os.write(writing, bytes(Path.cwd()))
        os.environ[client.ADDRESS_VARIABLE] = address

    return launch


def _serve(listener, pipe):
    """The workflow sends its folder through the `pipe`, which then ends with the workflow."""
    try:
        if folder := os.read(pipe, 4096):
            os.chdir(folder)
            sys.stdin = os.fdopen(pipe)
            server.main(listener.detach())
        else:
            shutil.rmtree(Path(listener.getsockname()).parent)
    except BaseException:
        traceback.print_exc()
    finally:
        atexit._run_exitfuncs()
        os._exit(0)


def _become_snakemake(_, command):
    """What `waldboot run` ends with."""
    sys.argv = command[command.index("snakemake") :]
    snakemake.cli.main()


if _TO_PREPARE in os.environ:
    import gc
    import importlib

    import snakemake.cli
    from built import few_built_in_studies

    from waldboot.cli.main import app
    from waldboot.pipeline import cleaning, closing, plan  # noqa: F401
    from waldboot.pipeline.jobs import table_files  # noqa: F401
    from waldboot.pipeline.jobs.warm import client, server
    from waldboot.reporting import article, manuscript, rendering  # noqa: F401
    from waldboot.simulation.storage.fingerprints import fingerprint, public_units
    from waldboot.study.catalogue import load_catalogue
    from waldboot.study.published import printed_tables

    gc.set_threshold(100_000)
    for module in _LOADED_ON_USE:
        importlib.import_module(module)
    snakemake.cli.get_argument_parser()  # finds the plugins
    for table in load_catalogue({}, []).tables.values():
        fingerprint(table.demands[0].cell)
    public_units()  # which a job would read for a plugin that calls an analysis
    printed_tables()
    for name in (prose := manuscript._environment()).list_templates(["j2"]):
        prose.get_template(name)
    for name in ("table", "report"):
        rendering.template(name, "html"), rendering.template(name, "tex")
    gc.freeze()
