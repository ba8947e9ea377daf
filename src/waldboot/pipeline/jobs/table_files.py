"""What a table's files hold. Its job writes them, and `waldboot verify` checks them."""

from pathlib import Path

from waldboot.pipeline import paths
from waldboot.reporting import views
from waldboot.reporting.tables.data_files import long_parquet
from waldboot.reporting.tables.results import TableResult
from waldboot.reporting.tables.tabulation import tabulate
from waldboot.study.tables import Table


def contents(table: Table) -> tuple[TableResult, dict[Path, bytes]]:
    """The table from its stored runs, and each of the files that people read."""
    result, texts = _comparison(table) if table.compares_tests else (tabulate(table), {})
    view = views.view_of(result)
    texts[paths.table_file(table.id, "csv")] = view.csv
    for suffix, written in {"html": views.html_page, "tex": views.latex_fragment}.items():
        texts[paths.table_file(table.id, suffix)] = written(view)
        texts[paths.details_file(table.id, suffix)] = written(view, details=True)
    files = {path: text.encode() for path, text in texts.items()}
    return result, files | {paths.table_file(table.id, "parquet"): long_parquet(result)}


def _comparison(table: Table) -> tuple[TableResult, dict[Path, str]]:
    """With the files that only a comparison has."""
    from waldboot.reporting.comparison.data_files import tidy_files
    from waldboot.reporting.comparison.evidence import Evidence
    from waldboot.reporting.comparison.reduction import compare

    result, scenarios = compare(table)
    texts = tidy_files(Evidence.of(result), scenarios)
    return result, {paths.comparison_file(table.id, name): text for name, text in texts.items()}
