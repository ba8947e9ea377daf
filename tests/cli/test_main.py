import os
import re

import pytest
import runs
from typer.testing import CliRunner

from waldboot.cli.main import app
from waldboot.locations import PROGRAM_VARIABLE

pytestmark = pytest.mark.usefixtures("folder")


def waldboot(*arguments):
    return CliRunner().invoke(app, list(arguments))


def test_tables_lists_ids_cells_cost_and_captions():
    listing = waldboot("tables").output
    assert re.search(
        r"^12\.10 +3 +[\d.]+ s  Bootstrapping WLS with .* k = 2, normal errors and wtype 4$",
        listing,
        re.M,
    )
    assert re.search(r"^10\.1 +24 +\d+ (s|min)  One-way MANOVA", listing, re.M)
    assert re.search(r"^10\.1 +24 +[\d.]+ h ", waldboot("tables", "--runs", "500000").output, re.M)


def test_tables_lists_a_study_alone(folder):
    (folder / "s.yaml").write_text(runs.STUDY)
    lines = waldboot("tables", "--study", "s.yaml").output.splitlines()
    assert [line.split()[0] for line in lines[1:-2]] == ["groups", "slopes"]


@pytest.fixture
def started(monkeypatch):
    """The command that `waldboot run` would have turned into."""
    command = []
    monkeypatch.setenv(PROGRAM_VARIABLE, "")
    monkeypatch.setattr(os, "execv", lambda _, words: command.extend(words))
    return command


def test_run_explains_a_target_swallowed_by_config(started):
    done = waldboot("run", "--config", "runs=9", "paper")
    assert done.output == "Error: --config takes KEY=VALUE, not 'paper'. Name targets before it.\n"
    assert (done.exit_code, started) == (1, [])


def test_run_finds_our_profiles_and_passes_on_all_else(started):
    typed = "--profile={0} --workflow-profile {0} profiles --config=a=1 paper -C b=2 c= -j 2 all"
    waldboot("run", *typed.format("profiles/slurm").split())
    expected = [word.format(runs.ROOT / "profiles/slurm") for word in typed.split()]
    assert started[-len(expected) :] == expected


def test_clean_names_the_nearest_table():
    result = waldboot("clean", "--table", "12.100")
    assert result.exit_code == 1
    assert "Did you mean '12.10'?" in result.output


def test_clean_removes_leftovers_and_nothing_of_the_users(folder):
    cell = folder / "results/cells/wls/a/b/1"
    cell.mkdir(parents=True)
    for name in (".x.partial", "000001-000100.rejected", "notes.txt"):
        (cell / name).touch()
    assert "000001-000100.rejected\nWould remove 2 files" in waldboot("clean", "--dry-run").output
    assert "Removed 2 files" in waldboot("clean").output
    assert [file.name for file in cell.iterdir()] == ["notes.txt"]


def test_examples_are_copied_once_and_never_over_a_users_file(folder):
    assert waldboot("examples").exit_code == 0
    (folder / "examples/grip.csv").write_text("mine")
    (folder / "examples/plugin/study.yaml").unlink()
    assert waldboot("examples").output.splitlines() == [
        "Kept your examples/grip.csv, which differs from ours.",
        "Copied 1 file into examples.",
    ]
    assert (folder / "examples/grip.csv").read_text() == "mine"
