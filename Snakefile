# Rebuilds the simulation tables of Rajapaksha and Olive. README.md lists the targets.

from snakemake.utils import min_version

min_version("9.27")

from waldboot.pipeline import paths
from waldboot.pipeline.plan import Plan

# Reads config/config.yaml, --config and the studies, and refuses anything invalid.
plan = Plan(workflow, config)


report: "workflow/report/workflow.rst"


# The paper's tables and Chapters 10 and 12, or the tables of --config study=FILE.
rule all:
    input:
        lambda wildcards: plan.collection_inputs("all"),


include: "workflow/rules/targets.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/reports.smk"


onstart:
    plan.start()


onsuccess:
    plan.finish(succeeded=True)


onerror:
    plan.finish(succeeded=False)
