"""Installs the package with no checkout in sight. Its dependencies are borrowed, not fetched."""

import re
import shlex
import shutil
import sys
import sysconfig

import runs

OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--quiet"]


def test_a_wheel_built_from_git_runs_the_workflow_in_any_folder(reference, tmp_path):
    project, venv = runs.copy_project(tmp_path / "project"), tmp_path / "venv"
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", ".", ":!*.pyc"], ["commit", "--no-gpg-sign", "-m", "Test"]):
        runs.call([*git, *step], project)
    runs.call([sys.executable, "-m", "venv", "--without-pip", venv], tmp_path)
    [packages] = venv.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    install = [venv / "bin/python", "-m", "pip", "install", *OFFLINE, "--ignore-installed"]
    runs.call([*install, f"git+{project.as_uri()}"], tmp_path)
    shutil.rmtree(project)

    (work := tmp_path / "work").mkdir()
    (work / "study.yaml").write_text(runs.STUDY)
    waldboot, config = venv / "bin/waldboot", ["--config", "study=study.yaml", "runs=300"]
    output = runs.call([waldboot, "run", "--cores", 2, "all", "table-4", *config], work)
    assert f"Snakefile: {packages}" in output
    assert runs.tables(reference).items() < runs.tables(work).items()
    assert (work / "reports/report.html").exists()
    runs.call([waldboot, "examples"], work)
    readme = (runs.ROOT / "README.md").read_text(encoding="utf-8")
    [first, *_] = re.findall(r"^waldboot (manova examples/.*)", readme, re.M)
    assert "Answer:" in runs.call([waldboot, *shlex.split(first)], work)
    study = "examples/plugin/study.yaml"
    assert "gamma-mean" in runs.call([waldboot, "tables", "--study", study], work)
