import html
import re
import shlex
import sys

import pandas as pd
import pytest
import runs


def test_bare_snakemake_builds_table_12_10_alone_from_three_cells(tmp_path):
    command = [
        "snakemake",
        "--cores",
        2,
        "table-12.10",
        "--directory",
        tmp_path,
        "--config",
        "runs=5e2",
    ]
    output = runs.call(command, runs.ROOT)
    assert len(list(tmp_path.glob("results/cells/*/*"))) == 3
    assert "3 of 3 cells done" in output
    assert "\x1b" not in output
    built = sorted(file.name for file in tmp_path.glob("results/tables/*"))
    assert built == ["12.10", "12.10.csv", "12.10.html", "12.10.parquet", "12.10.tex"]
    assert not (tmp_path / "reports").exists()
    assert set(pd.read_csv(tmp_path / "results/tables/12.10.csv")["wtype"]) == {4}  # 12.1 has 2
    long = pd.read_parquet(tmp_path / "results/tables/12.10.parquet")
    assert (long["runs"] == 500).all()
    assert (long["z"].abs() < 4.5).all()
    assert "Nothing to be done" in runs.quickly(command, runs.ROOT)


def test_a_users_study_reproduces_printed_manova_rows_in_an_awkward_folder(tmp_path):
    """The first eight rows of Table 10.6. The study is found where the command was typed."""
    (tmp_path / "my study.yaml").write_text("""
    tables:
      - id: mine
        family: manova
        fixed: {distribution: lognormal, m: 5, last_unscaled: true}
        grid:
          sizes: [[200, 200, 200], [200, 400, 600]]
          sigmas: [[1, 1, 1], [1, 2, 3]]
          B: [400, 1000]
    """)
    work = tmp_path / "répertoire à $moi"
    runs.snakemake(
        tmp_path, "--directory", work, "--config", "study=my study.yaml", "runs=2000", env=runs.FEW
    )
    ours = pd.read_csv(work / "results/tables/mine.csv")
    printed = pd.read_csv(runs.ROOT / "config/published/manova.csv", dtype={"table": str})
    printed = printed.query("table == '10.6'").head(8).drop(columns="table").reset_index(drop=True)
    pd.testing.assert_frame_equal(ours.iloc[:, :-5], printed.iloc[:, :-5])
    mean = (ours.iloc[:, -5:] + printed.iloc[:, -5:]) / 2
    z = (ours.iloc[:, -5:] - printed.iloc[:, -5:]) / (mean * (1 - mean) / 1000) ** 0.5
    assert z.abs().max(axis=None) < 3.5
    assert list(runs.tables(work)) == ["mine.csv"]
    page = html.unescape((work / "reports/report.html").read_text())
    assert "Table mine" in page
    assert f"{shlex.join(['snakemake', *runs.SNAKEMAKE[1:], '--directory', str(work)])} --c" in page


@pytest.mark.parametrize(("targets", "tables", "cells"), [([], 127, 525), (["chapter-10"], 8, 192)])
def test_a_dry_run_lists_each_targets_files_and_writes_none(tmp_path, targets, tables, cells):
    output = runs.snakemake(tmp_path, "--dry-run", *targets)
    assert len(set(re.findall(r"results/tables/\S+\.csv", output))) == tables
    assert output.count("rule simulate:") == cells
    assert "output: reports/report.html, reports/report.tex" in output
    assert [path.name for path in tmp_path.iterdir()] == [".snakemake"]
    assert len(list(tmp_path.rglob("*"))) < 30


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["table-12.100"], "Did you mean 'table-12.10'?"),
        (["everyting"], "Did you mean 'everything'?"),
        (
            ["--config", "study=bad.yaml"],
            "bad.yaml: table 'groups': sigma = [1, 1] is not a known key",
        ),
    ],
)
def test_a_mistake_stops_before_any_job_with_no_traceback(tmp_path, arguments, message):
    (tmp_path / "bad.yaml").write_text(runs.STUDY.replace("sigmas", "sigma"))
    output = runs.snakemake(tmp_path, *arguments, ok=False)
    assert message in output
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_the_workflow_passes_snakemakes_lint(tmp_path):
    assert "good condition" in runs.snakemake(tmp_path, "--lint")


def test_asking_for_conda_runs_the_jobs_in_snakemakes_own_environment(reference, tmp_path):
    """In a clone of its own, as when the package was installed from it with `pip install .`."""
    runs.copy_project(clone := tmp_path / "clone")
    (clone / "study.yaml").write_text(runs.STUDY)
    command = ["snakemake", *runs.TABLES, "-c2", "--sdm", "conda", "--config", "study=study.yaml"]
    output = runs.quickly(command, clone, env=runs.FEW)
    assert "no conda environment is made" in output
    assert runs.tables(clone) == runs.tables(reference)


def test_a_snakemake_that_was_never_tested_is_refused(tmp_path):
    code = "import snakemake.cli; snakemake.__version__ = '9.270.0'; snakemake.cli.main()"
    output = runs.call([sys.executable, "-c", code, *runs.SNAKEMAKE[1:], "-n"], tmp_path, ok=False)
    [series] = re.findall(r"needs Snakemake (\d+\.\d+), not 9.270.0", output)
    major, minor = map(int, series.split("."))
    assert f"snakemake>={series},<{major}.{minor + 1}" in (runs.ROOT / "pyproject.toml").read_text()


def test_a_run_ends_with_its_verdict_even_if_nothing_was_left_to_do(tmp_path):
    (folder := tmp_path / "work").mkdir()
    arguments = "--directory", "work", "table-5.1", "--config", "runs=100"
    for _ in range(2):
        built, verdict, *_, last = (
            runs.snakemake(tmp_path, *arguments).split("\n\n")[-1].splitlines()
        )
        assert built == "Built:   Table 5.1 in work/results/tables."
        assert verdict.startswith("Verdict: Of 112 printed rates")
        assert last == "Open:    work/results/tables/5.1.html"
    assert "Verdict" not in runs.snakemake(folder, "table-5.1", "table-5.x", ok=False)
