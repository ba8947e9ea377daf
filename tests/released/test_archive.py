"""An archive that `waldboot export` wrote in 0.3.0 opens in every later release."""

import json
import shutil
from pathlib import Path

import pytest
from built import few_built_in_studies, waldboot
from pins import RELEASES

PINNED = RELEASES / "0.3.0"
STUDY = ("--study", "unzipped/study/study.yaml")


@pytest.fixture
def unzipped(folder):
    shutil.unpack_archive(PINNED / "archive.zip", "unzipped")
    with few_built_in_studies():
        yield


def test_its_runs_are_imported_and_give_the_released_status(unzipped):
    waldboot("import", PINNED / "archive.zip")
    ours = json.loads(waldboot("status", *STUDY, "--format", "json"))
    theirs = json.loads((PINNED / "status.json").read_text())
    for our_table, their_table in zip(ours.pop("tables"), theirs.pop("tables"), strict=True):
        assert our_table.items() >= their_table.items()
    assert ours.items() >= theirs.items()


def test_its_runs_and_tables_are_verified(unzipped):
    said = waldboot("verify", *STUDY, "--directory", "unzipped")
    assert "300 of 300 stored runs" in said
    assert "3 of 3 built tables" in said


def test_an_export_has_its_files_and_keys(unzipped):
    waldboot("export", "again.zip", *STUDY, "--directory", "unzipped")
    shutil.unpack_archive("again.zip", "again")
    ours, theirs = Path("again"), Path("unzipped")
    files = (x.relative_to(theirs) for x in theirs.rglob("*.*") if "__pycache__" not in x.parts)
    assert [file for file in files if not (ours / file).exists()] == []
    new, old = (json.loads((x / "waldboot-archive.json").read_text()) for x in (ours, theirs))
    assert new.keys() >= old.keys()
    assert all(new[key] == old[key] for key in ("format_version", "study", "tables", "builds"))
