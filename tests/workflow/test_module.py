"""The workflow as a module of someone else's."""

import re
import shutil

import runs

OUTER = """
module wb:
    snakefile: {snakefile!r}
    config: {{"study": "study.yaml"}}
    {option}

use rule * from wb as wb_*

rule mine:
    default_target: True
    input: "results/tables/groups.csv", "study.yaml"
    output: "mine.txt"
    shell: "cat {{input}} > {{output}}"

rule through:
    input: rules.wb_paper.input
"""


def outer(folder, *arguments, option="", **options):
    (folder / "study.yaml").write_text(runs.STUDY)
    (folder / "Snakefile").write_text(OUTER.format(snakefile=runs.SNAKEMAKE[-1], option=option))
    return runs.quickly(["snakemake", "--cores", 2, *arguments], folder, env=runs.FEW, **options)


def test_a_renamed_collection_plans_its_own_cells_as_a_target_and_as_an_input(tmp_path):
    for target in ("wb_paper", "through"):
        output = outer(tmp_path, "--dry-run", target)
        assert output.count("rule wb_simulate:") == 81
        assert len(set(re.findall(r"rule wb_table-\S+:", output))) == 6


def test_a_users_rule_builds_on_one_table_once(reference, tmp_path):
    outer(tmp_path)
    assert (tmp_path / "mine.txt").read_text() == runs.tables(reference)["groups.csv"] + runs.STUDY
    assert len(runs.chunks(tmp_path)) == 2
    assert "Nothing to be done" in outer(tmp_path)


def test_a_prefix_is_refused(tmp_path):
    assert "takes no prefix" in outer(tmp_path, option='prefix: "sub"', ok=False)


# As snakedeploy writes it.
DEPLOYED = f"""
configfile: "config/config.yaml"

module waldboot:
    snakefile: {runs.SNAKEMAKE[-1]!r}
    config: config

use rule * from waldboot
"""


def test_a_deployed_config_gives_defaults_and_may_hold_the_outer_workflows_keys(tmp_path):
    config = shutil.copytree(runs.ROOT / "config", tmp_path / "config")
    (config / "config.yaml").write_text("runs: 40\nseed: 5\nstudy: my.yaml\ntables: [a]\nrnus: 9")
    runs.edit(config / "studies/paper.yaml", "tables:", "runs: 7\ntables:")
    (tmp_path / "my.yaml").write_text(runs.STUDY)
    (tmp_path / "Snakefile").write_text(DEPLOYED)
    command = ["snakemake", "--cores", 1, "table-slopes"]
    output = runs.quickly(command, tmp_path)
    assert [path.parts[-2:] for path in runs.chunks(tmp_path)] == [("5", "000001-000300.parquet")]
    assert "ignores the key 'rnus'. Did you mean 'runs'?" in output
    assert "Ignoring config/studies/paper.yaml: " in output
    runs.quickly([*command, "--config", "runs=40"], tmp_path)
    assert "has 40 runs" in (tmp_path / "results/tables/slopes.html").read_text()
