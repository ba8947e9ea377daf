# Render both reports, for the tables of the collections that were asked for.
rule reports:
    input:
        lambda wildcards: plan.report_inputs(),
    output:
        report(str(paths.REPORT_HTML), caption="../report/report.rst", category="Report"),
        str(paths.REPORT_TEX),
        directory(str(paths.REPORT_FIGURES)),
    log:
        "logs/reports.log",
    localrule: True
    conda:
        plan.environment
    params:
        request=lambda wildcards: plan.report_request(),
    shell:
        '"$WALDBOOT_PYTHON" -IS "$WALDBOOT_CLIENT" report {params.request:q} 2>{log:q}'


rule pdf:
    input:
        lambda wildcards: plan.pdf_inputs(),
    output:
        str(paths.REPORT_PDF),
    log:
        "logs/pdf.log",
    localrule: True
    conda:
        plan.environment
    shell:
        """
        if ! command -v latexmk >/dev/null; then
            echo "The PDF needs latexmk. On Debian: apt-get install latexmk texlive-latex-recommended" >&2
            exit 1
        fi
        latexmk -pdf -cd -interaction=nonstopmode -halt-on-error {input:q} >{log:q} 2>&1
        latexmk -c -cd {input:q} >/dev/null 2>&1
        """
