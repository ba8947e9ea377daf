# Compute the missing runs of one cell, or of a pack of cells.
rule simulate:
    input:
        lambda wildcards: job_inputs(wildcards.job),
    output:
        str(paths.manifest("{job}")),
    log:
        "logs/simulate/{job}.log",
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=job_resource("mem_mb"),
        runtime=job_resource("runtime"),
    params:
        request=lambda wildcards: job_request(wildcards.job),
    shell:
        # The thresholds let glibc reuse a batch's memory instead of mapping it afresh.
        "MALLOC_MMAP_THRESHOLD_=33554432 MALLOC_TRIM_THRESHOLD_=268435456 "
        '"$WALDBOOT_PYTHON" -P -m waldboot.pipeline.worker simulate {params.request:q} 2>{log:q}'
