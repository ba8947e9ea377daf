import contextlib
import os
import re
import shutil
import signal
import subprocess
import time

import pyarrow.parquet as pq
import pytest
import runs
import warm

# A family whose job stops in its third chunk for as long as the file `hold` exists.
PLUGIN = """
import os, pathlib, sys, time
from waldboot.plugin import Cell, Mean

class Held(Cell):
    family = "held"

    def draw(self, rng, runs):
        chunks = list(pathlib.Path().glob("results/cells/**/*.parquet"))
        while len(chunks) == 2 and os.path.exists("hold") and "simulate" in sys.argv:
            pathlib.Path("pid").write_text(f"{os.getpid()} {os.environ['OPENBLAS_NUM_THREADS']} .")
            time.sleep(0.2)
        return [rng.random(runs)]

    def analyse(self, data, resampler):
        return {"value": data[0]}

    def measures(self):
        return [Mean("value")]

    def seconds_per_run(self):
        return 0.1
"""
STUDY = "plugins: [held.py]\nruns: 400\ntables: [{id: held, family: held}]"


def prepare(folder):
    (folder / "held.py").write_text(PLUGIN)
    (folder / "study.yaml").write_text(STUDY)
    return folder


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = prepare(tmp_path_factory.mktemp("undisturbed"))
    runs.run_study(folder, targets=["table-held"])
    return runs.tables(folder)


@pytest.fixture
def held(tmp_path, request):
    """A running workflow, with the process id and BLAS threads of its waiting job."""
    (prepare(tmp_path) / "hold").touch()
    command = [*runs.SNAKEMAKE, "--cores", "2", "table-held", "--config", "study=study.yaml"]
    env = runs.ENVIRONMENT | runs.FEW | {"OPENBLAS_NUM_THREADS": "64"}
    process = warm.start(
        [*command, *getattr(request, "param", ())], tmp_path, env, tmp_path / "output"
    )
    try:
        for _ in range(1200):
            with contextlib.suppress(FileNotFoundError, ValueError):
                job, threads, _ = (tmp_path / "pid").read_text().split()
                break
            time.sleep(0.1)
        yield process, int(job), threads
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.join()


def all_end(session):
    """Whether Snakemake, the job server and the jobs are all gone within ten seconds."""
    for _ in range(50):
        listing = subprocess.run(["ps", "-o", "stat=", "-s", str(session)], capture_output=True)
        if all(state.startswith(b"Z") for state in listing.stdout.split()):
            return True
        time.sleep(0.2)
    return False


@pytest.mark.parametrize("fault", ["job killed", "kill -9", "kill", "power cut", "ctrl-c"])
def test_the_same_command_resumes_and_keeps_every_finished_chunk(
    tmp_path, held, undisturbed, fault
):
    process, job, _ = held
    before = runs.chunks(tmp_path)
    {
        "job killed": lambda: os.kill(job, signal.SIGKILL),
        "kill -9": process.kill,
        "kill": process.terminate,
        "power cut": lambda: os.killpg(process.pid, signal.SIGKILL),
        "ctrl-c": lambda: os.killpg(process.pid, signal.SIGINT),
    }[fault]()
    process.join(60)
    assert not list(tmp_path.glob("results/tables/*.csv"))
    if fault == "job killed":
        assert "crashed or was killed" in next(tmp_path.glob("logs/simulate/*")).read_text()
    assert all_end(process.pid)
    (tmp_path / "hold").unlink()
    runs.run_study(tmp_path, targets=["table-held"])
    assert len(before) == 2
    assert before.items() < runs.chunks(tmp_path).items()
    assert runs.tables(tmp_path) == undisturbed


@pytest.mark.parametrize("held", [["--set-threads", "simulate=2"]], indirect=True)
def test_a_job_without_the_server_ends_too_when_snakemake_alone_is_interrupted(held):
    process, _, threads = held
    assert threads == "2"
    os.kill(process.pid, signal.SIGINT)
    assert all_end(process.pid)


def test_a_running_workflow_has_one_thread_a_job_and_the_folder_to_itself(tmp_path, held):
    assert held[2] == "1"
    assert "Another workflow is running" in runs.run_study(tmp_path, ok=False)
    assert "Another workflow is running" in runs.waldboot(tmp_path, "clean", ok=False)
    runs.run_study(tmp_path, "--dry-run")
    (tmp_path / "hold").unlink()
    held[0].join(60)
    assert held[0].exitcode == 0


@pytest.mark.parametrize("targets", [runs.TABLES, ["results/tables/groups.csv"]])
def test_damaged_chunks_are_named_and_recomputed_though_the_tables_are_up_to_date(
    reference, finished, targets
):
    cut, swapped, gone = (finished / path for path in runs.chunks(finished))
    shutil.copy(cut, swapped)
    cut.write_bytes(cut.read_bytes()[:500])
    gone.unlink()
    output = runs.run_study(finished, targets=targets)
    for path, fault in [(cut, "is damaged"), (swapped, "is foreign"), (gone, "is gone")]:
        if targets == runs.TABLES or path != gone:
            assert f"{path.relative_to(finished)} {fault}" in output
            assert pq.read_metadata(path).num_rows == 300
    assert runs.tables(finished) == runs.tables(reference)


def test_files_that_were_cut_short_are_built_again_though_the_home_is_read_only(
    reference, finished
):
    damaged = ["results/tables/slopes.tex", "reports/report.html"]
    for file in damaged:
        os.truncate(finished / file, 100)
    home = {"HOME": str(finished / "study.yaml"), "XDG_CACHE_HOME": ""}  # not even root can write
    assert "rule reports" in runs.run_study(finished, "--dry-run", targets=damaged[1:], env=home)
    output = runs.run_study(
        finished, targets=["results/tables/slopes.csv", "table-groups"], env=home
    )
    assert f"{damaged[0]} was cut short or changed" in output
    assert "rule table-groups" not in output
    assert (finished / damaged[0]).read_text() == (reference / damaged[0]).read_text()


@pytest.mark.parametrize("name", ["results", "logs", "reports", ".snakemake"])
def test_a_dangling_link_is_named_before_any_job(tmp_path, name):
    (tmp_path / name).symlink_to("unmounted")
    output = runs.run_study(tmp_path, ok=False)
    assert re.search(f"^Error: Cannot write to .*/{name}'.* is a link to 'unmounted'", output, re.M)
    assert "Traceback" not in output
    assert "rule " not in output


def test_a_newer_format_stops_the_workflow_and_is_kept(finished):
    path = finished / next(iter(runs.chunks(finished)))
    table = pq.read_table(path)
    pq.write_table(
        table.replace_schema_metadata(table.schema.metadata | {b"format_version": b"99"}), path
    )
    before = runs.chunks(finished)
    output = runs.run_study(finished, ok=False)
    assert f"{path.name} has format version 99" in output
    assert "Traceback" not in output
    runs.waldboot(finished, "clean")
    assert runs.chunks(finished) == before
