"""Installs the package with no checkout in sight. Its dependencies are borrowed, not fetched."""

import shutil
import sys
import sysconfig

import pytest
import runs

OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--quiet"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_runs_the_workflow_in_any_folder(reference, tmp_path, source):
    project, venv, work = (
        runs.copy_project(tmp_path / "project"),
        tmp_path / "venv",
        tmp_path / "work",
    )
    pip = [venv / "bin/python", "-m", "pip"]
    runs.call([sys.executable, "-m", "venv", "--without-pip", venv], tmp_path)
    [packages] = venv.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    if source == "wheel":
        runs.call([*pip, "wheel", *OFFLINE, project], tmp_path)
        [wanted] = tmp_path.glob("*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
            runs.call([*git, *step], project)
        wanted = f"git+{project.as_uri()}"
    runs.call([*pip, "install", *OFFLINE, "--ignore-installed", wanted], tmp_path)
    shutil.rmtree(project)

    work.mkdir()
    (work / "study.yaml").write_text(runs.STUDY)
    waldboot = venv / "bin/waldboot"
    output = runs.call(
        [
            waldboot,
            "run",
            "--cores",
            2,
            *(runs.TABLES if source == "git" else ["all"]),
            "table-4",
            "--config",
            "study=study.yaml",
            "runs=300",
        ],
        work,
    )
    assert f"Snakefile: {packages}" in output
    assert runs.tables(reference).items() < runs.tables(work).items()
    assert (work / "reports/report.html").exists() == (source == "wheel")
    assert "12.10" in runs.call([waldboot, "tables"], work)
