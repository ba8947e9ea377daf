"""The files of a workflow, relative to its working directory."""

from pathlib import Path

TABLES = Path("results/tables")
TABLE_FORMATS = ("csv", "parquet", "html", "tex")
DETAILS_FORMATS = ("html", "tex")
COMPARISON_FILES = ("rates", "differences", "ranking")
REPORT_HTML = Path("reports/report.html")
REPORT_TEX = Path("reports/report.tex")
REPORT_PDF = Path("reports/report.pdf")
REPORT_FIGURES = Path("reports/report-figures")
MANIFESTS = Path("results/manifests")
REPORT_STAMP = MANIFESTS / "report"  # as a table's stamp
LOCK = Path("results/.lock")
REQUESTS = Path(".snakemake/waldboot")
LOGS = Path("logs")


def table_file(table_id: str, suffix: str) -> Path:
    return TABLES / f"{table_id}.{suffix}"


def details_file(table_id: str, suffix: str) -> Path:
    """In a folder of the table's own, where no other table's id can name it."""
    return TABLES / table_id / f"details.{suffix}"


def comparison_file(table_id: str, name: str) -> Path:
    return TABLES / table_id / f"{name}.csv"


def table_outputs(table_id: str, compares_tests: bool) -> dict[str, Path]:
    files = {suffix: table_file(table_id, suffix) for suffix in TABLE_FORMATS}
    files |= {f"details_{suffix}": details_file(table_id, suffix) for suffix in DETAILS_FORMATS}
    if compares_tests:
        files |= {name: comparison_file(table_id, name) for name in COMPARISON_FILES}
    return files | {"record": table_record(table_id)}


def table_record(table_id: str) -> Path:
    """A table's `TableResult`."""
    return MANIFESTS / "tables" / table_id / "record.json"


def table_stamp(table_id: str) -> Path:
    """A `Stamp` of the table's files."""
    return table_record(table_id).with_name("stamp")


def manifest(job: str) -> Path:
    """The one declared output of a simulation job, so that Snakemake never deletes a chunk."""
    return MANIFESTS / "jobs" / f"{job}.json"


def request(name: str) -> Path:
    """What a job is to do. A file, so that no user's text ever passes through a shell."""
    return REQUESTS / f"{name}.json"
