import re

import pins
import runs

RELEASE = pins.RELEASES / "wild-worst-case"


def test_from_an_empty_folder_the_first_stage_comes_first_and_split_jobs_change_nothing(tmp_path):
    name, work = "pin-wild-worst-case", tmp_path / "empty"
    work.mkdir()
    config = ("--config", f"study={RELEASE / 'study.yaml'}", "job_minutes=0.002")
    runs.snakemake(work, f"table-{name}", *config)

    logs = {file.name: file.read_text() for file in work.glob("logs/simulate/*.log")}
    first = [log for log, text in logs.items() if "cells/wild_size/" in text]
    assert first
    assert all(re.match("wild_size-", log) for log in first)
    assert sum("cells/wild_worst_case/" in text for text in logs.values()) > 1
    whole = runs.tables(pins.unpack(RELEASE, tmp_path / "released"))
    assert runs.tables(work)[f"{name}.csv"] == whole[f"{name}.csv"]
