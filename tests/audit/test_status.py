import json
import shutil

import pyarrow.parquet as pq
import pytest
from built import build, chunks_of, state, waldboot
from runs import edit

from waldboot.pipeline.lock import folder_lock


def status(*words):
    found = json.loads(waldboot("status", "--study", "study.yaml", "--format", "json", *words))
    return {each.pop("table"): each for each in found["tables"]}, found


def counts(*words):
    return {k: (v["runs_stored"], v["runs_wanted"]) for k, v in status(*words)[0].items()}


def test_a_finished_study_has_no_time_left(study):
    assert counts() == {"coins": (400, 400), "groups": (200, 200), "tests": (200, 200)}
    assert status()[1]["seconds_left"] == 0


def test_the_time_left_follows_the_time_that_the_stored_runs_took(study):
    [chunk] = chunks_of("manova")
    seconds = float(pq.read_metadata(chunk).metadata[b"cpu_seconds"])
    tables, _ = status("groups", "--config", "runs=1000", "seed=2")
    assert (tables["groups"]["runs_stored"], tables["groups"]["runs_wanted"]) == (200, 1000)
    assert tables["groups"]["seconds_left"] == pytest.approx(4 * seconds, rel=0.01)


def test_it_changes_nothing_beside_a_running_workflow_or_after_a_killed_one(study):
    first, second, *_ = chunks_of("coin")
    first.write_bytes(first.read_bytes()[:-30])
    second.rename(second.with_name(".half.partial"))
    chunks_of("comparison")[0].unlink()
    before = state(study)
    assert counts() == {"coins": (200, 400), "groups": (200, 200), "tests": (0, 200)}
    assert state(study) == before
    with folder_lock():
        assert f"{first} is damaged" in waldboot("status", "--study", "study.yaml")


def test_an_empty_folder_stays_empty(study):
    shutil.rmtree("results")
    tables, _ = status("table-groups")
    assert tables["groups"]["runs_stored"] == 0 < tables["groups"]["seconds_left"]
    assert not (study / "results").exists()


def test_a_shared_cell_counts_once_in_all(study):
    edit(study / "study.yaml", "tables:\n", "tables:\n  - {id: twin, family: coin, runs: 300}\n")
    _, whole = status("twin", "coins")
    assert (whole["runs_stored"], whole["runs_wanted"]) == (400, 500)


def test_the_pilot_decides_the_runs_that_are_wanted(study):
    asked = ("groups", "--config", "target_mcse=0.04")
    assert counts(*asked) == {"groups": (157, 157)}  # 0.25/0.04² + 1, for a rate of one half
    build(study, ["groups"], target_mcse=0.04)
    runs = pq.read_table("results/tables/groups.parquet")["runs"][0].as_py()
    assert runs < 157
    assert counts(*asked) == {"groups": (runs, runs)}


def test_an_unknown_target_gets_the_nearest(study):
    refusal = waldboot("status", "table-coin", "--study", "study.yaml", ok=False)
    assert "Did you mean 'table-coins'?" in refusal
