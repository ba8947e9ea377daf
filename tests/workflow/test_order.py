"""The paper's own tables come first, and then the longest jobs."""

import re

import runs

# Two small tables stand in for the paper's.
SNAKEFILE = f"""
from waldboot.pipeline import plan

def load_catalogue(*arguments, load=plan.load_catalogue):
    catalogue = load(*arguments)
    catalogue.collections["paper"] = ["t1", "t2"]
    return catalogue

plan.load_catalogue = load_catalogue
SECONDS = {{"manova": 1e9, "wls": 100}}
plan.Job.seconds = property(lambda job: SECONDS.get(job.demands[0].cell.family, 1))
include: {str(runs.ROOT / "Snakefile")!r}
"""
STUDY = """\
runs: 2
tables:
  - {id: other, family: pooled_t, fixed: {n1: 5, B: 20}, grid: {n2: [5, 6, 7, 8, 9, 10]}}
  - {id: "t{number}", family: anova, fixed: {sizes: [5, 5]}, each: {B: [20, 30]}}
  - {id: long, family: wls, fixed: {n: 40, p: 3, B: 50}}
  - {id: longest, family: manova, fixed: {m: 1, sizes: [9, 9], B: 20}}
"""
READY = "Tables t1–t2 of the paper are ready in results/tables."


def test_the_paper_is_built_and_announced_first_and_the_longest_jobs_follow(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    (tmp_path / "study.yaml").write_text(STUDY)
    targets = ["table-other", "table-long", "table-longest", "table-t1", "table-t2"]
    options = ["--cores", "1", "--scheduler", "greedy", "--scheduler-subsample", "1"]
    command = [runs.BIN / "snakemake", *targets, *options, "--config", "study=study.yaml"]
    before, after = runs.quickly(command, tmp_path).split(READY)
    assert re.findall(r"wildcards: job=(\w+)-", before) == ["anova"] * 2
    assert sorted(re.findall(r"localrule (table-\w+)", before)) == ["table-t1", "table-t2"]
    assert re.findall(r"wildcards: job=(\w+)-", after) == ["manova", "wls", *["pooled_t"] * 6]
