import sys
import threading
from pathlib import Path

import pytest
import runs

from waldboot.errors import UserError
from waldboot.pipeline import paths
from waldboot.pipeline.jobs import requests, worker
from waldboot.pipeline.jobs.manifests import Manifest
from waldboot.pipeline.jobs.warm import client, server
from waldboot.study.catalogue import load_catalogue


@pytest.fixture
def table(folder):
    (folder / "study.yaml").write_text(runs.STUDY)
    return load_catalogue({"study": "study.yaml"}, [folder]).tables["slopes"]


def test_a_table_waits_for_a_chunk_that_the_file_system_shows_late(table):
    [chunk] = table.demands[0].fulfil()
    Manifest.of([chunk]).write(paths.manifest("job"))
    hidden = chunk.rename("hidden")
    request = {"table": table.to_json(), "after": ["job"], "refusal": None}
    with pytest.raises(UserError, match="lacks run 1"):
        worker.table("", request | {"latency_wait": 0})
    threading.Timer(0.2, hidden.rename, [chunk]).start()
    worker.table("", request | {"latency_wait": 60})
    assert paths.table_file("slopes", "csv").exists()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")
@pytest.mark.parametrize(
    ("env", "copied"),
    [
        ({}, True),
        ({"OPENBLAS_NUM_THREADS": "2"}, False),
        ({client.ADDRESS_VARIABLE: "gone"}, False),
    ],
)
def test_a_job_is_copied_from_the_server_if_it_can_be_and_else_starts_alone(
    folder, monkeypatch, env, copied
):
    unclosed = "print(sys.orig_argv, file=(kept := open('notes', 'w')))"
    Path("plugin.py").write_text(f"import sys\n{unclosed}\nraise KeyError('mine')")
    requests.write(Path("job.json"), {"plugins": ["plugin.py"]})
    monkeypatch.setenv(client.ADDRESS_VARIABLE, "")
    with server.serving():
        address = server.os.environ[client.ADDRESS_VARIABLE]
        env = {client.ADDRESS_VARIABLE: address, "OPENBLAS_NUM_THREADS": "1"} | env
        command = [sys.executable, "-IS", client.__file__, "simulate", "job.json"]
        output = runs.call(command, folder, ok=False, env=env)
    assert "Error: plugin.py, line 3: KeyError: 'mine'" in output
    assert ("warm.server" in Path("notes").read_text()) == copied
    assert not Path(address).parent.exists()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")
def test_the_server_has_no_second_thread_when_it_forks(table, folder):
    """From 3.12 on Python warns of one, since the copy could deadlock."""
    code = (
        "import os; from waldboot.pipeline.jobs import worker; worker.prepare('table', 'job.json');"
        "print(len(os.listdir('/proc/self/task')))"
    )
    requests.write(Path("job.json"), {"table": table.to_json()})
    assert runs.call([sys.executable, "-c", code], folder, env=server._without_threads()) == "1\n"
