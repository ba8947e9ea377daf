# Each table has a rule of its own, so that `--forcerun table-ID` rebuilds its files.

for table in plan.tables:

    rule:
        name:
            f"table-{table}"
        input:
            lambda wildcards, table=table: plan.table_inputs(table),
        output:
            report(
                plan.table_outputs(table)["html"],
                caption="../report/table.rst",
                category="Tables",
                labels={"table": table},
            ),
            [file for kind, file in plan.table_outputs(table).items() if kind != "html"],
        log:
            f"logs/tables/{table}.log",
        priority: plan.table_priority(table)
        retries: 0
        localrule: True
        conda:
            plan.environment
        params:
            caption=lambda wildcards, table=table: plan.caption(table),
            request=lambda wildcards, table=table: plan.table_request(table),
        shell:
            '"$WALDBOOT_PYTHON" -IS "$WALDBOOT_CLIENT" table {params.request:q} 2>{log:q}'
