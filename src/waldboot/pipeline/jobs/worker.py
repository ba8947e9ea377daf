"""The work of a job: `python -m waldboot.pipeline.jobs.worker simulate|table|report REQUEST`.

Each stage imports its own needs, so a one-second cell never waits for the reports' libraries.
"""

import contextlib
import faulthandler
import gc
import importlib
import logging
import sys
from pathlib import Path
from typing import Any

from waldboot.errors import UserError
from waldboot.files import write_bytes, write_text
from waldboot.pipeline import paths
from waldboot.pipeline.jobs import lifeline, requests
from waldboot.pipeline.jobs.manifests import Manifest, Stamp

_log = logging.getLogger("waldboot.pipeline.jobs.worker")


def simulate(name: str, request: dict[str, Any]) -> None:
    """A cell that fails does not keep the others of its pack from being stored.

    Under --keep-going their tables are built too: the pack then succeeds, and leaves each error to
    the tables that have the cell. Only a lack of memory is worth another attempt.
    """
    from waldboot.pipeline.jobs.packing import Job
    from waldboot.simulation.demand import Demand
    from waldboot.study.failures import describe, name_cell

    _await_jobs(request)
    demands = list(map(Demand.from_json, request["demands"]))
    chunks, failures, retry = [], {}, False
    for demand, tables in zip(demands, request["tables"], strict=True):
        _log.info(f"starting {(cell := name_cell(demand.cell, tables))}")
        try:
            chunks += (own := demand.fulfil())
        except (Exception, SystemExit) as error:
            if isinstance(error, OSError) and not hasattr(error, "__notes__"):
                raise  # the disk's fault, and not that of some runs
            _log.info("", exc_info=not isinstance(error, UserError))
            fault = describe(error, list(map(Path, request["plugins"])))
            failures[demand.cell.identity()] = f"{cell}: {fault}"
            retry |= isinstance(error, MemoryError)
        else:
            if len(demands) > 1:
                Manifest.of(own).write(paths.manifest(Job((demand,)).name))
    if failures and (retry or len(demands) == 1 or not request["keep_going"]):
        raise UserError("\nError: ".join(failures.values()))
    Manifest.of(chunks, failures).write(paths.manifest(name))


def table(name: str, request: dict[str, Any]) -> None:
    from waldboot.pipeline.jobs.table_files import contents
    from waldboot.study.tables import Table

    record = paths.table_record(request["table"]["id"])
    for outdated in record.parent.glob("*"):
        outdated.unlink()
    if request["refusal"]:
        raise UserError(request["refusal"])
    wanted, failures = Table.from_json(request["table"]), _await_jobs(request)
    for demand in wanted.demands if failures else ():
        if (failure := failures.get(demand.cell.identity())) and demand.stored() is None:
            raise UserError(failure)
    result, files = contents(wanted)
    for path, content in files.items():
        write_bytes(path, content)
    write_text(record, result.model_dump_json())
    Stamp.of(name, [*files, record]).write(paths.table_stamp(result.id))


def report(name: str, request: dict[str, Any]) -> None:
    from waldboot.reporting.article import Article
    from waldboot.reporting.tables.results import TableResult

    paths.REPORT_STAMP.unlink(missing_ok=True)
    records = (paths.table_record(table_id) for table_id, _ in request["tables"])
    tables = [TableResult.model_validate_json(record.read_bytes()) for record in records]
    article = Article(request["title"], request["command"], tables)
    paths.REPORT_FIGURES.mkdir(parents=True, exist_ok=True)
    tex, figures = article.tex(paths.REPORT_FIGURES.name)
    for file, content in figures.items():
        (paths.REPORT_FIGURES / file).write_bytes(content)
    write_text(paths.REPORT_TEX, tex)
    write_text(paths.REPORT_HTML, article.html())
    files = [paths.REPORT_HTML, paths.REPORT_TEX, *map(paths.REPORT_FIGURES.joinpath, figures)]
    Stamp.of(name, files, request["command"]).write(paths.REPORT_STAMP)


def prepare(stage: str, file: str) -> None:
    """Do what jobs like this one have in common, in the process that they will be copied from."""
    with contextlib.suppress(Exception):  # a plugin's cell is unknown here; a fault is the job's
        from waldboot.simulation.demand import Demand

        request = requests.read(Path(file))
        if stage == "table":
            from waldboot.reporting.rendering import template
            from waldboot.study.published import printed_layout, printed_tables

            importlib.import_module("waldboot.pipeline.jobs.table_files")
            template("table", "html"), template("table", "tex"), template("table-notes", "txt")
            printed_layout(next(iter(printed_tables())))
        for module in ("numpy.random", "scipy.special", "waldboot.pipeline.jobs.packing"):
            importlib.import_module(module)
        importlib.import_module("waldboot.simulation.storage.chunks").library_versions()
        importlib.import_module("waldboot.streams").name()
        importlib.import_module("waldboot.study.failures")
        Demand.from_json(request.get("table", request)["demands"][0])


def main(stage: str, file: str) -> int:
    """Do the job, and give its exit status."""
    faulthandler.enable()
    lifeline.hold_on()
    logging.basicConfig(format="%(message)s")
    logging.getLogger("waldboot").setLevel(logging.INFO)
    try:
        request = requests.read(Path(file))
        for plugin in request["plugins"]:
            from waldboot.simulation.registry import load_plugin

            load_plugin(Path(plugin))
        {"simulate": simulate, "table": table, "report": report}[stage](Path(file).stem, request)
    except UserError as error:
        _log.error(f"Error: {error}")
    except OSError as error:
        _log.error(f"Error: {error}. Finished runs are kept: mend this and run the command again.")
    except KeyboardInterrupt:
        return 130
    else:
        return 0
    return 1


def _await_jobs(request: dict[str, Any]) -> dict[str, str]:
    """Wait until the chunks of earlier jobs show on this machine, and give those jobs' failures."""
    found = [each for job in request["after"] if (each := Manifest.read(paths.manifest(job)))]
    chunks = (Path(chunk) for each in found for chunk in each.chunks)
    requests.wait_for(chunks, request["latency_wait"])
    return {cell: failure for each in found for cell, failure in each.failures.items()}


if __name__ == "__main__":
    # Imports are most of a short job, and collecting their objects would add a fifth to it.
    gc.set_threshold(100_000)
    status = main(*sys.argv[1:])
    gc.freeze()  # spares the collection at exit
    sys.exit(status)
