import shutil

import pandas as pd
import pytest
import runs

EXAMPLES = runs.ROOT / "examples"


def test_the_small_groups_example_runs(tmp_path):
    study = f"study={EXAMPLES / 'small-groups.yaml'}"
    runs.snakemake(tmp_path, "table-small-groups", "--config", study, "runs=200", env=runs.FEW)
    assert list(pd.read_csv(tmp_path / "results/tables/small-groups.csv")["n1"]) == [15, 15, 10, 10]


def test_the_power_example_rises_and_meets_its_target(tmp_path):
    study = f"study={EXAMPLES / 'power-curve.yaml'}"
    runs.snakemake(tmp_path, "table-power-normal", "--config", study, "job_minutes=1", env=runs.FEW)
    wide = pd.read_csv(tmp_path / "results/tables/power-normal.csv")
    assert wide["manLScov"].is_monotonic_decreasing
    assert wide["runs"].min() < 1500 < wide["runs"].max() <= 2501
    assert pd.read_parquet(tmp_path / "results/tables/power-normal.parquet")["mcse"].max() < 0.0105


def test_the_plugin_example_runs_and_its_code_counts_toward_the_fingerprint(tmp_path):
    work = shutil.copytree(EXAMPLES / "plugin", tmp_path / "work")
    with (work / "study.yaml").open("a") as study:
        study.write("  - {id: plain, family: manova, fixed: {m: 1, sizes: [9, 9], B: 20}}\n")
    runs.run_study(work, "job_minutes=1")
    table = pd.read_csv(work / "results/tables/gamma-mean.csv")
    assert table["covers"][0] < 0.87  # the interval is known to fail for few, skewed values
    assert table["covers"][3] == pytest.approx(0.94, abs=0.02)
    assert table["length"][3] == pytest.approx(2 * 1.96 * (5 / 100) ** 0.5, rel=0.04)

    before, plugin = runs.chunks(work), work / "skewness.py"
    plugin.write_text(plugin.read_text().replace("laplace(size", "laplace(0, 2, size"))
    assert runs.run_study(work, "--dry-run").count("rule simulate:") == len(before) - 1
    assert "may come from a plugin" in runs.waldboot(work, "clean", env=runs.FEW)
    assert runs.chunks(work) == before


def test_the_manual_shows_the_plugin_example_as_it_is():
    assert (EXAMPLES / "plugin/skewness.py").read_text() in (
        runs.ROOT / "docs/plugins.md"
    ).read_text()
