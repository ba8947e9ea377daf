# Compute the missing runs of one cell, or of a pack of cells.
rule simulate:
    input:
        lambda wildcards: plan.job_inputs(wildcards.job),
    output:
        str(paths.manifest("{job}")),
    log:
        "logs/simulate/{job}.log",
    priority: lambda wildcards: plan.job_priority(wildcards.job)
    conda:
        plan.environment
    threads: 1
    resources:
        mem_mb=plan.job_resource("mem_mb"),
        runtime=plan.job_resource("runtime"),
    params:
        request=lambda wildcards: plan.job_request(wildcards.job),
    shell:
        '"$WALDBOOT_PYTHON" -IS "$WALDBOOT_CLIENT" simulate {params.request:q} 2>{log:q}'
