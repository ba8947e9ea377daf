"""What the rules run: `python -m waldboot.pipeline.worker simulate|table|report REQUEST`.

Each stage imports its own needs, so a one-second cell never waits for the reports' libraries.
"""

import gc
import logging
import sys
from pathlib import Path
from typing import Any

from waldboot.errors import UserError
from waldboot.files import write_text
from waldboot.pipeline import manifests, paths, requests


def simulate(name: str, request: dict[str, Any]) -> None:
    from waldboot.simulation.demand import Demand

    chunks = [chunk for each in request["demands"] for chunk in Demand.from_json(each).fulfil()]
    manifests.write(paths.manifest(name), chunks)


def table(name: str, request: dict[str, Any]) -> None:
    from waldboot.reporting.rendering import render
    from waldboot.reporting.tables import data_files
    from waldboot.reporting.tables.tabulation import tabulate
    from waldboot.reporting.tables.view import table_view
    from waldboot.study.tables import Table

    result = tabulate(Table.from_json(request["table"]))
    view, record = table_view(result), Path(request["record"])
    for outdated in record.parent.glob("*.json"):
        outdated.unlink()
    write_text(paths.table_file(result.id, "csv"), view.csv)
    data_files.write_long_parquet(result, paths.table_file(result.id, "parquet"))
    write_text(paths.table_file(result.id, "html"), render("table", "html", table=view))
    write_text(paths.table_file(result.id, "tex"), render("table", "tex", table=view))
    write_text(record, result.model_dump_json())


def report(name: str, request: dict[str, Any]) -> None:
    from waldboot.reporting.rendering import render
    from waldboot.reporting.sections.assembly import report_view
    from waldboot.reporting.tables.results import TableResult

    tables = [TableResult.model_validate_json(Path(f).read_bytes()) for f in request["records"]]
    view = report_view(request["title"], request["command"], tables)
    paths.REPORT_FIGURES.mkdir(parents=True, exist_ok=True)
    drawings = {}
    for picture in view.pictures:
        drawings[picture.name], pdf = picture.files("svg", "pdf")
        (paths.REPORT_FIGURES / f"{picture.name}.pdf").write_bytes(pdf)
    write_text(paths.REPORT_HTML, render("report", "html", report=view, drawings=drawings))
    write_text(
        paths.REPORT_TEX, render("report", "tex", report=view, folder=paths.REPORT_FIGURES.name)
    )


def main(stage: str, file: str) -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("waldboot").setLevel(logging.INFO)
    try:
        request = requests.read(Path(file))
        for plugin in request["plugins"]:
            from waldboot.simulation.registry import load_plugin

            load_plugin(Path(plugin))
        {"simulate": simulate, "table": table, "report": report}[stage](Path(file).stem, request)
    except UserError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error}. Finished runs are kept: mend this and run the command again.")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    # Imports are most of a short job, and collecting their objects would add a fifth to it.
    gc.set_threshold(100_000)
    main(*sys.argv[1:])
    gc.freeze()  # spares the collection at exit
